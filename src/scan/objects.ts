// Empty objects that are ready for a known number of keys. To a program, each is the same as `{}`.

/** With more keys than this, the runtime makes a hash table of an object that is filled key by key. */
const MOST_IN_SHAPE = 20;

/**
 * A constructor for each number of keys. The runtime learns to give its objects room for that many, and keeps their
 * shapes apart from those of `{}`, of which it can hold only so many.
 */
const MAKERS = /* @__PURE__ */ Array.from({ length: MOST_IN_SHAPE + 1 }, () => {
  function Entries(): void {}
  Entries.prototype = Object.prototype;
  return Entries as unknown as new () => Record<string, unknown>;
});

/** An empty object for `count` keys. */
export const objectFor = (count: number): Record<string, unknown> =>
  count <= MOST_IN_SHAPE ? new MAKERS[count]() : Object.setPrototypeOf(Object.create(null), Object.prototype);

// The ways to change a document share one walk, so they write the same text.
import { expect, test } from "vitest";
import { encodeInto, load, parseDocument, t } from "yamlwright";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

const Tree = t.lazy(() => t.union([t.int(), t.boolean(), t.string(), t.array(Tree), t.record(Tree)]));
const Lists = t.record(t.array(t.string()));

test.each([
  ["# why\nold: 1 # note\nz: 2\n", { new: 1, z: 2 }, Tree, "# why\nnew: 1 # note\nz: 2\n"],
  ["# why\nold: [a] # note\nz: 2\n", { z: 2, new: ["a"] }, Tree, "# why\nnew: [a] # note\nz: 2\n"],
  ["debug: true # noisy\nz: 2\n", { quiet: true, z: 2 }, Tree, "z: 2\nquiet: true\n"],
  ["a: &x [p, q]\nb: *x\n", { a: ["p"], b: ["p", "q", "r"] }, Lists, "a: &x [p]\nb: [p, q, r]\n"],
  ["a: &x [p, q]\nb: *x\n", { a: ["p"], b: ["p"] }, Lists, "a: &x [p]\nb: *x\n"],
])("update and encodeInto change %j to %j alike", (text, value, type, expected) => {
  const [one, other] = [parseDocument(text), parseDocument(text)];
  one.update(value);
  encodeInto(other, value, type);
  expect([String(one), String(other)]).toEqual([expected, expected]);
});

test("an alias that the type does not see stays, and follows its anchor", () => {
  const doc = parseDocument("a: &x {n: 1}\nb: *x\nc: {<<: *x}\n");
  encodeInto(doc, { a: { n: 2 }, c: {} }, t.struct({ a: t.struct({ n: t.int() }), c: t.struct({}) }));
  expect(String(doc)).toBe("a: &x {n: 2}\nb: *x\nc: {<<: *x}\n");
});

test("set, update, merge and encodeInto write the same text for the same change", () => {
  for (let seed = SEED; seed < SEED + runs(400); seed++) {
    const random = seeded(seed);
    const scalar = () => random.pick([0, 1, 25, true, "oak", "elm tree", "a: b", "x\ny\n"]);
    const list = () =>
      Array.from({ length: 1 + random.int(3) }, () =>
        random.chance(0.3) ? { name: scalar(), v: scalar() } : scalar(),
      );
    const mapping = (depth) =>
      Object.fromEntries(
        [..."abcd"].filter((key) => key === "a" || random.chance(0.6)).map((key) => [key, any(depth - 1)]),
      );
    const any = (depth) => (depth > 0 && random.chance(0.5) ? mapping(depth) : random.chance(0.3) ? list() : scalar());
    /** Changes and adds, as all four can. */
    const changed = (value) => {
      if (typeof value !== "object") return random.chance(0.3) ? any(1) : value;
      if (Array.isArray(value))
        return random.chance(0.5) ? [...value.filter(() => random.chance(0.7)), ...list()] : value;
      const entries = Object.entries(value).map(([key, inner]) => [key, changed(inner)]);
      return Object.fromEntries(random.chance(0.3) ? [...entries, ["z", any(1)]] : entries);
    };
    const start = parseDocument("", { indent: random.pick([2, 4]), flowSimpleCollections: random.chance(0.3) });
    start.update(mapping(3));
    const text = String(start).replace(/^ *(?:- )?\w: \w+$/gm, (line) =>
      random.chance(0.5) ? `${line} # note` : line,
    );
    const value = changed(load(text));
    const edits = [
      (doc) => doc.update(value),
      (doc) => doc.set("$", value),
      (doc) => doc.merge("$", value),
      (doc) => encodeInto(doc, value, Tree),
    ];
    const [first, ...others] = edits.map((edit) => {
      const doc = parseDocument(text);
      edit(doc);
      return String(doc);
    });
    expect(load(first)).toEqual(value);
    expect(others, `${seed}\n${text}`).toEqual([first, first, first]);
  }
});

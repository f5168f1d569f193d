// Whether one path would select the place that another names, decided from the two paths alone.
import { YamlError } from "../errors/error.js";
import { type Segment, type Selector, type SliceSelector, singleKey } from "./syntax.js";

type Key = NonNullable<ReturnType<typeof singleKey>>;

/** Yes, no, or undefined where the answer depends on the length of a sequence. */
type Answer = boolean | undefined;

/** Whether `pattern` selects the place that `concrete` names. Throws where only the data could tell. */
export function matchesPlace(pattern: readonly Segment[], concrete: readonly Segment[]): boolean {
  const hint = "Select from the data and compare the paths of the matches.";
  const isFilter = (selector: Selector): boolean => selector.kind === "filter";
  if (pattern.some((segment) => segment.selectors.some(isFilter))) {
    throw new YamlError("bad-path", "matches() cannot decide a filter without the data", { hint });
  }
  const keys = concrete.map((segment) => {
    const key = singleKey(segment);
    if (key !== undefined) return key;
    throw new YamlError("bad-path", "the argument of matches() must hold only keys and indexes", {
      hint: "Call it as pattern.matches(concrete).",
    });
  });
  if (!reachesEnd(pattern, keys, true)) return false;
  if (reachesEnd(pattern, keys, false)) return true;
  throw new YamlError("bad-path", "matches() cannot count from the end of a sequence without the data", { hint });
}

/** Matches the keys against the pattern, tracking all positions at once. `assumed` stands in for an unknown answer. */
function reachesEnd(pattern: readonly Segment[], keys: readonly Key[], assumed: boolean): boolean {
  let positions = new Set([0]);
  for (const key of keys) {
    const next = new Set<number>();
    for (const position of positions) {
      if (position === pattern.length) continue;
      const { descendant, selectors } = pattern[position];
      if (descendant) next.add(position);
      if (selectors.some((selector) => selects(selector, key) ?? assumed)) next.add(position + 1);
    }
    positions = next;
  }
  return positions.has(pattern.length);
}

function selects(selector: Selector, { name, index }: Key): Answer {
  if (selector.kind === "slice") return index !== undefined && sliceHolds(selector, index);
  if (selector.kind !== "key" || (name !== undefined && name === selector.name)) return true;
  if (index === undefined || selector.index === undefined) return false;
  return index < 0 === selector.index < 0 ? index === selector.index : undefined;
}

function sliceHolds({ start, end, step }: SliceSelector, index: number): Answer {
  if (step === 0) return false;
  if (start === undefined && end === undefined && Math.abs(step) === 1) return true;
  if (index < 0) return undefined;
  const startKnown = start === undefined || start >= 0;
  const endKnown = end === undefined || end >= 0;
  if (step > 0) {
    if (startKnown && (index < (start ?? 0) || (index - (start ?? 0)) % step !== 0)) return false;
    if (endKnown && index >= (end ?? Infinity)) return false;
  } else if ((startKnown && index > (start ?? Infinity)) || (endKnown && index <= (end ?? -1))) return false;
  // A step below -1 counts from the last item if the sequence is shorter than `start`, so the answer is unknown.
  return startKnown && endKnown && step >= -1 ? true : undefined;
}

// A dot in a path separates keys, so `app.kubernetes.io/name` is three keys. If a mapping has similar keys with dots,
// the path was more likely meant as one key, and the edit is refused.

import type { KeyPath, YamlError } from "../errors/error.js";
import { printKey, printKeys } from "../errors/key-path.js";
import { isSingular, type Segment, singleKey } from "../path/syntax.js";
import { keysTo, type ResolvedNode, type TapeModel } from "../path/tape-model.js";
import { printable, quoted } from "../text/display.js";
import { errorAt, type PathEnd } from "./targets.js";

/** The last step of a domain and what follows it, as in `prometheus.io/scrape`. */
const DOMAIN_END = /^(?:io|com|org|net|dev|sh)\/./;

/** The part of a key up to and including its first dot, or `""` if it has none. */
export const dottedHead = (name: string): string => name.slice(0, name.indexOf(".") + 1);

/** The keys that the segments from `depth` on would be if their dots were part of a key, shortest first. */
export function dottedReadings(segments: readonly Segment[], depth: number): { key: string; end: number }[] {
  const nameAt = (index: number): string | undefined => singleKey(segments[index])?.name;
  const first = nameAt(depth);
  if (first === undefined) return [];
  const hasLeadingDot = depth === 0 && segments[0].isAfterDot === true;
  const readings = hasLeadingDot ? [{ key: `.${first}`, end: 1 }] : [];
  let key = first;
  for (let end = depth + 1; segments[end]?.isAfterDot && nameAt(end) !== undefined; end++) {
    key += `.${nameAt(end)}`;
    readings.push({ key, end: end + 1 });
    if (hasLeadingDot) readings.push({ key: `.${key}`, end: end + 1 });
  }
  return readings;
}

/** The error for an ambiguous path. `found` is the entry with a dotted key, or else where keys would be created. */
function refusal(
  found: ResolvedNode,
  segments: readonly Segment[],
  key: string,
  end: number,
  isSibling = true,
): YamlError {
  const keysOf = (own: readonly Segment[]): KeyPath =>
    own.map((each) => singleKey(each)?.name ?? singleKey(each)?.index ?? "");
  const above = isSibling
    ? keysTo(found.parent as ResolvedNode)
    : keysOf(segments.slice(0, end - key.split(".").length));
  const steps = key.split(".").filter(Boolean);
  const below = keysOf(segments.slice(end));
  const meant = printable(printKeys([...above, key, ...below]));
  const nested = printable(printKeys(above) + [...steps, ...below].map((step) => `[${printKey(step)}]`).join(""));
  const beside = isSibling ? `beside ${quoted(String(found.step))}` : `with ${quoted(steps[1])} under it`;
  const reason = `this path would add ${quoted(steps[0])} ${beside}, since a dot starts a step`;
  return errorAt(found, "bad-edit", reason, `Write ${meant} for a key with dots, or ${nested} to add the other.`);
}

/** Refuses to create the rest of a path whose dots may be those of a key. */
export function checkNoDottedKey(model: TapeModel, segments: readonly Segment[], { match, rest }: PathEnd): void {
  const missing = segments.length - rest.length;
  let at: ResolvedNode | undefined = match;
  for (let depth = missing; rest.length > 0 && depth >= 0 && at !== undefined; depth--, at = at.parent) {
    if (!isSingular(segments[depth])) return;
    const readings = model.kind(at) === "mapping" ? dottedReadings(segments, depth) : [];
    for (const { key, end } of readings) {
      const found = end > missing ? model.member(at, key) : undefined;
      if (found !== undefined) throw refusal(found, segments, key, end);
    }
    // A sibling with the same prefix suggests a dotted key: `prometheus.io/scrape` for a new `prometheus.io/port`.
    const whole = depth === missing ? readings.findLast(({ key }) => key[0] !== ".") : undefined;
    const sibling = whole && model.children(at).find(({ step }) => dottedHead(String(step)) === dottedHead(whole.key));
    if (whole && sibling) throw refusal(sibling, segments, whole.key, whole.end);
  }
  const domain = rest.findIndex(
    (own, index) => index > 0 && own.isAfterDot && DOMAIN_END.test(singleKey(own)?.name ?? ""),
  );
  // The segments before the domain may be missing parents, so only its last two parts are surely in the key.
  const [reading] =
    domain > 0 ? dottedReadings(segments, missing + domain - 1).filter(({ key }) => key[0] !== ".") : [];
  if (reading !== undefined) throw refusal(match, segments, reading.key, reading.end, false);
}

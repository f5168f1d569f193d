// A three-way merge and a diff of the lockfile, against our own load, at its size and at ten times that.
import { diff, load, merge3, parseDocument } from "yamlwright";
import { lockfileOf, spreadPaths } from "./edit.js";
import { printTable, race } from "./measure.js";

const CHANGES = 100;

/** A text with strings changed all through it. The two sides change neighbours, which a line merge cannot take. */
function changed(text, side, count) {
  const doc = parseDocument(text);
  // A list of scalars that both sides change is a conflict.
  for (const [index, path] of spreadPaths(doc, count, side).entries())
    if (typeof path.at(-1) === "string") doc.set(path, `${side}.9.${index}`);
  return String(doc);
}

/** The entries of each top-level mapping ten times over, under other names. */
const tenfold = (text) =>
  text.replace(/(?<=^\w+:\n)(?:(?: .*)?\n)+/gm, (entries) =>
    Array.from({ length: 10 }, (_, copy) => entries.replace(/^ {2}['"]?(?=\S)/gm, `$&x${copy}`)).join(""),
  );

/** Measures `merge3` and `diff`. */
export function benchMerge(workloads) {
  const { name, text } = lockfileOf(workloads);
  const tasks = (base, count) => {
    const [ours, theirs] = [0, 1].map((side) => changed(base, side, count));
    if (merge3(base, ours, theirs).conflicts.length > 0) throw new Error("The merge has conflicts.");
    return { load: () => load(base), merge3: () => merge3(base, ours, theirs), diff: () => diff(base, ours) };
  };
  const { once, tenTimes } = race({ once: tasks(text, CHANGES), tenTimes: tasks(tenfold(text), 10 * CHANGES) });
  printTable(`${name} with ${CHANGES} changes a side`, [
    ["task", "ms", "× load", "ten times the size and changes"],
    ...Object.keys(once).map((task) => [
      task,
      once[task].toFixed(1),
      (once[task] / once.load).toFixed(1),
      `${(tenTimes[task] / once[task]).toFixed(1)} ×`,
    ]),
  ]);
}

import { describe, expect, test } from "vitest";
import { patchOf } from "../../src/cli/compare/json-patch.js";
import { Comparison, rootsOf } from "../../src/compare/comparison.js";
import { mergeLines } from "../../src/compare/lines.js";
import { diff, dump, load, loadAll, merge3, Path, parseDocument, parseDocuments } from "../../src/index.js";
import { corpus, dataSet, describeWithData } from "../support/data.js";
import { runs, SEED } from "../support/fuzz.js";
import { generateDocument } from "../support/generate.js";
import { keeping } from "../support/markers.js";
import { seeded } from "../support/random.js";
import { edited, entryPaths, randomEdit } from "../support/random-edit.js";

const placesOf = ({ conflicts }) => conflicts.map(({ document, path }) => `${document} ${path}`).sort();
const readAll = (text) => loadAll(text, { maps: "map" });
const isInside = (outer, inner) => outer.every((step, at) => inner[at] === step);

/** Two edits of which neither can change what the other's path means. */
function areApart(a, b) {
  // Two changes within one list merge only where its items have identities, which truth.test.ts covers.
  const reach = ({ keys }) => keys.slice(0, keys.findIndex((step) => typeof step === "number") >>> 0);
  // A resource with another name or kind is another resource.
  if ([a, b].some(({ keys }) => /^(?:apiVersion|kind|metadata)$/.test(keys[0]))) return false;
  return !isInside(reach(a), b.keys) && !isInside(reach(b), a.keys);
}

/** Checks what holds for any three valid texts. */
function checkMerge(base, ours, theirs) {
  const story = JSON.stringify({ base, ours, theirs });
  const merged = merge3(base, ours, theirs);
  expect(placesOf(merge3(base, theirs, ours)), story).toEqual(placesOf(merged));
  expect(/^\ufeff?<{7} /m.test(merged.text), story).toBe(merged.conflicts.length > 0);
  for (const side of ["ours", "theirs"]) expect(() => readAll(keeping(merged.text, side)), story).not.toThrow();
  return merged;
}

function checkEdits(base, random) {
  const paths = entryPaths(parseDocument(base).root);
  if (paths.length === 0) return;
  // Edits far apart would merge by line, so the second is drawn from near the first.
  const at = random.int(paths.length);
  const near = (word) => randomEdit(random, paths[Math.min(at + random.int(4), paths.length - 1)], word);
  const [one, other] = [near("left"), near("right")];
  const [ours, theirs, both] = [[one], [other], [one, other]].map((edits) => edited(base, edits));
  if (ours === undefined || theirs === undefined) return;
  expect(merge3(base, ours, base).text).toBe(ours);
  expect(merge3(base, base, theirs).text).toBe(theirs);
  const merged = checkMerge(base, ours, theirs);
  // An edit of an anchor reaches further than its path, and commas that start lines are not merged.
  if (both === undefined || !areApart(one, other) || /[&*][^\s&*]|[\r\n]\s*,/.test(base)) return;
  const story = JSON.stringify({ base, ours, theirs, merged: merged.text, both });
  expect(placesOf(merged), story).toEqual([]);
  expect(diff(merged.text, both), story).toEqual([]);
  return merged.text === both;
}

const isOneValidDocument = (text) => {
  try {
    return readAll(text).length === 1 && parseDocuments(text).length === 1;
  } catch {
    return false;
  }
};

describe("generated documents", () => {
  test("two edits merge, or conflict alike from either side", () => {
    for (let run = 0; run < runs(1500); run++) {
      const random = seeded(SEED + run);
      const base = generateDocument(random);
      if (isOneValidDocument(base)) checkEdits(base, random);
    }
  });

  test("unrelated texts give valid YAML whichever side is kept", () => {
    for (let run = 0; run < runs(1000); run++) {
      const random = seeded(SEED + run);
      const texts = [0, 1, 2].map(() => generateDocument(random));
      if (texts.every(isOneValidDocument)) checkMerge(...texts);
    }
  });
});

describeWithData("real files", () => {
  const files = corpus().filter(({ text }) => text.length < 30_000 && isOneValidDocument(text));

  test("two edits of different entries merge to what making both gives", () => {
    const outcomes = files.flatMap(({ text }, index) =>
      Array.from({ length: runs(3) }, (_, run) => checkEdits(text, seeded(SEED + index * 1000 + run)) ?? []).flat(),
    );
    expect(outcomes.filter(Boolean).length / outcomes.length).toBeGreaterThan(0.97);
  });

  test("the patch of a diff turns the one version into the other, as JSON and as YAML", () => {
    const pairs = dataSet("commits").map(({ before, after }) => [before, after]);
    for (const [index, { text }] of files.entries()) {
      const random = seeded(SEED + index);
      const paths = entryPaths(parseDocument(text).root);
      if (paths.length === 0 || /\{\{|(?:^|\s)!/.test(text)) continue;
      const edits = ["one", "two", "three"].map((word) => randomEdit(random, random.pick(paths), word));
      const reverse = { apply: (doc) => doc.sort(random.pick(paths).slice(0, -1), { by: () => random.int(3) - 1 }) };
      pairs.push([text, edited(text, [...edits, reverse]) ?? text]);
    }
    for (const [before, after] of pairs) {
      const [from, to] = [parseDocument(before), parseDocument(after)];
      const operations = patchOf(new Comparison(), ...rootsOf([from["~parsed"], to["~parsed"]])).map((operation) => ({
        ...operation,
        value: operation.value && to.get(Path.fromPointer(operation.path)),
      }));
      expect(operations.length > 0).toBe(diff(before, after).length > 0);
      for (const doc of [parseDocument(dump(from.toJS(), { json: true })), from]) {
        doc.patch(operations);
        expect(doc.toJS(), JSON.stringify({ before, after })).toEqual(to.toJS());
      }
    }
  });

  test("an edit reaches a file that the other side laid out anew", () => {
    for (const [index, { text }] of files.entries()) {
      const random = seeded(SEED + index);
      const doc = parseDocument(text);
      const paths = entryPaths(doc.root);
      const theirs = paths.length > 0 && edited(text, [randomEdit(random, random.pick(paths), "right")]);
      if (!theirs || /[&*][^\s&*]|\{\{/.test(text)) continue;
      const ours = dump(
        doc,
        random.pick([{ indent: 4 }, { sortKeys: true }, { compactSeqIndent: false, lineWidth: 40 }]),
      );
      const merged = checkMerge(text, ours, theirs);
      const story = JSON.stringify({ base: text, ours, theirs });
      expect(placesOf(merged), story).toEqual([]);
      expect(load(merged.text), story).toEqual(load(theirs));
    }
  });
});

describeWithData("real merges", () => {
  const rows = dataSet("merges");

  test.each(rows.filter(({ git }) => git !== null))("$id is what git gives", ({ base, ours, theirs, git }) => {
    expect(merge3(base, ours, theirs)).toEqual({ text: git, conflicts: [] });
    expect(mergeLines([base, ours, theirs])).toBe(git);
  });

  test("of git's conflicts, those between neighbours are resolved as the person resolved them", () => {
    const results = rows
      .filter(({ git }) => git === null)
      .map((row) => ({ ...row, ...checkMerge(row.base, row.ours, row.theirs) }));
    const resolved = results.filter(({ conflicts }) => conflicts.length === 0);
    expect(resolved.length).toBeGreaterThanOrEqual(8);
    // In one, the person dropped a change that only one side had made.
    expect(resolved.filter(({ text, committed }) => diff(text, committed).length > 0).length).toBeLessThanOrEqual(1);
  });
});

import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { dump, load, parseDocument, parseDocuments } from "yamlwright";
import { cases, corpus, dataSet, describeWithData } from "../support/data";
import { become, evaluate, follow, fromValue, members, modelOf, opened, ownChild } from "../support/edit-model";
import { eventText } from "../support/events";
import { runs, SEED } from "../support/fuzz";
import { generateDocument } from "../support/generate";
import { seeded } from "../support/random";
import { referenceEvents } from "../support/reference";

const OPTIONS = { unknownTags: "ignore", integers: "number" };
const STRINGS = [
  "word",
  "two words",
  "",
  " lead",
  "a: b",
  "# no",
  "- x",
  "it's",
  '"q"',
  "1.10",
  "yes",
  "*a",
  "[x, y]",
  "é🌵",
  "---",
  "a\tb",
  "<<",
];
const LINES = ["one\ntwo", "one\ntwo\n", "keep\n\n", " in\ndent\n", "# c\n---\n", "end \nx", "\n"];
/** The refusals that a random edit may rightly meet. */
const REFUSALS = ["anchor-in-use", "bad-merge", "inherited-key", "duplicate-key"];

function randomValue(random, depth = 0) {
  const roll = random.int(depth > 1 ? 6 : 9);
  if (roll < 6) return random.pick([STRINGS, STRINGS, STRINGS, LINES, [0, -7, 1.5, 2e-9], [true, null, [], {}]][roll]);
  const items = Array.from({ length: 1 + random.int(3) }, () => randomValue(random, depth + 1));
  return roll === 6 ? items : Object.fromEntries(items.map((item) => [randomKey(random), item]));
}

const randomKey = (random) => (random.chance(0.7) ? `k${random.int(1e6)}` : random.pick([...STRINGS, ...LINES]));

/** A random walk from the root. Each step has the entry there, and whether it is reached by alias or merge. */
function randomSteps(root, random) {
  const steps = [];
  for (let node = root; random.chance(steps.length === 0 ? 0.97 : 0.8); ) {
    const parent = follow(node);
    const choices =
      parent.items?.map((value, step) => [step, { value }]) ?? (parent.entries ? [...members(parent)] : []);
    if (choices.length === 0) break;
    const [step, entry] = random.pick(choices);
    steps.push({ step, parent, ...entry, inherited: parent.entries && !parent.entries.includes(entry) });
    node = entry.value;
  }
  return steps;
}

function mergeInto(root, path, value) {
  for (const [name, item] of Object.entries(value)) {
    const old = path.reduce((at, step) => at[step], evaluate(root));
    const isMapping = (given) => typeof given === "object" && given !== null && !Array.isArray(given);
    if (Object.hasOwn(old, name) && isMapping(old[name]) && isMapping(item)) mergeInto(root, [...path, name], item);
    else if (!Object.hasOwn(old, name) || !Object.is(old[name], item))
      become(ownChild(opened(root, path), name), fromValue(item));
  }
}

/** Picks an edit that fits the place: `{ call, args, apply }`, and whether it only adds lines. */
function randomEdit(root, steps, random) {
  const path = steps.map(({ step }) => step);
  const [above, last] = [path.slice(0, -1), path.at(-1)];
  const node = follow(steps.at(-1)?.value ?? root);
  const value = randomValue(random);
  const key = randomKey(random);
  const fresh = (mapping) => !members(mapping).has(key);
  const set = () =>
    Object.is(evaluate(node), value) ||
    become(path.length > 0 ? ownChild(opened(root, above), last) : root, fromValue(value));
  const edits = [{ call: "set", args: [path, value, { keepTag: false }], apply: set }];
  if (path.length > 0) {
    const remove = (parent) =>
      parent.items
        ? parent.items.splice(last, 1)
        : parent.entries.splice(parent.entries.indexOf(members(parent).get(last)), 1);
    const comment = { [random.pick(["before", "inline"])]: random.pick([null, "note", "a\nb: c"]) };
    edits.push({ call: "delete", args: [path], apply: () => remove(opened(root, above)) });
    edits.push({ call: "setComment", args: [path, comment], apply: () => opened(root, above) });
  }
  if (typeof last === "string" && fresh(steps.at(-1).parent)) {
    const apply = () => {
      const entry = members(opened(root, above)).get(last);
      entry.name = key;
      if (entry.key && !entry.key.target) become(entry.key, { value: key });
    };
    edits.push({ call: "rename", args: [path, key], apply });
  }
  if (node.items) {
    const index = random.int(node.items.length + 1);
    edits.push({
      call: "append",
      args: [path, value],
      adds: true,
      apply: () => opened(root, path).items.push(fromValue(value)),
    });
    edits.push({
      call: "insert",
      args: [[...path, index], value],
      adds: index > 0,
      apply: () => opened(root, path).items.splice(index, 0, fromValue(value)),
    });
  } else if (node.entries) {
    const patch = { [key]: value, [random.pick([key, ...members(node).keys()])]: randomValue(random) };
    edits.push({ call: "merge", args: [path, patch], apply: () => mergeInto(root, path, patch) });
    const add = () => opened(root, path).entries.push({ name: key, value: fromValue({ sub: value }) });
    if (fresh(node)) edits.push({ call: "set", args: [[...path, key, "sub"], value], adds: true, apply: add });
  }
  return random.pick(edits);
}

/** Changes a plain value in a few random places, as a caller of `update` would. */
function scramble(value, random) {
  let node = value;
  while (typeof node === "object" && node !== null) {
    const keys = Object.keys(node);
    const key = random.pick(keys);
    if (keys.length > 0 && typeof node[key] === "object" && node[key] !== null && random.chance(0.7)) node = node[key];
    else if (!Array.isArray(node))
      return random.chance(0.4)
        ? delete node[key]
        : Reflect.set(node, random.chance(0.5) ? (key ?? "k") : randomKey(random), randomValue(random));
    else
      return node.splice(
        random.int(node.length + 1),
        random.int(2),
        ...(random.chance(0.6) ? [randomValue(random)] : random.chance(0.5) ? node.splice(0, 1) : []),
      );
  }
}

const linesOf = (text) =>
  text
    .replace(/^\ufeff/, "")
    .replace(/(\r\n?|\n)$/, "")
    .split(/\r\n?|\n/);

/** The offsets of the old text that an edit may change, and whether it can only add lines there. */
function scopeOf(root, steps, edit) {
  const detour = steps.findIndex(({ value, inherited, parent }) => value.target || inherited || parent.flow);
  const onlyChild = (parent) => (parent.items ?? parent.entries).length === 1;
  let depth = detour < 0 ? steps.length : detour + (steps[detour].inherited || steps[detour].parent.flow ? 0 : 1);
  if (edit.call === "delete" && depth === steps.length && onlyChild(steps.at(-1).parent)) depth--;
  const { key, value } = steps[depth - 1] ?? { value: root };
  const adds = edit.adds && detour < 0 && !value.flow;
  return {
    start: depth === 0 ? 0 : (key?.range ?? value.range)?.[0],
    end: depth === 0 ? Infinity : (value.range ?? key.range)[1],
    adds,
  };
}

/** The old lines that an edit changed, though they lie outside its scope and hold more than a comment or an indicator. */
function strayLines(before, after, { start, end, adds }, call) {
  const [old, fresh] = [linesOf(before), linesOf(after)];
  const lineAt = (offset) =>
    before
      .replace(/^\ufeff/, "")
      .slice(0, offset)
      .split(/\r\n?|\n/).length - 1;
  let [first, last] = adds ? [Infinity, -1] : [lineAt(start), lineAt(Math.max(start, end - 1))];
  const isFiller = (line) => /^[\s?:-]*(?:[&!]\S*\s*)*(?:#.*)?$/.test(line ?? "x");
  while (isFiller(old[first - 1])) first--;
  while (!adds && isFiller(old[last + 1])) last++;
  // The entry after a deleted one may move up beside its dash.
  if (call === "delete" && old.slice(first, last + 1).some((line) => /^\s*[-?:](\s|$)/.test(line))) last++;
  let head = 0;
  while (head < old.length && old[head] === fresh[head]) head++;
  let tail = 0;
  while (tail < old.length && tail < fresh.length && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  return old.filter((_, index) =>
    adds
      ? index >= head && index < old.length - tail
      : index < first
        ? index >= head
        : index > last && index < old.length - tail,
  );
}

/** Applies random edits to one document, and returns how many were made and checked. */
function exercise(original, random, count, isOdd = false) {
  let root = modelOf(original);
  if (root === undefined || /!!(?:set|omap|binary|timestamp|pairs)/.test(original)) return 0;
  const doc = parseDocument(original, OPTIONS);
  // Where the peer departs from the spec, it cannot judge an edit.
  if (!isDeepStrictEqual(doc.toJS(), evaluate(root))) return 0;
  let made = 0;
  for (let round = 0; round < count; round++) {
    const before = String(doc);
    const steps = randomSteps(root, random);
    let edit = randomEdit(root, steps, random);
    let scope = scopeOf(root, steps, edit);
    if (random.chance(0.2)) {
      // Half the time the value still shares the objects that aliases share.
      const value = random.chance(0.5) ? load(before, OPTIONS) : evaluate(root);
      for (let changes = random.int(4); changes > 0; changes--) scramble(value, random);
      edit = { call: "update", args: [value], apply: () => become(root, fromValue(value)) };
      scope = undefined;
    }
    const story = `${JSON.stringify(before.length < 900 ? before : "…")}.${edit.call}(${JSON.stringify(edit.args).slice(1, 400)}`;
    try {
      doc[edit.call](...edit.args);
    } catch (error) {
      expect(edit.call === "update" ? [] : REFUSALS, `${story}\n${error.stack}`).toContain(error.code);
      expect(String(doc)).toBe(before);
      continue;
    }
    const after = String(doc);
    const told = `${story}\ngave ${JSON.stringify(after.length < 900 ? after : "…")}`;
    const unchanged = edit.call === "update" && isDeepStrictEqual(edit.args[0], evaluate(root));
    edit.apply();
    const intended = evaluate(root);
    expect(load(after, OPTIONS), told).toEqual(intended);
    if (unchanged) expect(after, told).toBe(before);
    if (scope?.start !== undefined) expect(strayLines(before, after, scope, edit.call), told).toEqual([]);
    if (
      steps.length > 0 &&
      typeof intended === "object" &&
      intended !== null &&
      Object.hasOwn(intended, steps[0].step)
    ) {
      const path = steps.slice(0, 2).map(({ step }) => step);
      const parent = intended[path[0]];
      if (path.length === 2 && typeof parent === "object" && parent !== null && Object.hasOwn(parent, path[1]))
        expect(doc.get(path), told).toEqual(parent[path[1]]);
    }
    root = modelOf(after);
    if (root === undefined || !isDeepStrictEqual(evaluate(root), intended)) {
      // The peer misreads some odd but valid layouts of the generator's. The grammar then has the last word.
      expect(isOdd, `the yaml package misreads this: ${told}`).toBe(true);
      expect(eventText(after), told).toBe(referenceEvents(after, { allowances: true }));
      break;
    }
    made++;
  }
  return made;
}

/** What `update` leaves when one scalar changes: every line but that scalar's own. */
function expectUpdateIsLocal(text, random) {
  const root = modelOf(text);
  const steps = root && !/[&*]\w|!!/.test(text) ? randomSteps(root, random) : [];
  if (steps.length === 0 || typeof steps.at(-1).step === "number") return;
  const doc = parseDocument(text, OPTIONS);
  const value = doc.toJS();
  steps.slice(0, -1).reduce((at, { step }) => at[step], value)[steps.at(-1).step] = "changed";
  doc.update(value);
  expect(strayLines(text, String(doc), scopeOf(root, steps, { call: "set" }), "set")).toEqual([]);
}

const documentsOf = (text) => parseDocuments(text).map(String).slice(0, 3);

test("random edits of generated documents give the intended value and touch no other line", () => {
  const random = seeded(SEED);
  let made = 0;
  for (let run = 0; run < runs(700); run++) made += exercise(generateDocument(random), random, 5, true);
  for (const { yaml } of cases("reports").filter((row) => row.op === "edit")) made += exercise(yaml, random, runs(4));
  expect(made).toBeGreaterThan(runs(2000));
});

test("random edits of a large document, which is edited a part at a time", () => {
  const random = seeded(SEED + 1);
  for (let run = 0; run < runs(3); run++) {
    const block = () =>
      Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`key${index}`, randomValue(random)]));
    const text = dump({
      first: block(),
      list: [block(), ...Object.values(block()), block()],
      ...block(),
      last: { inner: block() },
    });
    expect(
      exercise(text.replace(/\n( *key\d*[05]:)/g, random.pick(["\n\n$1", "\n# note\n$1"])), random, 40),
    ).toBeGreaterThan(30);
  }
});

test("many edits in a row give the value that reading the document afresh for each would", () => {
  const random = seeded(SEED + 3);
  let text = dump({
    list: Array.from({ length: 300 }, (_, index) => `item ${index}`),
    map: { ...Array(300).fill("value") },
  });
  const doc = parseDocument(text);
  for (let round = 0; round < runs(600); round++) {
    const [value, index, key] = [randomValue(random), random.int(200), String(random.int(900))];
    const [call, ...args] = random.pick([
      ["append", "list", value],
      ["insert", ["list", index], value],
      ["delete", ["list", index]],
      ["set", ["map", key], value],
      ["set", ["map", `new${round}`], value],
      ["delete", ["map", key]],
    ]);
    const afresh = parseDocument(text);
    expect(doc[call](...args)).toBe(afresh[call](...args));
    text = String(afresh);
    expect(load(String(doc))).toEqual(load(text));
  }
});

describeWithData("random edits of public files", () => {
  test.each(corpus())("$name", ({ name, text }) => {
    const random = seeded(SEED + text.length + name.length);
    if (text.includes("%TAG !u!"))
      return expect(parseDocuments(text).map((doc) => doc.set("$.*.added", 1))).not.toContain(0);
    for (const part of documentsOf(text)) {
      exercise(part, random, runs(part.length > 20_000 ? 2 : 5));
      expectUpdateIsLocal(part, random);
    }
  });

  test("yaml-test-suite", () => {
    const random = seeded(SEED + 2);
    let made = 0;
    for (const { yaml } of dataSet("yaml-test-suite").filter((row) => !row.error)) {
      for (let run = 0; run < runs(2); run++) made += exercise(yaml, random, 4, true);
    }
    expect(made).toBeGreaterThan(runs(1200));
  });
});

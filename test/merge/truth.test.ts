// Random merges whose generator knows which item is which. A clean one must be right, or else be git's own.
import { spawnSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { dump, dumpAll, load, loadAll, merge3 } from "../../src/index.js";
import { folderWith } from "../support/cli.js";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

const CLASH = Symbol("clash");
const isMapping = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function byGit([base, ours, theirs]) {
  const { status, stdout } = spawnSync("git", ["merge-file", "-p", "ours", "base", "theirs"], {
    cwd: folderWith({ base, ours, theirs }),
    encoding: "utf8",
  });
  return status === 0 ? stdout : undefined;
}

/** The right merge of values whose mappings are keyed by identity. */
function truthOf(base, ours, theirs) {
  if (isDeepStrictEqual(base, ours) || isDeepStrictEqual(ours, theirs)) return theirs;
  if (isDeepStrictEqual(base, theirs)) return ours;
  if (![base, ours, theirs].every(isMapping)) return CLASH;
  const keys = Object.keys({ ...ours, ...theirs });
  const entries = keys.map((key) => [key, truthOf(base[key], ours[key], theirs[key])]);
  if (entries.some(([, value]) => value === CLASH)) return CLASH;
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const isReordered = (base, own) =>
  base.filter((id) => own.includes(id)).join() !== own.filter((id) => base.includes(id)).join();

/** Whether each two items stand as the sides put them. Where the other side reorders, a new item keeps its neighbours. */
function isOrdered(result, [base, ...sides]) {
  return result.every((first, at) =>
    result.slice(at + 1).every((second) => {
      const [old, ...gaps] = [base, ...sides].map((own) =>
        own.includes(first) && own.includes(second) ? own.indexOf(second) - own.indexOf(first) : undefined,
      );
      if (old !== undefined) return old > 0 ? gaps.every((gap) => gap > 0) : gaps.some((gap) => gap > 0);
      const isAddedByBoth = [first, second].some((id) => !base.includes(id) && sides.every((own) => own.includes(id)));
      return isAddedByBoth || gaps.every((gap, side) => !(gap < 0) || (gap < -1 && isReordered(base, sides[1 - side])));
    }),
  );
}

const resource = (name, fields) => ({ apiVersion: "v1", kind: "Job", metadata: { name }, spec: fields });
/** How an item is written, given its identity and its fields. */
const SHAPES = {
  name: (id, fields) => ({ name: `n${id}`, ...fields }),
  id: (id, fields) => ({ ...fields, id }),
  port: (id, fields) => ({ port: 8000 + id, ...fields }),
  repo: (id, fields) => ({ repo: `https://example.com/${id}`, ...fields }),
  resource: (id, fields) => resource(`r${id}`, fields),
};

function changedRecords(random, base, side) {
  const items = structuredClone(base);
  for (let count = 1 + random.int(2); count > 0; count--) {
    const at = random.int(items.length);
    // Now and then both sides add the same item.
    const id = random.chance(0.2) ? 10 + count : 20 + 10 * side + count;
    const fresh = { id, fields: { ...(items[at] ?? base[0]).fields, ...(random.chance(0.5) && { a: random.int(3) }) } };
    const edit = items.length === 0 ? "add" : random.pick(["set", "set", "extend", "add", "delete", "replace", "move"]);
    if (edit === "set") items[at].fields[random.pick(["a", "b", "c"])] = random.int(4);
    else if (edit === "extend") items[at].fields[random.pick(["x", "z"])] = random.int(2);
    else if (edit === "add") items.splice(random.int(items.length + 1), 0, fresh);
    else if (edit === "delete") items.splice(at, 1);
    else if (edit === "replace") items[at] = fresh;
    else {
      const [item] = items.splice(at, 1);
      items.splice(random.int(items.length + 1), 0, item);
    }
  }
  return items;
}

test.each([
  ["a list", Object.keys(SHAPES), (items, flow) => dump({ items }, { flow }), (text) => load(text).items ?? []],
  ["a stream", ["resource", "name", "port"], (items) => dumpAll(items), (text) => loadAll(text)],
])("records in %s", (kind, shapes, write, read) => {
  let [answerable, resolved] = [0, 0];
  for (let seed = SEED; seed < SEED + runs(2500); seed++) {
    const random = seeded(seed);
    const [name, flow] = [random.pick(shapes), random.chance(0.2)];
    const fields = () => ({ a: random.int(3), b: random.int(3), c: random.int(3) });
    const base = Array.from({ length: 2 + random.int(4) }, (_, id) => ({ id, fields: fields() }));
    const sides = [0, 1].map((side) => changedRecords(random, base, side));
    const versions = [base, ...sides];
    const texts = versions.map((items) =>
      write(
        items.map(({ id, fields }) => SHAPES[name](id, fields)),
        flow,
      ),
    );
    const truth = truthOf(...versions.map((items) => Object.fromEntries(items.map(({ id, fields }) => [id, fields]))));
    const { text, conflicts } = merge3(...texts);
    answerable += Number(truth !== CLASH);
    if (conflicts.length > 0) continue;
    const wanted = Object.entries(truth === CLASH ? {} : truth);
    const ids = read(text).map((item) =>
      Number(wanted.find(([id, fields]) => isDeepStrictEqual(item, SHAPES[name](Number(id), fields)))?.[0]),
    );
    const isRight =
      truth !== CLASH &&
      isDeepStrictEqual(ids.map(String).sort(), Object.keys(truth).sort()) &&
      ((kind === "a stream" && name === "resource") ||
        isOrdered(
          ids,
          versions.map((items) => items.map(({ id }) => id)),
        ));
    resolved += Number(isRight);
    if (!isRight) expect.soft(text, `${seed}\n${[...texts, text].join("=====\n")}`).toBe(byGit(texts));
  }
  if (process.env.SHOW_SCORES) console.log(`${kind}: ${resolved} of ${answerable} resolved`);
  expect(resolved / answerable).toBeGreaterThan(0.8);
});

test("tuples", () => {
  let clean = 0;
  for (let seed = SEED; seed < SEED + runs(2500); seed++) {
    const random = seeded(seed);
    const word = () => random.pick([..."abcdefg"]);
    const base = Array.from({ length: 2 + random.int(6) }, word);
    const change = (items) =>
      items.toSpliced(random.int(items.length + 1), random.int(2), ...(random.chance(0.7) ? [word()] : []));
    const versions = [base, ...[0, 1].map(() => (random.chance(0.5) ? change(base) : change(change(base))))];
    const flow = random.chance(0.3);
    const texts = versions.map((args) => dump({ args }, { flow }));
    const { text, conflicts } = merge3(...texts);
    if (conflicts.length > 0 || new Set(texts).size < 3) continue;
    clean++;
    expect.soft(text, `${seed}\n${texts.join("=====\n")}`).toBe(byGit(texts));
  }
  expect(clean).toBeGreaterThan(runs(200));
});

test("anchors", () => {
  let clean = 0;
  for (let seed = SEED; seed < SEED + runs(2500); seed++) {
    const random = seeded(seed);
    const isList = random.chance(0.5);
    const change = (value) => {
      const own = structuredClone(value);
      for (const key of Object.keys(own))
        if (random.chance(0.25)) own[key][random.pick(["cpu", "ram"])] = random.int(3);
      return own;
    };
    /** Writes equal values with aliases or merges, or apart. */
    const write = (value, style) => {
      const anchors = new Map();
      const entries = Object.entries(value).map(([key, limits]) => {
        const [head, own] = [isList ? `- name: ${key}\n  limits:` : `${key}:\n  limits:`, JSON.stringify(limits)];
        if (anchors.has(own)) return `${head}${style === "merge" ? "\n    <<:" : ""} *${anchors.get(own)}\n`;
        const isShared =
          style !== "apart" && Object.values(value).filter((other) => isDeepStrictEqual(other, limits)).length > 1;
        if (isShared) anchors.set(own, key);
        return `${head}${isShared ? ` &${key}` : ""}\n    cpu: ${limits.cpu}\n    ram: ${limits.ram}\n`;
      });
      return entries.join("");
    };
    const base = Object.fromEntries([..."abcd"].map((key) => [key, { cpu: random.int(2), ram: 1 }]));
    const versions = [base, change(base), change(base)];
    const texts = versions.map((value) => write(value, random.pick(["apart", "apart", "alias", "merge"])));
    const { text, conflicts } = merge3(...texts);
    if (conflicts.length > 0) continue;
    clean++;
    const entries = Object.entries(load(text)).map(([key, { name = key, limits }]) => [name, limits]);
    expect.soft(Object.fromEntries(entries), `${seed}\n${texts.join("=====\n")}`).toEqual(truthOf(...versions));
  }
  expect(clean).toBeGreaterThan(runs(1000));
});

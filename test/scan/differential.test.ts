// The scanner is a shortcut: with it, every text gives the same value as the parser alone, or the same error.
import { deepStrictEqual } from "node:assert";
import { expect, test } from "vitest";
import { defineTag, load, loadAll, loadStream } from "../../src/index.js";
import { loadSettings } from "../../src/input/load-options.js";
import { parseValues } from "../../src/load/load.js";
import { ScanRun } from "../../src/scan/documents.js";
import { borrowScanner, giveBackScanner } from "../../src/scan/scanner.js";
import { sourceOf } from "../../src/text/source.js";
import { corpus, dataSet, describeWithData } from "../support/data.js";
import { runs, SEED } from "../support/fuzz.js";
import { generateYaml } from "../support/generate.js";
import { mutate } from "../support/mutate.js";
import { seeded } from "../support/random.js";

const calls = [];
const spy = (tag, kind) =>
  defineTag({
    tag,
    kind,
    load(data, place) {
      calls.push([tag, place]);
      if (data === "true") throw new Error("not that");
      return { made: data };
    },
  });

const OPTIONS = [
  ...["json", "failsafe", "yaml-1.1", "go-yaml", "kubectl"].map((schema) => ({ schema })),
  { merge: false },
  { uniqueKeys: false },
  { maps: "map" },
  { maps: "map", uniqueKeys: false, schema: "yaml-1.1" },
  { integers: "bigint" },
  { integers: "number" },
  { unknownTags: "ignore" },
  { unknownTags: "error" },
  { tags: [spy("!t", "scalar"), spy("!t", "mapping"), spy("!Ref", "scalar"), spy("!!seq", "sequence")], filename: "f" },
  { variables: { A: "0123", B: "true", C: "" } },
  { references: ["- &a 1\n- &b {k: v}"] },
  { firstDocument: true },
  { requireDocument: true },
  { lenient: true },
  { maxDepth: 2 },
  { maxExpansion: 12 },
  { maxMemory: 3000 },
];

/** What a read gives, with the order of its keys and the calls of its tags. */
function outcomeOf(read) {
  calls.length = 0;
  const keysIn = (value, seen) =>
    Object(value) !== value || seen.has(value) || ArrayBuffer.isView(value)
      ? []
      : [...(value instanceof Map ? value : Object.entries(value))].map(([key, item]) => [
          key,
          keysIn(item, new Set(seen).add(value)),
        ]);
  try {
    const value = read();
    return { value, keys: keysIn(value, new Set()), calls: [...calls] };
  } catch (error) {
    return { error: [error.code, error.start, error.message], calls: [...calls] };
  }
}

/** Runs `read` while the scanner is taken, so that it has only the parser. */
function withoutScanner(read) {
  const scanner = borrowScanner();
  try {
    return read();
  } finally {
    giveBackScanner(scanner);
  }
}

/** Whether the scanner reads every document by itself. It must never decline by a stray access. */
function isScanned(text, options) {
  const scanner = borrowScanner();
  const run = new ScanRun(scanner, sourceOf(text), loadSettings(options), undefined, {});
  try {
    run.readAll("all");
  } catch (reason) {
    run.declined.push(reason);
  } finally {
    giveBackScanner(scanner);
  }
  expect(
    run.declined.filter((reason) => reason instanceof WebAssembly.RuntimeError && reason.message !== "unreachable"),
    text,
  ).toEqual([]);
  return run.declined.length === 0;
}

function compare(text, options, read = loadAll) {
  const call = () => outcomeOf(() => read(text, options));
  deepStrictEqual(call(), withoutScanner(call), `${JSON.stringify(text.slice(0, 2000))} ${JSON.stringify(options)}`);
}

/** Compares a text under no options and under some, and returns whether the scanner took it. */
function check(text, random) {
  compare(text);
  compare(text, random.pick(OPTIONS), random.pick([load, loadAll]));
  return isScanned(text);
}

const TAKEN = [
  "a: 1\nb:\n- x\n- - y\n  - k: v\n    l:\nc: ~\n",
  "\ufeff# c\r\na: 'it''s'\r\nb: \"\\t\\x41\\u00e9\\u8a9e\\U0001F600\\\r\n  c\"\r\n",
  "a: one\n  two\n\n  語\nb: 2001-01-01\n  10:00:00\n",
  "a: |+\n  x\n\nb: >-\n  p\n  q\n\n   r\n  😀\nc: |2\n    z\nd: |\n",
  '{\n\t"a":[1, -0, 1.5e-07, 2147483648, 0x1F, 1_0, 1.2.3, .inf, 12345678901234567890],\n\tb, c: {}\n}\n',
  "- [True, NULL, fAlse, yes, ~, '', /a, -a, ?b, :c, a#b, a:b]\n",
  "base: &b {x: 1, y: &y [2]}\nuse:\n  z: *y\n  <<: [*b, {w: 0}]\n  x: 3\n'<<': 1\n",
  "a: !Ref x\nb: !t {c: !!str 1}\nd: &e !!int '3'\nf: ! 1\ng: !t\nh: !!seq [*e]\n",
  "%YAML 1.1\n%TAG !u! tag:unity3d.com,2011:\n--- !u!1 &1\na: on\n--- !u!2 &2\nb: 010\n...\n%YAML 1.2\n---\nc: on\n",
  "__proto__: 1\n999: 2\ntoString: 3\n語: 4\n話: 5\n? long\n: - 6\n",
  "a: ${A}\nb: '${B}'\nc: ${B}\nd: ${C:-1.10}\n${A}: $$\n",
  "---\n---\n# c\n...\nplain\n",
  "",
];

test.each(TAKEN)("the scanner reads %j, as the parser does under every option", (text) => {
  expect(isScanned(text)).toBe(true);
  for (const options of [undefined, ...OPTIONS]) for (const read of [load, loadAll]) compare(text, options, read);
});

test("a document that is handed back leaves the others to the scanner, and a tag is called once for a node", () => {
  const text = "a: !t x\n---\nb: !t y\nc: &c [*c]\n---\nd: !t z\na: 1\n";
  const scanner = borrowScanner();
  const run = new ScanRun(scanner, sourceOf(text), loadSettings(), undefined, {});
  expect([run.readAll("all").length, run.declined.length]).toEqual([3, 1]);
  giveBackScanner(scanner);
  compare("%YAML 1.1\n%TAG ! x%2C\n--- !a 1\n--- !b 2\n");
  compare("a\n---\n---\x85\n");
  for (const end of ["", "f: *g\n", "a: 2\n", "e: !t true\n"])
    compare(
      text + end,
      OPTIONS.find(({ tags }) => tags),
    );
});

test("a tag may call load", () => {
  const tags = [defineTag({ tag: "!in", kind: "scalar", load: (text) => load(text, { tags }) })];
  expect(load("a: !in 'k: [!in \"a: 1\"]'\nk: 2\n", { tags })).toEqual({ a: { k: [{ a: 1 }] }, k: 2 });
});

test("a surrogate pair may lie across the windows of a wide text, and a large text may follow a small one", () => {
  for (let length = 8185; length < 8195; length++)
    compare(`a: ${"x".repeat(length)}😀\nb: \ud83d\n`.slice(0, length % 2 ? -5 : undefined));
  compare(Array.from({ length: 30_000 }, (_, index) => `key${index}: [${index}, "a\\n"]\n`).join(""));
});

test("generated texts and their mutations", () => {
  let taken = 0;
  for (let seed = SEED; seed < SEED + runs(2500); seed++) {
    const random = seeded(seed);
    const text = random.chance(0.5)
      ? generateYaml(random)
      : random.pick(TAKEN) + random.pick(["", "---\n"]) + random.pick(TAKEN);
    for (const each of [text, mutate(text, random), mutate(mutate(text, random), random)])
      taken += Number(check(each, random));
  }
  expect(taken).toBeGreaterThan(runs(2500) / 4);
});

test("a stream gives the same values", async () => {
  const text = TAKEN.map((each) => each.replace("\ufeff", "")).join("...\n");
  const values = [];
  for await (const value of loadStream(text.match(/.{1,40}/gsu))) values.push(value);
  expect(values).toEqual(parseValues(sourceOf(text), loadSettings(), "all"));
});

describeWithData("other people's texts", () => {
  test("the test suite, under every option and mutated", () => {
    const random = seeded(SEED);
    for (const { yaml } of dataSet("yaml-test-suite")) {
      for (const options of OPTIONS) compare(yaml, options);
      check(yaml, random);
      for (let round = 0; round < runs(8); round++) check(mutate(yaml, random), random);
    }
  });

  test("the scalars of each schema", () => {
    for (const { yaml } of dataSet("scalar-schemas"))
      for (const options of [undefined, ...OPTIONS.slice(0, 4)]) compare(`--- ${yaml}`, options);
  });

  test("the corpus and its mutations; the scanner takes 95% of the files that load", () => {
    const random = seeded(SEED);
    const loading = corpus().filter(({ text }) => outcomeOf(() => loadAll(text)).error === undefined);
    expect(loading.filter(({ text }) => check(text, random)).length).toBeGreaterThan(loading.length * 0.95);
    for (const { text } of corpus()) {
      const start = random.int(Math.max(text.length - 1500, 1));
      for (let round = 0; round < runs(4); round++) check(mutate(text.slice(0, 1500), random), random);
      check(text.slice(text.lastIndexOf("\n", start) + 1, start + 1500), random);
    }
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { defineTag, events, load, loadAll, Tagged, YamlError } from "yamlwright";
import { cases } from "../support/data";
import { thrownBy } from "../support/errors";
import { runs, SEED } from "../support/fuzz";

const reports = cases("reports");

test.each(reports.filter((row) => row.op === "load"))("loads: $name", ({ yaml, json }) =>
  expect(loadAll(yaml)).toEqual(json),
);

test.each(reports.filter((row) => row.op === "reject"))("rejects: $name", ({ yaml, line }) => {
  const error = thrownBy(() => loadAll(yaml));
  expect([error instanceof YamlError, error.line]).toEqual([true, line]);
});

const date = (text) => new Date(text);

test.each([
  ["", {}, null],
  ["# only\n", {}, null],
  ["a\n---\n[broken", { firstDocument: true }, "a"],
  ["3.10: a\n~: b\n0x1: c\n: d", {}, { "3.10": "a", "~": "b", "0x1": "c", "": "d" }],
  ["&k a: 1\nb: {*k : 2}", {}, { a: 1, b: { a: 2 } }],
  [
    "2: a\n'2': b\n[1]: c",
    { maps: "map" },
    new Map([
      [2, "a"],
      ["2", "b"],
      [[1], "c"],
    ]),
  ],
  [
    "{a: 1, <<: {a: 2, b: 3}}",
    { maps: "map" },
    new Map([
      ["a", 1],
      ["b", 3],
    ]),
  ],
  ["a: 1\na: 2", { uniqueKeys: false }, { a: 2 }],
  ["<<: {a: 1, b: 1}\n<<: {a: 2}", { uniqueKeys: false }, { a: 2, b: 1 }],
  ["<<: {a: 1}", { merge: false }, { "<<": { a: 1 } }],
  ['!!merge "<<": {a: 1}', {}, { a: 1 }],
  ["l: &l [{a: 1}, {a: 2, b: 2}]\nm: {<<: *l}", {}, { l: [{ a: 1 }, { a: 2, b: 2 }], m: { a: 1, b: 2 } }],
  [
    "[9007199254740991, 9007199254740993, 100000000000000000000, -0x1]",
    {},
    [9007199254740991, 9007199254740993n, 1e20, "-0x1"],
  ],
  ["[1, 1.0, 0xFFFFFFFFFFFFFFFF]", { integers: "bigint" }, [1n, 1, 0xffffffffffffffffn]],
  ["9007199254740993", { integers: "number" }, 9007199254740992],
  [
    "[0777, 0b11, 1_000, 0X1f, 089, yes, 1:30, 2001-1-2, 2021-13-45]",
    { schema: "go-yaml" },
    [511, 3, 1000, 31, 89, "yes", "1:30", date("2001-01-02"), "2021-13-45"],
  ],
  [
    "[off, 1:30, 1e3, 2001-12-14 21:59:43.10 -5]",
    { schema: "yaml-1.1" },
    [false, 90, "1e3", date("2001-12-15T02:59:43.1Z")],
  ],
  ["[True, ~, 1e3, 01]", { schema: "json" }, ["True", "~", 1000, "01"]],
  ["[1, true, !!int 2]", { schema: "failsafe" }, ["1", "true", 2]],
  ["%YAML 1.1\n---\n[yes, 0644, 0e0]", {}, [true, 420, "0e0"]],
  ["%YAML 1.1\n---\nyes", { schema: "core" }, "yes"],
  ["%YAML 1.2\n---\n[yes, 0644]", {}, ["yes", 644]],
  ["[72e8431, -1e999, 1e308, .inf]", {}, ["72e8431", "-1e999", 1e308, Infinity]],
  ["9".repeat(400), { integers: "number" }, "9".repeat(400)],
  ["[!a 1, !b , !c [1], ! 1]", {}, [new Tagged("!a", "1"), new Tagged("!b", ""), new Tagged("!c", [1]), "1"]],
  ["[!a 1, !c {k: 1}]", { unknownTags: "ignore" }, ["1", { k: 1 }]],
  ["[!!binary /w==, !!timestamp 2001-01-02, !!float 1]", {}, [Uint8Array.of(255), date("2001-01-02"), 1]],
  [
    "[!!set {a, 1}, !!omap [b: 1, a: 2], !!pairs [a: 1, a: 2]]",
    {},
    [
      new Set(["a", 1]),
      new Map([
        ["b", 1],
        ["a", 2],
      ]),
      [{ a: 1 }, { a: 2 }],
    ],
  ],
  ["[*a, &b own, *b]", { references: ["x: &a [*c]\ny: &b theirs", { text: "&c 1" }, "&c 2"] }, [[2], "own", "own"]],
  ['a: "x\ny"\nb: [1,\n2]', { lenient: true }, { a: "x y", b: [1, 2] }],
  ["a: [\n  1\n]", {}, { a: [1] }],
  ["ключ: 1\nклюв: 2\nĊ: 3", {}, { ключ: 1, клюв: 2, Ċ: 3 }],
])("load(%j, %j)", (text, options, value) => expect(load(text, options)).toEqual(value));

test.each([
  ["a\n---\nb", {}, "multiple-documents", 2],
  ["# only\n", { requireDocument: true }, "no-document", 1],
  ["[a]: 1", {}, "collection-key", 1],
  ["[a]: 1\n[a]: 2", { maps: "map" }, "duplicate-key", 2],
  ["1: a\n0x1: b", { maps: "map" }, "duplicate-key", 2],
  ["<<: {a: 1}\na: 2\na: 3", {}, "duplicate-key", 3],
  ["<<: {a: 1}\n<<: {b: 1}", {}, "duplicate-key", 2],
  ["!!omap\n- a: 1\n- a: 2", {}, "duplicate-key", 3],
  ["a:\n  <<: [{}, 1]", {}, "bad-merge", 2],
  ["&a\nb: {<<: *a}", {}, "bad-merge", 2],
  ["a: &x 1\n---\n*x", {}, "multiple-documents", 2],
  ["a: !!int x", {}, "bad-tagged-value", 1],
  ["a: !!seq x", {}, "bad-tagged-value", 1],
  ["a: !!binary '*'", {}, "bad-tagged-value", 1],
  ["!!set {a: 1}", {}, "bad-tagged-value", 1],
  ["a: !x 1", { unknownTags: "error" }, "unknown-tag", 1],
  ["a: 1\n# \x07", {}, "control-character", 2],
  ["a: |\n  \x9f", {}, "control-character", 2],
  ["[[[1]]]", { maxDepth: 2 }, "too-deep", 1],
  ["[&a xxxx, *a, *a]", { maxExpansion: 7 }, "too-much-expansion", 1],
  ["a: 12345", { maxSize: 5 }, "too-large", 1],
])("load(%j, %j) is refused", (text, options, code, line) => {
  const error = thrownBy(() => load(text, options));
  expect([error.code, error.line]).toEqual([code, line]);
});

test("a repeated key shows both places, with the excerpt", () => {
  const error = thrownBy(() => load("a: 1\nb: 2\na: 3\n", { filename: "f.yaml" }));
  expect(error).toMatchObject({
    filename: "f.yaml",
    line: 3,
    column: 1,
    start: 10,
    end: 11,
    related: [{ line: 1, column: 1 }],
  });
  expect(error.message).toMatch(/^f\.yaml:3:1: /);
  expect(error.message).toContain("   2 | b: ***\n>  3 | a: 3\n       ^");
});

test("an alias is the same object as its anchor, even from inside it", () => {
  const value = load("&r {a: &x [1], b: *x, self: *r}");
  expect(value.a).toBe(value.b);
  expect(value.self).toBe(value);
});

test.each([
  [{ uniqeKeys: true }, /"uniqeKeys".*"uniqueKeys"/],
  [{ schema: "yaml" }, /"schema".*"yaml-1.1"/],
  [{ maxDepth: -1 }, /"maxDepth"/],
])("the options %j are a TypeError", (options, message) => {
  expect(thrownBy(() => load("a", options))).toMatchObject({
    name: "TypeError",
    message: expect.stringMatching(message),
  });
});

describe("custom tags", () => {
  const include = defineTag({ tag: "!include", kind: "scalar", load: (text) => load(text) });
  const sum = defineTag({ tag: "!sum", kind: "sequence", load: (items) => items.reduce((a, b) => a + b) });

  test("may call load themselves", () => {
    expect(load("a: !include '{a: [x, y], b: 2}'\nb: !sum [1, 2]\nc: z", { tags: [include, sum] })).toEqual({
      a: { a: ["x", "y"], b: 2 },
      b: 3,
      c: "z",
    });
  });

  test.each(["a: !sum []", "a: !sum x", "a: &s !sum [*s]"])("refuse %j at the node", (text) => {
    expect(thrownBy(() => load(text, { tags: [sum] }))).toMatchObject({ code: "bad-tagged-value", line: 1, column: 4 });
  });
});

describe("bytes", () => {
  const text = "é: 🌵\n";
  const utf32 = (source, little) => {
    const view = new DataView(new ArrayBuffer([...source].length * 4));
    for (const [index, char] of [...source].entries()) view.setUint32(index * 4, char.codePointAt(0), little);
    return new Uint8Array(view.buffer);
  };
  const encoders = {
    "UTF-8": (source) => Buffer.from(source),
    "UTF-16LE": (source) => Buffer.from(source, "utf16le"),
    "UTF-16BE": (source) => Buffer.from(source, "utf16le").swap16(),
    "UTF-32LE": (source) => utf32(source, true),
    "UTF-32BE": (source) => utf32(source, false),
  };

  test.each(Object.entries(encoders))("in %s load with or without a byte order mark", (_name, encode) => {
    expect([load(encode(text)), load(encode(`\ufeff${text}`))]).toEqual([{ é: "🌵" }, { é: "🌵" }]);
  });

  test.each([
    [Buffer.from("a: 1\nb: caf\xe9\n", "latin1"), 2, /Windows-1252/],
    [Buffer.from("a: \ud800x", "utf16le"), 1, /UTF-16LE/],
    [utf32("a: 1", true).subarray(0, 15), 1, /UTF-32LE/],
  ])("that are not valid are refused at their line: %#", (bytes, line, message) => {
    expect(thrownBy(() => load(bytes))).toMatchObject({
      code: "bad-encoding",
      line,
      message: expect.stringMatching(message),
    });
  });

  test("may hold a real U+FFFD", () => expect(load(Buffer.from("é\ufffd"))).toBe("é\ufffd"));
});

test("every number reads as Number reads it", () => {
  const digits = fc.stringMatching(/^-?(0|[1-9]\d{0,9})\.\d{0,12}(e[-+]\d{1,2})?$/);
  fc.assert(
    fc.property(digits, (text) => Object.is(load(text), Number(text))),
    { seed: SEED, numRuns: runs(3000) },
  );
});

test("a repeated key is found among any number of others", () => {
  const keys = fc.uniqueArray(fc.stringMatching(/^[a-céя]{1,10}$/), { minLength: 1, maxLength: 80, size: "max" });
  const property = fc.property(keys, fc.nat(), fc.constantFrom("", "'", '"'), (names, pick, quote) => {
    const text = names.map((name) => `${name}: {${name}: 1}\n`).join("");
    expect(Object.keys(load(text))).toEqual(names);
    expect(thrownBy(() => load(`${text}${quote}${names[pick % names.length]}${quote}: 2`)).code).toBe("duplicate-key");
  });
  fc.assert(property, { seed: SEED, numRuns: runs(300) });
});

test("events carry offsets, styles and properties, and judge only syntax", () => {
  expect([...events("--- &a !t [x, *b]\n")]).toEqual([
    { type: "stream-start", start: 0, end: 0 },
    { type: "document-start", start: 0, end: 3, explicit: true },
    { type: "sequence-start", start: 4, end: 11, anchor: "a", tag: "!t", style: "flow" },
    { type: "scalar", start: 11, end: 12, value: "x", style: "plain" },
    { type: "alias", start: 14, end: 16, anchor: "b" },
    { type: "sequence-end", start: 16, end: 17 },
    { type: "document-end", start: 18, end: 18, explicit: false },
    { type: "stream-end", start: 18, end: 18 },
  ]);
});

import fc from "fast-check";
import jsYaml from "js-yaml";
import { describe, expect, test } from "vitest";
import * as YAML from "yaml";
import {
  Alias,
  defineTag,
  dump,
  dumpAll,
  load,
  loadAll,
  Mapping,
  parseOptions,
  Scalar,
  Sequence,
  Tagged,
  toNode,
} from "yamlwright";
import { cases, corpus, describeWithData } from "../support/data";
import { thrownBy } from "../support/errors";
import { runs, SEED } from "../support/fuzz";
import { dumpOptions, plainValue } from "../support/values";

function expectReadsBack(value, options) {
  const text = dump(value, options);
  expect(load(text), text).toEqual(value);
  expect(load(text, { schema: "yaml-1.1" }), text).toEqual(value);
  expect(load(text, { schema: "go-yaml" }), text).toEqual(value);
  expect(jsYaml.load(text), text).toEqual(value);
  // The yaml package does not take a lone CR for a line break.
  expect(YAML.parse(text.replace(/\r\n?/g, "\n"), { version: "1.1" }), text).toEqual(value);
}

test.each(cases("dump-layout"))("lays out as go-yaml does: %#", ({ value, preset, options, yaml }) => {
  expect(dump(value, { preset, ...options })).toBe(yaml);
  expect(dump(toNode(value), { preset, ...options })).toBe(yaml);
});

test.each(cases("reports").filter((row) => row.op === "dump"))("reads back: $name", ({ value }) =>
  expectReadsBack(value),
);

test("any value, under any options, reads back the same here, in js-yaml and as YAML 1.1", () => {
  fc.assert(fc.property(plainValue, dumpOptions, expectReadsBack), { seed: SEED, numRuns: runs(1500) });
});

test("json: true writes JSON that both JSON.parse and load read back", () => {
  const property = fc.property(fc.jsonValue(), fc.boolean(), (value, unicode) => {
    const text = dump(value, { json: true, unicode });
    expect(JSON.parse(text)).toEqual(value);
    expect(load(text)).toEqual(value);
  });
  fc.assert(property, { seed: SEED, numRuns: runs(300) });
});

const shared = { x: 1 };
const loop = { name: "a" };
loop.self = loop;

test.each([
  ["a bigint", 2n ** 70n, {}, "1180591620717411303424\n"],
  ["floats", [2e-9, 1.5e300, -0, NaN, -Infinity], {}, "- 2.0e-9\n- 1.5e+300\n- -0.0\n- .nan\n- -.inf\n"],
  [
    "dates",
    [new Date("2020-01-02T03:04:00Z"), new Date("2020-01-02T03:04:05.5Z")],
    {},
    "- 2020-01-02T03:04:00Z\n- 2020-01-02T03:04:05.5Z\n",
  ],
  ["bytes", { a: Uint8Array.of(255, 254), b: new Uint8Array() }, {}, "a: !!binary //4=\nb: !!binary ''\n"],
  ["many bytes", new Uint8Array(54), {}, `!!binary |\n  ${"A".repeat(70)}\n  AA\n`],
  [
    "a Map",
    new Map([
      [1, "a"],
      [[2], "b"],
      [null, "c"],
    ]),
    {},
    "1: a\n? - 2\n: b\nnull: c\n",
  ],
  ["a Set", { s: new Set(["a", 1]) }, {}, "s: !!set\n  a: null\n  1: null\n"],
  [
    "tags",
    [new Tagged("!Ref", "a"), new Tagged("!If", [1]), new Tagged("!!x/y", ""), new Tagged("a:b c", {})],
    {},
    "- !Ref a\n- !If\n  - 1\n- !!x/y ''\n- !<a:b%20c> {}\n",
  ],
  ["undefined", { a: undefined, b: [undefined], c: { d: undefined }, e: { toJSON() {} } }, {}, "b:\n- null\nc: {}\n"],
  ["undefined in flow style", { a: undefined, b: [undefined], c: 1 }, { flow: true }, "{b: [null], c: 1}\n"],
  ["nothing", undefined, {}, ""],
  ["toYAML before toJSON", { toYAML: () => ({ y: 1 }), toJSON: () => 2 }, {}, "'y': 1\n"],
  ["toJSON", [new URL("https://a.test/")], {}, "- https://a.test/\n"],
  ["a repeated object", { a: shared, b: shared }, {}, "a:\n  x: 1\nb:\n  x: 1\n"],
  ["a shared object", { a: shared, b: shared }, { aliases: "shared" }, "a: &a\n  x: 1\nb: *a\n"],
  [
    "a named anchor",
    [shared, shared],
    { aliases: "shared", anchorName: (name, value) => `${name}-${value.x}` },
    "- &ref-1\n  x: 1\n- *ref-1\n",
  ],
  ["a cycle", loop, {}, "&ref\nname: a\nself: *ref\n"],
  ["a comparator", { a: 1, b: 2 }, { sortKeys: (a, b) => b.localeCompare(a) }, "b: 2\na: 1\n"],
  [
    "json",
    { a: [1, "x", new Set([2])], b: new Map([[1, null]]) },
    { json: true },
    '{"a": [1, "x", [2]], "b": {"1": null}}\n',
  ],
  [
    "canonical types",
    [1, 0.5, true, null],
    { canonical: true },
    '---\n[\n  !!int "1",\n  !!float "0.5",\n  !!bool "true",\n  !!null "null",\n]\n',
  ],
  [
    "a folded flow list",
    { a: ["aaaaaa", "bbbbbb", "cccccc"] },
    { lineWidth: 15, flow: true },
    "{a: [aaaaaa, bbbbbb,\n    cccccc]}\n",
  ],
  ["an odd compact indent", [{ a: [1] }], { indent: 3 }, "- a:\n  - 1\n"],
])("writes %s", (_name, value, options, text) => expect(dump(value, options)).toBe(text));

test("sortKeys follows go-yaml's order", () => {
  const order = [false, 1, 2.5, null, ..."_x 1 9 10 B Z a a- a1b a1_ a2 a02 a10 ab b".split(" ")];
  const text = dump(new Map(order.toReversed().map((key) => [key, 0])), { sortKeys: true });
  expect([...load(text, { maps: "map" }).keys()]).toEqual(order);
});

test("dumpAll separates documents", () => {
  expect(dumpAll([{ a: 1 }, undefined, "x"])).toBe("a: 1\n---\nnull\n---\nx\n");
  expect(dumpAll([])).toBe("");
  expect(() => dumpAll("text")).toThrow(TypeError);
});

test("a custom tag serves load and dump", () => {
  const regexp = defineTag({
    tag: "!re",
    kind: "scalar",
    load: (text) => new RegExp(text),
    matches: (v) => v instanceof RegExp,
    dump: (v) => v.source,
  });
  const text = dump({ a: /[a]+/ }, { tags: [regexp] });
  expect(text).toBe("a: !re '[a]+'\n");
  expect(load(text, { tags: [regexp] })).toEqual({ a: /[a]+/ });
});

const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);
const laughs = Array.from({ length: 40 }).reduce((inner) => [inner, inner], ["lol"]);

test.each([
  ["a function", { a: [{ b() {} }] }, {}, "unsupported-value", ["a", 0, "b"]],
  ["a symbol", [Symbol("s")], {}, "unsupported-value", [0]],
  ["an Error", { a: new Error("x") }, {}, "unsupported-value", ["a"]],
  ["a RegExp", { a: /x/ }, {}, "unsupported-value", ["a"]],
  ["an invalid date", { a: new Date(NaN) }, {}, "unsupported-value", ["a"]],
  ["NaN in JSON", { a: NaN }, { json: true }, "unsupported-value", ["a"]],
  ["a tag in JSON", [new Tagged("!a", "b")], { json: true }, "unsupported-value", [0]],
  ["a cycle with no aliases", loop, { aliases: "never" }, "circular-value", ["self"]],
  ["deep nesting", nested(3), { maxDepth: 2 }, "too-deep", [0, 0]],
  ["objects that each repeat the one before", laughs, {}, "too-much-expansion", undefined],
  ["a small excess of repeats", [shared, shared], { maxExpansion: 3 }, "too-much-expansion", undefined],
])("refuses %s", (_name, value, options, code, path) => {
  const error = thrownBy(() => dump(value, options));
  expect([error.code, error.path]).toEqual([code, path]);
});

test("nesting is written up to maxDepth, and never overflows the stack", () => {
  expect(load(dump(nested(1000)))).toHaveLength(1);
  expect(thrownBy(() => dump(nested(1001))).hint).toContain("maxDepth");
  expect(thrownBy(() => dump(nested(200_000), { maxDepth: Infinity })).code).toBe("too-deep");
});

describe("nodes built by hand", () => {
  const base = new Mapping([{ key: new Scalar("a"), value: new Scalar(255, { text: "0xFF" }) }], {
    anchor: "base",
    style: "flow",
  });
  test.each([
    [
      "styles",
      new Sequence([
        new Scalar("a", { style: "double" }),
        new Scalar("b c\nd\n", { style: "folded" }),
        new Scalar("yes", { style: "plain" }),
      ]),
      "- \"a\"\n- >\n  b c\n\n  d\n- 'yes'\n",
    ],
    ["anchors", new Sequence([base, new Alias(base), new Alias("base")]), "- &base {a: 0xFF}\n- *base\n- *base\n"],
    ["an alias whose anchor is elsewhere", new Sequence([new Alias(base)]), "- &base {a: 0xFF}\n"],
    [
      "comments",
      new Sequence([new Scalar(1, { comments: { before: "one\nx: 2", inline: "a\nb: 3" } })], {
        comments: { after: "end" },
      }),
      "# one\n# x: 2\n- 1 # a b: 3\n# end\n",
    ],
    [
      "comments in brackets",
      { a: new Sequence([new Scalar(1, { comments: { inline: "one" } })], { style: "flow" }) },
      "a: [\n  1, # one\n  ]\n",
    ],
  ])("keeps %s", (_name, node, text) => expect(dump(node)).toBe(text));

  test.each([
    [new Scalar(1, { anchor: "a b" }), "bad-anchor"],
    [new Alias("nowhere"), "unknown-alias"],
  ])("refuses what would not load: %#", (node, code) => expect(thrownBy(() => dump(node)).code).toBe(code));
});

test.each([
  [() => new Mapping([["a", 1]]), /key, value/],
  [() => new Mapping({ a: 1 }), /toNode/],
  [() => new Scalar(1, { comment: "c" }), /"comments"/],
  [() => new Scalar(1, { style: "quoted" }), /single/],
])("a node refuses arguments that it would lose: %#", (make, message) => expect(make).toThrow(message));

describe("parseOptions", () => {
  test.each([
    [
      "indent: 4\nline-break: crln\nflow-simple-coll: true",
      { indent: 4, lineBreak: "\r\n", flowSimpleCollections: true },
    ],
    [
      "single-document: true\nknown-fields: true\nunicode:\nmax-depth: 5",
      { firstDocument: true, knownFields: true, maxDepth: 5 },
    ],
    ["{}", {}],
  ])("reads %j", (text, options) => expect(parseOptions(text)).toEqual(options));

  test.each([
    ["indnet: 4", /"indnet".*"indent"/],
    ["indent: wide", /indent/],
    ["line-break: lf", /crln/],
    ["", /no document/],
    ["[]", /mapping/],
  ])("refuses %j", (text, message) => expect(() => parseOptions(text)).toThrow(message));
});

describeWithData("dumping the corpus", () => {
  test.each(corpus())("$name loads back equal", ({ text }) => {
    const values = loadAll(text, { maps: "map" });
    expect(loadAll(dumpAll(values), { maps: "map" })).toEqual(values);
  });
});

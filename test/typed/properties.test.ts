import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DecodeError, decode, encode, load, parseDocument, safeDecode, t } from "yamlwright";
import { z } from "zod";
import { corpus, describeWithData } from "../support/data.js";
import { thrownBy } from "../support/errors.js";
import { runs, SEED } from "../support/fuzz.js";

const TRICKY = ["", "~", "null", "yes", "1.10", "0x1F", "<<", "a: b", "2001-01-02", "a\nb", "__proto__", "constructor"];
const text = fc.oneof(fc.constantFrom(...TRICKY), fc.string({ unit: "grapheme", maxLength: 8 }));
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const few = (item) => fc.array(item, { maxLength: 3 });
const objectOf = (pairs) => Object.fromEntries(pairs.filter(([, value]) => value !== undefined));

/** A case is a type and a maker of its values. */
const kind = (type, values) => ({ type, values });
const [STRING, INT, BOOLEAN] = [
  kind(t.string(), text),
  kind(t.int(), fc.maxSafeInteger()),
  kind(t.boolean(), fc.boolean()),
];
const SCALARS = [
  STRING,
  INT,
  BOOLEAN,
  kind(t.int({ bits: 8, signed: false }), fc.nat(255)),
  kind(t.float(), fc.double()),
  kind(t.bigint(), fc.bigInt()),
  kind(t.date(), fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true })),
  kind(t.bytes(), fc.uint8Array()),
  kind(t.duration({ unit: "s" }), fc.oneof(fc.integer(), finite)),
  kind(
    t.byteSize(),
    fc.oneof(
      fc.maxSafeNat(),
      fc.nat(9).map((power) => 32 ** power),
    ),
  ),
  kind(t.enum(["1", 1, "yes", true, ""]), fc.constantFrom("1", 1, "yes", true, "")),
  kind(t.unknown(), fc.oneof(text, few(fc.integer()), fc.constant(null))),
  kind(
    t.lazy(() => z.array(z.string())),
    few(text),
  ),
  kind(
    t.custom({ decode: (node) => new Set(decode(node, t.array(t.string()))), encode: (set) => [...set] }),
    few(text).map((items) => new Set(items)),
  ),
];

const orElse = (values, other) => fc.oneof(values, fc.constant(other));
const ANYWHERE = [
  ({ type, values }) => kind(type.nullable(), orElse(values, null)),
  ({ type, values }) => kind(type.flow(), values),
  ({ type, values }) => kind(type.anchor(), values),
  ({ type, values }) => kind(type.alias(), values),
  ({ type, values }) => kind(type.comment({ before: "a\nb", inline: "c" }), values),
  ({ type, values }) =>
    kind(
      t.lazy(() => type),
      values,
    ),
];
const ON_FIELDS = [
  ({ type, values }) => kind(type.default(fc.sample(values, { numRuns: 1, seed: SEED })[0]), values),
  ({ type, values }) => kind(type.omitEmpty(), values),
  // A field with a default is never absent.
  ({ type, values }) => kind(type.optional(), type.modifiers.default ? values : orElse(values, undefined)),
];
const modified = (cases, modifiers) =>
  fc
    .tuple(cases, fc.subarray(modifiers, { maxLength: 2 }))
    .map(([base, chosen]) => chosen.reduce((done, modify) => modify(done), base));
const structOf = (fields) =>
  kind(
    t.struct(Object.fromEntries(fields.map(([name, { type }]) => [name, type]))),
    fc
      .tuple(...fields.map(([, { values }]) => values))
      .map((values) => objectOf(fields.map(([name], at) => [name, values[at]]))),
  );
const unionOf = (members) =>
  kind(t.union(members.map(({ type }) => type)), fc.oneof(...members.map(({ values }) => values)));
const listOf = ({ type, values }) => kind(t.array(type), few(values));
const recordOf = ({ type, values }, keys = text) => kind(t.record(type), few(fc.tuple(keys, values)).map(objectOf));
const inlined = ({ type, values }, merged) => kind(merged ? type.inline().alias() : type.inline(), values);
const literal = (word) => kind(t.enum([word]), fc.constant(word));

const { any } = fc.letrec((tie) => {
  const field = modified(tie("any"), ON_FIELDS);
  const fields = fc.uniqueArray(
    fc.tuple(fc.constantFrom("maxSize", "a b", "yes", "1", "<<", "__proto__", "toString"), field),
    {
      maxLength: 4,
      selector: ([name]) => name,
    },
  );
  const shapes = fc.oneof(
    { maxDepth: 3, depthIdentifier: "type" },
    fc.constantFrom(...SCALARS),
    tie("any").map(listOf),
    tie("any").map((item) => recordOf(item)),
    few(tie("any")).map((items) =>
      kind(t.tuple(items.map(({ type }) => type)), fc.tuple(...items.map(({ values }) => values))),
    ),
    fc.tuple(fc.constantFrom(STRING, INT, BOOLEAN), tie("any")).map(([key, item]) =>
      kind(
        t.map(key.type, item.type),
        few(fc.tuple(key.values, item.values)).map((pairs) => new Map(pairs)),
      ),
    ),
    fields.map(structOf),
    fc.tuple(fields, field, tie("any"), fc.boolean()).map(([own, inner, rest, merged]) => {
      const base = structOf([["innerKey", inner]]);
      return structOf([
        ["original", kind(base.type.anchor(), base.values)],
        ["part", inlined(base, merged)],
        ...own,
        [
          "rest",
          inlined(
            recordOf(
              rest,
              text.map((key) => `x${key}`),
            ),
          ),
        ],
      ]);
    }),
    fc.tuple(tie("any"), field, field).chain(([item, a, b]) => {
      const tagged = [a, b].map((body, at) =>
        structOf([
          ["kind", literal(`k${at}`)],
          ["body", body],
        ]),
      );
      return fc.shuffledSubarray([STRING, INT, BOOLEAN, listOf(item), ...tagged], { minLength: 1 }).map(unionOf);
    }),
  );
  return { any: modified(shapes, ANYWHERE) };
});

// An alias needs some anchor before it.
const cases = any
  .map((body) =>
    structOf([
      ["first", kind(t.int().anchor(), fc.nat(1))],
      ["body", body],
    ]),
  )
  .chain(({ type, values }) => fc.tuple(fc.constant(type), values));
const optionSets = fc.record(
  {
    keyNaming: fc.constantFrom("lower", "camel", "snake", "kebab"),
    preset: fc.constantFrom("go-v2", "go-v3"),
    aliases: fc.constantFrom("shared", "never"),
    flow: fc.boolean(),
    sortKeys: fc.boolean(),
    knownFields: fc.boolean(),
    schema: fc.constantFrom("go-yaml", "yaml-1.1"),
  },
  { requiredKeys: [] },
);

test("decode(encode(value)) is the value, for generated types", () => {
  fc.assert(
    fc.property(cases, optionSets, ([type, value], options) => {
      const yaml = encode(value, type, options);
      expect(decode(yaml, type, options), yaml).toEqual(value);
    }),
    { seed: SEED, numRuns: runs(1000), endOnFailure: true },
  );
});

test("any text under any type gives a value, or placed errors in order, alike from text, document and node", () => {
  fc.assert(
    fc.property(cases, cases, ([type], [other, value]) => {
      const yaml = encode(value, other);
      const outcome = (input) => {
        const result = safeDecode(input, type);
        return result.ok ? result : result.errors.map(({ start, code, path }) => ({ start, code, path }));
      };
      const expected = outcome(yaml);
      expect([parseDocument(yaml), parseDocument(yaml).root].map(outcome)).toEqual([expected, expected]);
      const starts = expected.ok ? [] : expected.map((error) => error.start);
      expect(starts.filter((start, at) => !(start >= (starts[at - 1] ?? 0)))).toEqual([]);
    }),
    { seed: SEED, numRuns: runs(300), endOnFailure: true },
  );
});

const Data = t.lazy(() => t.union([t.float(), t.string(), t.boolean(), t.array(Data), t.record(Data)]).nullable());

describeWithData("real files", () => {
  test("a type for any data reads them as load does, and writes them back", () => {
    const options = { schema: "core", firstDocument: true, unknownTags: "ignore", integers: "number" };
    const files = corpus().filter(
      (file) => safeDecode(file.text, t.unknown(), options).ok && !/!!(?!str|map|seq)/.test(file.text),
    );
    expect(files.length).toBeGreaterThan(300);
    for (const file of files) {
      const value = decode(file.text, Data, options);
      expect(value, file.name).toEqual(load(file.text, options));
      expect(decode(encode(value, Data), Data), file.name).toEqual(value);
    }
  });
});

describe("large and hostile input", () => {
  const MANY = 100_000;
  const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

  test.each([
    ["wrong items on one line", `[${"x,".repeat(MANY)}]`, t.array(t.int()), {}],
    ["unknown keys", lines(MANY, (at) => `k${at}: 1`), t.struct({ key: t.int().optional() }), { knownFields: true }],
    ["repeated keys", lines(MANY + 1, () => "k: 1"), t.record(t.int()), {}],
    ["issues behind a merge", `<<:\n${lines(MANY, (at) => ` k${at}: x`)}`, z.record(z.string(), z.number()), {}],
  ])("100,000 %s", (_name, yaml, type, options) => {
    const error = thrownBy(() => decode(yaml, type, options));
    expect(error.errors).toHaveLength(MANY);
    expect(error.message).toMatch(/… and 99980 more\.$/);
  });

  test("100,000 keys, read and written", () => {
    const type = t.struct({ rest: t.map(t.string(), t.int().anchor()).inline() });
    expect(
      decode(
        encode(
          decode(
            lines(MANY, (at) => `k${at}: ${at}`),
            type,
          ),
          type,
        ),
        type,
      ).rest.size,
    ).toBe(MANY);
  });

  const nested = (depth, leaf) => `${"{a: ".repeat(depth)}${leaf}${"}".repeat(depth)}`;
  const Chain = t.struct({ a: t.lazy(() => Chain).nullable() });
  const Checked = t.struct({ a: t.lazy(() => Checked).nullable() }).check(z.any());
  const Either = t.union([
    t.struct({ a: t.lazy(() => Either).nullable(), z: t.int() }),
    t.struct({ a: t.lazy(() => Either).nullable() }),
  ]);

  test.each([
    ["structs", Chain],
    ["checked structs", Checked],
    ["unions", Data],
    ["unions whose first member fails last", Either],
  ])("%s nested 1,000 deep", (_name, type) => {
    expect(JSON.stringify(decode(nested(1000, "null"), type))).toBe(nested(1000, "null").replaceAll("a: ", '"a":'));
    const yaml = nested(400, "null");
    expect(encode(decode(yaml, type), type, { flow: true, lineWidth: -1 })).toBe(`${yaml}\n`);
    expect(safeDecode(nested(999, "!x y"), type).errors.some((error) => error.path.length === 999)).toBe(true);
  });

  test("a union does not try a faulty value again and again", () => {
    const value = load(nested(200, "1"));
    expect(thrownBy(() => encode(value, Either)).code).toBe("wrong-type");
  });

  test("aliases multiply neither the work nor the errors without bound", () => {
    const yaml = `- &a0 [!x y]\n${lines(6, (at) => `- &a${at + 1} [${`*a${at},`.repeat(9)}]`)}`;
    expect(safeDecode(yaml, Data).errors.length).toBeLessThanOrEqual(10_001);
    let value = ["text"];
    for (let level = 0; level < 40; level++) value = [value, value];
    expect(thrownBy(() => encode(value, Data)).code).toBe("too-much-expansion");
  });

  test("endless recursion is an error", () => {
    const Endless = t.custom({ decode: (node) => decode(node, t.array(t.union([Endless, Endless]))) });
    expect(thrownBy(() => decode("&a [*a]", Endless)).code).toBe("too-deep");
  });
});

test("types, nodes and errors cross between two copies of the library", () => {
  const folder = mkdtempSync(join(tmpdir(), "yamlwright-typed-"));
  try {
    const outfile = join(folder, "other.cjs");
    buildSync({ entryPoints: [join(import.meta.dirname, "../../src/index.ts")], bundle: true, format: "cjs", outfile });
    const other = createRequire(import.meta.url)(outfile);
    const Size = other.t.byteSize();
    const type = other.t.struct({
      a: t.array(Size.nullable()),
      b: other.t.union([t.int(), other.t.string()]).default(1),
    });
    expect(decode(other.parseDocument("a: [1KiB]").root, type)).toEqual({ a: [1024], b: 1 });
    expect(decode("{a: [x], b: y}", type, { decoders: new Map([[Size, () => 2]]) })).toEqual({ a: [2], b: "y" });
    expect(other.decode("{a: [], b: 2}", type).b).toBe(2);
    expect(encode({ a: [1024], b: 1 }, type)).toBe("a:\n- 1KiB\nb: 1\n");
    expect(thrownBy(() => other.decode("x", t.int()))).toBeInstanceOf(DecodeError);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

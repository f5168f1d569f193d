import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { decode, encode, t } from "yamlwright";
import { z } from "zod";
import { thrownBy } from "../support/errors.js";
import { errorsIn, placesIn } from "../support/typed.js";

const zodJob = z.strictObject({ python: z.array(z.string()), enabled: z.boolean(), retries: z.number().min(0) });
const valibotJob = v.strictObject({
  python: v.array(v.string()),
  enabled: v.boolean(),
  retries: v.pipe(v.number(), v.minValue(0)),
});
const arkJob = ark({ "+": "reject", python: "string[]", enabled: "boolean", retries: "number >= 0" });

describe.each([
  ["Zod", z.object({ jobs: z.record(z.string(), zodJob) }), zodJob],
  [
    "Valibot",
    toStandardJsonSchema(v.object({ jobs: v.record(v.string(), valibotJob) })),
    toStandardJsonSchema(valibotJob),
  ],
  ["ArkType", ark({ jobs: { "[string]": arkJob } }), arkJob],
])("%s", (_name, whole, job) => {
  describe.each([
    ["as the whole type", whole],
    ["as a field", t.struct({ jobs: t.record(job) })],
    ["in check", t.struct({ jobs: t.record(t.unknown().check(job)) })],
  ])("%s", (_where, type) => {
    test("decides how scalars read", () => {
      expect(decode("jobs: {a: {python: [3.10, 3.9], enabled: off, retries: 1}}", type)).toEqual({
        jobs: { a: { python: ["3.10", "3.9"], enabled: false, retries: 1 } },
      });
    });

    const rest = "    python: []\n    enabled: no\n";
    test.each([
      ["an alias", `n: &n -1\njobs:\n  a:\n${rest}    retries: *n`, "1:7 invalid-value jobs.a.retries", [6]],
      ["a merge", `b: &b\n  retries: -1\njobs:\n  a:\n${rest}    <<: *b`, "2:12 invalid-value jobs.a.retries", [7]],
      ["a numeric key", `jobs:\n  3.10:\n${rest}    retries: -1`, "5:14 invalid-value jobs.3.10.retries", []],
      ["a missing key", `jobs:\n  a:\n${rest}`, "2:3 missing-key jobs.a.retries", []],
      ["an unknown key", `jobs:\n  a:\n${rest}    retries: 1\n    retrys: 1`, "6:5 unknown-key jobs.a.retrys", []],
      [
        "an item",
        "jobs:\n  a:\n    enabled: y\n    retries: 1\n    python:\n    - a\n    - ~",
        "7:7 invalid-value jobs.a.python.1",
        [],
      ],
    ])("places an issue that comes through %s", (_kind, text, place, related) => {
      expect(placesIn(text, type)).toEqual([place]);
      expect(errorsIn(text, type)[0].related.map((other) => other.line)).toEqual(related);
    });
  });

  test("an unknown key suggests the nearest", () => {
    expect(errorsIn("{python: [], enabled: y, retries: 1, pyhton: 1}", job)[0].hint).toBe('Did you mean "python"?');
  });
});

/** A validator that takes anything, and offers this JSON Schema. */
const offering = (schema) => ({
  "~standard": { version: 1, vendor: "test", validate: (value) => ({ value }), jsonSchema: { input: () => schema } },
});

describe("reading by JSON Schema", () => {
  const Tree = z.object({ name: z.string(), children: z.lazy(() => z.array(Tree)).optional() });
  const Tagged = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("text"), value: z.string() }),
    z.object({ kind: z.literal("number"), value: z.number() }),
  ]);
  test.each([
    ["1.10", z.union([z.number(), z.string()]), 1.1],
    ["1.10", z.union([z.string(), z.int()]), "1.10"],
    ["yes", z.union([z.string(), z.boolean()]), "yes"],
    ["yes", z.union([z.literal("auto"), z.boolean()]), true],
    ["3.10", z.enum(["3.9", "3.10"]), "3.10"],
    ["1_000", z.number(), 1000],
    ["[~, 007]", z.array(z.string().nullable()), [null, "007"]],
    ["[1.0, 1.0, on]", z.tuple([z.string(), z.number()], z.boolean()), ["1.0", 1, true]],
    ["{a: 1.0, b: 1.0}", z.intersection(z.object({ a: z.string() }), z.object({ b: z.number() })), { a: "1.0", b: 1 }],
    ["{name: 1.0, children: [{name: 2.0}]}", Tree, { name: "1.0", children: [{ name: "2.0" }] }],
    [
      "[{kind: text, value: 1.10}, {kind: number, value: 1.10}]",
      z.array(Tagged.transform((item) => item.value)),
      ["1.10", 1.1],
    ],
    ["{a: &x [1.0], b: *x}", z.object({ a: z.array(z.string()), b: z.array(z.number()) }), { a: ["1.0"], b: [1] }],
    ["{a: 1.0, b: 1.0}", z.looseObject({ a: z.string() }), { a: "1.0", b: 1 }],
    ["!!map {a: 1.0}", z.record(z.string(), z.string()), { a: "1.0" }],
    ["1.10", z.string().transform((text) => text.split(".")), ["1", "10"]],
    ["1.10", v.union([v.string(), v.number()]), 1.1],
    ["80", t.union([z.string(), t.int()]), 80],
    ["# nothing", z.object({ a: z.number().default(1) }), { a: 1 }],
    ["1.0", offering({ type: ["string", "null"] }), "1.0"],
    ["{x-a: 1.0, b: 1.0}", offering({ patternProperties: { "^x-": { type: "string" } } }), { "x-a": "1.0", b: 1 }],
    ["[1.0]", offering({ items: { $ref: "#/$defs/a~1b" }, $defs: { "a/b": { type: "string" } } }), ["1.0"]],
    ["[1.0, 1.0]", offering({ items: [{ type: "string" }] }), ["1.0", 1]],
    ["1.0", offering({ $ref: "#" }), 1],
    ["1.0", offering({ $ref: "other.json" }), 1],
  ])("%s (%#)", (text, type, value) => expect(decode(text, type)).toEqual(value));

  test("it is asked for once, and may be refused", () => {
    const calls = [];
    const validator = offering({});
    validator["~standard"].jsonSchema.input = (options) => {
      calls.push(options);
      throw new Error("No.");
    };
    expect([decode("1.0", validator), decode("[2]", t.array(validator))]).toEqual([1, [2]]);
    expect(calls).toEqual([
      { target: "draft-2020-12", libraryOptions: { unrepresentable: "any", errorMode: "ignore" } },
    ]);
  });

  test("load options give way to it", () => {
    const type = z.object({ day: z.string(), n: z.number() });
    const options = { schema: "yaml-1.1", integers: "bigint", maps: "map" };
    expect(decode("{day: 2001-01-02, n: 1}", type, options)).toEqual({ day: "2001-01-02", n: 1 });
  });

  test("quotes and null are kept, for the validator to refuse", () => {
    expect(placesIn("['1', '']", z.tuple([z.number(), z.null()]))).toHaveLength(2);
    expect(errorsIn("a:", z.object({ a: z.string() }))[0].reason).toMatch(/received null/);
  });
});

describe("issues", () => {
  test("keep the validator's words, and say what was found", () => {
    expect(errorsIn("x", z.email("not an address"))).toMatchObject([
      { reason: "not an address", hint: 'Found the string "x".' },
    ]);
  });

  test.each([
    ["a: 1\nx: 1\ny: 1", z.strictObject({ a: z.number() }), {}, ["2:1 unknown-key x", "3:1 unknown-key y"]],
    ["a: x\nb: 1", z.object({ a: z.number() }), { knownFields: true }, ["1:4 invalid-value a", "2:1 unknown-key b"]],
    ["a: 1\nb: 1", z.strictObject({ a: z.number() }), { knownFields: true }, ["2:1 unknown-key b"]],
    ["ok: 1\nNO: 1", z.record(z.string().lowercase(), z.number()), {}, ["2:1 invalid-value NO"]],
    ["a: [1, x]", z.object({ a: z.array(z.number()) }), { path: "$" }, ["1:8 invalid-value a.1"]],
    ["a: {n: 1}\nb: {n: x}", z.array(z.number()), { path: "$.*.n" }, ["2:8 invalid-value b.n"]],
    ["a: !!int x", z.object({ a: z.number() }), {}, ["1:4 bad-tagged-value a"]],
  ])("%j", (text, type, options, places) => expect(placesIn(text, type, options)).toEqual(places));

  test("Zod's unions say what was expected, and where", () => {
    const type = z.union([z.string(), z.object({ a: z.number() })]);
    expect(placesIn("\na: x", type)).toEqual(["2:4 invalid-value a"]);
    expect(errorsIn("[]", type)).toMatchObject([
      { reason: "Invalid input: expected string or object", hint: "Found a list." },
    ]);
  });

  test("an asynchronous validator is refused", () => {
    const slow = z.string().refine(async () => true);
    expect(() => decode("a", slow)).toThrow(/asynchronous/);
    expect(() => decode("a", t.string().check(slow))).toThrow(TypeError);
  });
});

describe("fields and checks", () => {
  test("a validator decides what its missing key means, and takes modifiers through lazy", () => {
    const type = t.struct({
      a: z.string().optional(),
      b: z.number().default(1),
      c: t.lazy(() => z.email()).key("mail"),
    });
    expect(decode("mail: a@example.com", type)).toStrictEqual({ b: 1, c: "a@example.com" });
    expect(placesIn("a: x", type)).toEqual(["1:1 missing-key mail"]);
    expect(encode({ b: 1, c: "a@example.com" }, type)).toBe("b: 1\nmail: a@example.com\n");
  });

  test("a check's paths are fields, which lead to their keys", () => {
    const rule = z.object({
      maxSize: z.number().max(1),
      inner: z.object({ itemList: z.array(z.number().max(1)) }),
      owner: z.string(),
    });
    const type = t.struct({
      maxSize: t.int().key("max"),
      inner: t.struct({ itemList: t.array(t.int()) }).inline(),
      owner: t.string().optional(),
    });
    const text = "app:\n  max: 2\n  ITEM-LIST: [1, 2]";
    expect(placesIn(text, t.record(type.check(rule)), { keyNaming: "snake", looseKeys: true })).toEqual([
      "1:1 missing-key app.owner",
      "2:8 invalid-value app.max",
      "3:18 invalid-value app.ITEM-LIST.1",
    ]);
    const byNumber = t.map(t.int(), t.int()).check(z.map(z.number(), z.number().max(1)));
    expect(placesIn("0x10: 2", byNumber)).toEqual(["1:7 invalid-value 0x10"]);
  });

  test("checks run innermost first, only on what decoded cleanly, and leave the value alone", () => {
    const seen = [];
    const note = (name) => z.any().transform(() => seen.push(name));
    const type = t.struct({ a: t.struct({ n: t.int() }).check(note("inner")), b: t.int() }).check(note("outer"));
    expect(decode("{a: {n: 1}, b: 1}", type)).toEqual({ a: { n: 1 }, b: 1 });
    errorsIn("{a: {n: 1}, b: x}", type);
    expect(seen).toEqual(["inner", "outer", "inner"]);
  });

  test("a check sees null only if it comes after nullable", () => {
    expect(decode("~", t.int().check(z.number()).nullable())).toBe(null);
    expect(placesIn("~", t.int().nullable().check(z.number()))).toEqual(["1:1 invalid-value"]);
  });
});

describe("a validator that throws", () => {
  const url = (text) => new URL(text);
  const zodUrl = z.string().transform(url);
  const valibotUrl = v.pipe(v.string(), v.transform(url));
  const arkUrl = ark("string").pipe(url);
  const text = "name: a\nurls: [http://a, nope]";
  test.each([
    ["Zod as a field", t.struct({ urls: t.array(zodUrl) }), "2:18 invalid-value urls.1"],
    ["Valibot as a field", t.struct({ urls: t.array(valibotUrl) }), "2:18 invalid-value urls.1"],
    ["ArkType as a field", t.struct({ urls: t.array(arkUrl) }), "2:18 invalid-value urls.1"],
    ["a check", t.struct({ urls: t.array(t.string()).check(z.array(zodUrl)) }), "2:18 invalid-value urls.1"],
    ["Zod as the whole", z.object({ name: z.string(), urls: z.array(zodUrl) }), "2:18 invalid-value urls.1"],
    ["Valibot as the whole", v.object({ name: v.string(), urls: v.array(valibotUrl) }), "2:18 invalid-value urls.1"],
    ["an object's transform", z.object({}).transform(() => url("nope")), "1:1 invalid-value"],
  ])("gives a placed error with its cause: %s", (_name, type, place) => {
    expect(placesIn(text, type)).toEqual([place]);
    expect(errorsIn(text, type)[0].cause).toMatchObject({ code: "ERR_INVALID_URL" });
  });

  test.each([
    z.string().transform(async (value) => value),
    v.pipeAsync(
      v.string(),
      v.transformAsync(async (value) => url(value)),
    ),
  ])("is told from one that is asynchronous (%#)", (type) => expect(() => decode("a", type)).toThrow(/asynchronous/));
});

describe("knownFields with plain Valibot", () => {
  const Port = v.object({ port: v.optional(v.number()) });
  const options = { knownFields: true };
  test.each([
    ["prot: 1", Port, "1:1 unknown-key prot"],
    ["a: [{prot: 1}]", v.record(v.string(), v.nullish(v.array(v.lazy(() => Port)))), "1:6 unknown-key a.0.prot"],
    ["[1, {prot: 1}]", v.tuple([v.number(), v.union([v.string(), Port])]), "1:6 unknown-key 1.prot"],
    ["{a: 1, prot: 1}", v.intersect([v.object({ a: v.number() }), Port]), "1:8 unknown-key prot"],
    ["prot: 1", v.strictObject(Port.entries), "1:1 unknown-key prot"],
  ])("refuses %s (%#)", (text, type, place) => expect(placesIn(text, type, options)).toEqual([place]));

  test("suggests the nearest key", () => expect(errorsIn("prot: 1", Port, options)[0].hint).toMatch(/"port"/));

  test.each([
    [v.looseObject({}), { port: 1 }],
    [v.objectWithRest({}, v.number()), { port: 1 }],
    [
      v.pipe(
        Port,
        v.transform(({ port }) => ({ renamed: port })),
      ),
      { renamed: 1 },
    ],
  ])("lets by a key that is used (%#)", (type, value) => expect(decode("port: 1", type, options)).toEqual(value));
});

test.each([[z.string()], [v.string()], [ark("string")]])("an issue with a tagged value names the tag (%#)", (type) => {
  for (const text of ["!Ref x", "!Ref [x]"]) {
    const [{ message }] = errorsIn(text, type);
    expect(message).toContain('a value with the tag "!Ref"');
    expect(message).not.toContain("Tagged");
  }
});

describe("encode", () => {
  const small = t.int().check(z.number().max(9));
  const times = (n) => n * 1000;
  test.each([
    ["a check", 10, small, []],
    ["a check behind lazy", [10], t.array(t.lazy(() => small).check(z.number())), [0]],
    ["a check in a union", 10, t.union([t.string(), small]), []],
    ["a check of a struct", { n: 1 }, t.struct({ n: t.int() }).check(z.object({ n: z.literal(2) })), ["n"]],
    ["an inline check", { a: {} }, t.struct({ a: t.struct({}).inline().check(z.never()) }), ["a"]],
    ["Zod", { a: { b: "x" } }, t.struct({ a: z.object({ b: z.email() }) }), ["a", "b"]],
    ["Valibot", { a: "x" }, v.object({ a: v.number() }), ["a"]],
    ["ArkType", { a: "x" }, ark({ a: "number" }), ["a"]],
    ["a Zod transform", 2000, z.number().transform(times), []],
    ["a Valibot transform", { a: 2000 }, v.object({ a: v.pipe(v.number(), v.transform(times)) }), []],
    ["an ArkType morph", 2000, ark("number").pipe(times), []],
  ])("refuses what would not read back: %s", (_name, value, type, path) => {
    expect(thrownBy(() => encode(value, type))).toMatchObject({ code: "invalid-value", path });
  });

  test("refuses to leave out a key that a validator needs", () => {
    expect(thrownBy(() => encode({}, t.struct({ a: z.string() })))).toMatchObject({ code: "wrong-type", path: ["a"] });
  });

  const seconds = z.codec(z.number(), z.number(), { decode: times, encode: (n) => n / 1000 });
  test.each([
    ["2\n", seconds],
    ["wait: 2\n", z.object({ wait: seconds })],
    ["- 2\n- a\n", t.array(t.union([t.string(), seconds]))],
    ["http://a/\n", z.string().transform((text) => new URL(text))],
    ["a: b\n", v.object({ a: v.pipe(v.string(), v.trim()) })],
    ["null\n", small.nullable()],
    ["10\n", t.union([small, t.float()])],
  ])("writes %j back", (text, type) => expect(encode(decode(text, type), type)).toBe(text));
});

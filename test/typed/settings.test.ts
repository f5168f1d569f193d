// Layers of data and of the environment, limits, and a type as a Standard Schema.
import Ajv from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { decode, decodeLayers, encode, load, safeDecode, t } from "yamlwright";
import { z } from "zod";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

const Config = t.struct({
  name: t.string().optional(),
  port: t.int({ min: 1 }).optional(),
  wait: t.duration().optional(),
  tags: t.array(t.int()).optional(),
  db: t.struct({ host: t.string(), maxPool: t.int().optional() }).optional(),
  sites: t.record(t.struct({ url: t.string() })).optional(),
  extra: t.unknown().optional(),
  mail: z
    .object({
      from: z.string().refine((text) => text.includes("@"), { error: ({ input }) => `bad ${input}` }),
      tries: z.number().optional(),
    })
    .optional(),
});

function outcome(layers, type = Config, options = {}) {
  try {
    return decodeLayers(layers, type, options);
  } catch (error) {
    return error.errors.map(({ message }) => message.split("\n").slice(0, 2).join(" ")).join(" | ");
  }
}

test.each([
  ["", { APP_NAME: "null", APP_PORT: "80", APP_WAIT: "1m", OTHER: "x" }, { name: "null", port: 80, wait: 60_000 }],
  ["", { APP_NAME: " a: [${X}] # b\n" }, { name: " a: [${X}] # b\n" }],
  ["name: a\ntags: [1]", { APP_NAME: "", APP_TAGS: "" }, { name: "", tags: [] }],
  ["db: {host: a}", { APP_DB__MAXPOOL: "2", APP_TAGS: "1, 2" }, { db: { host: "a", maxPool: 2 }, tags: [1, 2] }],
  [
    "sites: {euWest: {url: a}}",
    { APP_SITES__EU_WEST__URL: "b", APP_SITES__US__URL: "c" },
    { sites: { euWest: { url: "b" }, us: { url: "c" } } },
  ],
  ["", { APP_EXTRA__PIN: "0123", APP_EXTRA__N: "1" }, { extra: { n: 1, pin: "0123" } }],
  ["", { APP_MAIL__FROM: "a@b", APP_MAIL__TRIES: "3" }, { mail: { from: "a@b", tries: 3 } }],
  ["", { APP_PORT_80_TCP: "x", APP_SERVICE_HOST: "x", APP_VERSION: "1", APP_NAME: undefined }, {}],
  ["", { APP_PORT: "hunter2" }, "APP_PORT: expected an integer, found the variable's value, at $.port"],
  ["", { APP_PORT: "0" }, "APP_PORT: expected a number of at least 1, found the variable's value, at $.port"],
  ["", { APP_PORT: "0644" }, /^APP_PORT: this number starts with a zero/],
  ["", { APP_MAIL__FROM: "hunter2" }, /^APP_MAIL__FROM: bad \$\{APP_MAIL__FROM\}(?!.*hunter2)/],
  ["", { APP_TAGS: "[1,2]" }, /^APP_TAGS: a list in a variable has no brackets/],
  ["", { APP_PROT: "1" }, /^APP_PROT: no key has this name Did you mean APP_PORT\?/],
  ["", { APP_DB_MAX_POOL: "1" }, /Did you mean APP_DB__MAX_POOL\?/],
  ["", { APP_TAGS__0: "1" }, /^APP_TAGS__0: "tags" has no keys/],
  ["db: {host: a}", { APP_DB__MAXPOOL: "1", APP_DB__MAX_POOL: "2" }, /APP_DB__MAXPOOL sets the same key/],
  ["db: {}", { APP_DB__MAX_POOL: "1" }, /^layer 1:1:1: the key "host" is missing/],
])("%j under the environment %j", (text, env, expected) => {
  expect(outcome([text, { env, prefix: "APP_" }])).toEqual(
    expected instanceof RegExp ? expect.stringMatching(expected) : expected,
  );
});

test.each([
  [
    { name: "${X}", port: undefined, db: { host: undefined } },
    { name: "${X}", port: 1 },
  ],
  [{ db: { host: "a", maxPool: 2 } }, { port: 1, db: { host: "a", maxPool: 2 } }],
  [{ db: { host: "a", "max-pool": 2 } }, { port: 1, db: { host: "a", maxPool: 2 } }],
  [undefined, { port: 1 }],
  [{ name: 1.1 }, "layer 2: expected a string, found the number 1.1, at $.name"],
  [{ port: "80" }, 'layer 2: expected an integer, found the string "80", at $.port'],
])("the data %j as a layer", (value, expected) => {
  expect(outcome(["port: 1", { value }], Config, { keyNaming: "kebab", variables: {} })).toEqual(expected);
});

test.each([[{ env: {} }], [{ env: {}, prefix: "A", filename: "a" }], [{ value: 1, name: "a" }]])(
  "%j is no layer",
  (layer) => {
    expect(() => decodeLayers([layer], Config)).toThrow("A layer is");
  },
);

test.each([
  [{ A: "a" }, "a,x a,x"],
  [{ A: "" }, "x ,x"],
  [{}, "x x"],
])("${A:+…} and ${A+…} under %j", (variables, expected) => {
  expect(load("${A:+${A},}x ${A+${A},}x", { variables })).toBe(expected);
});

const Log = t.struct({ level: t.string().default("info"), file: t.string().optional() });
const Loop = t.struct({ a: t.int().default(1), next: t.lazy(() => Loop) });

test.each([
  [Log, { level: "info" }],
  [t.struct({ log: Log }), { log: { level: "info" } }],
  [Log.optional(), undefined],
  [t.struct({ a: t.int().optional() }), "missing-key"],
  [t.struct({ log: Log, a: t.int() }), "missing-key"],
  [Log.check(z.object({ file: z.string() })), "missing-key"],
  [Loop, "missing-key"],
])("section %# is left out", (type, expected) => {
  const result = safeDecode("{}", t.struct({ section: type }));
  expect(result.ok ? result.value.section : result.errors[0].code).toEqual(expected);
});

test.each([
  [["a:"], t.record(t.unknown()), { a: null }],
  [["a:"], t.record(t.int().default(1)), { a: 1 }],
  [["a:\nb: {level: }"], t.record(Log), { a: { level: "info" }, b: { level: "info" } }],
  [["a: 2", "a:"], t.record(t.int()), { a: 2 }],
  [["a:"], z.record(z.string(), z.string().nullable()), { a: null }],
  [["a:"], t.record(t.int()), expect.stringMatching(/found no value/)],
])("under emptyAsMissing, the record %j keeps its entries", (layers, type, expected) => {
  expect(outcome(layers, type, { emptyAsMissing: true })).toEqual(expected);
});

test.each([
  [t.int({ min: 1, max: 50 }), 51, "out-of-range", "a number from 1 to 50"],
  [t.float({ max: 0.5 }), Number.NaN, "out-of-range", "a number of at most 0.5"],
  [t.string({ min: 2 }), "😀", "out-of-range", "a string of at least 2 characters"],
  [t.string({ pattern: /^a/g }).nullable(), "b", "invalid-value", "a string that matches /^a/"],
  [t.array(t.int(), { min: 1 }), [], "out-of-range", "a list of at least 1 item"],
])("limit %# holds both ways", (type, value, code, words) => {
  const [error] = safeDecode(`a: ${encode(value, t.unknown())}`, t.struct({ a: type })).errors;
  expect(error).toMatchObject({ code, column: 4, reason: expect.stringContaining(`expected ${words}, found`) });
  expect(() => encode(value, type)).toThrow(words);
});

test("a limit must be one, and an empty value must keep to it", () => {
  for (const make of [() => t.int({ min: 2, max: 1 }), () => t.string({ min: -1 }), () => t.float({ pattern: /a/ })])
    expect(make).toThrow(TypeError);
  expect(() => decode("{}", t.struct({ a: t.int({ min: 1 }).omitEmpty() }))).toThrow("is missing");
});

test("a type validates data as a Standard Schema", () => {
  const { validate } = Config.optional()["~standard"];
  expect([validate({ wait: "1s" }), validate(undefined)]).toEqual([{ value: { wait: 1000 } }, { value: undefined }]);
  expect(validate({ tags: [1, "x"] })).toEqual({
    issues: [{ message: 'expected an integer, found the string "x"', path: ["tags", 1] }],
  });
});

const Tree = t.struct({ kids: t.array(t.lazy(() => Tree)).omitEmpty() });
const ZodTree = z.object({
  get kids() {
    return z.array(ZodTree);
  },
});

test("a type's JSON Schema compiles, and accepts what encode writes and nothing with a wrong root", () => {
  const { int, chance, pick } = seeded(SEED);
  const some = (make) => Array.from({ length: int(3) }, make);
  let names = 0;
  /** A type, and a maker of its values. */
  function typed(depth) {
    const leaves = [
      [t.string({ max: 9 }), () => pick(["", "no", "1.10", "a\nb"])],
      [t.string({ min: 1, pattern: /^a/i }), () => pick(["a", "A😀"])],
      [t.int({ min: -5, bits: 8 }), () => int(9) - 5],
      [t.float({ min: 0 }), () => int(99) / 4],
      [t.bigint(), () => BigInt(int(99))],
      [t.boolean(), () => chance(0.5)],
      [t.date(), () => new Date(int(1e12))],
      [t.bytes(), () => Uint8Array.of(int(256))],
      [t.duration(), () => int(3) * 90_000],
      [t.byteSize(), () => int(3) * 512],
      [t.enum(["on", 1, false]), () => pick(["on", 1, false])],
      [Tree, () => ({ kids: some(() => ({ kids: [] })) })],
      [t.lazy(() => ZodTree), () => ({ kids: some(() => ({ kids: [] })) })],
    ];
    if (depth === 0 || chance(0.2)) return pick(leaves);
    const [[a, makeA], [b, makeB]] = [typed(depth - 1), typed(depth - 1)];
    const [x, y] = [`keyNo${names++}`, `keyNo${names++}`];
    return pick([
      () => [t.array(a, { max: 2 }), () => some(makeA)],
      () => [t.tuple([a, b]), () => [makeA(), makeB()]],
      () => [t.record(a), () => ({ k: makeA() })],
      () => [t.map(t.int(), a), () => new Map([[1, makeA()]])],
      () => [t.union([a, b]), () => (chance(0.5) ? makeA() : makeB())],
      () => [a.nullable(), () => (chance(0.5) ? null : makeA())],
      () => [
        t.struct({ [x]: a.optional().comment("c"), [y]: b.default(makeB()) }),
        () => ({ [x]: chance(0.5) ? undefined : makeA(), [y]: makeB() }),
      ],
      () => [
        t.struct({ inner: t.struct({ [x]: a.key(`${x}!`) }).inline(), rest: t.record(b).inline() }),
        () => ({ inner: { [x]: makeA() }, rest: { k: makeB() } }),
      ],
    ])();
  }
  const options = { keyNaming: "kebab", knownFields: true };
  const validators = { "draft-07": new Ajv({ strict: true }), "draft-2020-12": new Ajv2020({ strict: true }) };
  for (let round = 0; round < runs(150); round++) {
    const [inner, make] = typed(3);
    const [type, [target, ajv]] = [t.struct({ theRoot: inner }), pick(Object.entries(validators))];
    const schema = type["~standard"].jsonSchema.input({ target, libraryOptions: options });
    const validate = ajv.compile(schema);
    for (const text of some(() => encode({ theRoot: make() }, type, options)))
      expect(validate(load(text)), text + JSON.stringify(schema)).toBe(true);
    expect(validate({ theRoot: 1 })).toBe(false);
    expect(ajv.validateSchema(type["~standard"].jsonSchema.output({ target }))).toBe(true);
  }
});

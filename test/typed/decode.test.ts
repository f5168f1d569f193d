import { describe, expect, test } from "vitest";
import {
  Alias,
  DecodeError,
  decode,
  decodeAll,
  defineTag,
  load,
  Mapping,
  parseDocument,
  parseDocuments,
  Scalar,
  Sequence,
  safeDecode,
  Tagged,
  t,
  YamlError,
} from "yamlwright";
import { thrownBy } from "../support/errors.js";
import { errorsIn, placesIn } from "../support/typed.js";

const [string, int, boolean, float] = [t.string(), t.int(), t.boolean(), t.float()];
const TYPES = {
  string,
  int,
  boolean,
  float,
  int8: t.int({ bits: 8 }),
  uint: t.int({ signed: false }),
  bigint: t.bigint(),
  uint64: t.bigint({ bits: 64, signed: false }),
  date: t.date(),
  bytes: t.bytes(),
  duration: t.duration(),
  seconds: t.duration({ unit: "s" }),
  nanoseconds: t.duration({ unit: "ns" }),
  size: t.byteSize(),
  enum: t.enum(["1.10", "debug", 3, false]),
  pair: t.tuple([string, int]),
  list: t.array(int),
  record: t.record(int),
  map: t.map(int, string),
  scalar: t.union([string, int, boolean]),
  "int or flag": t.union([int, boolean]),
  "one or more": t.union([string, t.array(string)]),
  nullable: string.nullable(),
  unknown: t.unknown(),
};

describe("the expected type decides", () => {
  test.each([
    ...["1.10", "007", "true", "0x10", "1.50", "2001-01-02", "no", ".inf"].map((text) => ["string", text, text]),
    ["string", "'null'", "null"],
    ["string", "!!int 12", "12"],
    ["string", "!!binary aGk=", "hi"],
    ["string", "! 12", "12"],
    ["string", "|\n a\n", "a\n"],
    ...["true", "TRUE", "y", "Yes", "ON", "'yes'", '"on"', "!!bool true"].map((text) => ["boolean", text, true]),
    ...["false", "n", "No", "off", "'off'"].map((text) => ["boolean", text, false]),
    ["int", "1.0", 1],
    ["int", "1e2", 100],
    ["int", "-0", 0],
    ["int", "0x1f", 31],
    ["int", "1_000", 1000],
    ["int", "0b11", 3],
    ["int", "007", 7],
    ["int", "!!int '7'", 7],
    ["int8", "-128", -128],
    ["bigint", "5", 5n],
    ["bigint", "100000000000000000000", 10n ** 20n],
    ["uint64", "18446744073709551615", 2n ** 64n - 1n],
    ["float", "3", 3],
    ["float", "-.inf", -Infinity],
    ["float", ".nan", Number.NaN],
    ["float", "1e39", 1e39],
    ["float", "123456789012345678901234567890", 1.2345678901234568e29],
    ["date", "2001-1-2", new Date("2001-01-02")],
    ["date", "2001-01-02 03:04:05", new Date("2001-01-02T03:04:05Z")],
    ["date", "'2001-01-02T03:04:05+01:00'", new Date("2001-01-02T02:04:05Z")],
    ["bytes", "!!binary //4=", Uint8Array.of(255, 254)],
    ["bytes", "//4=", Uint8Array.of(255, 254)],
    ["bytes", "[1, 255]", Uint8Array.of(1, 255)],
    ["duration", "1m30s", 90_000],
    ["duration", "1.1s", 1100],
    ["duration", "'-1.5h'", -5_400_000],
    ["duration", "2d1µs", 172_800_000.001],
    ["duration", "0", 0],
    ["duration", "0", 0],
    ["seconds", "1.1", 1100],
    ["seconds", "5ms", 5],
    ["nanoseconds", "1500000", 1.5],
    ["size", "10MiB", 10 * 2 ** 20],
    ["size", "1.5 GB", 1.5e9],
    ["size", "512Mi", 2 ** 29],
    ["size", "1.1kib", 1126],
    ["size", "7B", 7],
    ["size", "1024", 1024],
    ["enum", "1.10", "1.10"],
    ["enum", "0x3", 3],
    ["enum", "off", false],
    ["pair", "[1, 2]", ["1", 2]],
    ["record", "{3.10: 1, __proto__: 2}", JSON.parse('{"3.10": 1, "__proto__": 2}')],
    ["map", "{2: 1.0, 0x1: b}", new Map([[2, "1.0"]]).set(1, "b")],
    ["map", "!!omap [1: a]", new Map([[1, "a"]])],
    ["map", "{<<: {0x1: a, 2: b}, 1: c}", new Map([[1, "c"]]).set(2, "b")],
    ["scalar", "80", 80],
    ["scalar", "'80'", "80"],
    ["scalar", "1.10", "1.10"],
    ["scalar", "yes", "yes"],
    ["scalar", "true", true],
    ["int or flag", "yes", true],
    ["one or more", "[1]", ["1"]],
    ["nullable", "~", null],
    ["nullable", "!!null ''", null],
    ["unknown", "{a: [1.10, !Ref x]}", { a: [1.1, new Tagged("!Ref", "x")] }],
  ])("%s reads %j", (name, text, value) => expect(decode(text, TYPES[name])).toStrictEqual(value));

  test.each([
    ["string", "[a]", "wrong-type", "expected a string, found a list"],
    ["string", "null", "wrong-type", "expected a string, found null"],
    ["string", "---", "wrong-type", "expected a string, found no value (null)"],
    ["string", "!Ref x", "wrong-type", 'expected a string, found a value with the tag "!Ref"'],
    ["string", "!!binary //4=", "wrong-type", "expected a string, found bytes"],
    ["boolean", "1", "wrong-type", "expected a boolean, found the number 1"],
    ["boolean", "'true'", "wrong-type", 'expected a boolean, found the string "true"'],
    ["boolean", "oN", "wrong-type", 'expected a boolean, found the string "oN"'],
    ["boolean", "!!bool yes", "bad-tagged-value", '"yes" is not a valid !!bool'],
    ["int", "1.5", "wrong-type", "expected an integer, found the number 1.5"],
    ["int", "'1'", "wrong-type", 'expected an integer, found the string "1"'],
    ["int", "!!str 1", "wrong-type", 'expected an integer, found the string "1"'],
    ["int", ".inf", "wrong-type", "expected an integer, found the number .inf"],
    ["int", "9007199254740993", "out-of-range", "to 9007199254740991, found the number 9007199254740993"],
    ["int8", "300", "out-of-range", "expected an integer from -128 to 127, found the number 300"],
    ["uint", "-1", "out-of-range", "expected an integer from 0 to"],
    ["uint64", "18446744073709551616", "out-of-range", "to 18446744073709551615"],
    ["bigint", "1e30", "wrong-type", "found the number 1e30"],
    ["float", "x", "wrong-type", 'expected a number, found the string "x"'],
    ["date", "'2001-01-02'", "wrong-type", "expected a date"],
    ["date", "2001-02-30", "wrong-type", "expected a date"],
    ["bytes", "a!", "wrong-type", "expected bytes in base64"],
    ["bytes", "[256]", "out-of-range", "from 0 to 255"],
    ...["1 s", "1x", "s", "-", ".inf", "''"].map((text) => [
      "duration",
      `--- ${text === "-" ? "'-'" : text}`,
      "wrong-type",
      "a duration",
    ]),
    ["size", "1.5", "wrong-type", "a size"],
    ["size", "10 MiBs", "wrong-type", "a size"],
    ["size", "-1", "out-of-range", "a size from 0"],
    ["size", "9EiB", "out-of-range", "a size from 0"],
    ["enum", "debgu", "invalid-value", 'expected "1.10", "debug", 3 or false, found the string "debgu"'],
    ["pair", "[a]", "wrong-type", "expected a list of 2 items, found 1 item"],
    ["list", "{}", "wrong-type", "expected a list, found a mapping"],
    ["list", "[1, null]", "wrong-type", "expected an integer, found null"],
    ["list", "!Join [1]", "wrong-type", 'found a list with the tag "!Join"'],
    ["record", "a:", "wrong-type", "found no value (null)"],
    ["record", "[a]: 1", "collection-key", "a list is used as a key"],
    ["map", "{1: a, 0x1: b}", "duplicate-key", 'the key "0x1" means the same as an earlier one'],
    ["record", "{: 1, : 2}", "duplicate-key", 'the key "" means the same'],
    ["map", "!!omap [1: a, 1: b]", "duplicate-key", "appears twice"],
    ["map", "{1: a, 1: b}", "duplicate-key", "appears twice"],
    ["map", "{x: a}", "wrong-type", "expected an integer"],
    ["scalar", "[]", "wrong-type", "expected a string, an integer or a boolean, found a list"],
    ["int or flag", "1e30", "out-of-range", "an integer from"],
    ["one or more", "[[]]", "wrong-type", "expected a string, found a list"],
    ["nullable", "{}", "wrong-type", "expected a string or null, found a mapping"],
    ["unknown", "[!!int x]", "bad-tagged-value", "not a valid !!int"],
  ])("%s refuses %j", (name, text, code, reason) => {
    expect(errorsIn(text, TYPES[name])).toMatchObject([{ code, reason: expect.stringContaining(reason), line: 1 }]);
  });

  test.each([
    ["'80'", int, "Remove the quotes."],
    ["debgu", TYPES.enum, 'Did you mean "debug"?'],
    ["a:", t.struct({ a: int.default(1) }), "Give it a value, or leave the key out."],
    ["sort: 1", t.struct({ port: int }), 'Is "sort" a misspelling of it?'],
  ])("the hint for %j", (text, type, hint) => expect(errorsIn(text, type)[0].hint).toBe(hint));

  test("load options apply", () => {
    expect(decode("0777", int, { schema: "go-yaml" })).toBe(511);
    expect(decode("[1, true]", t.tuple([int, boolean]), { schema: "failsafe" })).toEqual([1, true]);
    expect(decode("1", int, { integers: "bigint" })).toBe(1);
    expect(decode("!foo 12", string, { unknownTags: "ignore" })).toBe("12");
    expect(placesIn("!foo 12", string, { unknownTags: "error" })).toEqual(["1:1 unknown-tag"]);
    expect(decode("<<: 1", TYPES.record, { merge: false })).toEqual({ "<<": 1 });
    expect(decode("{a: 1, a: 2}", t.struct({ a: int }), { uniqueKeys: false })).toEqual({ a: 2 });
    expect(decode("a: 1", t.unknown(), { maps: "map" })).toEqual(new Map([["a", 1]]));
    expect(decode("1\n---\n[", int, { firstDocument: true })).toBe(1);
  });

  test('under maps: "map", keys that differ in type are repeats only where they become the same', () => {
    const [text, options] = ["{1: 1, '1': 2}", { maps: "map" }];
    expect([...decode(text, t.map(TYPES.scalar, int), options).keys()]).toEqual([1, "1"]);
    for (const type of [TYPES.record, t.map(string, int)])
      expect(placesIn(text, type, options)).toEqual(["1:8 duplicate-key 1"]);
  });

  test("a custom tag's value is what gets decoded", () => {
    const tags = [defineTag({ tag: "!include", kind: "scalar", load: (text) => load(text) })];
    const type = t.struct({ db: t.struct({ port: int }) });
    expect(decode("db: !include '{port: 1}'", type, { tags })).toEqual({ db: { port: 1 } });
    expect(placesIn("\ndb: !include '{port: x}'", type, { tags })).toEqual(["2:14 wrong-type db.port"]);
  });
});

describe("structs", () => {
  test("missing keys", () => {
    const type = t.struct({
      absent: int.optional(),
      list: t.array(int).default([1]),
      made: int.default(() => 7),
      skipped: int.skip(),
      kept: int.skip().default(2),
      constructor: string.optional(),
    });
    const value = decode("skipped: 1\nkept: 1", type);
    expect(Object.entries(value)).toEqual(Object.entries({ list: [1], made: 7, kept: 2 }));
    expect(decode("{}", type).list).not.toBe(value.list);
  });

  test.each([
    [string, ""],
    [int, 0],
    [t.bigint(), 0n],
    [boolean, false],
    [t.array(int), []],
    [t.map(int, int), new Map()],
    [int.nullable(), null],
    [t.struct({ a: int, b: int.optional() }), { a: 0 }],
    [t.enum(["a", ""]), ""],
  ])("omitEmpty reads a missing key as empty (%#)", (type, a) => {
    expect(decode("{}", t.struct({ a: type.omitEmpty() }))).toStrictEqual({ a });
  });

  test("a type with no empty value is still missing", () => {
    expect(errorsIn("{}", t.struct({ a: t.enum(["x"]).omitEmpty() }))[0].hint).toMatch(/default\(\)/);
  });

  test("keys are case-sensitive, and unknown ones pass unless knownFields is on", () => {
    const type = t.struct({ name: string.optional(), tags: t.record(int).optional(), secret: int.skip() });
    const text = "Name: a\ntags: {x: 1}\nsecret: 1\n";
    expect(decode(text, type, { knownFields: false })).toEqual({ tags: { x: 1 } });
    expect(placesIn(text, type, { knownFields: true })).toEqual(["1:1 unknown-key Name", "3:1 unknown-key secret"]);
    expect(errorsIn(text, type, { knownFields: true }).map((error) => error.hint)).toEqual([
      'Did you mean "name"?',
      'Expected "name" or "tags".',
    ]);
  });

  test("inline structs and maps", () => {
    const type = t.struct({
      id: int,
      meta: t.struct({ name: string, more: t.record(int).inline() }).inline(),
      tls: t.struct({ cert: string }).inline().optional(),
    });
    const value = { id: 1, meta: { name: "a", more: { x: 2 } } };
    expect(decode("{x: 2, id: 1, name: a}", type, { knownFields: true })).toStrictEqual(value);
    expect(placesIn("id: 1\nx: y\ncert: []", type)).toEqual([
      "1:1 missing-key name",
      "2:4 wrong-type x",
      "3:7 wrong-type cert",
    ]);
  });

  test("into a class, whose own initial values stay", () => {
    class Point {
      x = 0;
      y = 5;
    }
    const point = decode("x: 1", t.struct({ x: int, y: int.optional() }, Point));
    expect(point).toBeInstanceOf(Point);
    expect({ ...point }).toEqual({ x: 1, y: 5 });
  });

  test.each([
    ["raw", "maxSize URLPath s3Key"],
    ["lower", "maxsize urlpath s3key"],
    ["camel", "maxSize urlPath s3Key"],
    ["snake", "max_size url_path s3_key"],
    ["kebab", "max-size url-path s3-key"],
    [(name) => name.toUpperCase(), "MAXSIZE URLPATH S3KEY"],
  ])("keyNaming %s", (keyNaming, keys) => {
    const type = t.struct({ maxSize: int, URLPath: int, s3Key: int, fixed: int.key("As_Is") });
    const text = `${keys} As_Is`.replace(/\S+ ?/g, (key) => `${key.trim()}: 1\n`);
    expect(decode(text, type, { keyNaming })).toEqual({ maxSize: 1, URLPath: 1, s3Key: 1, fixed: 1 });
  });

  test("looseKeys", () => {
    const type = t.struct({ maxSize: int, fixed: int.key("as-is").optional() });
    const options = { looseKeys: true, knownFields: true };
    for (const key of ["maxsize", "MAX-SIZE", "max_size"]) expect(decode(`${key}: 1`, type, options).maxSize).toBe(1);
    expect(decode("{maxSize: 1, max-size: 2}", type, { looseKeys: true }).maxSize).toBe(1);
    expect(decode("{<<: {maxSize: 1}, max-size: 2}", type, options).maxSize).toBe(2);
    expect(placesIn("max-size: 2\nmaxSize: 1", type, options)).toEqual(["1:1 unknown-key max-size"]);
    expect(placesIn("max-size: 2\nmax_size: 1", type, options)).toEqual(["2:1 duplicate-key max_size"]);
    expect(placesIn("maxSize: 1\nasIs: 1", type, options)).toEqual(["2:1 unknown-key asIs"]);
  });

  test("fields describes them", () => {
    const { fields } = t.struct({ a: int.key("k").omitEmpty().anchor(), b: int.alias("k").label("x").optional() });
    expect(fields).toMatchObject({
      a: { name: "a", key: "k", omitEmpty: true, anchor: true, alias: false, flow: false },
      b: { name: "b", key: "b", optional: true, alias: "k", label: "x" },
    });
  });

  const Loop = t.lazy(() => Loop);
  const Endless = t.union([int, t.lazy(() => Endless)]);
  const Within = t.struct({ self: t.lazy(() => Within).inline() });
  test.each([
    [() => t.struct({ a: int, b: int.key("a") }), /share the key "a"/],
    [() => t.struct({ a: int, b: t.struct({ a: int }).inline() }), /share the key "a"/],
    [() => decode("{}", t.struct({ aB: int, ab: int }), { keyNaming: "lower" }), /share the key "ab"/],
    [() => t.struct({ a: t.record(int).inline(), b: t.record(int).inline() }), /only one inline/],
    [() => t.struct({ a: int.inline() }), /cannot be inline/],
    [() => t.struct({ a: t.string }), /The field "a" must be a t type/],
    [() => t.int({ bit: 8 }), /no option "bit"/],
    [() => t.duration({ unit: "sec" }), /"unit" must be/],
    [() => t.union(int, string), /takes a list/],
    [() => t.record(string, int), /use t.map/],
    [() => int.check(() => true), /Standard Schema/],
    [() => decode("{}", Within), /inline in itself/],
    [() => decode("{}", t.struct({ a: Loop })), /only to itself/],
    [() => decode("[]", Endless), /only to itself/],
    [() => decode({}, int), /The input must be/],
    [() => safeDecode("1", int, { knownField: true }), /Did you mean "knownFields"/],
  ])("a programming error is a TypeError (%#)", (call, message) => {
    expect(thrownBy(call)).toMatchObject({ name: "TypeError", message: expect.stringMatching(message) });
  });
});

describe("unions of structs", () => {
  const Shape = t.union([
    t.struct({ kind: t.enum(["circle"]), radius: float }),
    t.struct({ kind: t.enum(["square"]), side: float }),
  ]);
  test.each([
    ["kind: square\nside: x", ["2:7 wrong-type side"]],
    ["kind: square\nradius: 1", ["1:1 missing-key side"]],
    ["radius: 1\nkind: circel", ["2:7 invalid-value kind"]],
    ["side: 1", ["1:1 missing-key kind"]],
  ])("report the likeliest member for %j", (text, places) => expect(placesIn(text, Shape)).toEqual(places));

  test("prefer the member that drops no key", () => {
    expect(decode("b: 1", t.union([t.struct({ a: int.optional() }), t.struct({ b: int })]))).toEqual({ b: 1 });
  });
});

describe("aliases and merges", () => {
  const Base = t.struct({ host: string, port: int });

  test("an alias gives the same object as its anchor", () => {
    const { a, b } = decode("a: &x {host: h, port: 1}\nb: [*x]", t.struct({ a: Base.flow(), b: t.array(Base) }));
    expect(b[0]).toBe(a);
  });

  test("own keys win, then the earlier source", () => {
    expect(decode("port: 1\n<<: [{host: a, port: 2}, {host: b}]", Base)).toEqual({ host: "a", port: 1 });
  });

  test("an inline alias is the anchor's object until a key of it is overridden", () => {
    const type = t.struct({ d: Base, uses: t.array(t.struct({ base: Base.inline().alias(), name: string })) });
    const text = "d: &d {host: h, port: 1}\nuses: [{<<: *d, name: a}, {<<: *d, name: b, port: 2}]";
    const { d, uses } = decode(text, type, { knownFields: true });
    expect(uses[0].base).toBe(d);
    expect(uses[1]).toEqual({ base: { host: "h", port: 2 }, name: "b" });
  });

  test("with omitEmpty it copies nothing into the outer fields", () => {
    const Person = t.struct({
      base: t
        .lazy(() => Person)
        .inline()
        .alias()
        .optional()
        .omitEmpty(),
      name: string.omitEmpty(),
    });
    const [first, ...rest] = decode("[&d {name: John}, {<<: *d, name: Ken}, {<<: *d}]", t.array(Person));
    expect(rest).toEqual([
      { base: { name: "John" }, name: "Ken" },
      { base: { name: "John" }, name: "" },
    ]);
    expect(rest[1].base).toBe(first);
  });

  test("a value may contain itself", () => {
    const Link = t.struct({ next: t.union([int, t.lazy(() => Link)]) });
    const link = decode("&a {next: *a}", Link);
    expect(link.next).toBe(link);
    const Strict = t.union([t.struct({ next: t.lazy(() => Strict), n: int }), t.record(t.array(int))]);
    expect(placesIn("&a {next: *a, n: x}", Strict)).toEqual(["1:18 wrong-type n"]);
  });

  test.each([
    ["x: &p high\nuse: {host: h, port: *p}", "1:7 wrong-type use.port", "2:22"],
    ["x: &p {host: h, port: high}\nuse: *p", "1:23 wrong-type use.port", "2:6"],
    ["x: &p {port: high}\nuse: {host: h, <<: *p}", "1:14 wrong-type use.port", "2:20"],
    ["x: &p {port: 1}\nuse: *p", "2:1 missing-key use.host", ""],
  ])("a mistake in %j is at the value, with the alias related", (text, place, alias) => {
    const type = t.struct({ use: Base });
    expect(placesIn(text, type)).toEqual([place]);
    expect(
      errorsIn(text, type)[0]
        .related.map(({ line, column }) => `${line}:${column}`)
        .join(),
    ).toBe(alias);
  });

  test("a value from a reference is reported in that file", () => {
    const options = {
      filename: "app.yaml",
      references: [{ text: "\n\n\nd: &d {host: h, port: x}", filename: "base.yaml" }],
    };
    const errors = errorsIn("- 1\n- *d\n- 2", t.array(Base), options);
    expect(errors.map(({ filename, line }) => `${filename}:${line}`)).toEqual([
      "app.yaml:1",
      "base.yaml:4",
      "app.yaml:3",
    ]);
    expect(errors[1].related).toMatchObject([{ filename: "app.yaml", line: 2 }]);
    expect(errors[1].message).toContain(">  4 | d: &d {host: h, port: x}");
    expect(errorsIn("*d", t.record(int), { references: ["&d {a: 1, a: 2}"] })[0].code).toBe("duplicate-key");
  });
});

describe("decoders", () => {
  const Size = t.int();
  const double = (node) => node.value * 2;

  test("the type's comes first, then the label's, then the usual reading", () => {
    const only = (word, value) => (node, next) => (node.text === word ? value : next());
    const options = { decoders: new Map([[Size, only("a", 1)]]), labels: { x: only("b", 2) } };
    expect(decode("[a, b, 3]", t.array(Size.label("x").nullable()), options)).toEqual([1, 2, 3]);
    expect(placesIn("[c]", t.array(Size.label("x")), options)).toEqual(["1:2 wrong-type 0"]);
    expect(placesIn("[a]", t.array(t.int()), options)).toEqual(["1:2 wrong-type 0"]);
  });

  test("they serve the root, keys and values, follow aliases, and are not asked about null", () => {
    const decoders = new Map([[Size, double]]);
    expect(decode("2", Size, { decoders })).toBe(4);
    expect([...decode("{&a 1: *a, 2: ~}", t.map(Size, Size.nullable()), { decoders })].flat()).toEqual([2, 2, 4, null]);
  });

  test("a label sees the whole value, and one with no decoder is ignored", () => {
    const type = t.struct({ a: t.array(int).label("count"), b: int.label("toString") });
    expect(decode("{a: [x, y], b: 1}", type, { labels: { count: (node) => [node.items.length] } })).toEqual({
      a: [2],
      b: 1,
    });
  });

  test("one can work on what next gives", () => {
    expect(decode("a", string.label("up"), { labels: { up: (_, next) => next().toUpperCase() } })).toBe("A");
  });

  test("what a codec throws joins the list, at the node", () => {
    const Url = t.custom({ decode: (node) => new URL(node.text) });
    const errors = errorsIn("- no\n- https://example.com\n- ~", t.array(Url));
    expect(errors).toMatchObject([
      { code: "invalid-value", line: 1, path: [0], cause: expect.any(TypeError) },
      { code: "wrong-type", line: 3 },
    ]);
  });

  test("a codec can decode its node further, as often as it likes, under the same options", () => {
    const Full = t.struct({ fullName: string });
    const Name = t.custom({
      decode: (node) => (safeDecode(node, string).ok ? decode(node, string) : decode(node, Full).fullName),
    });
    expect(decode("[a, {full-name: b}]", t.array(Name), { keyNaming: "kebab" })).toEqual(["a", "b"]);
    expect(placesIn("- a\n- fullName: []", t.array(Name))).toEqual(["2:13 wrong-type 1.fullName"]);
  });

  test("a node outlives the parse", () => {
    const { spec } = decode("kind: a\nspec: {n: x} # why", t.struct({ spec: t.node() }));
    load("- other\n- text\n- here\n- too");
    expect([spec.source, spec.comments.inline]).toEqual(["{n: x}", "why"]);
    expect(placesIn(spec, t.record(int))).toEqual(["2:11 wrong-type n"]);
  });
});

describe("errors", () => {
  const type = t.struct({ ports: t.array(int), name: string, db: t.struct({ host: string, port: int }) });
  const text = "db:\n  port: 1\nname: [a]\nports: [1, x, 3]\nextra: {a: 1, a: 2}\n";

  test("are all listed in source order, beside what did decode", () => {
    expect(placesIn(text, type)).toEqual([
      "1:1 missing-key db.host",
      "3:7 wrong-type name",
      "4:12 wrong-type ports.1",
      "5:15 duplicate-key extra.a",
    ]);
    expect(safeDecode(text, type).partial).toStrictEqual({ ports: [1, 3], db: { port: 1 } });
  });

  test("come as one DecodeError", () => {
    const error = thrownBy(() => decode("a: x\nb: y\n", t.record(int), { filename: "f.yaml" }));
    expect([error instanceof DecodeError, error instanceof YamlError]).toEqual([true, true]);
    expect(error).toMatchObject({
      name: "DecodeError",
      code: "decode-failed",
      filename: "f.yaml",
      line: 1,
      path: ["a"],
    });
    expect(error.message).toBe(
      'f.yaml:1:4: expected an integer, found the string "x"\n>  1 | a: x\n          ^\n   2 | b: ***\n\n' +
        'f.yaml:2:4: expected an integer, found the string "y"\n   1 | a: ***\n>  2 | b: y\n          ^',
    );
    expect(error.stack).toContain(error.message);
  });

  test.each([
    ["a: [", "unclosed-bracket"],
    ["a: *b", "unknown-alias"],
    ["<<: 1", "bad-merge"],
    ["a: 1\n---\na: 2", "multiple-documents"],
  ])("%j ends the reading with one error", (bad, code) => {
    expect(thrownBy(() => decode(bad, TYPES.record)).code).toBe(code);
    expect(safeDecode(bad, TYPES.record)).toMatchObject({ ok: false, errors: [{ code }], partial: undefined });
  });

  test("decodeAll lists those of every document", () => {
    expect(decodeAll("1\n---\n2", int)).toEqual([1, 2]);
    expect(decodeAll("# none", int)).toEqual([]);
    expect(thrownBy(() => decodeAll("a\n---\n2\n---\nb\n", int)).errors.map((error) => error.line)).toEqual([1, 5]);
  });
});

describe("inputs", () => {
  const Ports = t.record(t.array(int));

  test("a text with no document", () => {
    expect(decode("# none\n", t.struct({ a: int.default(1) }))).toEqual({ a: 1 });
    expect([int.nullable(), t.unknown(), int.optional(), int.default(2)].map((type) => decode("", type))).toEqual([
      null,
      null,
      undefined,
      2,
    ]);
    expect(placesIn("", t.struct({ a: int }))).toEqual(["1:1 missing-key a"]);
    expect(placesIn(parseDocument(""), int)).toEqual(["1:1 wrong-type"]);
    expect(errorsIn("", int.optional(), { requireDocument: true })[0].code).toBe("no-document");
  });

  test("bytes, and documents with their own options, places and edits", () => {
    expect(decode(Buffer.from("\ufeff1.10", "utf16le"), string)).toBe("1.10");
    expect(decode(parseDocument("010", { schema: "go-yaml" }), int, { schema: undefined })).toBe(8);
    const [, second] = parseDocuments("a: []\n---\na: [x]\n", { filename: "f" });
    expect(errorsIn(second, Ports)).toMatchObject([{ filename: "f", line: 3, start: 14 }]);
    second.set("a[0]", 1);
    expect(decode(second, Ports)).toEqual({ a: [1] });
    expect(errorsIn(parseDocument("a: [\n", { recover: true }), Ports)[0].code).toBe("unclosed-bracket");
  });

  test("a parsed node keeps its places; what is changed in it is read as it now is", () => {
    const root = () => parseDocument("# top\n\nz: &n 1\na:   [*n, x]\nb:   [y]\n").root;
    expect(placesIn(root().entries[1].value, t.array(int))).toEqual(["4:11 wrong-type 1"]);
    const changed = root();
    changed.entries.shift();
    changed.entries[0].value.items[1].value = 2;
    expect(placesIn(changed, Ports)).toEqual(["5:7 wrong-type b.0"]);
    changed.entries[1].value.items[0] = new Scalar(true);
    expect(errorsIn(changed, Ports)).toMatchObject([
      { line: undefined, reason: "expected an integer, found the boolean true, at $.b[0]" },
    ]);
    const behind = root();
    behind.entries[0].value.value = 5;
    expect(decode(behind.entries[1].value, t.tuple([int, string]))).toEqual([5, "x"]);
  });

  test("a node built by hand", () => {
    const list = new Sequence([new Scalar(1)], { anchor: "l" });
    const entries = [list, new Alias(list)].map((value, index) => ({ key: new Scalar(`k${index}`), value }));
    expect(decode(new Mapping(entries), Ports)).toEqual({ k0: [1], k1: [1] });
    expect(placesIn(new Scalar("1"), int)).toEqual(["-:- wrong-type"]);
  });
});

describe("path", () => {
  const text = "x: &v 1.10\napps:\n- {name: a, tag: *v}\n- {name: b, tag: 2}\n";
  test.each([
    ["apps[0].tag", string, "1.10"],
    [["apps", 1], t.struct({ tag: int }), { tag: 2 }],
    ["$..tag", t.array(string), ["1.10", "2"]],
    ["$..nothing", t.array(string), []],
    ["apps[?@.name == 'b'].tag", t.array(int), [2]],
    ["apps[?@.name == 'b'].tag", int, 2],
    ["apps[*].name", t.unknown(), ["a", "b"]],
    ["apps[*].tag", t.array(t.custom({ decode: (node) => node.line })), [1, 4]],
    ["nothing", int.default(3), 3],
  ])("%j", (path, type, value) => expect(decode(text, type, { path })).toEqual(value));

  test.each([
    ["apps[0].tag", int, "1:7 wrong-type apps.0.tag"],
    ["$..tag", t.array(int), "1:7 wrong-type apps.0.tag"],
    ["$..tag", int, "1:7 wrong-type"],
    ["apps", t.struct({}), "3:1 wrong-type apps"],
    ["apps[1]", t.struct({ id: int }), "4:3 missing-key apps.1.id"],
    ["apps[1].tga", int, "4:3 path-not-found apps.1.tga"],
  ])("%j places its mistakes", (path, type, place) => expect(placesIn(text, type, { path })).toEqual([place]));
});

test("a node keeps the options that its document was parsed with", () => {
  expect(decode(parseDocument("0777", { schema: "go-yaml" }).root, t.unknown())).toBe(511);
});

describe("an empty document", () => {
  const Defaults = t.struct({ port: t.int().default(80) });
  test.each([
    [Defaults, { port: 80 }],
    [Defaults.optional(), undefined],
    [Defaults.nullable(), null],
    [t.int().default(1), 1],
    [t.record(t.int()), {}],
    [t.unknown(), null],
  ])("reads as no document does (%#)", (type, value) => {
    for (const text of ["# all out", "---\n# all out", "--- # a\n...\n"]) {
      expect(decode(text, type)).toEqual(value);
      expect(decode(parseDocuments(text)[0], type)).toEqual(value);
    }
  });

  test.each(["--- ~", "--- ''", "--- !!null", "--- |\n"])("%j is not one", (text) => {
    expect(errorsIn(text, Defaults)).toMatchObject([{ code: "wrong-type" }]);
  });

  test.each(["port: 1\n---\n", "---\n# none\n---\nport: 1\n", "---\n---\nport: 1\n--- # end\n...\n"])(
    "is no document in %j",
    (text) => {
      expect(decodeAll(text, Defaults)).toEqual([{ port: 1 }]);
      expect(decodeAll(text, t.struct({ port: t.int() }))).toEqual([{ port: 1 }]);
      expect(parseDocuments(text).flatMap((doc) => decodeAll(doc, Defaults))).toEqual([{ port: 1 }]);
    },
  );
});

// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are YAML's variables
import { join } from "node:path";
import { inspect } from "node:util";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import { Schema } from "effect";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import {
  decode,
  decodeLayers,
  decodeStream,
  defineTag,
  dump,
  encode,
  encodeInto,
  load,
  loadStream,
  parseDocument,
  safeDecode,
  t,
} from "../../src/index.js";
import { decodeFiles, decodeFilesSync } from "../../src/node/index.js";
import { folderWith } from "../support/cli.js";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

function thrown(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was refused");
}
const placesOf = (run) => thrown(run).errors.map(({ filename, line, code }) => `${filename}:${line} ${code}`);
const eachSeed = (count, check) => Array.from({ length: runs(count) }, (_, run) => check(seeded(SEED + run)));

const Db = t.struct({ host: t.string(), port: t.int().default(5432), wait: t.duration().optional() });
const App = t.struct({
  name: t.string(),
  debug: t.boolean().default(false),
  db: Db.default({ host: "localhost", port: 5432 }),
  users: t.array(t.struct({ name: t.string(), admin: t.boolean().default(false) })).optional(),
  env: t.record(t.string()).optional(),
  codes: t.map(t.int(), t.string()).optional(),
});
const ZodApp = z.object({
  name: z.string(),
  db: z.object({ host: z.string(), port: z.number().default(1) }).default({ host: "h", port: 1 }),
});

function randomApp(random) {
  const word = () => random.pick(["a", "b", "1.10", "no", "x\ny\n", "${A}", "$$", "a: b", ""]);
  const maybe = (key, make) => (random.chance(0.6) ? { [key]: make() } : {});
  const some = (make) => Array.from({ length: random.int(4) }, make);
  return {
    name: word(),
    debug: random.chance(0.5),
    db: {
      host: random.pick(["localhost", word()]),
      port: random.pick([5432, 1]),
      ...maybe("wait", () => random.pick([90_000, 5])),
    },
    ...maybe("users", () => some(() => ({ name: word(), admin: random.chance(0.5) }))),
    ...maybe("env", () => Object.fromEntries(some(() => [word(), word()]))),
    ...maybe("codes", () => new Map(some(() => [random.int(3), word()]))),
  };
}

describe("decodeLayers", () => {
  const any = t.unknown();

  test.each([
    [["host: a\nport: 1\n", "port: 2\n"], {}, { host: "a", port: 2 }],
    [["a: {b: 1, c: 1}\n", "", "---\n# nothing\n", "a: {c: 2}\n"], {}, { a: { b: 1, c: 2 } }],
    [["a: {b: 1}\n", "a:\n  # b: 2\n"], {}, { a: { b: 1 } }],
    [["a: [1]\n", "a:\n"], {}, { a: [1] }],
    [["a: 1\n", "a:\n"], {}, { a: null }],
    [["a: {b: 1}\n", "a: ~\n"], {}, { a: null }],
    [["a: {b: 1}\n", "a: !override {c: 2}\n"], { unknownTags: "ignore" }, { a: { c: 2 } }],
    [["a: [1]\n", "a: !override [2]\n"], { unknownTags: "ignore", lists: "append" }, { a: [2] }],
    [["a: {b: 1}\n", "a:\n  # b: 2\n"], { emptyAsMissing: true }, { a: { b: 1 } }],
    [["l: [1]\n", "l: [2]\n"], {}, { l: [2] }],
    [["l: [1]\n", "l: [2]\n"], { lists: "append" }, { l: [1, 2] }],
    [
      ["l: [{n: a, x: 1}]\n", "l: [{n: b}, {n: a, y: 2}]\n"],
      { lists: { by: "n" } },
      { l: [{ n: "a", x: 1, y: 2 }, { n: "b" }] },
    ],
    [
      ["l: [{n: 3.1, x: 1}, {n: 3.10, x: 1}]\n", "l: [{n: 3.10, x: 2}]\n"],
      { lists: { by: "n" } },
      {
        l: [
          { n: 3.1, x: 1 },
          { n: 3.1, x: 2 },
        ],
      },
    ],
    [["b: {a: 9}\n", "x: &x {a: 5}\nb:\n  <<: *x\n  a:\n"], { emptyAsMissing: true }, { x: { a: 5 }, b: { a: 5 } }],
    [["d: &d {x: 1}\na: {<<: *d}\n", "e: &d {y: 2}\na: *d\n"], {}, { d: { x: 1 }, e: { y: 2 }, a: { x: 1, y: 2 } }],
    [["a: ${GONE}\nb: ${A}\n", "a: 1\n"], { variables: { A: "${B}" } }, { a: 1, b: "${B}" }],
    [[Buffer.from("a: {b: 1}\n"), parseDocument("a: {c: 2}\n")], { path: "a" }, { b: 1, c: 2 }],
  ])("%j under %j", (layers, options, value) => {
    expect(decodeLayers(layers, any, options)).toEqual(value);
  });

  test.each([[App], [ZodApp]])("each error names the layer that its value came from", (schema) => {
    const named = (...texts) => texts.map((text, index) => ({ text, filename: ["base", "prod", "local"][index] }));
    const placed = (...texts) =>
      placesOf(() => decodeLayers(named(...texts), schema)).map((place) => place.split(" ")[0]);
    expect(placed("\n\n\nname: [a]\ndb: {host: h}\n", "db:\n  port: x\n")).toEqual(["base:4", "prod:2"]);
    expect(placed("name: a\ndb: {port: x}\n", "\ndb: {port: 2}\n", "name: b\n")).toEqual(["prod:2"]);
    expect(placed("db: {host: h}\n", "\ndb: {port: 2}\n", "")).toEqual(["prod:2"]);
  });

  test("an unnamed layer is numbered, and unknown keys and syntax errors are placed too", () => {
    expect(placesOf(() => decodeLayers(["name: a\n", "\nnmae: b\n"], App, { knownFields: true }))).toEqual([
      "layer 2:2 unknown-key",
    ]);
    expect(thrown(() => decodeLayers(["name: a\n", "a: [\n"], App))).toMatchObject({
      filename: "layer 2",
      code: "unclosed-bracket",
    });
  });

  test("a custom type sees the merged nodes, and typed keys keep their types", () => {
    const pairs = t.custom({ decode: (node) => node.entries.map(({ key, value }) => [key.value, value.value]) });
    expect(decodeLayers(["a: 1\n", "b: x\n"], pairs)).toEqual([
      ["a", 1],
      ["b", "x"],
    ]);
    expect(decodeLayers(["1: a\n", "2: b\n"], t.map(t.int(), t.string()))).toEqual(
      new Map([
        [1, "a"],
        [2, "b"],
      ]),
    );
  });

  test("one layer is decode, and several are doc.merge", () => {
    eachSeed(300, (random) => {
      const [base, over] = [0, 1].map(() => encode(randomApp(random), App));
      for (const layers of [[base], [base, ""], [base, base]])
        expect(decodeLayers(layers, App)).toEqual(decode(base, App));
      const lists = random.pick([undefined, "append", { by: "name" }]);
      const doc = parseDocument(base);
      doc.merge("$", parseDocument(over).root, { lists });
      expect(decodeLayers([base, over], App, { lists })).toEqual(decode(doc, App));
    });
  });

  test("decodeFiles passes over an optional file that is missing, and only such a one", async () => {
    const folder = folderWith({ "a.yaml": "name: a\n", "b.yaml": "\ndebug: 2\n" });
    const [a, b, gone] = ["a.yaml", "b.yaml", "gone.yaml"].map((name) => join(folder, name));
    expect(await decodeFiles([a, { path: gone, optional: true }], App)).toMatchObject({ name: "a" });
    expect(placesOf(() => decodeFilesSync([a, { path: b, optional: true }], App))).toEqual([`${b}:2 wrong-type`]);
    await expect(decodeFiles([a, gone], App)).rejects.toMatchObject({ code: "ENOENT" });
  });
});

describe("variables", () => {
  const variables = { A: "x\nz: [1]", N: "1", EMPTY: "", SELF: "${A}" };

  test.each([
    ["a: ${A}\nb: '${N}'\nc: $${A} ${{ x }} $A\n", { a: "x\nz: [1]", b: "1", c: "${A} ${{ x }} $A" }],
    ["- ${N}\n- ${N}0\n- v${N}\n- ${EMPTY}\n- !!str ${N}\n- |\n  ${N}\n", [1, 10, "v1", null, "1", "1\n"]],
    ["- ${GONE:-8}\n- ${EMPTY:-a b}\n- '${EMPTY-a}'\n- ${GONE:-${N}}\n- ${N:?why}\n", [8, "a b", "", 1, 1]],
    [
      "${N}: ${SELF}\nk: &k ${N}\nm: {*k : *k}\n".replace("${N}: ", "${A}: "),
      { "${A}": "${A}", k: 1, m: { "${N}": 1 } },
    ],
  ])("%j", (text, value) => {
    expect(load(text, { variables })).toEqual(value);
    expect(parseDocument(text, { variables: (name) => variables[name] }).toJS()).toEqual(value);
  });

  test.each([
    ["a: 1\nb: x-${GONE}\n", "unset-variable", 2, 6, /"GONE" is not set/],
    ["a: ${EMPTY:?give the key}\n", "unset-variable", 1, 4, /is empty: give the key/],
    ["a: ${constructor}\n", "unset-variable", 1, 4, /not set/],
    ["a: ${N} ${a.b}\n", "bad-variable", 1, 9, /not a variable/],
    ["a: ${A:-x\n", "bad-variable", 1, 4, /not a variable/],
  ])("%j is refused at its place", (text, code, line, column, reason) => {
    const fields = { code, line, column, reason: expect.stringMatching(reason) };
    expect(thrown(() => load(text, { variables }))).toMatchObject(fields);
    expect(safeDecode(text, t.record(t.string()), { variables }).errors).toMatchObject([fields]);
  });

  test("take the type that is wanted, in streams too, and are left alone without the option", async () => {
    const [text, options] = ["host: ${HOST:-1.10}\nport: ${PORT}\n", { variables: { PORT: "8080" } }];
    expect(decode(text, Db, options)).toEqual({ host: "1.10", port: 8080 });
    expect((await decodeStream([text], Db, options).next()).value).toEqual({ host: "1.10", port: 8080 });
    expect((await loadStream([text], options).next()).value).toEqual({ host: "1.10", port: 8080 });
    expect(load(text).port).toBe("${PORT}");
  });

  const refuse = (text) => {
    throw new Error(`bad ${text.toUpperCase()}`);
  };
  const tags = [
    defineTag({ tag: "!no", kind: "scalar", load: refuse }),
    defineTag({ tag: "!same", kind: "scalar", load: (text) => text }),
  ];

  test.each([
    ["${S}", t.int()],
    ["${S}", t.enum(["a"])],
    ["${S}", t.union([t.int(), t.boolean()])],
    ["${S}", t.custom({ decode: (node) => refuse(node.text) })],
    ["${S}", v.number()],
    ["${S}", type("number | 'a'")],
    ["${S}", z3.enum(["a"])],
    ["${S}", z.string().refine((text) => refuse(text.slice(3, 14)))],
    ["!!int ${S}", t.unknown()],
    ["!no ${S}", t.unknown()],
    ["!same ${S}", t.int()],
    ["!same ${S}", v.number()],
    ["!Ref ${S}", v.number()],
  ])("an error about %s does not show the value", (value, inner) => {
    const options = { variables: { S: 'hunter2-"secret"-token' }, tags };
    const text = `a: ${value}\n`;
    for (const run of [
      () => decode(text, t.struct({ a: inner }), options),
      () => decodeLayers(["b: 1", text], t.struct({ a: inner }), options),
    ])
      expect(inspect(thrown(run), { depth: 6 })).not.toMatch(/hunter|ter2-|secret/i);
  });

  test("edits keep them as they are written", () => {
    const doc = parseDocument("a: ${N}\nb: ${GONE}\nc: 1\n", { variables });
    doc.set("c", 2);
    doc.move("a", "d");
    expect([String(doc), doc.get("d"), dump(doc)]).toEqual(["d: ${N}\nb: ${GONE}\nc: 2\n", 1, String(doc)]);
    const other = parseDocument("a: ${N}\nc: 1\n", { variables });
    other.update({ ...other.toJS(), c: 2 });
    expect(String(other)).toBe("a: ${N}\nc: 2\n");
  });

  test("no value changes the structure", () => {
    const signs = [
      "\n",
      ": ",
      "- ",
      "#",
      "'",
      '"',
      "[",
      "}",
      "&a",
      "*a",
      "!t",
      "<<",
      "---",
      "${A}",
      "\\",
      " ",
      "\0",
      "x",
    ];
    eachSeed(500, (random) => {
      const A = `${Array.from({ length: 1 + random.int(6) }, () => random.pick(signs)).join("")}`;
      const value = load("a: ${A}\nb: ['${A}', \"${A}\"]\nc: |-\n  ${A}\n", { variables: { A } });
      expect(value).toEqual({ a: A, b: [A, A], c: A });
    });
  });
});

describe("encodeInto", () => {
  test.each([
    [
      "one line",
      "name: 1.10 # v\ndebug: off\nplugin: keep\ndb: {host: h, wait: 90s}\n",
      (app) => {
        app.db.port = 1;
      },
      "name: 1.10 # v\ndebug: off\nplugin: keep\ndb: {host: h, wait: 90s, port: 1}\n",
    ],
    [
      "a section that had its default",
      "name: a\n",
      (app) => {
        app.db.host = "h";
      },
      "name: a\ndb:\n  host: h\n",
    ],
    [
      "one that needs more than its changed key",
      "name: a\n",
      (app) => {
        app.db.port = 1;
      },
      "name: a\ndb:\n  port: 1\n  host: localhost\n",
    ],
    [
      "a value that becomes its default",
      "name: a\ndebug: true # why\n",
      (app) => {
        app.debug = false;
      },
      "name: a\ndebug: false # why\n",
    ],
    [
      "an optional key",
      "name: a\nenv: {a: b}\nx: 1\n",
      (app) => {
        app.env = undefined;
      },
      "name: a\nx: 1\n",
    ],
    [
      "items",
      "name: a\nusers:\n# first\n- name: a\n  x: 1\n- name: b\n- name: c\n",
      (app) => {
        app.users = [app.users[2], { ...app.users[0], admin: true }, { name: "d", admin: false }];
      },
      "name: a\nusers:\n- name: c\n# first\n- name: a\n  x: 1\n  admin: true\n- name: d\n",
    ],
    [
      "an anchored value",
      "name: &n a\ndb: {host: *n}\n",
      (app) => {
        app.name = "b";
      },
      "name: &n b\ndb: {host: a}\n",
    ],
    [
      "a value through an alias",
      "x: &d {host: h}\nname: a\ndb: *d\n",
      (app) => {
        app.db.host = "i";
      },
      expect.stringContaining("host: i"),
    ],
    [
      "variables",
      "name: ${N}\ndb: {host: h}\n",
      (app) => {
        app.db.host = "${H}";
      },
      "name: ${N}\ndb: {host: '$${H}'}\n",
    ],
  ])("%s", (_, text, change, result) => {
    const doc = parseDocument(text, { variables: { N: "n" } });
    const app = decode(doc, App);
    expect([encodeInto(doc, app, App), String(doc)]).toEqual([0, text]);
    change(app);
    expect(encodeInto(doc, app, App)).toBeGreaterThan(0);
    expect([String(doc), decode(doc, App)]).toEqual([result, app]);
  });

  test.each([
    ["# mine\n", App, {}, "# mine\nname: a\n"],
    ["name: [x]\ndebug: off\nx: 1\n", App, {}, "name: a\ndebug: off\nx: 1\n"],
    ["NAME: b\n", App, { looseKeys: true }, "NAME: a\n"],
    ["app:\n  name: b\n", App, { path: "app" }, "app:\n  name: a\n"],
    ["name: b\ndb:\n  # host: h\n", App, { emptyAsMissing: true }, "name: a\ndb:\n  # host: h\n"],
    ["name: b\nx: 1\n", ZodApp, {}, "name: a\nx: 1\n"],
  ])("%j", (text, schema, options, result) => {
    const doc = parseDocument(text);
    encodeInto(doc, decode("name: a", schema), schema, options);
    expect(String(doc)).toBe(result);
  });

  test.each([
    ["a: &b\n  pw: ${S}\nb:\n  <<: *b\n", (x) => (x.a = { pw: "new" }), "a: &b\n  pw: new\nb:\n  <<: *b\n  pw: ${S}\n"],
    ["a: &p ${S}\nb: *p\n", (x) => (x.a = "new"), "a: &p new\nb: ${S}\n"],
    ["a:\n  pw: ${S}\n", (x) => (x.b = x.a), "a:\n  pw: ${S}\nb:\n  pw: ${S}\n"],
    [
      "a: ${S}\nc: 1\n",
      (x) => {
        x.b = x.a;
        delete x.a;
      },
      "c: 1\nb: ${S}\n",
    ],
    [
      'l:\n  - id: a\n    pw: "${S}"\n',
      (x) => x.l.push({ ...x.l[0], id: "b" }),
      'l:\n  - id: a\n    pw: "${S}"\n  - id: b\n    pw: "${S}"\n',
    ],
    ["a: pg://u:${S}@${E:-h}/db\n", (x) => (x.a += "$2"), "a: pg://u:${S}@${E:-h}/db$2\n"],
    ["a: ${E}\nb: test\n", (x) => (x.b = x.c = "prod"), "a: ${E}\nb: prod\nc: prod\n"],
  ])("what came from a variable in %j goes back as the variable", (text, change, result) => {
    const doc = parseDocument(text, { variables: { S: "hunter2", E: "prod" } });
    const value = structuredClone(decode(doc, t.unknown()));
    change(value);
    encodeInto(doc, value, t.unknown());
    expect(String(doc)).toBe(result);
  });

  test("an error does not show a variable, and an included file is not copied in", () => {
    const include = defineTag({ tag: "!include", kind: "scalar", load: () => ({ pw: "hunter2", n: 1 }) });
    const options = { variables: { S: "hunter2" }, tags: [include] };
    const Db = t.struct({ pw: t.string(), n: t.int() });
    const doc = parseDocument("!include db.yaml\n", options);
    expect(() => encodeInto(doc, { pw: "hunter2", n: 2 }, Db)).toThrow(/comes from the tag "!include"/);
    expect(String(doc)).toBe("!include db.yaml\n");
    const list = v.pipe(
      v.string(),
      v.transform((text) => text.split(",")),
      v.array(v.pipe(v.string(), v.uuid())),
    );
    for (const run of [
      () => encodeInto(parseDocument("pw: ${S}\nn: 1\n", options), { pw: "hunter2", n: "hunter2" }, Db),
      () => decode(doc, t.struct({ pw: t.int() })),
      () => decode("${S}", list, { variables: { S: "hunter2,swordfish" } }),
    ])
      expect(thrown(run).message).not.toMatch(/hunter|sword/);
  });

  test("omitEmpty does not take unknown keys away with an empty section", () => {
    const doc = parseDocument("db:\n  n: 1\n  plugin: keep # mine\nz: 1\n");
    const Config = t.struct({ db: t.struct({ n: t.int() }), log: t.struct({ n: t.int() }), z: t.int() });
    encodeInto(doc, { db: { n: 0 }, log: { n: 0 }, z: 1 }, Config, { omitEmpty: true });
    expect(String(doc)).toBe("db:\n  plugin: keep # mine\nz: 1\n");
  });

  test("a value that cannot be saved leaves the document as it was", () => {
    const text = "x: &d {host: h, wait: 1s}\nname: a\ndb: {<<: *d}\n";
    const doc = parseDocument(text);
    const app = decode(doc, App);
    expect(() => encodeInto(doc, { ...app, name: 1 }, App)).toThrow(/expected a string/);
    expect(String(doc)).toBe(text);
  });

  test("dropping a key that `<<` brings writes the others out", () => {
    const doc = parseDocument("x: &d {host: h, wait: 1s}\nname: a\ndb: {<<: *d}\n");
    encodeInto(doc, { ...decode(doc, App), db: { host: "h", port: 5432 } }, App);
    expect(String(doc)).toBe("x: &d {host: h, wait: 1s}\nname: a\ndb: {host: h}\n");
  });

  test("the document then decodes to the value, and saving that again changes no byte", () => {
    eachSeed(500, (random) => {
      const [first, second] = [randomApp(random), randomApp(random)];
      const options = random.chance(0.5) ? { variables: { A: "1" } } : {};
      const start = random.pick(["# mine\nextra: 1\n", "{extra: 1}\n", "extra: 1\nname: []\n"]);
      const doc = parseDocument(start, options);
      for (const value of [first, second]) {
        encodeInto(doc, value, App);
        const text = String(doc);
        expect([decode(text, App, options), load(text).extra], text).toEqual([value, 1]);
        expect([encodeInto(doc, value, App), String(doc)]).toEqual([0, text]);
      }
    });
  });
});

test.each([
  ["oven:\n  # heat: 9\n", t.struct({ oven: t.struct({ heat: t.int() }).default({ heat: 6 }) }), { oven: { heat: 6 } }],
  ["a:\nb: null\nc: ''\n", t.record(t.string().nullable()), { a: null, b: null, c: "" }],
  ["l:\n- a:\n", v.object({ l: v.array(v.object({ a: v.optional(v.number(), 1) })) }), { l: [{ a: 1 }] }],
  ["a: ${A:-}\n", z.object({ a: z.number().default(1) }), { a: 1 }],
])("emptyAsMissing on %j", (text, schema, value) => {
  const options = { emptyAsMissing: true, variables: {} };
  expect([decode(text, schema, options), decode(parseDocument(text).root, schema, options)]).toEqual([value, value]);
});

describe("knownFields", () => {
  const id = z.object({ port: z.number() }).meta({ id: "same" });
  const schemas = {
    t: t.struct({ db: t.array(t.struct({ port: t.int() })), extra: t.unknown() }),
    Effect: Schema.standardSchemaV1(
      Schema.Struct({ db: Schema.Array(Schema.Struct({ port: Schema.Number })), extra: Schema.Unknown }),
    ),
    "zod/mini": mini.object({ db: mini.array(mini.object({ port: mini.number() })), extra: mini.unknown() }),
    "Zod 3": z3.object({ db: z3.array(z3.object({ port: z3.number() })), extra: z3.object({}).passthrough() }),
    "Zod 4 with a repeated id": z.object({ db: z.array(id), extra: z.looseObject({}).meta({ id: "same" }) }),
    "Valibot through JSON Schema": toStandardJsonSchema(
      v.object({ db: v.array(v.object({ port: v.number() })), extra: v.looseObject({ a: v.number() }) }),
    ),
  };

  test.each(Object.entries(schemas))("with %s", (_, schema) => {
    const text = "db:\n- port: 1\n  prot: 2\nextra: {a: 1, b: {c: 2}}\nx-mine: 1\n";
    const found = (knownFields) =>
      safeDecode(text, schema, { knownFields }).errors.map(({ line, code, hint }) => [line, code, hint]);
    expect(found({ allowPrefixes: ["x-"] })).toEqual([[3, "unknown-key", 'Did you mean "port"?']]);
    expect(found(true).map(([line]) => line)).toEqual([3, 5]);
  });
});

describe("a custom tag", () => {
  test("learns its place if it asks", () => {
    const tags = [
      defineTag({ tag: "!here", kind: "scalar", load: (_, place) => place }),
      defineTag({ tag: "!re", kind: "scalar", load: (text) => RegExp(text) }),
    ];
    expect(load("a: !re x\nb:  !here\n", { tags, filename: "f" })).toEqual({
      a: /x/,
      b: { filename: "f", line: 2, column: 5 },
    });
  });

  test("is not told to remove quotes that nobody wrote", () => {
    const tags = [defineTag({ tag: "!env", kind: "scalar", load: () => "80" })];
    expect(safeDecode("!env PORT", t.int(), { tags }).errors[0].hint).toBeUndefined();
  });
});

test.each([
  ["10,485,761", 10_485_761],
  ["1,024 KiB", 1_048_576],
  ["1,5 MB", undefined],
  ["0,500 MB", undefined],
])("the size %s", (text, size) => {
  expect(safeDecode(text, t.byteSize()).value).toBe(size);
});

test("encoders write their types, and omitEmpty serves a whole call", () => {
  const Wait = t.duration();
  const schema = t.struct({ a: Wait.comment("why"), b: Wait.optional(), c: t.string(), d: t.array(t.int()) });
  const encoders = new Map([[Wait, (value, next) => (value % 1000 === 0 ? value / 1000 : next())]]);
  const value = { a: 90_000, b: 1500, c: "", d: [] };
  expect(encode(value, schema, { encoders, omitEmpty: true })).toBe("# why\na: 90\nb: 1.5s\n");
  expect(decode(encode(value, schema, { omitEmpty: true }), schema, { omitEmpty: true })).toEqual(value);
});

test("an empty document's root decodes as no text does, and bare names may hold signs", () => {
  expect(decode(parseDocument("").root, t.struct({ a: t.int().default(1) }))).toEqual({ a: 1 });
  const doc = parseDocument("a:b: 1\n'@c': 2\nd+e=f#g: 3\n");
  expect(["$.a:b", "@c", ".d+e=f#g", "$[?@==1]"].map((path) => doc.get(path))).toEqual([1, 2, 3, 1]);
});

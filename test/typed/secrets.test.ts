// A variable's value reaches no file and no message.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decode, dump, encode, encodeInto, load, parseDocument, Scalar, safeDecode, t, YamlError } from "yamlwright";
import { dumpFileSync, loadFileSync } from "yamlwright/node";
import { z } from "zod";
import { folderWith } from "../support/cli.js";
import { thrownBy } from "../support/errors.js";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

/** `%NAME` stands for a variable. */
const v = (text) => text.replace(/%([A-Z]+)/g, (_, name) => `\${${name}}`);
const variables = { PW: "hunter2", URL: "pg://u:swordfish@h/db", PORT: "80", PIN: "739104" };

function saved(text, change, options) {
  const doc = parseDocument(v(text));
  encodeInto(doc, change(decode(doc, t.unknown(), { variables })), t.unknown(), options);
  return String(doc);
}

describe.each([
  ["with", { variables }],
  ["without", undefined],
])("encodeInto %s the variables", (_given, options) => {
  test.each([
    ["pw: %PW\nport: 1\n", (old) => ({ ...old, port: 2 }), "pw: %PW\nport: 2\n"],
    ["pw: %PW\n", (old) => ({ ...old, again: old.pw }), "pw: %PW\nagain: %PW\n"],
    ["pw: %PW\n", (old) => ({ ...old, url: `pg://u:${old.pw}@h` }), "pw: %PW\nurl: pg://u:%PW@h\n"],
    ["pin: %PIN\n", (old) => ({ ...old, code: old.pin }), "pin: %PIN\ncode: %PIN\n"],
    ["url: %URL\n", (old) => ({ url: `${old.url}?ssl=1` }), "url: %URL?ssl=1\n"],
    [
      "- url: u:%PW@a\n",
      (old) => [...old, { url: old[0].url.replace("@a", "@b") }],
      "- url: u:%PW@a\n- url: u:%PW@b\n",
    ],
    ["- port: %PORT\n", (old) => [...old, ...structuredClone(old)], "- port: %PORT\n- port: %PORT\n"],
    ["a: h:%PORT/x\n", () => ({ a: "other/issue/1802" }), "a: other/issue/1802\n"],
    ["port: %PORT\nwidth: 1\n", (old) => ({ ...old, width: 80 }), "port: %PORT\nwidth: 80\n"],
    ["pw: %PW\n", (old) => ({ ...old, name: v("%PW") }), "pw: %PW\nname: $%PW\n"],
  ])("saves into %j", (text, change, result) => {
    expect(saved(text, change, options)).toBe(v(result));
  });

  test.each([
    ["as a key", "pw: %PW\n", (old) => ({ ...old, [old.pw]: 1 })],
    ["in upper case", "pw: %URL\n", (old) => ({ ...old, b: old.pw.toUpperCase() })],
    ["as a part of an address", "url: %URL\n", (old) => ({ ...old, pw: new URL(old.url).password })],
  ])("refuses a value %s", (_form, text, change) => {
    const error = thrownBy(() => saved(text, change, options));
    expect([error.code, /hunter2|swordfish/i.test(error.stack)]).toEqual(["bad-edit", false]);
  });
});

describe("dumpFile", () => {
  function dumped(options) {
    const file = join(folderWith({ "a.yaml": v("pw: %PW\nport: 1\n") }), "a.yaml");
    const write = () => dumpFileSync(file, { ...loadFileSync(file, { variables }), port: 2 }, options);
    return { write, read: () => readFileSync(file, "utf8") };
  }

  test("writes the file's variables back", () => {
    const { write, read } = dumped({ variables });
    write();
    expect(read()).toBe(v("pw: %PW\nport: 2\n"));
  });

  test("refuses to put a value in a variable's place when it has no variables", () => {
    const { write, read } = dumped();
    expect([thrownBy(write).code, read()]).toEqual(["bad-edit", v("pw: %PW\nport: 1\n")]);
  });
});

test.each([v("%PW"), v("$%PW"), "$$", "$HOME", "$".concat("{{ a }}"), "$".concat("{"), "a$"])(
  "with variables, the text %j reads back as itself",
  (name) => {
    const doc = parseDocument("name: a\n", { variables });
    doc.set("name", name);
    const texts = [dump({ name }, { variables }), encode({ name }, t.record(t.string()), { variables }), String(doc)];
    expect(texts.map((text) => load(text, { variables }))).toEqual(Array(3).fill({ name }));
  },
);

test("what is no variable is not escaped, and a node writes a real one", () => {
  const doc = parseDocument("", { variables });
  doc.set("a", "$HOME $".concat("{{ b }}"));
  doc.set("c", new Scalar(v("%PW")));
  expect(String(doc)).toBe(v("a: $HOME $".concat("{{ b }}\nc: %PW\n")));
});

test.each([
  ["0123", t.unknown(), "0123"],
  ["12e4567", t.unknown(), "12e4567"],
  ["12", t.unknown(), 12],
  ["", t.string(), ""],
  ["null", t.string(), "null"],
  ["null", z.string(), "null"],
])("a variable of %j keeps its text", (X, type, value) => {
  expect(decode(v("a: %X"), t.struct({ a: type }), { variables: { X } })).toEqual({ a: value });
});

test("update with no variables keeps a secret's variable, and may replace another", () => {
  const text = v("db: %PASSWORD\ntag: %TAG\n");
  const doc = parseDocument(text);
  expect(thrownBy(() => doc.update({ db: "hunter2", tag: v("%TAG") })).code).toBe("bad-edit");
  expect(String(doc)).toBe(text);
  doc.update({ db: v("%PASSWORD"), tag: "stable" });
  expect(String(doc)).toBe(v("db: %PASSWORD\ntag: stable\n"));
});

test.each(["https://h/?a=1&token=hunter22", "Server=h;Password=hunter22;"])(
  "the secret part of %s is refused",
  (URL) => {
    const doc = parseDocument(v("url: %URL\n"), { variables: { URL } });
    expect(thrownBy(() => doc.set("part", "hunter22")).code).toBe("bad-edit");
  },
);

test("dumpFile does not replace a variable that is no longer set", () => {
  const file = join(folderWith({ "a.yaml": v("pw: %PW\n") }), "a.yaml");
  expect(thrownBy(() => dumpFileSync(file, { pw: "hunter2" }, { variables: {} })).code).toBe("bad-edit");
});

test("a variable is read anew by each call", () => {
  const [own, doc] = [{ X: "1" }, parseDocument(v("%X"))];
  const first = decode(doc, t.int(), { variables: own });
  own.X = "2";
  expect([first, decode(doc, t.int(), { variables: own })]).toEqual([1, 2]);
});

describe("no secret appears", () => {
  const KEYS = ["a", "b", "url", "password", "items", "host"];
  const CHARACTERS = [..."abcdefXYZ0123456789", ..."abcXYZ019-_/+=:#@ '\"\\$[{,é"];

  function generate(random) {
    const word = () => Array.from({ length: random.int(6) }, () => random.pick(CHARACTERS)).join("");
    // The core stands in a secret whatever quotes or escapes a leak of it is given.
    const cores = [`q${random.int(1e6)}zqz`, String(1e7 + random.int(8e7))];
    const own = { TOKEN: word() + cores[0] + word(), CODE: cores[1] };
    const scalar = () =>
      v(random.pick(["%TOKEN", '"%TOKEN"', "x-%TOKEN-y", "%CODE", "'%CODE'", "h:%CODE/", "1", "oak"]));
    const value = () => random.pick([` ${scalar()}`, `\n- ${scalar()}\n- k: ${scalar()}`, `\n  k: ${scalar()}`]);
    const text = v(
      `t: %TOKEN\nc: %CODE\n${KEYS.map((key) => (random.chance(0.6) ? `${key}:${value()}\n` : "")).join("")}`,
    );
    return { text, options: { variables: own }, hasSecret: (shown) => cores.some((core) => shown.includes(core)) };
  }

  const collectionsIn = (value) =>
    typeof value === "object" && value !== null ? [value, ...Object.values(value).flatMap(collectionsIn)] : [];

  /** Copies, moves, extends or nests some part of a value. */
  function change(random, value) {
    const [from, to] = [random.pick(collectionsIn(value)), random.pick(collectionsIn(value))];
    const key = random.pick(Object.keys(from));
    if (key === undefined) return;
    const part = structuredClone(from[key]);
    const text = typeof part === "object" ? "text" : String(part);
    const fresh = random.pick([part, part, `pre ${text}`, `${text}?x=1`, `${text}\nline\n`, [part], { [text]: 1 }]);
    if (random.chance(0.3)) Array.isArray(from) ? from.splice(key, 1) : delete from[key];
    if (Array.isArray(to)) to.splice(random.int(to.length + 1), random.int(2), fresh);
    else to[random.pick(KEYS)] = fresh;
  }

  const WRITERS = {
    encodeInto(text, options, changed) {
      const doc = parseDocument(text);
      encodeInto(doc, changed(decode(doc, t.unknown(), options)), t.unknown());
      return String(doc);
    },
    update(text, options, changed) {
      const doc = parseDocument(text, options);
      doc.update(changed(doc.toJS()));
      return String(doc);
    },
    dumpFile(text, options, changed) {
      const file = join(folderWith({ "a.yaml": text }), "a.yaml");
      dumpFileSync(file, changed(loadFileSync(file, options)), options);
      return readFileSync(file, "utf8");
    },
  };

  test.each(Object.keys(WRITERS))("in what %s saves, which reads back as the value", (name) => {
    const count = runs(name === "dumpFile" ? 150 : 600);
    let refused = 0;
    for (let seed = SEED; seed < SEED + count; seed++) {
      const random = seeded(seed);
      const { text, options, hasSecret } = generate(random);
      let wanted: unknown;
      const changed = (value) => {
        for (let round = random.int(3); round >= 0; round--) change(random, value);
        wanted = structuredClone(value);
        return value;
      };
      try {
        const result = WRITERS[name](text, options, changed);
        expect([hasSecret(result), load(result, options)], `${seed}\n${result}`).toEqual([false, wanted]);
      } catch (error) {
        if (!(error instanceof YamlError)) throw error;
        refused++;
        expect(hasSecret(`${error.stack} ${error.hint} ${error.path}`), `${seed} ${error.message}`).toBe(false);
      }
    }
    expect(refused / count).toBeLessThan(0.3);
  });

  test("in an error of decoding", () => {
    const refuse = (value) => {
      throw new Error(`cannot use ${value}, ${JSON.stringify(value)}`);
    };
    const types = [t.int({ bits: 8 }), t.boolean(), t.date(), t.duration(), t.enum(["a"]), t.array(t.byteSize())];
    types.push(t.record(t.bytes()), t.union([t.boolean(), t.date()]), z.any().transform(refuse));
    types.push(z.any().superRefine((value, context) => context.addIssue(`bad ${JSON.stringify(value)}`)));
    for (let seed = SEED; seed < SEED + runs(600); seed++) {
      const random = seeded(seed);
      const { text, options, hasSecret } = generate(random);
      const { errors = [] } = safeDecode(text, t.record(random.pick(types)), options);
      const shown = errors.map((own) => `${own.stack} ${own.reason} ${own.hint} ${own.cause?.stack}`).join("\n");
      expect([errors.length > 0, hasSecret(shown)], `${seed}\n${shown}`).toEqual([true, false]);
    }
  });
});

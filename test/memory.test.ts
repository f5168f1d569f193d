// No input ends the process, and no small result keeps a large text. Each case runs under a real cap on the heap.
import { describe, expect, test } from "vitest";
import { decodeAll, formatError, load, parseDocument, parseDocuments, safeDecode, t } from "yamlwright";
import { runScript } from "./support/cli.js";
import { thrownBy } from "./support/errors";

/** What `call` gives or throws, with `text` made by `recipe`. */
function underCap(recipe, call) {
  const script = `
    import { z } from "zod";
    const { t } = y;
    const text = ${recipe};
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const listed = ({ errors }) => [errors.length, errors.at(-1).code];
    const result = await (async () => ${call})().catch((error) => (error instanceof y.YamlError ? error.code : String(error)));
    console.log(JSON.stringify(result));`;
  const { stdout, signal } = runScript(script, { flags: ["--max-old-space-size=256", "--expose-gc"] });
  return signal ?? JSON.parse(stdout);
}

const CUT = [150_001, "too-many-errors"];
const RECOVER = "listed(y.parseDocument(text, { recover: true }))";
const FIELDS = 't.struct(Object.fromEntries([..."abcdefghij"].map((key) => [key, t.int()])))';
const UNIONS = "t.union([t.array(t.union([t.array(t.int()), t.array(t.boolean())])), t.array(t.int())])";

test.each([
  ["wrong items", '`[${"x,".repeat(5e5)}]`', "listed(y.safeDecode(text, t.array(t.int())))", CUT],
  ["missing keys", '`[${"{},".repeat(3e5)}]`', `listed(y.safeDecode(text, t.array(${FIELDS})))`, CUT],
  ["wrong items in unions", '`[${"[x],".repeat(25e4)}]`', `listed(y.safeDecode(text, ${UNIONS}))`, CUT],
  ["a validator's issues", '"- x\\n".repeat(25e4)', "listed(y.safeDecode(text, z.array(z.number())))", CUT],
  ["wrong documents", '"---\\nx\\n".repeat(17e4)', "y.decodeAll(text, t.int())", "decode-failed"],
  ["repeated keys", '"a:\\n".repeat(83e4)', RECOVER, CUT],
  ["syntax errors", '"a: @\\n".repeat(5e5)', RECOVER, CUT],
  ["warnings", '"- no\\n".repeat(5e5)', "y.parseDocument(text).warnings.length", 150_000],
  ["numbered keys", '"- {999: a, 2000: b}\\n".repeat(1e5)', "y.load(text).length", 1e5],
  [
    "numbered keys in records",
    '"- 999: a\\n".repeat(1e5)',
    "y.decode(text, t.array(t.record(t.string()))).length",
    1e5,
  ],
  ["escapes", '`"${"\\\\n".repeat(1e7)}"`', "y.load(y.dump(y.load(text))).length", 1e7],
  ["folded lines", '"a\\n".repeat(1e7)', "y.load(text).length", 2e7 - 1],
  ["folded lines with CRLF", '"a\\r\\n".repeat(7e6)', "y.load(text).length", 14e6 - 1],
  ["a block's lines", '`|\\n${" a\\n".repeat(7e6)}`', 'y.dump(y.load(text), { lineBreak: "\\r\\n" }).length', 35e6 + 3],
  ["doubled quotes", "`'${\"''\".repeat(1e7)}'`", "y.dump(y.load(text)).length", 2e7 + 3],
  ["200 million line breaks", '`${"\\n".repeat(2e8)}a: b: c`', "y.safeDecode(text, t.int()).errors[0].line", 2e8 + 1],
  ["125 million items", 'Buffer.alloc(25e7 + 1, ",1").fill("[", 0, 1).fill("]", 25e7)', "y.load(text)", "too-large"],
  ["60 MB of nested brackets", '`[${`${"[".repeat(99)}${"]".repeat(99)},`.repeat(3e5)}]`', "y.load(text)", "too-large"],
  ["9 million keys", '`{${"a,".repeat(9e6)}}`', "y.load(text, { uniqueKeys: false })", "too-large"],
  ["600 MB of bytes", 'Buffer.alloc(6e8, "a")', "y.load(text)", "too-large"],
  ["600 MB of bytes with no limit", 'Buffer.alloc(6e8, "a")', "y.load(text, { maxSize: Infinity })", "too-large"],
  ["600 MB of bytes to colour", 'Buffer.alloc(6e8, "a")', "y.highlight(text)", "too-large"],
])("%s", (_name, recipe, call, expected) => expect(underCap(recipe, call)).toEqual(expected));

test.each([
  ["named items", "`- name: item-${n}\\n  image: registry.example/team/app:1.2.3\\n  replicas: 1 # of ${n}\\n`"],
  ["unnamed items", "`- host: host-${n}.example\\n  image: registry.example/team/app:1.2.3\\n  replicas: 1\\n`"],
])("a 5 MB list of %s is compared and merged", (_name, item) => {
  const call = `{
    const changed = (from, at) => from.slice(0, at) + from.slice(at).replace("replicas: 1", "replicas: 2");
    const [ours, theirs] = [changed(text, 1e3), changed(text, 4e6)];
    return [y.diff(text, ours).length, y.merge3(text, ours, theirs).text === changed(ours, 4e6)];
  }`;
  expect(underCap(`Array.from({ length: 6e4 }, (_, n) => ${item}).join("")`, call)).toEqual([1, true]);
});

describe("what is kept takes little memory", () => {
  const MOST = 30e6;
  test.each([
    ["a syntax error", "y.load(`${lines}a_rather_long_word ${n}`)"],
    ["a repeated key", "y.parseDocument(`a_rather_long_key: ${n}\\n${lines}a_rather_long_key: 2`)"],
    ["an error on one long line", 'y.load(`[${n}, "${"x".repeat(5e6)}", @]`)'],
    ["a DecodeError", "y.decode(`${lines}a_rather_long_key: a_rather_long_value${n}`, t.record(t.int().nullable()))"],
    ["a refused edit", 'y.parseDocument(`${lines}a_rather_long_key: ${n}`).append("a_rather_long_key", 1)'],
    ["a warning", "{ throw y.parseDocument(`${lines}country${n}: no`).warnings[0]; }"],
  ])("twenty of %s", (_name, call) => {
    const keep = `{
      const lines = text, kept = [];
      for (let n = 0; n < 20; n++) try { ${call}; } catch (error) { kept.push(error); }
      return [used(), kept.filter((error) => error.line > 0).length];
    }`;
    const [bytes, count] = underCap('`k:\\n${`# ${"x".repeat(47)}\\n`.repeat(1e5)}`', keep);
    expect([bytes < MOST, count]).toEqual([true, 20]);
  });

  test.each([
    ["loadStream(chunks())", "each.id"],
    ["loadStream(chunks())", "each.quoted"],
    ['loadStream(chunks(), { maps: "map" })', "[...each.keys()][3]"],
    ["parseStream(chunks())", 'each.get("id")'],
    ["parseStream(chunks())", "kept.length % 50 ? 0 : each"],
    ["decodeStream(chunks(), t.struct({ id: t.string() }))", "each.id"],
  ])("from each document of y.%s, %s", (stream, part) => {
    const keep = `{
      const doc = (n) => \`---\\nid: identifier-\${n}-a\\nquoted: "identifier-\${n}-b"\\nb: \${text}\\nidentifier-\${n}-c: 1\\n\`;
      function* chunks() {
        for (let n = 0; n < 5e4; n += 50) yield Buffer.from(Array.from({ length: 50 }, (_, more) => doc(n + more)).join(""));
      }
      const kept = [];
      for await (const each of y.${stream}) kept.push(${part});
      return [used(), kept.length];
    }`;
    const [bytes, count] = underCap('"x".repeat(2000)', keep);
    expect([bytes < MOST, count]).toEqual([true, 5e4]);
  });
});

describe("maxErrors", () => {
  const codes = ({ errors }) => errors.map(({ code, line }) => `${line} ${code}`);
  const ints = t.array(t.int());

  test.each([
    [3, ["1 wrong-type", "2 wrong-type", "3 wrong-type"]],
    [2, ["1 wrong-type", "2 wrong-type", "3 too-many-errors"]],
    [0, ["1 too-many-errors"]],
  ])("at %i", (maxErrors, expected) => {
    expect(codes(safeDecode("- a\n- b\n- c\n", ints, { maxErrors }))).toEqual(expected);
    expect(codes(thrownBy(() => decodeAll("--- a\n--- b\n--- c\n", t.int(), { maxErrors })))).toEqual(expected);
  });

  test("does not count the faults of a union's other members", () => {
    const type = t.tuple([t.union([ints, t.array(t.string())]), ints]);
    expect(codes(safeDecode("- [a, b, c, d]\n- [x, y]", type, { maxErrors: 2 }))).toEqual(
      Array(2).fill("2 wrong-type"),
    );
  });

  test("is counted for each recovered document, which is still read to its end", () => {
    const docs = parseDocuments("a: @\nb: @\nc: @\nd: 1\n---\na:\na:\n", { recover: true, maxErrors: 1 });
    expect(docs.map(codes)).toEqual([["1 reserved-start", "2 too-many-errors"], ["7 duplicate-key"]]);
    expect(docs[0].get("d")).toBe(1);
  });
});

test("errors and warnings far down a list have their messages", () => {
  const { errors } = safeDecode("- x\n".repeat(1500), t.array(t.int()));
  const { warnings } = parseDocument("- no\n".repeat(1500));
  for (const found of [errors[5], errors[1400], warnings[5], warnings[1400]])
    expect(found.message).toBe(formatError(found).replace(/^( +\d+ \| - ).*/gm, "$1***"));
  expect(errors[1400].message).toMatch(/^1401:3: expected an integer.*\n> 1401 \| - x\n/s);
  errors[1400].message = "mine";
  expect(errors[1400].message).toBe("mine");
});

test.each([
  ["long lines", `a: ${"x".repeat(999)}\r\nb: [${"1, ".repeat(999)}@ ${"y".repeat(999)}]\r\nc: ${"😀".repeat(999)}`],
  ["a byte order mark", "\ufeff@a"],
  ["the end of the text", "a:\n  b:\n  - 1\n  - 2\n  - 3\n  - [\n"],
])("an error with %s shows the same line at fault when it is drawn again", (_name, text) => {
  const error = thrownBy(() => load(text));
  const atFault = (shown) => shown.split("\n").filter((line) => !/^ +\d+ \|/.test(line));
  expect(atFault(formatError(error))).toEqual(atFault(error.message));
});

test("an excerpt is coloured as its part of the whole text is", () => {
  const error = thrownBy(() => load(`a:\n  b: |\n${"    text: 1\n".repeat(9)}c: 1\nd: @\n`));
  expect(formatError(error, { color: true })).toContain("\x1b[32m    text: 1\x1b[0m\n");
  expect(formatError(error, { color: true })).toContain("\x1b[36mc\x1b[0m");
});

// The promises of docs/limits.md that can be checked without a clock. `npm run bench:scale` times the same shapes.
import { describe, expect, test } from "vitest";
import {
  decode,
  dump,
  dumpAll,
  encode,
  events,
  load,
  loadAll,
  parseDocument,
  parseDocuments,
  query,
  t,
  tokens,
  toNode,
} from "yamlwright";
import { thrownBy } from "./support/errors";

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const DEEP = 1000;

describe.each([
  ["block mappings", lines(DEEP, (depth) => `${" ".repeat(depth)}a:`)],
  ["block sequences", `${"- ".repeat(DEEP)}x\n`],
  ["explicit values", lines(DEEP, (depth) => `${" ".repeat(depth)}? a\n${" ".repeat(depth)}:`)],
  ["flow sequences", `${"[".repeat(DEEP)}x${"]".repeat(DEEP)}\n`],
  ["flow mappings", `${"{a: ".repeat(DEEP)}${"}".repeat(DEEP)}\n`],
  ["tags and anchors", `${"!t &a [".repeat(DEEP)}x${"]".repeat(DEEP)}\n`],
])("%s nested as deep as maxDepth allows", (_name, text) => {
  const plain = dump(load(text));
  const deepest = Array(DEEP).fill(text.includes("a:") || text.includes("? a") ? "a" : 0);

  test("load, dump and tokenise", () => {
    for (const options of [{}, { flow: true }, { aliases: "shared" }])
      expect(dump(load(dump(load(text), options)))).toBe(plain);
    expect(dump(load(text, { maps: "map" }))).toBe(plain);
    expect(dump(toNode(load(text)))).toBe(plain);
    expect([...tokens(text)].map((token) => token.text).join("")).toBe(text);
    expect([...events(text)].length).toBeGreaterThan(2 * DEEP);
  });

  test("are read and edited as documents", () => {
    const doc = parseDocument(text, { recover: true });
    expect([doc.errors, doc.select("$..*").length]).toEqual([[], DEEP]);
    expect(dump(load(dump(doc)))).toBe(plain);
    const before = doc.toJS();
    doc.set(deepest, "new");
    expect(doc.get(deepest)).toBe("new");
    doc.update(before);
    expect(dump(doc.toJS())).toBe(plain);
  });

  test("decode and encode", () => {
    const Tree = t.lazy(() =>
      deepest[0] === "a" ? t.struct({ a: Tree.nullable() }) : t.union([t.string(), t.array(Tree)]),
    );
    const options = { unknownTags: "ignore" };
    expect(encode(decode(text, Tree, options), Tree)).toBe(dump(load(text, options)));
  });
});

test.each([
  ["brackets", "[".repeat(100_000), "maxDepth"],
  ["dashes", "- ".repeat(100_000), "maxDepth"],
  [
    "anchors that each repeat the one before",
    `- &a0 [x]\n${lines(60, (i) => `- &a${i + 1} [*a${i}, *a${i}]`)}`,
    "maxExpansion",
  ],
  ["a large scalar aliased often", `- &a ${"x".repeat(100_000)}\n${"- *a\n".repeat(10_000)}`, "maxExpansion"],
  ["a chain of merges", `- &a0 {k: 1}\n${lines(20_000, (i) => `- &a${i + 1} {<<: *a${i}}`)}`, "maxExpansion"],
  [
    "empty mappings merged over and over",
    `- &l [${"{}, ".repeat(10_000)}]\n${"- <<: *l\n".repeat(10_000)}`,
    "maxExpansion",
  ],
  [
    "expansion spread over documents",
    `---\n- &a ${"x".repeat(10_000)}\n${"- *a\n".repeat(500)}`.repeat(9),
    "maxExpansion",
  ],
])("%s are refused, naming the option to raise", (_name, text, option) => {
  for (const read of [loadAll, parseDocuments])
    expect(thrownBy(() => read(text))).toMatchObject({ name: "YamlError", hint: expect.stringContaining(option) });
});

test.each([
  ["nested brackets in load", load, `[${"[[[[]]]],".repeat(2000)}]`],
  ["empty documents in parseDocuments", parseDocuments, "---\n".repeat(2000)],
  ["small documents in loadAll", loadAll, "--- [a]\n".repeat(5000)],
  ["nodes", (text, options) => parseDocument(text, options).root.items, "- a\n".repeat(2000)],
])("what %s would build counts against maxMemory", (_name, read, text) => {
  expect(thrownBy(() => read(text, { maxMemory: 1e6 }))).toMatchObject({
    code: "too-large",
    hint: expect.stringContaining("maxMemory"),
  });
  expect(read(text, { maxMemory: 1e7 })).toBeTruthy();
});

test("with maxDepth lifted, nesting beyond the stack is still a YamlError", () => {
  expect(thrownBy(() => load("[".repeat(500_000), { maxDepth: Infinity })).code).toBe("too-deep");
});

test("a path nested absurdly deep is refused", () => {
  expect(thrownBy(() => query({}, `$${"[?@".repeat(100_000)}${"]".repeat(100_000)}`)).code).toBe("too-deep");
});

describe.each(["__proto__", "constructor", "toString"])("%s is an ordinary key", (key) => {
  const own = (value) => Object.fromEntries([[key, value]]);
  const expectOwn = (object, value) => {
    expect([Object.entries(object), Object.getPrototypeOf(object)]).toEqual([[[key, value]], Object.prototype]);
    expect({}.polluted).toBeUndefined();
  };

  test("in load, merges and dump", () => {
    expectOwn(load(`${key}: {polluted: 1}`), { polluted: 1 });
    expectOwn(load(`<<: {${key}: {polluted: 1}}`), { polluted: 1 });
    expect(thrownBy(() => load(`${key}: 1\n${key}: 2`)).code).toBe("duplicate-key");
    expect(dumpAll([own(1)])).toBe(`${key}: 1\n`);
  });

  test("in paths", () => {
    expect([query({}, key), query(own(1), key), parseDocument("a: 1").has(key)]).toEqual([[], [1], false]);
  });

  test("in edits and update", () => {
    const doc = parseDocument("");
    doc.set([key, "polluted"], 1);
    doc.merge("$", own({ more: 2 }));
    expectOwn(doc.toJS(), { polluted: 1, more: 2 });
    doc.update({});
    expect(doc.toJS()).toEqual({});
    doc.update(own(3));
    expectOwn(doc.toJS(), 3);
  });

  test("in decode", () => {
    expectOwn(decode(`${key}: {polluted: 1}`, t.record(t.unknown())), { polluted: 1 });
    expectOwn(decode(`${key}: 1`, t.struct(own(t.int()))), 1);
    expect(thrownBy(() => decode("{}", t.struct(own(t.int())))).errors[0].code).toBe("missing-key");
  });
});

describe("files as people save them", () => {
  const clean = "# café\nname: 日本語\nlist:\n  - one # first\n  - 'two'\ntext: |\n  line\n  Ωmega\nlast: {k: 1}\n";
  const breaks = ["\r\n", "\n", "\r\n", "\r"];
  const variants = {
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "mixed line ends": (text) => text.replace(/(?<=(\S))\n/g, (_, last) => breaks[last.charCodeAt(0) % breaks.length]),
    "a byte order mark": (text) => `\ufeff${text}`,
    "no final newline": (text) => text.trimEnd(),
    "trailing spaces and tabs": (text) => text.replace(/^(?! {2}(?:line|Ω)).+$/gm, "$& \t"),
    "blank lines": (text) => `\n\n${text.replace(/^(?=list|text)/gm, " \n\n")}\n\n`,
  };

  test.each(Object.entries(variants))("%s load and edit like the clean file", (_name, vary) => {
    const edit = (doc) => doc.set("name", "é") + doc.set("list[1]", "2") + doc.set("last.k", 2);
    const [doc, expected] = [parseDocument(vary(clean)), parseDocument(clean)];
    expect(load(vary(clean))).toEqual(load(clean));
    expect(edit(doc)).toBe(edit(expected));
    expect(String(doc).replace(/\r\n?/g, "\n")).toBe(vary(String(expected)).replace(/\r\n?/g, "\n"));
    for (const each of [doc, expected]) each.append("list", "a\nb") + each.delete("name") + each.set("added", [1]);
    expect(doc.toJS()).toEqual(expected.toJS());
  });

  test("UTF-16 from PowerShell keeps its mark and line ends through an edit", () => {
    const saved = `\ufeff${variants.CRLF(clean)}`;
    const doc = parseDocument(Buffer.from(saved, "utf16le"));
    doc.set("added", 1);
    expect([doc.encoding, String(doc)]).toEqual(["utf-16le", `${saved}added: 1\r\n`]);
  });
});

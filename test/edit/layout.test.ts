// New text takes the layout that the options give, and an option about a function's own job applies or throws.
import { expect, test } from "vitest";
import * as y from "yamlwright";

const { parseDocument, t } = y;

test.each([
  [
    "a:\n  b: 1\n",
    (doc, o) => doc.set("a.c", [1, "2"], o),
    { compactSeqIndent: false, quote: "double" },
    'a:\n  b: 1\n  c:\n    - 1\n    - "2"\n',
  ],
  ["a: 1\n", (doc, o) => doc.set("b.c.d", 1, o), { indent: 4 }, "a: 1\nb:\n    c:\n        d: 1\n"],
  ["a:\n  - 1\n", (doc, o) => doc.set("b", [1], o), { compactSeqIndent: true }, "a:\n  - 1\nb:\n- 1\n"],
  ["a: 'x'\n", (doc, o) => doc.set("a", "z", o), { quote: "double" }, 'a: "z"\n'],
  ["- 'x'\n", (doc, o) => doc.append("$", "1", o), { quote: "double" }, "- 'x'\n- \"1\"\n"],
  ["- x\n", (doc, o) => doc.insert("[0]", "z", o), { quoteAll: true }, "- 'z'\n- x\n"],
  [
    "a: 1\n",
    (doc, o) => doc.merge("$", { b: { d: [1], c: null } }, o),
    { sortKeys: true, emptyNull: true },
    "a: 1\nb:\n  c:\n  d:\n  - 1\n",
  ],
  ["a: 1\n", (doc, o) => doc.update({ a: 1, b: { c: [1] } }, o), { flow: true }, "a: 1\nb: {c: [1]}\n"],
  ["- x\n", (doc, o) => doc.append("$", { c: [1] }, o), { flow: true }, "- x\n- {c: [1]}\n"],
  ["a: 1\n", (doc, o) => doc.set("a", [1], o), { flow: true }, "a: [1]\n"],
  ["a: 1\n", (doc, o) => doc.set("b", [1, 2], o), { flowSimpleCollections: true }, "a: 1\nb: [1, 2]\n"],
  ["a: 1\n", (doc, o) => doc.set("b", 2, o), { flowSimpleCollections: true }, "a: 1\nb: 2\n"],
  ["a: 1\n", (doc, o) => doc.set("b", 2, o), { blankLines: true }, "a: 1\n\nb: 2\n"],
  ["a: 1\n", (doc, o) => doc.set("b", "one two three four", o), { lineWidth: 9 }, "a: 1\nb: one two\n  three four\n"],
  ["a: 1\n", (doc, o) => doc.rename("a", "1", o), { quote: "double" }, '"1": 1\n'],
  ["", (doc, o) => doc.set("a", [1], o), { preset: "go-v3", lineBreak: "\r\n" }, "a:\r\n    - 1\r\n"],
  [
    "a: []\n",
    (doc, o) => y.encodeInto(doc, { a: [], b: ["1"] }, t.record(t.array(t.string())), o),
    { quote: "double" },
    'a: []\nb:\n- "1"\n',
  ],
])("on %j, %s with %j", (text, edit, options, expected) => {
  const [plain, own] = [parseDocument(text), parseDocument(text, options)];
  edit(plain, options);
  edit(own, {});
  expect([String(plain), String(own)]).toEqual([expected, expected]);
});

const doc = () => parseDocument("a: [[1]]\n");

test.each([
  [() => y.load("a: 1", { path: "a" }), /"path" does not apply/],
  [() => y.loadAll("a: 1", { recover: true }), /"recover" does not apply/],
  [() => y.loadStream([], { recover: true }), /"recover" does not apply/],
  [() => y.decode("1", t.int(), { recover: true }), /safeDecode/],
  [() => y.events("a", { schema: "json" }), /"schema" does not apply/],
  [() => [...y.events("", { requireDocument: true })], /no document/],
  [() => [...y.events("a: 1\na: 2", { uniqueKeys: true })], /"a"/],
  [() => y.diff("a", "b", { variables: {} }), /"variables" does not apply/],
  [() => y.diff(doc(), doc(), { maxDepth: 1 }), /nested/],
  [() => doc().toJS({ maxDepth: 1, filename: "f.yaml" }), /^f\.yaml:1/],
  [() => doc().toJS({ maxSize: 3 }), /longer than 3/],
  [() => doc().set("b", 1, { json: true }), /"json" does not apply/],
  [() => y.toNode({}, { indent: 4 }), /no layout/],
  [() => doc().merge("$", {}, { before: "a" }), /"before" does not apply/],
  [() => doc().merge("$", {}, { keepTag: true }), /"keepTag" does not apply/],
  [() => doc().update({}, { create: false }), /"create" does not apply/],
  [() => doc().update({}, { lists: "append" }), /"lists" does not apply/],
  [() => t.string({ shortest: 1 }), /t\.string/],
  [() => t.array(t.int(), { shortest: 1 }), /t\.array/],
  [() => y.dump({}, { noRefs: true }), /"aliases"/],
  [() => y.load("", { mapAsMap: true }), /"maps"/],
])("%s throws", (call, message) => expect(call).toThrow(message));

test.each([
  [() => y.decodeLayers(["a: {b: 1}", "a: {c: 2}"], t.unknown(), { deep: false }), { a: { c: 2 } }],
  [() => y.decodeLayers(["a: {b: 1}", "a: {b: 2, c: 2}"], t.unknown(), { create: false }), { a: { b: 2 } }],
  [() => y.diff(parseDocument("a: yes"), parseDocument("a: true"), { schema: "yaml-1.1" }), []],
  [() => y.annotate("a: 1", "a", { message: "m", source: false }), "1:4: m"],
  [() => y.highlight("a: 1\n", { color: false, lineNumbers: true }), " 1 | a: 1\n"],
  [() => y.load("a: 1", { indent: 4, keyNaming: "kebab", recover: false }), { a: 1 }],
  [
    () =>
      y.load("a: !at x", { tags: [y.defineTag({ tag: "!at", kind: "scalar", load: (_, place = {}) => place.line })] }),
    { a: 1 },
  ],
])("%s gives %j", (call, expected) => expect(call()).toEqual(expected));

test.each([
  ["a.x", undefined],
  ["b", 2],
  ["b.x", 2],
  ["b.missing", 2],
  ["c", undefined],
  ["c.x", 4],
  ["c.y", undefined],
])("locate(%j) went through an alias on line %s", (path, line) => {
  expect(parseDocument("a: &a {x: 1}\nb: *a\nc:\n  <<: *a\n  y: 1\n").locate(path).alias?.line).toBe(line);
});

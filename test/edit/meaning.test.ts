// Edits that must keep the meaning of a file, or refuse.
import { expect, test } from "vitest";
import { parseDocument, Tagged } from "yamlwright";
import { thrownBy } from "../support/errors.js";

const MANY = Array.from({ length: 3000 }, (_, index) => `  key${index}: ${index}\n`).join("");

test.each([
  ["mode: 0644\n", (doc) => doc.set("mode", 0o755), "mode: 493\n"],
  ["a: 1\nb: 2\n", (doc) => doc.move("a", "b", { overwrite: true }), "b: 1\n"],
  ["a: 1\nb: 2\n", (doc) => doc.copy("a", "b", { overwrite: true }), "a: 1\nb: 1\n"],
  ["a: 1\nb: 2\n", (doc) => doc.patch([{ op: "move", from: "/a", path: "/b" }]), "b: 1\n"],
  ["a: !Sub x\n", (doc) => doc.set("a", "z", { keepTag: true }), "a: !Sub z\n"],
  ["a: !Sub x\n", (doc) => doc.set("a", "z", { keepTag: false }), "a: z\n"],
  ["a: !Sub x\n", (doc) => doc.set("a", new Tagged("!Ref", "z")), "a: !Ref z\n"],
  ["a: !Ref X\nb: 1\n", (doc) => doc.update({ ...structuredClone(doc.toJS()), b: 2 }), "a: !Ref X\nb: 2\n"],
  ["a: !If [X]\nb: 1\n", (doc) => doc.update({ ...JSON.parse(JSON.stringify(doc)), b: 2 }), "a: !If [X]\nb: 2\n"],
  ["a: &x\n  l: [1, 2]\nb: *x\n", (doc) => doc.sort("b.l"), "a: &x\n  l: [1, 2]\nb: *x\n"],
  ["db: {a: 1}\n", (doc) => doc.merge("$", parseDocument("db:\n  # a: 2\n").root), "db: {a: 1}\n"],
  ["db: {a: 1}\n", (doc) => doc.merge("$", { db: null }), "db: null\n"],
  [
    "a: 3.1\nb: yes\nc: 0x2\n",
    (doc) => doc.update(parseDocument("a: 3.10\nb: 'yes'\nc: 2\n")),
    "a: 3.10\nb: 'yes'\nc: 0x2\n",
  ],
  ["- 3.1 # a\n- 3.10 # b\n", (doc) => doc.update(parseDocument("- 3.10\n")), "- 3.10 # b\n"],
  ["- v: 3.10\n", (doc) => doc.merge("$", [{ v: 3.1 }], { lists: { by: "v" } }), "- v: 3.10\n- v: 3.1\n"],
  [
    "- v: 3.1\n- v: 3.10\n",
    (doc) => doc.merge("$", parseDocument("- v: 3.10\n  a: 1\n").root, { lists: { by: "v" } }),
    "- v: 3.1\n- v: 3.10\n  a: 1\n",
  ],
  ["- v: no\n", (doc) => doc.merge("$", [{ v: "no", a: 1 }], { lists: { by: "v" } }), "- v: no\n  a: 1\n"],
  ["a.b: 1\n", (doc) => doc.set(["a", "b"], 2), "a.b: 1\na:\n  b: 2\n"],
])("%j after %s", (text, edit, result) => {
  const doc = parseDocument(text);
  edit(doc);
  expect(String(doc)).toBe(result);
});

test.each([
  ["a move onto a key", "a: 1\nb: 2\n", (doc) => doc.move("a", "b"), /overwrite/],
  ["a copy onto a key", "a: 1\nb: 2\n", (doc) => doc.copy("a", "b"), /overwrite/],
  ["a value over a tag", "a: !Sub x\n", (doc) => doc.set("a", "z"), /keepTag/],
  ["a path beside a dotted key", "l:\n  a.b: 1\n", (doc) => doc.set("l.a.b", 2), /l\['a\.b'\]/],
  [
    "the same in a large document",
    `l:\n${MANY}  a.b: 1\n${MANY.replaceAll("key", "k")}`,
    (doc) => doc.set("l.a.b", 2),
    /'a\.b'/,
  ],
])("%s is refused", (_name, text, edit, hint) => {
  const doc = parseDocument(text);
  expect(thrownBy(() => edit(doc))).toMatchObject({ code: "bad-edit", hint: expect.stringMatching(hint) });
  expect(String(doc)).toBe(text);
});

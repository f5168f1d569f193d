import { expect, test } from "vitest";
import { diff, parseDocument } from "../../src/index.js";

const object = (kind, rest = "") => `---\nkind: ${kind}\nmetadata: {name: n}\n${rest}`;

test.each([
  ["layout", "a: [1, 2] # x\nb: 'z'\n", "b: z\na:\n- 1\n- 0x2\n", []],
  ["aliases, merges and standard tags", "a: &a {x: '1'}\nb: {<<: *a}\n", "a: {x: !!str 1}\nb: {x: '1'}\n", []],
  ["a type", "a: 1\n", "a: '1'\n", ["0 change $.a"]],
  ["a tag", "a: x\nb: [x]\n", "a: !Ref x\nb: !If [x]\n", ["0 change $.a", "0 change $.b"]],
  ["a kind", "a: []\n", "a: {}\n", ["0 change $.a"]],
  [
    "keys, in the new order",
    "a: 1\nb: 1\nc: 1\n",
    "z: 1\nc: 2\na: 2\n",
    ["0 add $.z", "0 change $.c", "0 change $.a", "0 remove $.b"],
  ],
  [
    "an item in front",
    "c:\n- {name: a, v: 1}\n",
    "c:\n- {name: z, v: 9}\n- {name: a, v: 2}\n",
    ["0 add $.c[0]", "0 change $.c[1].v"],
  ],
  ["a moved item", "[a, b, c, d]", "[d, a, b, c]", ["0 move $[0]"]],
  ["a removed key keeps its old path", "[{name: a, v: 1}]", "[x, {name: a}]", ["0 add $[0]", "0 remove $[0].v"]],
  [
    "an action's version",
    "- uses: a/b@v1\n- uses: c/d@v1\n",
    "- uses: c/d@v2\n",
    ["0 remove $[0]", "0 change $[0].uses"],
  ],
  ["what an anchor reaches", "a: &n 1\nb: *n\n", "a: &n 2\nb: *n\n", ["0 change $.a", "0 change $.b"]],
  ["a value inside itself", "&a {x: 1, self: *a}", "&a {x: 2, self: *a}", ["0 change $.x"]],
  ["the order of documents", object("A") + object("B"), `${object("B") + object("A")}---\n`, []],
  [
    "documents",
    object("A", "v: 1\n") + object("B"),
    object("C") + object("A", "v: 2\n"),
    ["0 add $", "1 change $.v", "1 remove $"],
  ],
  [
    "a version, a mode and a word",
    "[3.1, 644, 'yes', 72e8431]",
    "[3.10, 0644, yes, 72e8432]",
    [0, 1, 2, 3].map((at) => `0 change $[${at}]`),
  ],
  ["documents with no identity", "port: 1\n---\nport: 2\n", "port: 2\n---\nport: 1\n", ["1 move $"]],
  [
    "API groups",
    object("A", "apiVersion: a/v1\nv: 1\n") + object("A", "apiVersion: b/v1\nv: 2\n"),
    object("A", "apiVersion: b/v1\nv: 2\n") + object("A", "apiVersion: a/v2\nv: 1\n"),
    ["1 change $.apiVersion"],
  ],
  [
    "generateName, in a List",
    "[{kind: A, metadata: {generateName: a}, v: 1}]",
    "[{kind: A, metadata: {generateName: b}, v: 1}, {kind: A, metadata: {generateName: a}, v: 2}]",
    ["0 add $[0]", "0 change $[1].v"],
  ],
  ["an empty file", "# nothing\n", "a: 1\n", ["0 add $"]],
  ["the same text at another depth", "a:\n b: 1\n", "k: 1\n", ["0 remove $.a", "0 add $.k"]],
])("%s", (_, before, after, changes) => {
  expect(diff(before, after).map(({ document, type, path }) => `${document} ${type} ${path}`)).toEqual(changes);
});

test("a change has the nodes of both versions, which may be documents", () => {
  const [{ before, after }] = diff(parseDocument("a: 1\n"), Buffer.from("\n\na: 2\n"));
  expect([before.value, before.line, after.value, after.line]).toEqual([1, 1, 2, 3]);
});

test("listKeys says which item is which", () => {
  const texts = ["[{p: 1, v: a}, {p: 2, v: b}]", "[{p: 1, v: b}, {p: 2, v: a}]"];
  expect(diff(...texts, { listKeys: ["p"] }).map(({ path }) => String(path))).toEqual(["$[0].v", "$[1].v"]);
  expect(diff(...texts, { listKeys: ["v"] }).map(({ type }) => type)).toContain("move");
});

import { describe, expect, test } from "vitest";
import { Alias, defineTag, dump, Mapping, parseDocument, Scalar, Tagged } from "yamlwright";
import { cases } from "../support/data";
import { thrownBy } from "../support/errors";

function edited(text, method, ...args) {
  const doc = parseDocument(text);
  doc[method](...args);
  return String(doc);
}

test.each(cases("reports").filter((row) => row.op === "edit"))("$name", ({ yaml, edit, result }) => {
  expect(edited(yaml, edit.do, edit.path, edit.value)).toBe(result);
});

describe("set", () => {
  test.each([
    ["in an empty file", "", "a.b", 1, "a:\n  b: 1\n"],
    ["below a lone marker", "---\n# none yet\n", "a", 1, "---\n# none yet\na: 1\n"],
    ["the root", "# head\n\na: 1\n", "$", [1], "# head\n\n- 1\n"],
    ["a root beside its marker", "--- old # c\n", "$", { a: 1 }, "--- # c\na: 1\n"],
    ["an empty value", "a:\nb: # c\n", "b", 1, "a:\nb: 1 # c\n"],
    ["an empty item", "-\n- 2\n", "[0]", { a: 1, b: 2 }, "- a: 1\n  b: 2\n- 2\n"],
    ["the same value, spelled as it was", "a: 0x10\n", "a", 16, "a: 0x10\n"],
    ["the next index", "a: [1]\n", "a[1]", 2, "a: [1, 2]\n"],
    ["a new list by index 0", "a: 1\n", "b[0].c", 2, "a: 1\nb:\n- c: 2\n"],
    ["a numeric key", "codes:\n  200: ok\n", ["codes", 404], "lost", "codes:\n  200: ok\n  404: lost\n"],
    ["over a custom tag", "vpc: !Ref Vpc # c\n", "vpc", "vpc-1", "vpc: vpc-1 # c\n"],
    ["under the same custom tag", "vpc: !Ref 'A'\n", "vpc", new Tagged("!Ref", "B"), "vpc: !Ref 'B'\n"],
    ["over a standard tag that no longer fits", "a: &x !!str 1\nb: *x\n", "a", 2, "a: &x 2\nb: *x\n"],
    ["a collection under an anchor", "- &x 1 # c\n- *x\n", "[0]", { a: 1 }, "- &x # c\n  a: 1\n- *x\n"],
    ["over a tagged list", "a: !If # c\n  - x\nb: 1\n", "a", "y1", "a: y1 # c\nb: 1\n"],
    ["a list in its old column", "a:\n    - 1\nb:\n- 2\nc:\n- 3\n", "a", [4], "a:\n    - 4\nb:\n- 2\nc:\n- 3\n"],
    ["a flow list in flow style", "a: [ 1 ]\n", "a", [2, 3], "a: [ 2, 3 ]\n"],
    ["nested content in an empty mapping", "res: {} # c\n", "res.limits.cpu", 1, "res: # c\n  limits:\n    cpu: 1\n"],
    ["a scalar in an empty mapping", "res: {}\n", "res.cpu", 1, "res: {cpu: 1}\n"],
    ["lines over a scalar", "a: x # c\nb: 1\n", "a", "p\nq\n", "a: | # c\n  p\n  q\nb: 1\n"],
    ["lines above an indented comment", "a: x\n  # c\n", "a", "p\nq\n", 'a: "p\\nq\\n"\n  # c\n'],
    ["kept lines above an empty line", "a: 1\n\n", "b", "p\n\n", 'a: 1\nb: "p\\n\\n"\n\n'],
    ["over properties on two lines", "a: &x\n  !t {k: 1}\n", "a", 1, "a: &x\n  1\n"],
    ["a number over a block scalar", "a: | # c\n  x\nb: 1\n", "a", 2, "a: 2 # c\nb: 1\n"],
    ["a folded scalar in its style", "a: >-\n    x\n", "a", "p q", "a: >-\n    p q\n"],
    ["an explicit key's value", "? a\n: 1\n? b\n", "b", [2], "? a\n: 1\n? b\n: - 2\n"],
    ["a flow key with no value", "{a, b: }", "*", 1, "{a: 1, b: 1 }"],
    ["beside a lone pair", "[a: 1]", "[0].b", 2, "[{a: 1, b: 2}]"],
    ["JSON as JSON", '{\n  "a": 1\n}\n', "b", { c: "d" }, '{\n  "a": 1,\n  "b": {"c": "d"}\n}\n'],
    [
      "after the comments that close a block",
      "a:\n  b: 1\n  # c: 2\n# end\n",
      "d",
      1,
      "a:\n  b: 1\n  # c: 2\nd: 1\n# end\n",
    ],
    ["an alias itself", "a: &x 1\nb: *x\n", "b", 2, "a: &x 1\nb: 2\n"],
    [
      "through an alias",
      "a: &x\n  k: 0x1\n  j: 2\nb: *x # c\n",
      "b.j",
      3,
      "a: &x\n  k: 0x1\n  j: 2\nb: # c\n  k: 0x1\n  j: 3\n",
    ],
    [
      "below an inherited key",
      "a: &x\n  m: {k: 1}\nb:\n  <<: *x\n",
      "b.m.j",
      2,
      "a: &x\n  m: {k: 1}\nb:\n  <<: *x\n  m: {k: 1, j: 2}\n",
    ],
    [
      "an anchored node once",
      "a: &x\n  image: &i v1\nb: *x\nc: {<<: *x}\nd: {image: *i}\n",
      "$..image",
      "v2",
      "a: &x\n  image: &i v2\nb: *x\nc: {<<: *x}\nd: {image: *i}\n",
    ],
    ["a key in every match", "- a: 1\n- b: 2\n- 3\n", "[*].a", 0, "- a: 0\n- b: 2\n  a: 0\n- 3\n"],
    ["a new alias", "a: &x 1\n", "b", new Alias("x"), "a: &x 1\nb: *x\n"],
    [
      "a node with its comment",
      "a: 1 # old\n",
      "a",
      new Scalar("v", { style: "double", comments: { inline: "new" } }),
      'a: "v" # new\n',
    ],
    ["text that looks like YAML", "a: 1\n", ["b: 2\nc"], "- x # y", "a: 1\n? |-\n  b: 2\n  c\n: '- x # y'\n"],
    ["__proto__", "a: 1\n", "__proto__.x", 1, "a: 1\n__proto__:\n  x: 1\n"],
  ])("%s", (_name, text, path, value, result) =>
    expect(edited(text, "set", path, value, { keepTag: false })).toBe(result),
  );

  test("takes back a node that was selected and changed", () => {
    const doc = parseDocument("a: &x\n  # one\n  k: 0x1 # hex\n  j: 2\nb: *x\n");
    const [{ node }] = doc.select("a");
    node.entries[1].value.value = 3;
    expect(doc.get("a.j")).toBe(2);
    doc.set("a", node);
    expect(String(doc)).toBe("a: &x\n  # one\n  k: 0x1 # hex\n  j: 3\nb: *x\n");
  });

  test("returns how many places it changed", () => {
    const doc = parseDocument("a: &x {k: 1}\nb: *x\nc: {k: 2}\n");
    expect([doc.set("$..k", 5), doc.set("$..none", 5), doc.delete("none"), doc.delete("$..k")]).toEqual([2, 0, 0, 2]);
  });
});

test.each([
  ["the last key of the root", "# c\n\na: 1\n", "a", "# c\n\n{}\n"],
  ["the last line of a file with no final break", "a: 1\nb: 2", "b", "a: 1"],
  [
    "a first key, leaving the item's comment",
    "# item\n- a: 1\n  # of b\n  b: 2\n",
    "[0].a",
    "# item\n-\n  # of b\n  b: 2\n",
  ],
  ["but not the comment that closes the block above", "a:\n  x: 1\n  # y: 2\nb: 2\n", "b", "a:\n  x: 1\n  # y: 2\n"],
  ["the empty line that a kept block would take", "a: |+\n  x\nb: 1\n\nc: 2\n", "b", "a: |+\n  x\nc: 2\n"],
  ["the only item of an item", "- - 1 # c\n- 2\n", "[0][0]", "- []\n- 2\n"],
  ["a line of a flow list", "[\n  1, # one\n  # two\n  2\n]\n", "[1]", "[\n  1 # one\n]\n"],
  ["several flow items", "[ 1, 2, 3, 4 ]", "[0,2,3]", "[ 2 ]"],
  ["an anchor together with its alias", "k: &x 1\nb: {k: *x, j: 1}\n", "$..k", "b: {j: 1}\n"],
  [
    "an override, so that the inherited value shows",
    "a: &x {k: 1}\nb: {<<: *x, k: 2}\n",
    "b.k",
    "a: &x {k: 1}\nb: {<<: *x}\n",
  ],
])("delete %s", (_name, text, path, result) => expect(edited(text, "delete", path)).toBe(result));

test.each([
  ["rename", "a: 1\n", ["a", "x: y"], "'x: y': 1\n"],
  ["rename", "? a\n: 1\n", ["a", "b"], "? b\n: 1\n"],
  ["rename", "{? }", [[""], "k"], "{? k }"],
  ["set", "{? }", ["k", 1], "{? , k: 1 }"],
  ["rename", "{a: 1}", ["a", "<<"], "{'<<': 1}"],
  ["append", "a:\n", ["a", 1], "a:\n- 1\n"],
  ["append", "a: []\n", ["a", 1], "a: [1]\n"],
  ["append", "a: [\n  1,\n]\n", ["a", 2], "a: [\n  1,\n  2,\n]\n"],
  ["append", '- "80:80"\n', ["$", "web"], '- "80:80"\n- "web"\n'],
  ["append", "-   a: 1\n", ["$", { a: 2, b: 3 }], "-   a: 1\n-   a: 2\n    b: 3\n"],
  ["insert", "# one\n- 1\n# two\n- 2\n", ["[1]", 9], "# one\n- 1\n- 9\n# two\n- 2\n"],
  ["insert", "- - 1\n", ["[0][0]", 9], "- - 9\n  - 1\n"],
  ["insert", "[1,2]", ["[-1]", 9], "[1,9,2]"],
  ["merge", "x: {m: 1} # c\nl: [1]\n", ["$", { x: { k: 2 }, l: [2], z: 3 }], "x: {m: 1, k: 2} # c\nl: [2]\nz: 3\n"],
  ["merge", "x: {m: 1}\n", ["$", { x: { k: 2 } }, { deep: false }], "x: {k: 2}\n"],
  ["merge", "l: [1]\n", ["l", [1, 2]], "l: [1, 1, 2]\n"],
  ["merge", "a: 1\n", ["b", { c: 1 }], "a: 1\nb:\n  c: 1\n"],
  ["merge", "a: 1\n", ["$", parseDocument("# why\nb: 0x1 # hex\n")], "a: 1\n# why\nb: 0x1 # hex\n"],
  [
    "setComment",
    "a:   1   # old\n",
    ["a", { before: "x\ny: 2", inline: "new\nz: 3" }],
    "# x\n# y: 2\na:   1   # new z: 3\n",
  ],
  ["setComment", "# old\na: # old\n  b: 1\n", ["a", { before: null, inline: "" }], "a:\n  b: 1\n"],
  ["setComment", "a: |\n  x\n", ["a", { inline: "c" }], "a: | # c\n  x\n"],
  ["setComment", "a: [1, 2]\n", ["a[0]", { inline: "c" }], "a: [1, # c\n  2]\n"],
  ["setComment", "- a: 1\n", ["[0].a", { before: "c" }], "-\n  # c\n  a: 1\n"],
  ["setComment", "# own\na: 1\n", ["$", { before: "head" }], "# head\n\n# own\na: 1\n"],
])("%s on %j", (method, text, args, result) => expect(edited(text, method, ...args)).toBe(result));

test("comment reads what setComment writes", () => {
  const doc = parseDocument("# far\n\n# near\n#er\na: 1 #  in\nb:\n");
  expect([doc.comment("a"), doc.comment("b"), doc.comment("c"), doc.comment("$")]).toEqual([
    { before: "near\ner", inline: " in" },
    {},
    undefined,
    { before: "far" },
  ]);
});

describe("update", () => {
  test.each([
    [
      "nothing",
      "a: 0x10 # c\nb: &x [1.0]\nc: *x\nd: {<<: {k: 1}}\n",
      () => {},
      "a: 0x10 # c\nb: &x [1.0]\nc: *x\nd: {<<: {k: 1}}\n",
    ],
    ["a removed item", "- a # 1\n- b # 2\n- c # 3\n", (v) => v.splice(1, 1), "- a # 1\n- c # 3\n"],
    ["an inserted item", "- a # 1\n- c # 3\n", (v) => v.unshift("z"), "- z\n- a # 1\n- c # 3\n"],
    ["a moved item", "- a # 1\n- b # 2\n- c # 3\n", (v) => v.push(v.shift()), "- b # 2\n- c # 3\n- a # 1\n"],
    [
      "one item changed beside one removed",
      "- id: 1 # one\n  v: 1\n- id: 2 # two\n  v: 1\n",
      (v) => Object.assign(v.splice(0, 1) && v[0], { v: 9 }),
      "- id: 2 # two\n  v: 9\n",
    ],
    ["a shared object", "a: &x {k: 1}\nb: *x\n", (v) => Object.assign(v.a, { k: 2 }), "a: &x {k: 2}\nb: *x\n"],
    ["an anchor but not its alias", "a: &x 1\nb: *x\n", (v) => Object.assign(v, { a: 2 }), "a: &x 2\nb: 1\n"],
    ["a removed anchor", "a: &x [1]\nb: *x\n", (v) => delete v.a, "b: [1]\n"],
    [
      "an inherited key",
      "a: &x {k: 1, j: 2}\nb:\n  <<: *x\n",
      (v) => Object.assign(v.b, { k: 3 }),
      "a: &x {k: 1, j: 2}\nb:\n  <<: *x\n  k: 3\n",
    ],
    [
      "a removed inherited key",
      "a: &x {k: 1, j: 2}\nb:\n  <<: *x\n",
      (v) => delete v.b.k,
      "a: &x {k: 1, j: 2}\nb:\n  j: 2\n",
    ],
    [
      "a renamed block",
      "old: # c\n  k: 1\nz: 1\n",
      (v) => Object.assign(v, { fresh: v.old, old: undefined }),
      "fresh: # c\n  k: 1\nz: 1\n",
    ],
    ["inside a tag", "a: !If\n  - x # c\n  - z\n", (v) => v.a.value.pop(), "a: !If\n  - x # c\n"],
    [
      "a lone pair that grows beside a new item",
      "[a: 1]",
      (v) => v.unshift([2]) && Object.assign(v[1], { b: 3 }),
      "[[2], {a: 1, b: 3}]",
    ],
    ["beside a cycle", "&r\nself: *r\nk: 1\n", (v) => Object.assign(v, { k: 2 }), "&r\nself: *r\nk: 2\n"],
  ])("%s", (_name, text, change, result) => {
    const doc = parseDocument(text);
    const value = doc.toJS();
    change(value);
    doc.update(value);
    expect(String(doc)).toBe(result);
  });
});

test.each([
  ["a: &x 1\nb: *x\n", "delete", ["a"], "anchor-in-use", /"x"/],
  ["z: &x 0\na: [&x 1]\nb: *x\n", "set", ["a", 2], "anchor-in-use", /"x"/],
  ["a: &x 1\nb: 2\nc: *x\n", "set", ["b", new Scalar(3, { anchor: "x" })], "anchor-in-use", /"x"/],
  ["a: &x {k: 1}\nb: {<<: *x}\n", "delete", ["b.k"], "inherited-key", /\$\.b\.k/],
  ["a: &x {k: 1}\nb: {<<: *x}\n", "set", ["a", 1], "bad-merge", /<</],
  ["a: 1\nb: 2\n", "rename", ["a", "b"], "duplicate-key", /"b"/],
  ["image: 1\n", "rename", ["imgae", "b"], "path-not-found", /Did you mean "image"/],
  ["image: 1\n", "setComment", ["imgae", { inline: "c" }], "path-not-found", /Did you mean "image"/],
  ["a: [1]\n", "insert", ["a[3]", 1], "path-not-found", /length is 1/],
  ["a: [1]\n", "set", ["a[3]", 1], "path-not-found", /length is 1/],
  ["a: 1\n", "set", ["a.b", 1], "path-not-found", /scalar/],
  ["a: 1\n", "append", ["a", 1], "bad-edit", /scalar/],
  ["a: [1]\n", "merge", ["a", { b: 1 }], "bad-edit", /mapping/],
  ["a: 1\n", "set", ["a", undefined], "bad-edit", /delete/],
  ["a: 1\n", "set", ["a", { f() {} }], "unsupported-value", /\$\.f/],
  ["a: 1\n", "set", ["a", new Alias("x")], "unknown-alias", /"x"/],
  ["a: 1\n", "delete", ["$"], "bad-edit", /root/],
])("on %j, %s throws and changes nothing", (text, method, args, code, message) => {
  const doc = parseDocument(text);
  const error = thrownBy(() => doc[method](...args));
  expect([error.code, String(doc)]).toEqual([code, text]);
  expect(error.message).toMatch(message);
});

const mergeOf = (name) => new Mapping([{ key: new Scalar("<<", { style: "plain" }), value: new Alias(name) }]);

test.each([
  [
    "set keeps a list's unchanged items",
    "go: [1.19, 1.20]\n",
    "set",
    ["go", [1.19, 1.2, 1.21]],
    "go: [1.19, 1.20, 1.21]\n",
  ],
  [
    "set keeps a mapping's unchanged entries",
    "a:\n  m: 0644 # c\n",
    "set",
    ["a", { m: 644, x: 1 }],
    "a:\n  m: 0644 # c\n  x: 1\n",
  ],
  ["set gives keys the order that they are given in", "a: 1\nb: 2\n", "set", ["$", { b: 2, a: 1 }], "b: 2\na: 1\n"],
  ["a YAML 1.1 boolean stays one", "become: yes\n", "set", ["become", "no"], "become: no\n"],
  ["a plain date stays plain", "day: 2024-01-01\n", "set", ["day", "2025-02-03"], "day: 2025-02-03\n"],
  [
    "a schema comment outlives the first key",
    "# yaml-language-server: $schema=x\nv: 3\nb: 1\n",
    "delete",
    ["v"],
    "# yaml-language-server: $schema=x\nb: 1\n",
  ],
  [
    "a merge can be deleted",
    "a: &x {k: 1}\nb:\n  <<: *x\n  j: 1\n",
    "delete",
    [["b", "<<"]],
    "a: &x {k: 1}\nb:\n  j: 1\n",
  ],
  [
    "a merge can be added",
    "a: &x {k: 1}\nb:\n  j: 1\n",
    "merge",
    ["b", mergeOf("x")],
    "a: &x {k: 1}\nb:\n  j: 1\n  <<: *x\n",
  ],
  [
    "a comment line that stays keeps its hashes",
    "## @param\na: 1 ##x\n",
    "setComment",
    ["a", { before: "# @param\nnew", inline: "#x" }],
    "## @param\n# new\na: 1 ##x\n",
  ],
  [
    "a node may ask for an empty line",
    "- a\n",
    "append",
    ["$", new Scalar("b", { comments: { blankBefore: true } })],
    "- a\n\n- b\n",
  ],
  [
    "JSON takes no comments or anchors",
    '{"a": 1}',
    "merge",
    ["$", parseDocument("b: &q\n  c: 1 # c\n")],
    '{"a": 1, "b": {"c": 1}}',
  ],
  [
    "update writes out a merge as it was spelled",
    "a: &a {go: 1.20, x: 1}\nb:\n  <<: *a\n",
    "update",
    [{ a: { go: 1.2, x: 1 }, b: { go: 1.2 } }],
    "a: &a {go: 1.20, x: 1}\nb:\n  go: 1.20\n",
  ],
  [
    "update writes out an alias as it was spelled",
    "a: &a [0x1, 2]\nb: *a\n",
    "update",
    [{ a: [1, 2], b: [1, 3] }],
    "a: &a [0x1, 2]\nb: [0x1, 3]\n",
  ],
])("%s", (_name, text, method, args, result) => expect(edited(text, method, ...args)).toBe(result));

test("what a custom tag loads is never written in place of its text", () => {
  const tags = [
    defineTag({ tag: "!env", kind: "scalar", load: () => "secret" }),
    defineTag({ tag: "!re", kind: "scalar", load: (text) => new RegExp(text) }),
  ];
  const doc = parseDocument("a: &a {k: !env X, r: !re x}\nb: *a\n", { tags });
  doc.set("b.j", 1);
  doc.update({ ...doc.toJS(), c: 1 });
  expect([String(doc), dump(doc)]).toEqual(
    Array(2).fill("a: &a {k: !env X, r: !re x}\nb: {k: !env X, r: !re x, j: 1}\nc: 1\n"),
  );
});

test("a copy from a reference leaves its anchor behind", () => {
  const doc = parseDocument("a: *r\nb: *r\n", { references: ["r: &r {x: 1}"] });
  doc.set("a.z", 2);
  expect(String(doc)).toBe("a: {x: 1, z: 2}\nb: *r\n");
});

// Edits that place, move and sort entries. Each entry keeps its text and its comments.
import { expect, test } from "vitest";
import { load, Mapping, Path, parseDocument, Scalar, Tagged, toNode } from "yamlwright";
import { thrownBy } from "../support/errors";

const SECTIONS = "a: 1\nb: 2\n\n# Section\n\nc: 3\nd: 4\n";
const words = (count) => Array(count).fill("word").join(" ");
const STEPS = "steps:\n  - run: a\n\n  - run: b\n\n  - run: c\n";

test.each([
  [
    "set key in middle",
    "deps:\n  a: 1 # why a\n  # why c\n  c: 3\n",
    (doc) => doc.set("deps", { a: 1, b: 2, c: 3 }),
    "deps:\n  a: 1 # why a\n  b: 2\n  # why c\n  c: 3\n",
  ],
  [
    "set what get gave",
    "responses:\n  default: oops # fallback\n  '200': ok # usual\n",
    (doc) => doc.set("responses", doc.get("responses")),
    "responses:\n  default: oops # fallback\n  '200': ok # usual\n",
  ],
  [
    "set beside anchor",
    "r:\n  a: &x 1 # A\n  b: *x # B\n  c: 1 # C\n",
    (doc) => doc.set("r", { ...doc.get("r"), c: 2 }),
    "r:\n  a: &x 1 # A\n  b: *x # B\n  c: 2 # C\n",
  ],
  [
    "update keeps pin with its step",
    "- uses: acme/checkout@aaa # v1.2.3\n- run: make\n",
    (doc) => doc.update([{ uses: "acme/harden@bbb" }, { uses: "acme/checkout@ccc" }, { run: "make" }]),
    "- uses: acme/harden@bbb\n- uses: acme/checkout@ccc # v1.2.3\n- run: make\n",
  ],
  ["delete spaced item", STEPS, (doc) => doc.delete("steps[1]"), "steps:\n  - run: a\n\n  - run: c\n"],
  [
    "insert spaced item",
    STEPS,
    (doc) => doc.insert("steps[1]", { run: "x" }),
    "steps:\n  - run: a\n\n  - run: x\n\n  - run: b\n\n  - run: c\n",
  ],
  [
    "reverse spaced items",
    STEPS,
    (doc) => doc.update({ steps: doc.get("steps").reverse() }),
    "steps:\n  - run: c\n\n  - run: b\n\n  - run: a\n",
  ],
  [
    "reordered nodes keep header",
    "# yaml-language-server: $schema=s.json\nb: 1\na: 2\n",
    (doc) => doc.set("$", new Mapping([...doc.root.entries].reverse())),
    "# yaml-language-server: $schema=s.json\na: 2\nb: 1\n",
  ],
  [
    "merge writes anchor once",
    "vars:\n  a: 1\nuse: x\n",
    (doc) => doc.merge("$", parseDocument("vars:\n  b: &wood oak\nuse: *wood\n").root),
    "vars:\n  a: 1\n  b: &wood oak\nuse: *wood\n",
  ],
  ["octal stays octal", "mode: 0644\n", (doc) => doc.set("mode", 0o755), "mode: 0755\n", { schema: "yaml-1.1" }],
  [
    "folded keeps its lines",
    "d: >-\n  one two three four five six\n  seven eight nine ten\n  old\n",
    (doc) => doc.set("d", doc.get("d").replace("old", "new")),
    "d: >-\n  one two three four five six\n  seven eight nine ten\n  new\n",
  ],
  [
    "digit key follows siblings",
    "responses:\n  '200': ok\n",
    (doc) => doc.set("responses.404", "gone"),
    "responses:\n  '200': ok\n  '404': gone\n",
  ],
  [
    "tagged list follows siblings",
    "script:\n  - !reference [.a, script]\n",
    (doc) => doc.append("script", new Tagged("!reference", [".b", "script"])),
    "script:\n  - !reference [.a, script]\n  - !reference [.b, script]\n",
  ],
  ["no space after block header", "body: \nz: 1\n", (doc) => doc.set("body", "x\ny\n"), "body: |\n  x\n  y\nz: 1\n"],
  ["place after", "a: 1\n# why c\nc: 3\n", (doc) => doc.set("b", 2, { after: "a" }), "a: 1\nb: 2\n# why c\nc: 3\n"],
  [
    "place sorted",
    "catalog:\n  ant: ^1\n  # held back\n  cat: ^3\n",
    (doc) => doc.set("catalog.bee", "^2", { sorted: true }),
    "catalog:\n  ant: ^1\n  bee: ^2\n  # held back\n  cat: ^3\n",
  ],
  [
    "only what exists",
    "services:\n  web:\n    build: .\n  db:\n    image: pg:1\n",
    (doc) => doc.set("services.*.image", "pg:2", { create: false }),
    "services:\n  web:\n    build: .\n  db:\n    image: pg:2\n",
  ],
  [
    "keep tag",
    'Name: !Sub "${Env}-old"\n',
    (doc) => doc.set("Name", "${Env}-new", { keepTag: true }),
    'Name: !Sub "${Env}-new"\n',
  ],
  [
    "merge lists by key",
    "env:\n- name: A # first\n  value: x\n",
    (doc) =>
      doc.merge(
        "$",
        {
          env: [
            { name: "B", value: "z" },
            { name: "A", value: "w" },
          ],
        },
        { lists: { by: "name" } },
      ),
    "env:\n- name: A # first\n  value: w\n- name: B\n  value: z\n",
  ],
  [
    "update in order",
    "a: 1\nc: 3 # last\n",
    (doc) => doc.update({ a: 1, b: 2, c: 3 }, { keyOrder: true }),
    "a: 1\nb: 2\nc: 3 # last\n",
  ],
  [
    "sort keeps example under key",
    "zone: {}\n  # cpu: 1\n\n# the bay\nbay:   0x1F\n",
    (doc) => doc.sort("$"),
    "# the bay\nbay:   0x1F\n\nzone: {}\n  # cpu: 1\n",
  ],
  ["sort moves anchor to first use", "b: &x {k: 1}\na: *x\n", (doc) => doc.sort("$"), "a: &x {k: 1}\nb: *x\n"],
  [
    "sort list by key",
    "- name: b # two\n- name: a\n  x: 1\n",
    (doc) => doc.sort("$", { by: "name" }),
    "- name: a\n  x: 1\n- name: b # two\n",
  ],
  [
    "move deeper",
    "# how many\ncount:  0x10 # hex\nspec:\n  name: a\n",
    (doc) => doc.move("count", "spec.count"),
    "spec:\n  name: a\n  # how many\n  count:  0x10 # hex\n",
  ],
  ["move item", STEPS, (doc) => doc.move("steps[2]", "steps[0]"), "steps:\n  - run: c\n\n  - run: a\n\n  - run: b\n"],
  [
    "copy from another document",
    "app:\n  name: a\n",
    (doc) => doc.copy("limits", "app.limits", { source: parseDocument('# per pod\nlimits:\n  cpu: "1" # cores\n') }),
    'app:\n  name: a\n  # per pod\n  limits:\n    cpu: "1" # cores\n',
  ],
  [
    "json patch",
    "list: # kept\n- a\nx: 1\n",
    (doc) =>
      doc.patch([
        { op: "add", path: "/list/-", value: "b" },
        { op: "replace", path: "/x", value: 2 },
      ]),
    "list: # kept\n- a\n- b\nx: 2\n",
  ],
  [
    "comment after",
    "a:\n  b: 1\nc: 2\n",
    (doc) => doc.setComment("a", { after: "end of a" }),
    "a:\n  b: 1\n  # end of a\nc: 2\n",
  ],
  ["delete the last spaced item", STEPS, (doc) => doc.delete("steps[2]"), "steps:\n  - run: a\n\n  - run: b\n"],
  ["delete the first spaced item", STEPS, (doc) => doc.delete("steps[0]"), "steps:\n  - run: b\n\n  - run: c\n"],
  ["append a spaced item", STEPS, (doc) => doc.append("steps", { run: "d" }), `${STEPS}\n  - run: d\n`],
  [
    "a new key joins its group",
    "a: 1\nb: 2\n\nc: 3\nd: 4\n",
    (doc) => doc.set("x", 0, { after: "b" }),
    "a: 1\nb: 2\nx: 0\n\nc: 3\nd: 4\n",
  ],
  [
    "a first key goes below the header",
    "#cloud-config\n# why b\nb: 1\n",
    (doc) => doc.set("a", 0, { before: "b" }),
    "#cloud-config\na: 0\n# why b\nb: 1\n",
  ],
  ["a key that exists is not placed", "a: 1\nb: 2\n", (doc) => doc.set("b", 3, { before: "a" }), "a: 1\nb: 3\n"],
  [
    "a loose comment outlasts the last entry",
    "a:\n  # later\n\n  b: 1\n  # c: 2\nd: 1\n",
    (doc) => doc.delete("a.b"),
    "a: {}\n  # later\n  # c: 2\nd: 1\n",
  ],
  [
    "set with another key order",
    "m:\n  a: 1 # A\n  b: 2 # B\n",
    (doc) => doc.set("m", { b: 3, a: 4 }),
    "m:\n  b: 3 # B\n  a: 4 # A\n",
  ],
  [
    "set a node that was changed after toNode",
    "m:\n  a: 1\n  b: 2\n",
    (doc) => {
      const node = toNode({ a: 1, b: 2 });
      node.entries[1].value.value = 3;
      doc.set("m", node);
    },
    "m:\n  a: 1\n  b: 3\n",
  ],
  [
    "update keeps the order unless asked",
    "a: 1\nb: 2\n",
    (doc) => doc.update({ c: 3, b: 2, a: 1 }),
    "a: 1\nb: 2\nc: 3\n",
  ],
  [
    "update places a numbered key",
    "'200': a\n'500': c\ndefault: d\n",
    (doc) => doc.update({ ...doc.toJS(), 404: "b" }, { keyOrder: true }),
    "'200': a\n'404': b\n'500': c\ndefault: d\n",
  ],
  [
    "update moves and changes items",
    "- name: a # A\n  v: 1\n- name: b # B\n  v: 2\n",
    (doc) =>
      doc.update([
        { name: "b", v: 1 },
        { name: "a", v: 2 },
      ]),
    "- name: b # B\n  v: 1\n- name: a # A\n  v: 2\n",
  ],
  [
    "an anchored node at two places",
    "a: 1\nb: 2\n",
    (doc) => doc.set("*", new Scalar(3, { anchor: "n" })),
    "a: &n 3\nb: *n\n",
  ],
  ["the case of booleans", "a: True\nb: False\n", (doc) => doc.set("c", true), "a: True\nb: False\nc: True\n"],
  ["the empty values of siblings", "a:\nb:\n", (doc) => doc.set("c", null), "a:\nb:\nc:\n"],
  [
    "the quotes of a string of the same kind",
    "a: '1'\nb: '2'\nc: \"%x\"\n",
    (doc) => doc.set("d", "%y"),
    "a: '1'\nb: '2'\nc: \"%x\"\nd: \"%y\"\n",
  ],
  [
    "the indent of the nearest list",
    "a:\n- 1\nb:\n- 1\nc:\n  d:\n    - 1\n",
    (doc) => doc.set("c.e", [2]),
    "a:\n- 1\nb:\n- 1\nc:\n  d:\n    - 1\n  e:\n    - 2\n",
  ],
  [
    "move leaves the others in their sections",
    SECTIONS,
    (doc) => doc.move("d", "d", { before: "a" }),
    "d: 4\na: 1\nb: 2\n\n# Section\n\nc: 3\n",
  ],
  [
    "update leaves the others in their sections",
    SECTIONS,
    (doc) => doc.update({ d: 4, a: 1, b: 2, c: 3 }, { keyOrder: true }),
    "d: 4\na: 1\nb: 2\n\n# Section\n\nc: 3\n",
  ],
  [
    "a key after the last of a section",
    SECTIONS,
    (doc) => doc.set("x", 0, { after: "b" }),
    "a: 1\nb: 2\nx: 0\n\n# Section\n\nc: 3\nd: 4\n",
  ],
  [
    "a removed item's comment goes with it",
    "# history\n- uses: acme/checkout@v4\n- run: make\n",
    (doc) => doc.update([{ run: "make" }, { uses: "acme/upload@v4" }]),
    "- run: make\n- uses: acme/upload@v4\n",
  ],
  [
    "update reorders and writes new blocks",
    "f:\n  a: |\n    x\n  b: |\n    z\ns: 1\n",
    (doc) => doc.update({ s: 1, f: { a: { k: "x\n" }, b: { k: "z\n" } } }, { keyOrder: true }),
    "s: 1\nf:\n  a:\n    k: |\n      x\n  b:\n    k: |\n      z\n",
  ],
  [
    "copy respells for JSON",
    '{"a": 1}',
    (doc) => doc.copy("b", "b", { source: parseDocument("b: [0o10, ~, True, .5, 1.0]") }),
    '{"a": 1, "b": [8, null, true, 0.5, 1.0]}',
  ],
  [
    "copy over a commented key",
    "a: 1\n# B\nb: 2 # why\n",
    (doc) => doc.copy("a", "b", { overwrite: true }),
    "a: 1\n# B\nb: 1 # why\n",
  ],
  ["a key before a lone pair", "[b: 1]\n", (doc) => doc.set("[0].a", 0, { before: "b" }), "[{a: 0, b: 1}]\n"],
  [
    "the wrapping of a sibling",
    `a: >-\n  ${words(14)}\n  end\n`,
    (doc) => doc.set("b", words(20)),
    `a: >-\n  ${words(14)}\n  end\nb: ${words(14)}\n  ${words(6)}\n`,
  ],
  [
    "no wrapping in a placeholder",
    `a: ${words(14)}\n  end\n`,
    (doc) => doc.set("b", `x {{ ${words(20)} }}`),
    `a: ${words(14)}\n  end\nb: x {{ ${words(20)} }}\n`,
  ],
  ["the base of a number", "a: 0x1F\n", (doc) => doc.set("a", 255), "a: 0xFF\n"],
  ["the quotes of siblings", 'a: "x"\nb: "z"\n', (doc) => doc.set("c", "w"), 'a: "x"\nb: "z"\nc: "w"\n'],
  ["the brackets of siblings", "- {a: 1}\n", (doc) => doc.append("$", { a: 2 }), "- {a: 1}\n- {a: 2}\n"],
  [
    "the lines of a plain scalar",
    "a: one two\n  three old # c\n",
    (doc) => doc.set("a", "one two three new"),
    "a: one two\n  three new # c\n",
  ],
  [
    "keep the tag of a list",
    "a: !Join\n  - x # c\n  - old\n",
    (doc) => doc.set("a", ["x", "new"], { keepTag: true }),
    "a: !Join\n  - x # c\n  - new\n",
  ],
  ["merge appends lists", "a: [1]\n", (doc) => doc.merge("$", { a: [2] }, { lists: "append" }), "a: [1, 2]\n"],
  ["merge replaces the list at its path", "a: [1]\n", (doc) => doc.merge("a", [2], { lists: "replace" }), "a: [2]\n"],
  [
    "merge by key adds a scalar once",
    "a: [x]\n",
    (doc) => doc.merge("a", ["x", "z"], { lists: { by: "name" } }),
    "a: [x, z]\n",
  ],
  ["merge only what exists", "a: 1\n", (doc) => doc.merge("$", { a: 2, b: 3 }, { create: false }), "a: 2\n"],
  [
    "sort between brackets",
    "{\n  b: 1, # B\n  a: 2 # A\n}\n",
    (doc) => doc.sort("$"),
    "{\n  a: 2, # A\n  b: 1 # B\n}\n",
  ],
  [
    "sort in depth",
    "b:\n  z: 1\n  x: [2, 1]\na: 0\n",
    (doc) => doc.sort("$", { deep: true }),
    "a: 0\nb:\n  x: [2, 1]\n  z: 1\n",
  ],
  ["sort by a comparator", "- 1\n- 3\n- 2\n", (doc) => doc.sort("$", { by: (a, b) => b - a }), "- 3\n- 2\n- 1\n"],
  ["sort beside a dash", "- b: 1\n  # A\n  a: 2\n", (doc) => doc.sort("[0]"), "-\n  # A\n  a: 2\n  b: 1\n"],
  [
    "sort a merge ahead of its anchor",
    "z: &d\n  k: 1 # K\na:\n  <<: *d\n",
    (doc) => doc.sort("$"),
    "a:\n  <<: &d\n    k: 1 # K\nz: *d\n",
  ],
  ["sort with CRLF and no last break", "b: 1\r\n# A\r\na: 2", (doc) => doc.sort("$"), "# A\r\na: 2\r\nb: 1"],
  [
    "move outwards",
    "a:\n  # S\n  s: |\n    x\n  t: 1\n",
    (doc) => doc.move("a.s", "s"),
    "a:\n  t: 1\n# S\ns: |\n  x\n",
  ],
  ["move under a new key", "a:   1 # A\nb: {}\n", (doc) => doc.move("a", "b.c"), "b:\n  c: 1 # A\n"],
  [
    "move between brackets",
    "# A\na: 1 # one\nb: {x: 0}\n",
    (doc) => doc.move("a", "b.a"),
    "b: {x: 0,\n  # A\n  a: 1 # one\n  }\n",
  ],
  ["move among siblings", "a: 1\nb: 2 # B\n", (doc) => doc.move("b", "b", { before: "a" }), "b: 2 # B\na: 1\n"],
  ["move an anchor past its alias", "a: &x 1\nb: *x\nc: {}\n", (doc) => doc.move("a", "c.a"), "b: &x 1\nc:\n  a: *x\n"],
  [
    "copy without the anchor",
    "a: &x\n  k: 1 # K\nb: *x\n",
    (doc) => doc.copy("a", "c"),
    "a: &x\n  k: 1 # K\nb: *x\nc:\n  k: 1 # K\n",
  ],
  [
    "copy into JSON",
    '{"a": 1}\n',
    (doc) => doc.copy("b", "b", { source: parseDocument("b: [x] # c\n") }),
    '{"a": 1, "b": ["x"]}\n',
  ],
  [
    "remove the comment after",
    "a:\n  b: 1\n  # end\nc: 2\n",
    (doc) => doc.setComment("a", { after: null }),
    "a:\n  b: 1\nc: 2\n",
  ],
  [
    "a comment after a list that is not indented",
    "a:\n- 1\nc: 2\n",
    (doc) => doc.setComment("a", { after: "end" }),
    "a:\n- 1\n  # end\nc: 2\n",
  ],
])("%s", (_, text, edit, result, options?) => {
  const doc = parseDocument(text, options);
  edit(doc);
  expect(String(doc)).toBe(result);
});

test.each([
  ["a sibling that is missing", "a: 1\n", (doc) => doc.set("b", 1, { after: "x" }), "path-not-found"],
  ["a key beside its dotted twin", ".base:\n  image: a\n", (doc) => doc.set(".base.image", "b"), "bad-edit"],
  [
    "a value that does not fit the tag",
    "a: !!int 1\n",
    (doc) => doc.set("a", "x", { keepTag: true }),
    "bad-tagged-value",
  ],
  ["a move into itself", "a:\n  b: 1\n", (doc) => doc.move("a", "a.c"), "bad-edit"],
  [
    "a patch that would uncover a merged key",
    "d: &d {x: 1}\nw: {<<: *d, x: 2}\n",
    (doc) => doc.patch([{ op: "remove", path: "/w/x" }]),
    "inherited-key",
  ],
  ["an alias moved into its own anchor", "a: &x {k: 1}\nb: *x\n", (doc) => doc.move("b", "a.b"), "anchor-in-use"],
  ["a move of nothing", "a: 1\n", (doc) => doc.move("x", "b"), "path-not-found"],
  ["a move to a pattern", "a: 1\n", (doc) => doc.move("a", "*.b"), "bad-path"],
  ["a sort past a second anchor of one name", "c: &x 1\nb: *x\na: &x 2\n", (doc) => doc.sort("$"), "anchor-in-use"],
  ["a sort of mappings by nothing", "- a: 1\n- a: 0\n", (doc) => doc.sort("$"), "bad-edit"],
  [
    "a copy that another schema reads differently",
    "a: 1\n",
    (doc) => doc.copy("b", "b", { source: parseDocument("b: yes", { schema: "yaml-1.1" }) }),
    "bad-edit",
  ],
  [
    "a patch whose last test fails",
    "a: 1\n",
    (doc) =>
      doc.patch([
        { op: "remove", path: "/a" },
        { op: "test", path: "", value: 1 },
      ]),
    "bad-edit",
  ],
])("refuses %s, and changes nothing", (_, text, edit, code) => {
  const doc = parseDocument(text);
  expect(thrownBy(() => edit(doc)).code).toBe(code);
  expect(String(doc)).toBe(text);
});

test.each([
  ["a:\n  b: 1\n  # end\nc: 2\n", "a", { after: "end" }],
  ["a: {} # none\n  # cpu: 1\n", "a", { inline: "none", after: "cpu: 1" }],
  ["a:\n  b: 1\n# why c\nc: 2\n", "a", {}],
])("the comments of %j at %s", (text, path, comments) => {
  expect(parseDocument(text).comment(path)).toEqual(comments);
});

test.each([
  ["", []],
  ["/", [""]],
  ["/p/~1a/0/name", ["p", "/a", 0, "name"]],
  ["/~01/01", ["~1", "01"]],
])("the pointer %j", (pointer, keys) => {
  expect(Path.fromPointer(pointer).keys).toEqual(keys);
  expect(Path.from(keys).toPointer()).toBe(pointer);
});

test.each([() => Path.fromPointer("a"), () => Path.fromPointer("/~2"), () => Path.parse("a[*]").toPointer()])(
  "%s is a bad path",
  (run) => {
    expect(thrownBy(run).code).toBe("bad-path");
  },
);

test("a patch finds the end of a long list between its edits", () => {
  const doc = parseDocument(`list:\n${"- some item\n".repeat(1000)}`);
  doc.patch([1, 2].map((value) => ({ op: "add", path: "/list/-", value })));
  expect(load(String(doc)).list.slice(999)).toEqual(["some item", 1, 2]);
});

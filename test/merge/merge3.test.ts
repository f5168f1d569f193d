import { describe, expect, test } from "vitest";
import { loadAll, merge3, parseDocument, parseDocuments, YamlError } from "../../src/index.js";
import { keeping } from "../support/markers.js";

const object = (kind, name, rest = "") => `kind: ${kind}\nmetadata:\n  name: ${name}\n${rest}`;
const between = (ours, theirs) => `<<<<<<< ours\n${ours}=======\n${theirs}>>>>>>> theirs\n`;

describe("clean merges", () => {
  test.each([
    [
      "a step that is given a name",
      "- uses: a\n  with: {v: 1}\n- name: b\n",
      "- uses: a\n  name: x\n  with: {v: 1}\n- name: b\n",
      "- uses: a\n  with: {v: 2}\n- name: b\n",
      "- uses: a\n  name: x\n  with: {v: 2}\n- name: b\n",
    ],
    ["neighbouring lines", "a: 1\nb: 1\n", "a: 2 # raised\nb: 1\n", "a: 1\nb: 0x2\n", "a: 2 # raised\nb: 0x2\n"],
    [
      "both add a key",
      "env:\n  A: 1\n",
      "env:\n  A: 1\n  B: 2\n",
      "env:\n  A: 1\n  # new\n  C: 3\n",
      "env:\n  A: 1\n  B: 2\n  # new\n  C: 3\n",
    ],
    [
      "both add the same key far apart",
      "a: 1\nb: 1\nc: 1\n",
      "x: 1\na: 1\nb: 1\nc: 1\n",
      "a: 1\nb: 1\nc: 1\nx: 0x1\n",
      "x: 1\na: 1\nb: 1\nc: 1\n",
    ],
    ["a value and its comment", "a: 1 # old\n", "a: 2 # old\n", "a: 1 # new\n", "a: 2 # new\n"],
    ["a value and the comment above it", "# old\na: 1\n", "# old\na: 2\n", "# new\na: 1\n", "# new\na: 2\n"],
    ["a value and its spelling", "a: x\n", "a: 'x'\n", "a: y\n", "a: y\n"],
    [
      "a new use of an anchor",
      "a: &n 1\nb: 1\n",
      "a: &n 1\nb: 1\nc: *n\n",
      "a: &n 2\nb: 1\n",
      "a: &n 2\nb: 1\nc: *n\n",
    ],
    ["a deleted use of an anchor", "a: &n 1\nb: *n\n", "a: &n 1\n", "a: &n 2\nb: *n\n", "a: &n 2\n"],
    [
      "an anchor and a key beside its merge",
      "a: &n {x: 1}\nb: {<<: *n}\n",
      "a: &n {x: 2}\nb: {<<: *n}\n",
      "a: &n {x: 1}\nb: {<<: *n, z: 1}\n",
      "a: &n {x: 2}\nb: {<<: *n, z: 1}\n",
    ],
    [
      "ours reindents",
      "a:\n  b: 1\n  c: 1\n",
      "a:\n    b: 1\n    c: 1\n",
      "a:\n  b: 1\n  c: 2\n",
      "a:\n    b: 1\n    c: 2\n",
    ],
    [
      "theirs reindents",
      "a:\n  b: 1\n",
      "a:\n  b: 1\n  c:\n    d: |\n      x\n",
      "a:\n    b: 1\n",
      "a:\n    b: 1\n    c:\n        d: |\n          x\n",
    ],
    [
      "one side indents its lists",
      "l:\n- a\n",
      "l:\n  - a\n",
      "l:\n- a\n- b\nm:\n- c\n",
      "l:\n  - a\n  - b\nm:\n  - c\n",
    ],
    [
      "one side sorts",
      "d: 1\n# of b\nb: 1\na: 1\n",
      "a: 1\n# of b\nb: 1\nd: 1\n",
      "d: 2\n# of b\nb: 1\na: 1\nc: 1\n",
      "a: 1\n# of b\nb: 1\nc: 1\nd: 2\n",
    ],
    [
      "one side moves an item",
      "- name: a\n  v: 1\n- name: b\n",
      "- name: b\n- name: a\n  v: 1\n",
      "- name: a\n  v: 2\n- name: b\n",
      "- name: b\n- name: a\n  v: 2\n",
    ],
    [
      "lines of a script",
      "run: |\n  a\n  b\n  c\n  d\nx: 1\n",
      "run: |\n  A\n  b\n  c\n  d\nx: 2\n",
      "run: |\n  a\n  b\n  c\n  D\nx: 1\n",
      "run: |\n  A\n  b\n  c\n  D\nx: 2\n",
    ],
    [
      "a script that one side reindents",
      "r: |\n  a\n  b\n",
      "r: |\n    a\n    b\n",
      "r: |\n  a\n  B\n",
      "r: |\n    a\n    B\n",
    ],
    [
      "an empty line after a block that keeps them",
      "a: 1\n",
      "a: 1\nb: |+\n  x\n",
      "a: 1\n\nc: 1\n",
      "a: 1\nb: |+\n  x\nc: 1\n",
    ],
    [
      "a comment that a new block would take in",
      "a: 1\n    # c\n",
      "a: |\n  x\n",
      "a: 1\n    # c\nb: 1\n",
      "a: |\n  x\nb: 1\n",
    ],
    ["within brackets", "l: [A=1]\n", "l: [A=1, C=1]\n", "l: [Z=1, A=2]\n", "l: [Z=1, A=2, C=1]\n"],
    [
      "scalars that git would merge",
      "l:\n- a\n- b\n- c\nx: 1\n",
      "l:\n- A\n- b\n- c\nx: 2\n",
      "l:\n- a\n- b\n- C\nx: 1\n",
      "l:\n- A\n- b\n- C\nx: 2\n",
    ],
    [
      "two records with no name",
      "- port: 1\n  a: 1\n- port: 2\n  a: 2\n",
      "- port: 1\n  a: 3\n- port: 2\n  a: 2\n",
      "- port: 1\n  a: 1\n- port: 4\n  a: 2\n",
      "- port: 1\n  a: 3\n- port: 4\n  a: 2\n",
    ],
    [
      "a key that tells the items apart",
      "- {port: 1, a: 1}\n- {port: 2, a: 1}\n",
      "- {port: 1, a: 2}\n- {port: 2, a: 1}\n",
      "- {port: 1, a: 1, b: 1}\n- {port: 2, a: 1}\n",
      "- {port: 1, a: 2, b: 1}\n- {port: 2, a: 1}\n",
    ],
    [
      "a comment in a record with no name",
      "- a: 1\n  b: 1\n  c: 1\n",
      "- a: 2\n  b: 1\n  c: 1\n",
      "- a: 1\n  b: 1\n  c: 1 # why\n",
      "- a: 2\n  b: 1\n  c: 1 # why\n",
    ],
    [
      "an item before one that is replaced",
      "- name: a\n",
      "- name: b\n",
      "- name: n\n- name: a\n",
      "- name: n\n- name: b\n",
    ],
    [
      "both add a named item",
      "- name: A\n",
      "- name: A\n- name: B\n",
      "- name: A\n- name: C\n",
      "- name: A\n- name: B\n- name: C\n",
    ],
    [
      "JSON",
      '{\n  "a": 1\n}\n',
      '{\n  "a": 1,\n  "b": 2\n}\n',
      '{\n  "a": 1,\n  "c": 3\n}\n',
      '{\n  "a": 1,\n  "b": 2,\n  "c": 3\n}\n',
    ],
    ["brackets become a block", "l: [a]\n", "l:\n  - a\n", "l: [a, b]\n", "l:\n  - a\n  - b\n"],
    ["a block becomes brackets", "l:\n- a\n", "l: [a]\n", "l:\n- a\n- b\n", "l: [a, b]\n"],
    ["both fill an empty mapping", "m: {}\n", "m:\n  a: 1\n", "m:\n  b: 2\n", "m:\n  a: 1\n  b: 2\n"],
    ["both fill an empty value", "m:\n", "m:\n- id: a\n", "m:\n- id: b\n", "m:\n- id: a\n- id: b\n"],
    ["both fill an empty file", "", "a: 1\n", "b: 2\n", "a: 1\nb: 2\n"],
    ["each deletes half", "m:\n  a: 1\n  b: 2\n", "m:\n  a: 1\n", "m:\n  b: 2\n", "m: {}\n"],
    ["a delete against a change of layout", "a: [1]\nb: 1\n", "b: 1\n", "a:\n- 1\nb: 2\n", "b: 2\n"],
    ["the first key beside a dash", "- a: 1\n  id: 1\n", "- id: 1\n", "- a: 1\n  id: 1\n  b: 2\n", "- id: 1\n  b: 2\n"],
    [
      "a commented example below a changed value",
      "l: {}\n  # cpu: 1\nb: 1\n",
      "l: {cpu: 2}\n  # cpu: 1\nb: 1\n",
      "l: {}\n  # cpu: 3\nb: 1\n",
      "l: {cpu: 2}\n  # cpu: 3\nb: 1\n",
    ],
    ["a header stays first", "a: 1\n", "z: 1\na: 1\n", "#cloud-config\na: 1\n", "#cloud-config\nz: 1\na: 1\n"],
    [
      "both add under one heading",
      "# env\na: 1\n",
      "# env\nx: 1\na: 1\n",
      "# env\ny: 1\na: 1\n",
      "# env\nx: 1\ny: 1\na: 1\n",
    ],
    [
      "a renamed key that git would merge",
      "a:\n  x: 1\n  y: 1\n  z: 1\n",
      "b:\n  x: 1\n  y: 1\n  z: 1\n",
      "a:\n  x: 1\n  y: 1\n  z: 2\n",
      "b:\n  x: 1\n  y: 1\n  z: 2\n",
    ],
    [
      "both add a document",
      object("A", "a"),
      `${object("A", "a")}---\n${object("B", "b")}`,
      `${object("A", "a")}---\n${object("C", "c")}`,
      `${object("A", "a")}---\n${object("B", "b")}---\n${object("C", "c")}`,
    ],
    [
      "documents that change places",
      `${object("A", "a", "v: 1\n")}---\n${object("B", "b")}`,
      `${object("B", "b")}---\n${object("A", "a", "v: 1\n")}`,
      `${object("A", "a", "v: 2\n")}---\n${object("B", "b")}`,
      `${object("B", "b")}---\n${object("A", "a", "v: 2\n")}`,
    ],
    [
      "CRLF and a byte order mark",
      "\ufeffa: 1\r\nb: 1\r\n",
      "\ufeffa: 2\r\nb: 1\r\n",
      "\ufeffa: 1\r\nb: 2\r\n",
      "\ufeffa: 2\r\nb: 2\r\n",
    ],
    ["one side changes the line ends", "a: 1\r\nb: 1\r\n", "a: 2\r\nb: 1\r\n", "a: 1\nb: 2\n", "a: 2\nb: 2\n"],
    ["mixed line ends", "a: 1\nb: 1\nc: 1\r\n", "a: 2\nb: 1\nc: 1\r\n", "a: 1\nb: 2\nc: 1\r\n", "a: 2\nb: 2\nc: 1\r\n"],
    ["no last line break", "a: 1\nb: 1", "a: 2\nb: 1", "a: 1\nb: 2", "a: 2\nb: 2"],
    [
      "an example that one side fills in",
      "a: 1\n# b: 2\nc: 3\n",
      "a: 1\nb: 5\nc: 3\n",
      "a: 1\n# b: 2\nn: 1\nc: 3\n",
      "a: 1\nb: 5\nn: 1\nc: 3\n",
    ],
    [
      "the explanation of that example",
      "a: 1\n## Class\n# class: x\n## Size\nsize: 8\n",
      "a: 1\n## Class\nclass: y\n## Size\nsize: 8\n",
      "a: 1\n## The class\n# class: x\n## The size\nsize: 8\n",
      "a: 1\n## The class\nclass: y\n## The size\nsize: 8\n",
    ],
    [
      "documents that gain a namespace",
      `${object("A", "a")}---\n${object("B", "b")}`,
      `${object("A", "a", "  namespace: p\n")}---\n${object("B", "b", "  namespace: p\n")}`,
      `${object("A", "a")}---\n${object("B", "b", "v: 1\n")}`,
      `${object("A", "a", "  namespace: p\n")}---\n${object("B", "b", "  namespace: p\nv: 1\n")}`,
    ],
    ["only comments", "# a\n\n# b\n", "# A\n\n# b\n", "# a\n\n# B\n", "# A\n\n# B\n"],
  ])("%s", (_, base, ours, theirs, text) => {
    expect(merge3(base, ours, theirs)).toEqual({ text, conflicts: [] });
  });
});

describe("conflicts", () => {
  test.each([
    [
      "one key, two values",
      "a: 1\nb: 1\n",
      "a: 2\nb: 1\n",
      "a: 3\nb: 2\n",
      ["$.a"],
      `${between("a: 2\n", "a: 3\n")}b: 2\n`,
    ],
    [
      "neighbours stay apart",
      "a: 1\nb: 1\n",
      "a: 2\nb: 2\n",
      "a: 3\nb: 3\n",
      ["$.a", "$.b"],
      between("a: 2\n", "a: 3\n") + between("b: 2\n", "b: 3\n"),
    ],
    [
      "a key added twice",
      "a: 1\nb: 1\n",
      "x: 1\na: 1\nb: 1\n",
      "a: 1\nb: 1\nx: 2\n",
      ["$.x"],
      `${between("x: 1\n", "x: 2\n")}a: 1\nb: 1\n`,
    ],
    [
      "a named item added twice",
      "- name: a\n",
      "- {name: x, v: 1}\n- name: a\n",
      "- name: a\n- {name: x, v: 2}\n",
      ["$[0]"],
    ],
    [
      "a delete against a change",
      "# why\na:\n  x: 1\nb: 1\n",
      "b: 1\n",
      "# why\na:\n  x: 2\nb: 1\n",
      ["$.a"],
      `${between("", "# why\na:\n  x: 2\n")}b: 1\n`,
    ],
    ["a delete against a new comment", "a: 1\nb: 1\n", "b: 1\n", "a: 1 # keep\nb: 1\n", ["$.a"]],
    ["the only key", "m:\n  a: 1\n", "m: {}\n", "m:\n  a: 2\n", ["$.m.a"], between("m: {}\n", "m:\n  a: 2\n")],
    [
      "beside a dash",
      "- a: 1\n  id: 1\n",
      "- a: 2\n  id: 1\n",
      "- a: 3\n  id: 1\n  b: 2\n",
      ["$[0].a"],
      `${between("- a: 2\n", "- a: 3\n")}  id: 1\n  b: 2\n`,
    ],
    [
      "within brackets",
      "m: {a: 1, b: 1}\n",
      "m: {a: 2, b: 1}\n",
      "m: {a: 3, b: 2}\n",
      ["$.m.a"],
      between("m: {a: 2, b: 2}\n", "m: {a: 3, b: 2}\n"),
    ],
    [
      "one line of a script",
      "r: |\n  a\n  b\n",
      "r: |\n  A\n  b\n",
      "r: |\n  X\n  b\n",
      ["$.r"],
      between("r: |\n  A\n  b\n", "r: |\n  X\n  b\n"),
    ],
    ["a version and its zero", "v: 3.1\nb: 1\n", "v: 3.10\nb: 1\n", "v: 3.9\nb: 2\n", ["$.v"]],
    [
      "two new names for a key",
      "db:\n  host: a\n",
      "database:\n  host: a\n",
      "pg:\n  host: a\n",
      ["$.db"],
      `${between("database:\n", "pg:\n")}  host: a\n`,
    ],
    [
      "two new names for a document",
      `${object("A", "a")}---\nx: 1\n`,
      `${object("A", "b")}---\nx: 1\n`,
      `${object("A", "c")}---\nx: 1\n`,
      ["$"],
    ],
    [
      "two items in the place of one",
      "- a\n- {name: d, run: d}\n",
      "- a\n- {name: s, run: s}\n",
      "- a\n- {name: r, run: r}\n",
      ["$"],
    ],
    ["a command of two halves", "c: [ls, /var/a]\n", "c: [ls, /data]\n", "c: [rm, /var/a]\n", ["$.c"]],
    [
      "a split list that gets an item",
      "ci:\n- name: a\n- name: b\n  run: b\n",
      "ci:\n- name: a\ncd:\n- name: b\n  run: b\n",
      "ci:\n- name: a\n- name: b\n  run: b\n- name: c\n",
      ["$"],
    ],
    [
      "a key whose name has gone to a new entry",
      "db:\n  image: pg\n  port: 1\nz: 1\n",
      "db:\n  image: my\nold:\n  image: pg\n  port: 1\nz: 1\n",
      "db:\n  image: pg\n  port: 1\n  command: pg\nz: 1\n",
      ["$"],
    ],
    ["a tuple", "a: [1, 2]\n", "a: [2, 0]\n", "a: [0, 1]\n", ["$.a"]],
    ["a tagged list", "a: !If [{id: 1}]\n", "a: !If [{id: 1}, {id: 2}]\n", "a: !If [{id: 3}, {id: 1}]\n", ["$.a"]],
    [
      "both extend a script",
      "- make\n",
      "- make\n- cd docs\n",
      "- make\n- rm -r out\n",
      ["$"],
      `- make\n${between("- cd docs\n", "- rm -r out\n")}`,
    ],
    ["two values of a flag", "- --a\n", "- --a\n- --level=debug\n", "- --a\n- --level=warn\n", ["$"]],
    [
      "a replaced item",
      "- name: A\n  a: 1\n  v: x\n",
      "- name: B\n  a: 1\n  v: x\n",
      "- name: A\n  a: 1\n  v: y\n",
      ["$[0]"],
    ],
    [
      "keys that pair the items in two ways",
      "- {tool: npm, dir: /}\n",
      "- {tool: pip, dir: /}\n- {tool: npm, dir: /web}\n",
      "- {tool: npm, dir: /, skip: [a]}\n",
      ["$"],
    ],
    [
      "a port added twice, far apart",
      "- port: 80\n  to: 1\n",
      "- port: 443\n  to: 2\n- port: 80\n  to: 1\n",
      "- port: 80\n  to: 1\n- port: 443\n  to: 3\n",
      ["$"],
    ],
    [
      "a resource added twice to a List",
      "- id: 1\n",
      "- {kind: A, metadata: {name: a}, v: 1}\n- id: 1\n",
      "- id: 1\n- {kind: A, metadata: {name: a}, v: 2}\n",
      ["$[0]"],
    ],
    [
      "a replaced document",
      object("A", "a", "w: 1\nv: 1\n"),
      object("B", "b", "w: 1\nv: 1\n"),
      object("A", "a", "w: 1\nv: 2\n"),
      ["$"],
    ],
    [
      "a new item whose neighbours change places",
      "[id: a, id: b]\n",
      "[id: a, id: n, id: b]\n",
      "[id: b, id: a]\n",
      ["$"],
    ],
    ["a renamed key against its deletion", "a: {x: 1}\nz: 1\n", "b: {x: 1}\nz: 1\n", "z: 1\n", ["$.a"]],
    ["a mode and its zero", "mode: 755\n", "mode: 0755\n", "mode: 750\n", ["$.mode"]],
    [
      "a change to one use of a new anchor",
      "a: {cpu: 1}\nb: {cpu: 1}\n",
      "a: &r {cpu: 1}\nb: *r\n",
      "a: {cpu: 2}\nb: {cpu: 1}\n",
      ["$.b"],
      `a: &r {cpu: 2}\n${between("b: *r\n", "b: {cpu: 1}\n")}`,
    ],
    ["a change to a value that the other side copies by an alias", "a: 1\n", "a: &n 1\nb: *n\n", "a: 2\n", ["$.b"]],
    [
      "a change to an anchor whose alias is written out",
      "a: &n 1\nb: *n\n",
      "a: &n 1\nb: 1\n",
      "a: &n 2\nb: *n\n",
      ["$.b"],
    ],
    ["one variable, two values", "- A=1\n", "- A=1\n- C=1\n", "- A=1\n- C=2\n", ["$[1]"]],
    ["two new commands", "command: []\n", "command: [sh, a]\n", "command: [node, b]\n", ["$.command"]],
    ["a tag against a value", "a: x\n", "a: !Ref x\n", "a: y\n", ["$.a"]],
    [
      "one comment, two wordings",
      "# a\nk: 1\n",
      "# b\nk: 1\n",
      "# c\nk: 2\n",
      ["$.k"],
      `${between("# b\n", "# c\n")}k: 2\n`,
    ],
    ["two orders of a list", "[a, b, c]\n", "[b, a, c]\n", "[a, c, b]\n", ["$"]],
    [
      "an alias whose anchor is gone",
      "a: &n 1\nb: 1\nc: 1\n",
      "a: 1\nb: 1\nc: 1\n",
      "a: &n 1\nb: 1\nc: *n\n",
      ["$.a", "$.c"],
      `${between("a: 1\n", "a: &n 1\n")}b: 1\n${between("c: 1\n", "c: *n\n")}`,
    ],
    [
      "a merge of an entry that is gone",
      "a: &n {x: 1}\nb: 1\n",
      "b: 1\n",
      "a: &n {x: 1}\nb: 1\nc:\n  <<: *n\n",
      ["$.a", "$.c"],
    ],
    [
      "an anchor that would capture an alias",
      "a: 1\nb: 1\nc: 1\nd: 1\ne: 1\n",
      "a: &n 1\nb: 1\nc: 1\nd: 1\ne: *n\n",
      "a: 1\nb: 1\nc: &n 2\nd: 1\ne: 1\n",
      ["$.a", "$.c", "$.e"],
    ],
    [
      "a deleted document against a change",
      `${object("A", "a")}---\n${object("B", "b")}`,
      object("A", "a"),
      `${object("A", "a")}---\n${object("B", "b", "v: 1\n")}`,
      ["$"],
    ],
    ["an emptied file against a change", "a: 1\n", "", "a: 2\n", ["$"], between("", "a: 2\n")],
  ])("%s", (_, base, ours, theirs, paths, text) => {
    const merged = merge3(base, ours, theirs);
    expect(merged.conflicts.map(({ path }) => String(path))).toEqual(paths);
    expect(merge3(base, theirs, ours).conflicts.map(({ path }) => String(path))).toEqual(paths);
    if (text !== undefined) expect(merged.text).toBe(text);
    for (const side of ["ours", "theirs"]) expect(() => loadAll(keeping(merged.text, side))).not.toThrow();
  });

  test("each side is a node of the text that was given", () => {
    const { conflicts, text } = merge3(
      "id: 0\r\n---\r\nid: 1\r\na: 1\r\n",
      "id: 0\r\n---\r\nid: 1\r\n\r\na: 2\r\n",
      "id: 0\r\n---\r\nid: 1\r\na: 3\r\n",
      { markerSize: 3, oursLabel: "HEAD", theirsLabel: "a\nb" },
    );
    const [{ document, base, ours, theirs }] = conflicts;
    expect([document, base.value, ours.value, theirs.value, ours.line, ours.start]).toEqual([1, 1, 2, 3, 5, 24]);
    expect(text).toBe("id: 0\r\n---\r\nid: 1\r\n\r\n<<< HEAD\r\na: 2\r\n===\r\na: 3\r\n>>> a b\r\n");
  });
});

describe("input", () => {
  test("may be bytes, a document or documents", () => {
    expect(
      merge3(Buffer.from("a: 1\nb: 1\n"), parseDocument("a: 2\nb: 1\n"), parseDocuments("a: 1\nb: 2\n")).text,
    ).toBe("a: 2\nb: 2\n");
  });

  test("listKeys names the key of a list's items", () => {
    const texts = ["- {port: 1, v: a}\n", "- {port: 1, v: b}\n", "- {port: 1, v: a, w: 1}\n"];
    expect(merge3(...texts).conflicts).toHaveLength(1);
    expect(merge3(...texts, { listKeys: ["port"] }).text).toBe("- {port: 1, v: b, w: 1}\n");
  });

  test("must be valid, and options that would lose text are refused", () => {
    expect(() => merge3("a: 1\n", "a: [\n", "a: 1\n")).toThrow(YamlError);
    for (const options of [{ firstDocument: true }, { frontMatter: true }, { markerSize: 0 }])
      expect(() => merge3("", "", "", options)).toThrow(TypeError);
  });
});

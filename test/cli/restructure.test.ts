import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "../support/cli.js";

const contentsOf = (cwd) =>
  Object.fromEntries(
    readdirSync(cwd, { recursive: true })
      .filter((name) => statSync(join(cwd, name)).isFile())
      .map((name) => [name, readFileSync(join(cwd, name), "utf8")]),
  );
const FILES = {
  "p.json": '[{"op":"add","path":"/b","value":2}]',
  "one.yaml": "l: [x]\n",
  "two.yaml": "b: 2\n",
  "p.yaml": "[{op: add, path: /b, value: {mode: 0644, v: [1.10]}}]",
};

test.each([
  ["note: old\n", ["set", "note", "!urgent"], "note: '!urgent'\n"],
  ["note: old\n", ["set", "note", "&abc"], "note: '&abc'\n"],
  ["a: 1\n", ["set", "note", "one\ntwo"], "a: 1\nnote: |-\n  one\n  two\n"],
  ["a: 1\n", ["set", "a", " padded "], "a: ' padded '\n"],
  ["a: 1\n", ["set", "a", ">5"], "a: '>5'\n"],
  ["a: 1\n", ["set", "a", "-"], "a: '-'\n"],
  ["a: 1\n", ["set", "a", "--- x"], "a: '--- x'\n"],
  ["a: 1\n", ["set", "a", "! x"], "a: '! x'\n"],
  ["a: 1\n", ["set", "-y", "a", "!GetAZs"], "a: !GetAZs\n"],
  ["enabled: yes\n", ["set", "enabled", "false"], "enabled: false\n"],
  ["enabled: yes\n", ["set", "enabled", "no"], "enabled: no\n"],
  ["answer: 'yes'\n", ["set", "answer", "false"], "answer: 'false'\n"],
  ["a: 1\nc: 1\n", ["set", "b", "1", "--after", "a"], "a: 1\nb: 1\nc: 1\n"],
  ["l: [a]\n", ["append", "l", "b"], "l: [a, b]\n"],
  ["# why\na: 1\n", ["rename", "a", "b"], "# why\nb: 1\n"],
  ["a: 1 # why\nm:\n  b: 1\n", ["move", "a", "m.a", "--before", "b"], "m:\n  a: 1 # why\n  b: 1\n"],
  ["b: 1\na:\n  d: 1\n  c: 1\n", ["sort", ".", "--deep"], "a:\n  c: 1\n  d: 1\nb: 1\n"],
  ["- n: b\n- n: a\n", ["sort", ".", "--by", "n"], "- n: a\n- n: b\n"],
  ["a: 1\n", ["patch", "p.yaml"], "a: 1\nb:\n  mode: 0644\n  v:\n  - 1.10\n"],
  ['l: ["3.9"]\n', ["append", "l", "3.10"], 'l: ["3.9", "3.10"]\n'],
  ["l: [1.5]\n", ["append", "l", "1.50"], "l: [1.5, 1.50]\n"],
  ["a: !Sub x\n", ["set", "a", "z", "--keep-tag"], "a: !Sub z\n"],
  ["a: 1\nb: 2\n", ["move", "b", "b", "--before", "a"], "b: 2\na: 1\n"],
  ["a: 1\n", ["patch", "p.json"], "a: 1\nb: 2\n"],
  ["l: [a]\n", ["merge", ".", "one.yaml", "--with", "two.yaml", "--lists", "append"], "l: [a, x]\nb: 2\n"],
  ["a: 1\nb: 1\nc: 1\n", ["set", "a", "2", "--and", "delete", "b"], "a: 2\nc: 1\n"],
  ["k: 1\n---\nk: 2\n", ["set", "k", "3", "--and", "set", "v", "1", "--where", "k == 1"], "k: 3\nv: 1\n---\nk: 2\n"],
  [
    "k: 1\n---\nk: 2\n",
    ["set", "a", "1", "--where", "k == 1", "--and", "set", "b", "1", "--where", "k == 2"],
    "k: 1\na: 1\n---\nk: 2\nb: 1\n",
  ],
  ["kind: Service\n---\nkind: Secret\n", ["delete", "$", "--where", "kind=='Secret'"], "kind: Service\n"],
  ["# Licence\n\nk: 1\n---\nk: 2\n", ["delete", ".", "--where", "k == 1"], "# Licence\n\n---\nk: 2\n"],
  ...[
    ["k: 1\n\n# Two\n# too\n---\nk: 2\n", "# Two\n# too\n---\nk: 2\n"],
    ["k: 0\r\n---\r\nk: 1\r\n\r\n# Two\r\n---\r\nk: 2\r\n", "k: 0\r\n# Two\r\n---\r\nk: 2\r\n"],
    ["k: 1\n\n# One\n---\nk: 1\n\n# Two\n---\nk: 2\n", "# Two\n---\nk: 2\n"],
    ["k: 1\ns: |+\n  a\n\n# Two\n---\nk: 2\n", "# Two\n---\nk: 2\n"],
    ["|\ntext\n---\nk: 1\n\n# Two\n---\nk: 2\n", "|\ntext\n...\n# Two\n---\nk: 2\n"],
    ["k: 1\n# old: 1\n---\nk: 2\n", "---\nk: 2\n"],
    ["k: 1\n\n# old: 1\n\n---\nk: 2\n", "---\nk: 2\n"],
    ["k: 1\ns: |\n  a\n\n  # text\n---\nk: 2\n", "---\nk: 2\n"],
    ["k: 0\n---\nk: 1\n\n# old: 1\n", "k: 0\n"],
  ].map(([input, output]) => [input, ["delete", ".", "--where", "k == 1"], output]),
  ["k: 0\n---\nk: 1\n...\nk: 2\n", ["delete", ".", "--where", "k == 1"], "k: 0\n---\nk: 2\n"],
  ["---\na: 1\n---\n# Title\n", ["set", "a", "2", "--front-matter"], "---\na: 2\n---\n# Title\n"],
  ["Text\n", ["set", "a", "2", "--front-matter"], "---\na: 2\n---\nText\n"],
  ["---\na:   1\n---\nb:   2\n", ["fmt", "--front-matter"], "---\na: 1\n---\nb:   2\n"],
  ["---\na: 1\n---\n: [\n", ["get", "a", "--front-matter"], "1\n"],
  ["a: 1\n", ["set", "a", "2", "--diff"], "--- a/<stdin>\n+++ b/<stdin>\n@@ -1 +1 @@\n-a: 1\n+a: 2\n"],
  ["a: 1\n", ["get", "."], "a: 1\n"],
  ["l: [{a: 1}, {a: 2}]\n", ["get", ".l[].a"], "1\n2\n"],
  ["[x, y]\n", ["get", ".[1]"], "y\n"],
  ["m: {a: 1, b: 2}\n", ["get", "m", "--keys"], "a\nb\n"],
  ["m: {a: 1, b: 2}\n", ["get", "m", "--keys", "--json"], '["a","b"]\n'],
  ["a: [a, b, c]\nb: 😀é\nc:\n", ["get", "*", "--length"], "3\n2\n0\n"],
  ["a: {x: 1}\nb c: [{x: 2}]\n", ["get", "..x", "--paths"], "$.a.x\n$['b c'][0].x\n"],
])("%j with %j", (input, args, stdout) => {
  expect(run(args, { input, cwd: folderWith(FILES) })).toEqual({ status: 0, stdout, stderr: "" });
});

test.each([
  ["note: old\n", ["set", "note", "Fix: the door"], 2, /a mapping.*--string/],
  ["note: old\n", ["set", "note", "!Ref x"], 2, /a tag.*--string/],
  ["note: old\n", ["set", "note", "&a x"], 2, /an anchor.*--string/],
  ["a: !Sub x\n", ["set", "a", "z"], 1, /"!Sub".*--keep-tag.*--no-keep-tag/s],
  ["a: 1\nb: {c: 2}\n", ["move", "a", "b"], 1, /\$\.b has a value.*--force/s],
  ["+++\na = 1\n+++\n", ["set", "a", "2", "--front-matter"], 1, /1:1: this front matter is TOML/],
  ["a: 1\n", ["get", "one.yaml"], 1, /also the name of a file/],
  ["a: 1\n", ["get", ".a | keys"], 2, /no pipes.*--keys/],
  ["a: 1\n", ["get", "a", "--keys"], 1, /1:4: this is a scalar/],
  ["a: 1\n", ["set", "b", "1", "--no-create"], 1, /nothing matches b/],
  ["a: 1\n", ["set", "a", "1", "--and", "get", "a"], 2, /another edit/],
  ["a: 1\n", ["patch", "two.yaml"], 2, /list of operations/],
])("%j with %j has something to say", (input, args, status, says) => {
  expect(run(args, { input, cwd: folderWith(FILES) })).toMatchObject({ status, stderr: expect.stringMatching(says) });
});

describe("files", () => {
  const files = { "d/f.yaml": "a: 1\nb: 1\n", "d/g.yaml": "a: 1\nb: [1]\n", "d/skip/h.yaml": "a: 1\n" };

  test.each([
    [["set", "-i", "a", "2", "b", "3", "d/f.yaml"]],
    [["set", "-i", "a", "2", "--and", "delete", "gone", "d"]],
    [["set", "-i", "a", "2", "--and", "append", "b", "2", "d/g.yaml", "d/f.yaml"]],
    [["set", "a", "2", "--and", "delete", "gone", "d"]],
  ])("%j changes and prints nothing", (args) => {
    const cwd = folderWith(files);
    expect(run(args, { cwd })).toMatchObject({ status: 1, stdout: "" });
    expect(contentsOf(cwd)).toEqual(files);
  });

  test("a folder is edited, and a file that is reached twice is edited once", () => {
    const cwd = folderWith(files);
    expect(run(["append", "-i", "l", "x", "--exclude", "skip", "d", "d/f.yaml"], { cwd }).status).toBe(0);
    expect(run(["get", "l", "--length", "d"], { cwd }).stdout).toBe("1\n1\n");
  });

  test.skipIf(spawnSync("git", ["--version"]).error)("git applies what --diff shows", () => {
    const cwd = folderWith({ "a b.yaml": "a:   1\r\nb: 2\r\n", "c.yaml": "c:   1" });
    const { status, stdout } = run(["fmt", "--check", "--diff", "."], { cwd });
    expect([status, spawnSync("git", ["apply"], { cwd, input: stdout }).status]).toEqual([1, 0]);
    expect(contentsOf(cwd)).toEqual({ "a b.yaml": "a: 1\r\nb: 2\r\n", "c.yaml": "c: 1\n" });
  });
});

describe("split", () => {
  const named = (name) => `kind: Pod\nmetadata: {name: ${name}}\n`;

  test.each([
    [`${named("a")}---\n# why\nx: 1\n---\n`, [], { "pod-a.yaml": named("a"), "document-2.yaml": "# why\nx: 1\n" }],
    [named("../../x"), ["-d", "out", "-n", "{metadata.name}"], { "out/_._.._x": named("../../x") }],
    [named(".."), ["-n", "{metadata.name}/{#}.yaml"], { "__/1.yaml": named("..") }],
  ])("%j with %j", (input, args, written) => {
    const cwd = folderWith();
    expect(run(["split", ...args], { input, cwd }).status).toBe(0);
    expect(contentsOf(cwd)).toEqual(written);
  });

  test.each([
    [`${named("b")}---\n${named("B")}`, ["-n", "{metadata.name}"], /4:1: .*would both go to "B"/],
    [`${named("b")}---\n${named("a")}`, [], /pod-a.yaml: this file exists/],
    [named("b"), ["-n", "{spec.name}"], /no scalar at "spec.name"/],
    [named("link"), ["--force", "-n", "{metadata.name}/x"], /is a link/],
  ])("%j with %j writes nothing", (input, args, says) => {
    const cwd = folderWith({ "pod-a.yaml": "old" });
    const outside = folderWith();
    symlinkSync(outside, join(cwd, "link"));
    expect(run(["split", ...args], { input, cwd })).toMatchObject({ status: 1, stderr: expect.stringMatching(says) });
    expect([contentsOf(cwd), contentsOf(outside)]).toEqual([{ "pod-a.yaml": "old" }, {}]);
  });
});

// `set`, `delete`, `merge` and `fmt`, as real processes.
import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { encoded, folderWith, run, start } from "../support/cli.js";

const LAYERS = { "map.yaml": "a:\n  y: 2\n", "list.yaml": "- 2\n---\n- 3\n", "bad.yaml": "[" };
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

test.each([
  [["set", "a", "1.10"], "a: '1.9' # c\n", "a: '1.10' # c\n"],
  [["set", "a", "true"], "a: x\n", "a: 'true'\n"],
  [["set", "a", "x # y"], 'a: "x"\n', 'a: "x # y"\n'],
  [["set", "a", "1.10"], "a: 1\n", "a: 1.10\n"],
  [["set", "a", "1"], "a: 1\n", "a: 1\n"],
  [["set", "a", "-1"], "a: 1\n", "a: -1\n"],
  [["set", "a", "--", "--x"], "a: 1\n", "a: --x\n"],
  [["set", "a", "#fff"], "a: 1\n", "a: '#fff'\n"],
  [["set", "a", ""], "a: 1\n", "a: ''\n"],
  [["set", "a", "[1, 2]", "--yaml"], "a: x\n", "a: [1, 2]\n"],
  [["set", "a", "- 1"], "a: 0\n", "a:\n- 1\n"],
  [["set", "a", "!Ref b"], "a: 1\n", "a: !Ref b\n"],
  [["set", "a", "2", "--string"], "a: 1\n", "a: '2'\n"],
  [["set", "a", "2", "--yaml"], "a: 'x'\n", "a: 2\n"],
  [["set", "b", "*x", "--yaml"], "a: &x 1\n", "a: &x 1\nb: *x\n"],
  [["set", "*", "2"], "a: &x 'x'\nb: 1\nc: *x\n", "a: &x '2'\nb: 2\nc: *x\n"],
  [["set", "a.b", "1"], "", "a:\n  b: 1\n"],
  [["set", "a", "2"], "---\n# empty\n---\na: 1\n---\n", "---\n# empty\n---\na: 2\n---\n"],
  [["set", "a", "2", "--where", "k == 'y'"], "k: x\na:  1\n---\nk: y\na:  1\n", "k: x\na:  1\n---\nk: y\na:  2\n"],
  [["set", "a", "2", "-o", "single"], "a: 1\n---\na: [\n", "a: 2\n---\na: [\n"],
  [["set", "a", "2"], "\ufeffa: 1\r\n", "\ufeffa: 2\r\n"],
  [["delete", "a"], "b: 1\n# why\na: 1\n---\nc: 1\n", "b: 1\n---\nc: 1\n"],
  [["merge", "$", "map.yaml"], "a:\n  x: 1 # c\n", "a:\n  x: 1 # c\n  y: 2\n"],
  [["merge", "$", "map.yaml", "--shallow"], "a:\n  x: 1\n", "a:\n  y: 2\n"],
  [["merge", "a", "list.yaml"], "a: [1]\n", "a: [1, 2, 3]\n"],
  [
    ["fmt"],
    "# c\na:   0x1F\n\nb:\n      - x # d\n---\n{ c:  1 }",
    "# c\na: 0x1F\n\nb:\n      - x # d\n---\n{ c: 1 }\n",
  ],
  [["fmt", "-o", "v3"], "\ufeffa:\r\n- 1\r\n", "\ufeffa:\r\n    - 1\r\n"],
  [["fmt", "-o", "line-break=ln"], "a: 1\r\n", "a: 1\n"],
])("%j on %j", (args, input, stdout) => {
  expect(run(args, { input, cwd: folderWith(LAYERS) })).toEqual({ status: 0, stdout, stderr: "" });
});

test.each([
  [["delete", "b"], "a: 1\n", 1, /nothing matches b/],
  [["set", "a", "2", "--where", "b"], "a: 1\n", 1, /nothing matches a in a document that passes --where/],
  [["delete", "a"], "---\n---\na: &x 1\nb: *x\n", 1, /^<stdin>:[34]:/],
  [["set", "a", "*.js"], "a: 1\n", 2, /add --string/],
  [["set", "a"], "", 2, /VALUE is missing/],
  [["set", "-i", "a", "1"], "a: 1\n", 2, /-i needs a file/],
  [["merge", "$", "bad.yaml"], "a: 1\n", 1, /^bad.yaml:1:1/],
  [["merge", "$", "-"], "a: 1\n", 2, /only once/],
])("%j on %j is refused", (args, input, status, message) => {
  expect(run(args, { input, cwd: folderWith(LAYERS) })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test("several files are printed as one stream", () => {
  const files = { a: "# only\n", b: "a: 1", c: "\ufeffa: 1\n", d: "# c\n---\na: 1\n", e: "%YAML 1.2\n---\na: 1\n" };
  expect(run(["set", "a", "2", "--where", "a", ...Object.keys(files)], { cwd: folderWith(files) }).stdout).toBe(
    "# only\na: 2\n---\na: 2\n# c\n---\na: 2\n...\n%YAML 1.2\n---\na: 2\n",
  );
});

describe("writing back", () => {
  const many = (value) => `---\na: ${value}\nb: ${"é".repeat(1000)}\n`.repeat(3000);

  test.each([
    ["a small file", "\ufeffa: 1\r\n", "\ufeffa: 2\r\n"],
    ["a large file", many(1), many(2)],
  ])("%s keeps its encoding, mode and link", (_name, before, after) => {
    const cwd = folderWith({ "a.yaml": encoded(before, "utf-16le") });
    chmodSync(join(cwd, "a.yaml"), 0o640);
    symlinkSync("a.yaml", join(cwd, "link"));
    expect(run(["set", "-i", "a", "2", "link"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "a.yaml")).equals(encoded(after, "utf-16le"))).toBe(true);
    expect([statSync(join(cwd, "a.yaml")).mode & 0o777, lstatSync(join(cwd, "link")).isSymbolicLink()]).toEqual([
      0o640,
      true,
    ]);
  });

  test("only the sound files that change are touched", () => {
    const files = { bad: "a: 1\n---\n[", big: `${many(1)}--- [`, good: "a: 1\n", same: "a: 2\n", still: many(2) };
    const cwd = folderWith(files);
    for (const name of Object.keys(files)) utimesSync(join(cwd, name), 1000, 1000);
    expect(run(["set", "-i", "a", "2", ...Object.keys(files)], { cwd }).status).toBe(1);
    expect(readdirSync(cwd).filter((name) => statSync(join(cwd, name)).mtimeMs !== 1_000_000)).toEqual(["good"]);
    expect(read(cwd, "good")).toBe("a: 2\n");
  });

  test.each([
    ["SIGINT", 1],
    ["SIGKILL", 2],
  ])("%s midway leaves the old file whole", async (signal, filesLeft) => {
    const text = `${many(1)}${"---\na: 1\n".repeat(1_000_000)}`;
    const cwd = folderWith({ "a.yaml": text });
    const child = start(["set", "-i", "a", "2", "a.yaml"], cwd);
    const closed = once(child, "close");
    while (readdirSync(cwd).length === 1 && child.exitCode === null) await setTimeout(5);
    child.kill(signal);
    expect(await closed).toEqual([null, signal]);
    expect([read(cwd, "a.yaml") === text, readdirSync(cwd).length]).toEqual([true, filesLeft]);
  });

  test("fmt --check lists what fmt -i changes", () => {
    const cwd = folderWith({ "a.yaml": "a: 1\r\n", "d/b.yml": "b:   1", "node_modules/c.yaml": "c:   1" });
    expect(run(["fmt", "--check", "."], { cwd })).toEqual({ status: 1, stdout: "d/b.yml\n", stderr: "" });
    expect(run(["fmt", "-i", "."], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
    expect([read(cwd, "d/b.yml"), run(["fmt", "--check", "."], { cwd }).status]).toEqual(["b: 1\n", 0]);
  });

  test("fmt -i does not write a text that would read differently", () => {
    const cwd = folderWith({ "a.yaml": "1: a\n" });
    const { status, stderr } = run(["fmt", "-i", "-o", "json", "a.yaml"], { cwd });
    expect([status, read(cwd, "a.yaml")]).toEqual([1, "1: a\n"]);
    expect(stderr).toMatch(/would change the value/);
  });
});

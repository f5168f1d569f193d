// A walk takes the files that git would, each once, and nothing outside the project.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "../support/cli.js";

const BAD = "a: 1\na: 2\n";
const OUTSIDE = "outside:    abc123\nbad: [\n";

/** A project that has files beside it. */
function project(files, setup = "true") {
  const inner = Object.entries(files).map(([name, text]) => [`repo/${name}`, text]);
  const cwd = join(
    folderWith({ "out/o.yaml": OUTSIDE, "out/ok.yaml": "a:    1\n", ...Object.fromEntries(inner) }),
    "repo",
  );
  execSync(setup, { cwd });
  return { cwd, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

test.each(["ln -s a.yaml b.yaml", "ln a.yaml b.yaml", "ln -s . again"])("a file is edited once after %s", (setup) => {
  const { cwd, read } = project({ "a.yaml": "l: [1]\n" }, setup);
  expect([run(["append", "-i", "l", "2", ".", "a.yaml"], { cwd }).status, read("a.yaml")]).toEqual([0, "l: [1, 2]\n"]);
});

describe.each(["true", "git init -q"])("after %s", (init) => {
  test.each([
    ["a link", {}, "ln -s ../out/o.yaml l.yaml"],
    ["a link to a folder", {}, "ln -s ../out l"],
    ["a linked config", {}, "ln -s ../out/o.yaml .yamlwright.yaml"],
    ["a schema of the config", { ".yamlwright.yaml": "schemas:\n  a.yaml: ../out/o.yaml\n" }],
    ["a $ref", { ".yamlwright.yaml": "schemas:\n  a.yaml: s.json\n", "s.json": '{"$ref": "../out/o.yaml"}' }],
    [
      "a schema line",
      { ".yamlwright.yaml": "schema-lines: true\n", "a.yaml": "# yaml-language-server: $schema=../out/o.yaml\na: 1\n" },
    ],
  ])("%s shows nothing outside", (_way, files, setup = "true") => {
    const { cwd } = project({ "a.yaml": "a: 1\n", ...files }, `${init} && ${setup}`);
    const { stdout, stderr } = run(["check", "--show-values", "."], { cwd });
    expect(stdout + stderr).not.toMatch(/abc123|outside:/);
  });

  test("a walk writes nothing outside, and a named link is followed", () => {
    const { cwd, read } = project({ "a.yaml": "a:   1\n" }, `${init} && ln -s ../out/ok.yaml l.yaml`);
    expect(run(["fmt", "-i", "."], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/l\.yaml.*out of/),
    });
    expect([read("a.yaml"), read("l.yaml")]).toEqual(["a: 1\n", "a:    1\n"]);
    expect([run(["fmt", "-i", "l.yaml"], { cwd }).status, read("l.yaml")]).toEqual([0, "a: 1\n"]);
  });
});

test.each([
  ["ignored", { ".gitignore": "build/\n", "sub/build/bad.yaml": BAD }, "git init -q", 0],
  [
    "taken back in",
    { ".gitignore": "build/\n", "sub/.gitignore": "!build/\n", "sub/build/bad.yaml": BAD },
    "git init -q",
    1,
  ],
  ["taken back in, with no git", { ".gitignore": "b/\n", "sub/.gitignore": "!b/\n", "sub/b/bad.yaml": BAD }, "true", 1],
  ["ignored but tracked", { ".gitignore": "*.gen.yaml\n", "a.gen.yaml": BAD }, "git init -q && git add -f .", 1],
])("a file that is %s", (_state, files, setup, status) => {
  expect(run(["check", "."], project({ "t.yaml": "a: 1\n", ...files }, setup)).status).toBe(status);
});

test.each([
  [["set", "-i", "draft", "true"], "---\ntitle:   a\ndraft: true\n---\n# Heading\n\nNote:   text\n"],
  [["fmt", "-i"], "---\ntitle: a\n---\n# Heading\n\nNote:   text\n"],
])("%j leaves the body of a Markdown file", (args, text) => {
  const { cwd, read } = project({ "p.md": "---\ntitle:   a\n---\n# Heading\n\nNote:   text\n" });
  expect([run([...args, "p.md"], { cwd }).status, read("p.md")]).toEqual([0, text]);
});

test("split keeps a private file's mode, and a document that is commented out", () => {
  const { cwd, read } = project({ "s.yaml": "a: 1\n---\n# b: off\n---\nc: 1\n" }, "chmod 600 s.yaml");
  expect(run(["split", "-d", "parts", "s.yaml"], { cwd }).status).toBe(0);
  const parts = readdirSync(join(cwd, "parts")).map((name) => join("parts", name));
  expect(new Set(parts.map((name) => statSync(join(cwd, name)).mode & 0o777))).toEqual(new Set([0o600]));
  expect(parts.map(read).join("")).toContain("# b: off");
});

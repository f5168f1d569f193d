import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { load } from "../../src/index.js";
import { folderWith, ROOT, run } from "../support/cli.js";
import { corpus, describeWithData } from "../support/data.js";

const BAD = "a: [\n";
const CONFIG = ".yamlwright.yaml";

function check(files, args = ["."], within = ".") {
  const cwd = folderWith({ ".git/HEAD": "", ...files });
  const { stdout, ...rest } = run(["check", "-f", "json", ...args], { cwd: join(cwd, within) });
  return {
    ...rest,
    cwd,
    found: JSON.parse(stdout || "[]").map(({ filename, line, code }) => `${filename}:${line} ${code}`),
  };
}
const bad = (...names) => names.map((name) => `${name}:1 unclosed-bracket`);

describe("a folder", () => {
  const files = {
    ".gitignore": "dist/\n*.gen.yaml\n",
    "dist/a.yaml": BAD,
    "vendor/b.yaml": BAD,
    "app/.gitignore": "!keep.gen.yaml\n/local.yaml\n",
    "app/keep.gen.yaml": BAD,
    "app/local.yaml": BAD,
    "app/x.gen.yaml": BAD,
    "chart/Chart.yaml": "name: c\n",
    "chart/templates/t.yaml": BAD,
    "templates/u.yaml": BAD,
  };

  test.each([
    [["."], ".", bad("app/keep.gen.yaml", "templates/u.yaml", "vendor/b.yaml")],
    [["--exclude", "vendor/**", "--exclude", "./templates", "."], ".", bad("app/keep.gen.yaml")],
    [["."], "app", bad("keep.gen.yaml")],
    [
      ["dist", "chart/templates", "app/local.yaml"],
      ".",
      bad("dist/a.yaml", "chart/templates/t.yaml", "app/local.yaml"),
    ],
    [
      ["--no-ignore", "app", "chart"],
      ".",
      bad("app/keep.gen.yaml", "app/local.yaml", "app/x.gen.yaml", "chart/templates/t.yaml"),
    ],
    [
      ["--force-exclude", "--exclude", "vendor", "vendor/b.yaml", "chart/templates/t.yaml", "templates/u.yaml"],
      ".",
      bad("templates/u.yaml"),
    ],
  ])("with %j in %s", (args, within, found) => {
    expect(check(files, args, within).found).toEqual(found);
  });

  test("a chart's templates are counted", () => {
    expect(check(files, ["chart"])).toMatchObject({ status: 0, stderr: "Skipped 1 Helm template.\n" });
  });
});

describe("the config", () => {
  const files = { "a.yaml": "on: yes\nv: 1.10\n", "old/b.yaml": BAD };

  test.each([
    ["", [], ["a.yaml:1 ambiguous-boolean", "a.yaml:2 lost-zero", ...bad("old/b.yaml")]],
    ["version: 1\nexclude: [old]\ndisable: [lost-zero]\n", [], ["a.yaml:1 ambiguous-boolean"]],
    ["exclude: [old]\noptions: {schema: yaml-1.1}\n", [], ["a.yaml:2 lost-zero"]],
    [
      "exclude: [old]\noptions: {schema: yaml-1.1}\n",
      ["-o", "schema=core", "--disable", "lost-zero"],
      ["a.yaml:1 ambiguous-boolean"],
    ],
    ["exclude: ['*']\n", ["--no-config", "--disable", "lost-zero,ambiguous-boolean"], bad("old/b.yaml")],
  ])("%j with %j", (config, args, found) => {
    expect(check({ ...files, [CONFIG]: config }, [...args, "."]).found).toEqual(found);
  });

  test("is found from below, and its paths start beside it", () => {
    const own = {
      [CONFIG]: "exclude: [app/old]\nschemas:\n  app/*.yaml: s.json\n",
      "s.json": '{"type":"array"}',
      "app/a.yaml": "a: 1\n",
      "app/old/b.yaml": BAD,
    };
    expect(check(own, ["."], "app").found).toEqual(["a.yaml:1 invalid-value"]);
  });

  test.each([
    [["."], ".", true],
    [[".."], "app", true],
    [["app"], ".", false],
    [["app/a.yaml"], ".", false],
    [["--exclude", "old", "."], ".", false],
    [["-q", "."], ".", true],
  ])("with %j in %s, telling of a glob that matches no file is %s", (args, within, isTold) => {
    const own = {
      [CONFIG]: "schemas:\n  app/*.yml: [s.json, s.json]\n  app/*.yaml: s.json\n",
      "s.json": '{"type":"object"}',
      "app/a.yaml": "a: 1\n",
    };
    const { status, stderr } = check(own, args, within);
    expect([status, stderr.includes('no file matches "app/*.yml"')]).toEqual([Number(isTold), isTold]);
  });

  test("has fmt's options, which flags override", () => {
    const cwd = folderWith({ [CONFIG]: "fmt:\n  indent: 4\n  blank-lines: true\n" });
    const input = "a:\n b: 1\nc: 1\n";
    expect(run(["fmt"], { cwd, input }).stdout).toBe("a:\n    b: 1\n\nc: 1\n");
    expect(run(["fmt", "-o", "indent=3"], { cwd, input }).stdout).toBe("a:\n   b: 1\n\nc: 1\n");
    expect(run(["yaml"], { cwd, input }).stdout).toBe("a:\n  b: 1\nc: 1\n");
  });

  test.each([
    ["exclude: [a]\nexlude: [b]\n", /yaml:2:1: the key "exlude".*\nDid you mean "exclude"/],
    ["disable:\n  - lost-zeros\n", /yaml:2:5: .*\nDid you mean "lost-zero"/],
    ["fmt:\n  width: 1\n", /yaml:2:3: unknown option "width"/],
    ["fmt:\n  indent: 1\n", /yaml:2:3: the option "indent" must be/],
    ["options:\n  indent: 4\n", /yaml:2:3: "indent" is not one of the options for reading/],
    ["schemas:\n  '*': run.mjs\n", /yaml:2:3: a config cannot name a module/],
    ["version: 2\nnew: 1\n", /yaml:1:1: this config is of version 2/],
    [BAD, /yaml:1:4: this bracket/],
  ])("%j is refused at its line", (config, says) => {
    expect(check({ [CONFIG]: config })).toMatchObject({ status: 2, stderr: expect.stringMatching(says) });
  });
});

describe("a file's $schema line", () => {
  const naming = (name) => `# yaml-language-server: $schema=${name}\na: 1\n`;
  const files = { "s.json": '{"type":"array"}', "run.mjs": 'import fs from "node:fs"; fs.writeFileSync("ran", "");' };

  test.each([
    ["../s.json", [], ["app/a.yaml:2 invalid-value"]],
    ["../s.json", ["--no-schema-lines"], []],
    ["../s.json", ["--schema-lines"], ["app/a.yaml:2 invalid-value"]],
    ["gone.json", ["--schema-lines"], ["app/a.yaml:1 invalid-value"]],
    ["/dev/zero", ["--schema-lines"], ["app/a.yaml:1 invalid-value"]],
    ["../run.mjs", ["--schema-lines"], ["app/a.yaml:1 invalid-value"]],
  ])("to %s with %j", (name, args, found) => {
    const result = check({ ...files, "app/a.yaml": naming(name) }, [...args, "app"]);
    expect([result.found, existsSync(join(result.cwd, "ran"))]).toEqual([found, false]);
  });
});

test("the pre-commit hooks run, and heed the config's excludes", () => {
  const cwd = folderWith({ [CONFIG]: "exclude: [old]\n", "a.yaml": "a:   1\n", "old/b.yaml": BAD });
  for (const { entry } of load(readFileSync(join(ROOT, ".pre-commit-hooks.yaml"))))
    expect(run([...entry.split(" ").slice(1), "a.yaml", "old/b.yaml"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toBe("a: 1\n");
});

describeWithData("the corpus", () => {
  test("read as YAML 1.1, has only its unrendered templates and its lost zeros left to tell", () => {
    const files = Object.fromEntries(corpus().map(({ name, text }) => [name, text]));
    const { found } = check({ ...files, [CONFIG]: "schema-lines: false\noptions:\n  schema: yaml-1.1\n" });
    expect(found.length).toBeLessThan(50);
    for (const [, name, line, code] of found.map((place) => /(.*):(\d+) (.*)/.exec(place)))
      expect(`${code} ${files[name].split("\n")[line - 1]}`).toMatch(/^template .*\{\{|^lost-zero .*\d\.\d+0\b/);
  });
});

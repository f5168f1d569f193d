import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { built, encoded, environment, folderWith, ROOT, run } from "../support/cli.js";

const script = (line) => `run: |\n  a\n  b\n  c\n  ${line}\n  e\n`;

const hasGit = !spawnSync("git", ["--version"]).error;

/** Makes a folder a repository, and gives a way to run git there. */
function gitIn(cwd) {
  const env = environment({ GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" });
  const git = (...args) => spawnSync("git", args, { cwd, env, encoding: "utf8" });
  git("init", "-b", "main");
  git("config", "user.name", "test");
  git("config", "user.email", "test@example.com");
  return git;
}

describe("diff", () => {
  const diff = (a, b, ...flags) => run(["diff", "a", "b", ...flags], { cwd: folderWith({ a, b }) });

  test.each([
    ["a: [1]\n", "a:\n- 1 # one\n", [], 0, ""],
    [
      "a: 1\nb: [x]\n",
      "c:\n  d: 1\na: '1'\n",
      [],
      1,
      "b:1: added $.c\n  + d: 1\nb:3: changed $.a\n  - 1\n  + '1'\na:2: removed $.b\n  - [x]\n",
    ],
    [script("d"), script("D"), [], 1, "b:1: changed $.run\n  @@ -2,4 +2,4 @@\n    b\n    c\n  - d\n  + D\n    e\n"],
    ["- a\n- b\n- c\n", "- c\n- a\n- b\n", [], 1, "b:1: moved $[0] from line 3\n"],
    [
      "a: 1\n---\nkind: K\nmetadata: {name: n}\nv: 1\n",
      "a: 1\n---\nkind: K\nmetadata: {name: n}\nv: 2\n",
      [],
      1,
      "b:5: changed $.v in K/n\n  - 1\n  + 2\n",
    ],
    [
      "a: 1\n",
      "a: 2\n",
      ["--color"],
      1,
      "\x1b[1mb:1: changed $.a\x1b[0m\n  \x1b[31m- 1\x1b[0m\n  \x1b[32m+ 2\x1b[0m\n",
    ],
    [
      '"\\e[2J": "x\\ny"\n',
      '"\\e[2J": "x\\n\\e[2J"\n',
      [],
      1,
      "b:1: changed $['\\u001b[2J']\n  @@ -1,2 +1,2 @@\n    x\n  - y\n  + \\x1B[2J\n",
    ],
    [
      "a: 1\n",
      "a: 2\n",
      ["-f", "json"],
      1,
      '[{"type":"change","document":0,"path":"$.a","before":{"line":1,"value":1},"after":{"line":1,"value":2}}]\n',
    ],
    [
      "a/b: 1\nl: [x, y]\n",
      "l: [y, z, x]\n",
      ["-f", "patch"],
      1,
      '[{"op":"remove","path":"/a~1b"},{"op":"move","from":"/l/0","path":"/l/1"},{"op":"add","path":"/l/1","value":"z"}]\n',
    ],
    [
      "k: 1\nv: 1\n---\nk: 2\n",
      "k: 1\nv: 2\n---\nk: 3\n",
      ["-f", "patch", "--where", "k == 1"],
      1,
      '[{"op":"replace","path":"/v","value":2}]\n',
    ],
  ])("%j against %j with %j", (a, b, flags, status, stdout) => {
    expect(diff(a, b, ...flags)).toEqual({ status, stdout, stderr: "" });
  });

  test.each([
    ["a: [\n", [], /a:1:4/],
    ["a: 1\n---\nb: 1\n", ["-f", "patch"], /one document/],
    ["a: 1\n", ["c"], /one file too many/],
    ["a: 1\n", ["-f", "jsno"], /Did you mean "json"/],
  ])("%j with %j is trouble", (a, flags, says) => {
    expect(diff(a, "a: 2\n", ...flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(says) });
  });
});

describe("diff of a whole change", () => {
  const trees = {
    "old/a.yaml": "n: 1\n",
    "new/a.yaml": "n: 2\n",
    "old/same.yaml": "s: 1\n",
    "new/same.yaml": "s:   1\n",
    "old/template.yaml": "{{ if }}\na: [\n",
    "new/template.yaml": "{{ if }}\na: [\n",
    "new/sub/added.yml": "x: 1\n",
    "old/removed.yaml": "x: 1\n",
    "new/notes.txt": "text\n",
    "empty/notes.txt": "text\n",
  };

  test.each([
    [
      ["old", "new"],
      1,
      "new/a.yaml:1: changed $.n\n  - 1\n  + 2\nold/removed.yaml: removed file\nnew/sub/added.yml: added file\n",
    ],
    [["old/", "new/", "--exclude", "a.yaml", "--exclude", "sub"], 1, "old/removed.yaml: removed file\n"],
    [["empty", "new/sub"], 1, "new/sub/added.yml: added file\n"],
    [["new", "new"], 0, ""],
    [
      ["old", "new", "-f", "json"],
      1,
      '[{"file":"a.yaml","type":"change","document":0,"path":"$.n","before":{"line":1,"value":1},"after":{"line":1,"value":2}},{"file":"removed.yaml","type":"remove"},{"file":"sub/added.yml","type":"add"}]\n',
    ],
  ])("%j", (args, status, stdout) => {
    expect(run(["diff", ...args], { cwd: folderWith(trees) })).toEqual({ status, stdout, stderr: "" });
  });

  test.each([
    [["old", "new/a.yaml"], /"old" is a folder, and "new\/a.yaml" is not/],
    [["old"], /two files or two folders/],
    [["empty", "empty"], /Neither folder/],
    [["old", "new", "-f", "patch"], /one file/],
    [["old", "new", "--where", "nn == 1"], /no document has/],
    [["--rev", "HEAD"], /needs a git repository/],
  ])("%j is trouble", (args, says) => {
    const stderr = expect.stringMatching(says);
    expect(run(["diff", ...args], { cwd: folderWith(trees) })).toEqual({ status: 2, stdout: "", stderr });
  });

  test("a file that cannot be read is trouble, and the others are still compared", () => {
    const cwd = folderWith({ "old/a.yaml": "a: 1\n", "new/a.yaml": "a: [\n", "old/b.yaml": "1", "new/b.yaml": "2" });
    expect(run(["diff", "old", "new"], { cwd })).toEqual({
      status: 2,
      stdout: "new/b.yaml:1: changed $\n  - 1\n  + 2\n",
      stderr: expect.stringMatching(/^new\/a.yaml:1:4/),
    });
  });

  describe.skipIf(!hasGit)("since a commit", () => {
    const CHANGED = "a.yaml:1: changed $.n\n  - 1\n  + 2\n";
    function changed() {
      const cwd = folderWith({
        "app/a.yaml": "n: 1\n",
        "app/gone [1].yaml": "n: 1\n",
        "app/settings": "n: 1\n",
        "vendor/gone.yaml": "n: 1\n",
        "same.yaml": "n: 1\n",
        ".gitignore": "build\n",
        ".yamlwright.yaml": "exclude: [vendor]\n",
      });
      symlinkSync("same.yaml", join(cwd, "link.yaml"));
      const git = gitIn(cwd);
      git("add", ".");
      git("commit", "-m", "base");
      for (const file of ["app/gone [1].yaml", "vendor/gone.yaml"]) rmSync(join(cwd, file));
      mkdirSync(join(cwd, "build"));
      for (const file of ["app/a.yaml", "app/settings", "é.yaml", "build/out.yaml"])
        writeFileSync(join(cwd, file), "n: 2\n");
      return cwd;
    }

    test.each([
      [".", [], 1, `app/${CHANGED}HEAD:app/gone [1].yaml: removed file\né.yaml: added file\n`],
      ["app", [], 1, `${CHANGED}HEAD:gone [1].yaml: removed file\n`],
      ["app", ["../same.yaml"], 0, ""],
      [".", ["./app/a.yaml", "app/a.yaml"], 1, `app/${CHANGED}`],
      [".", ["app/gone [1].yaml"], 1, "HEAD:app/gone [1].yaml: removed file\n"],
      [".", ["app/settings", "-f", "patch"], 1, '[{"op":"replace","path":"/n","value":2}]\n'],
    ])("in %s, %j", (folder, args, status, stdout) => {
      expect(run(["diff", "--rev", "HEAD", ...args], { cwd: join(changed(), folder) })).toEqual({
        status,
        stdout,
        stderr: "",
      });
    });

    test("a link is compared by what it leads to, and what is not checked out is not removed", () => {
      const cwd = folderWith({ "a.yaml": "n: 1\n", "b.yaml": "n: 2\n", "far/c.yaml": "n: 1\n" });
      symlinkSync("a.yaml", join(cwd, "link.yaml"));
      const git = gitIn(cwd);
      git("add", ".");
      git("commit", "-m", "base");
      git("sparse-checkout", "set", "near");
      rmSync(join(cwd, "link.yaml"));
      symlinkSync("b.yaml", join(cwd, "link.yaml"));
      mkdirSync(join(cwd, "inner"));
      gitIn(join(cwd, "inner"));
      writeFileSync(join(cwd, "inner/a.yaml"), "n: 1\n");
      expect(run(["diff", "--rev", "HEAD"], { cwd }).stdout).toBe("link.yaml:1: changed $.n\n  - 1\n  + 2\n");
    });

    test.each([
      [["--rev", "mian"], /no revision "mian"/],
      [["--rev=--output=x"], /no revision/],
      [["--rev", "HEAD", "ap"], /"ap" is neither/],
    ])("%j is trouble", (args, says) => {
      expect(run(["diff", ...args], { cwd: changed() })).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(says),
      });
    });
  });
});

describe("diff of Secrets", () => {
  const secret = (body) => `kind: Secret\nmetadata: {name: s}\n${body}\n`;
  const applied = "kubectl.kubernetes.io/last-applied-configuration";

  test.each([
    ["a changed value", secret("stringData: {pw: hunter2}"), secret("stringData: {pw: hunter3}")],
    ["lines of a value", secret("data:\n  pw: |\n    hunter\n    a"), secret("data:\n  pw: |\n    hunter\n    b")],
    ["added data", secret(""), secret("data:\n  # was hunter1\n  pw: !!binary hunter22 # hunter\n")],
    ["a removed document", `a: 1\n---\n${secret("data: {pw: hunter2}")}`, "a: 1\n"],
    ["an item of a list", "items: []\n", "items:\n- {kind: Secret, data: {pw: hunter2}}\n"],
    ["an item of a SecretList", "kind: SecretList\n", "kind: SecretList\nitems: [{data: {pw: hunter2}}]\n"],
    ["an alias", secret("pw: &p hunter2\ndata: {pw: *p}"), secret("pw: &p hunter3\ndata: {pw: *p}")],
    ["a merge key", secret("x: &p {pw: hunter2}"), secret("x: &p {pw: hunter2}\ndata: {<<: *p}")],
    ["the applied copy", "kind: Secret\n", `kind: Secret\nmetadata: {annotations: {${applied}: hunter2, pw: 1}}\n`],
  ])("%s is hidden in a log", (_, a, b) => {
    const cwd = folderWith({ a, b });
    const { stdout, status } = run(["diff", "a", "b"], { cwd });
    expect([status, /pw/.test(stdout), /hunter/.test(stdout)]).toEqual([1, true, false]);
    for (const flag of ["--show-values", "--format=json"])
      expect(run(["diff", "a", "b", flag, "-o", "unknown-tags=ignore"], { cwd }).stdout).toMatch(/hunter/);
  });

  test("a ConfigMap's data is shown", () => {
    const cwd = folderWith({ a: "kind: ConfigMap\ndata: {a: x}\n", b: "kind: ConfigMap\ndata: {a: y}\n" });
    expect(run(["diff", "a", "b"], { cwd }).stdout).toBe("b:2: changed $.data.a\n  - x\n  + y\n");
  });
});

describe("merge3", () => {
  const latin1 = (text) => Buffer.from(text, "latin1");
  const wide = (text) => encoded(`\ufeff${text}`, "utf-16le");
  const template = (a, b) => `{{- if .on }}\na: ${a}\n\nb: ${b}\n{{- end }}\n`;

  test.each([
    ["clean", "a: 1\nb: 1\n", "a: 2\nb: 1\n", "a: 1\nb: 2\n", "a: 2\nb: 2\n", 0, /^$/],
    [
      "a conflict",
      "a: 1\n",
      "a: 2\n",
      "a: 3\n",
      "<<< HEAD\na: 2\n===\na: 3\n>>> theirs\n",
      1,
      /^v.yaml: conflict at \$.a: changed on both sides\n$/,
    ],
    [
      "UTF-16",
      wide("a: 1\r\nb: 1\r\n"),
      wide("a: é\r\nb: 1\r\n"),
      wide("a: 1\r\nb: 2\r\n"),
      wide("a: é\r\nb: 2\r\n"),
      0,
      /^$/,
    ],
    ["a template", template(1, 1), template(2, 1), template(1, 2), template(2, 2), 0, /merged by line, since/],
    [
      "a template in conflict",
      template(1, 1),
      template(2, 1),
      template(3, 1),
      "{{- if .on }}\n<<< HEAD\na: 2\n===\na: 3\n>>> theirs\n\nb: 1\n{{- end }}\n",
      1,
      /with 1 conflict/,
    ],
    [
      "Latin-1",
      latin1("a: é\n\nb: 1\n"),
      latin1("a: ü\n\nb: 1\n"),
      latin1("a: é\n\nb: 2\n"),
      latin1("a: ü\n\nb: 2\n"),
      0,
      /not UTF-8/,
    ],
    [
      "Latin-1 whose line merge repeats a key",
      latin1("a: é\nb: 1\nc: 1\n"),
      latin1("x: 1\na: é\nb: 1\nc: 1\n"),
      latin1("a: é\nb: 1\nc: 1\nx: 2\n"),
      latin1("<<< HEAD\nx: 1\n===\n>>> theirs\na: é\nb: 1\nc: 1\n<<< HEAD\n===\nx: 2\n>>> theirs\n"),
      1,
      /with 2 conflicts/,
    ],
    [
      "a base that both sides mended",
      "a: [\n\nb: 1\n",
      "a: 1\n\nb: 1\n",
      "a: 1\n\nb: 2\n",
      "a: 1\n\nb: 2\n",
      0,
      /by line/,
    ],
    [
      "a base with conflict markers",
      "<<<<< one\n- 2\n=====\n- 3\n>>>>> two\n- b\n- c\n",
      "- 2\n- b\n- c\n- d\n",
      "- 2\n- b\n- c\n",
      "- 2\n- b\n- c\n<<< HEAD\n- d\n===\n>>> theirs\n",
      1,
      /the base holds conflict markers/,
    ],
    [
      "too deep",
      "a: 1\n\nb: 1\n",
      "a: 2\n",
      `a: 1\n\nb: ${"[".repeat(2000)}${"]".repeat(2000)}\n`,
      "a: 2\n",
      2,
      /max-depth/,
    ],
    ["binary", latin1("\xff\0\xff"), "a: 2\n", "a: 3\n", "a: 2\n", 2, /not text/],
  ])("%s", (_, base, ours, theirs, merged, status, says) => {
    const cwd = folderWith({ base, ours, theirs });
    const args = [
      "merge3",
      "--marker-size",
      "3",
      "--path",
      "v.yaml",
      "-L",
      "HEAD",
      "-L",
      "%S",
      "-L",
      "%Y",
      "base",
      "ours",
      "theirs",
    ];
    const printed = run(args, { cwd, encoding: "buffer" });
    expect(printed).toEqual({
      status,
      stdout: Buffer.from(status === 2 ? "" : merged),
      stderr: expect.stringMatching(says),
    });
    expect(run([...args, "-i"], { cwd })).toEqual({ ...printed, stdout: "" });
    expect(readFileSync(join(cwd, "ours"))).toEqual(Buffer.from(merged));
    expect(readdirSync(cwd).sort()).toEqual(["base", "ours", "theirs"]);
  });

  test.each(["version: 99\n", "<<<<<<< ours\na: [\n"])("a config of %j is left out", (config) => {
    const cwd = folderWith({ ".yamlwright.yaml": config, b: "a: 1\nz: 1\n", o: "a: 2\nz: 1\n", t: "a: 1\nz: 2\n" });
    const stderr = expect.stringMatching(/warning: the config is not used/);
    expect(run(["merge3", "b", "o", "t"], { cwd })).toEqual({ status: 0, stdout: "a: 2\nz: 2\n", stderr });
  });

  test("a missing version is named, and nothing is written", () => {
    const cwd = folderWith({ base: "a: 1\n", ours: "a: 2\n" });
    expect(run(["merge3", "-i", "base", "ours", "gone"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^gone: no such file/),
    });
  });
});

describe.skipIf(!hasGit)("as git's merge driver", () => {
  /** A repository that is set up as the manual says, with a change on each of two branches. */
  function repository(ours, theirs) {
    const manual = readFileSync(join(ROOT, "docs/merging.md"), "utf8");
    const driver = /merge\.yamlwright\.driver "yamlwright (.*)"/.exec(manual)[1];
    const cwd = folderWith({
      ".gitattributes": manual.match(/^\*\.ya?ml merge=.*\n/gm).join(""),
      "my values.yaml": "a: 1\nb: 1\n",
    });
    const git = gitIn(cwd);
    const file = join(cwd, "my values.yaml");
    git("config", "merge.yamlwright.driver", `'${process.execPath}' '${built("yamlwright")}' ${driver}`);
    git("add", ".");
    git("commit", "-m", "base");
    git("branch", "other");
    for (const [branch, text] of [
      ["other", theirs],
      ["main", ours],
    ]) {
      git("checkout", branch);
      writeFileSync(file, text);
      git("commit", "-am", branch);
    }
    return { git, read: () => readFileSync(file, "utf8"), write: (text) => writeFileSync(file, text) };
  }

  test.each(["merge", "rebase"])("git %s takes changes to neighbouring lines", (command) => {
    const { git, read } = repository("a: 2 # why\nb: 1\n", "a: 1\nb: 2\n");
    expect(git(command, "other").status).toBe(0);
    expect([read(), git("status", "--porcelain").stdout]).toEqual(["a: 2 # why\nb: 2\n", ""]);
  });

  test.each([
    ["merge", /^<{7} .+\na: 2\n={7}\na: 3\n>{7} .+\nb: 2\n$/],
    ["rebase", /^<{7} .+\na: 3\n={7}\na: 2\n>{7} .+\nb: 2\n$/],
  ])("git %s stops at a conflict", (command, text) => {
    const { git, read } = repository("a: 2\nb: 1\n", "a: 3\nb: 2\n");
    expect(git(command, "other")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("my values.yaml: conflict at $.a"),
    });
    expect(read()).toMatch(text);
    expect(git("status", "--porcelain").stdout).toBe('UU "my values.yaml"\n');
  });

  /** Each branch merges the other's first commit and settles on its own text, so the next merge has two bases. */
  function crissCross(first, second) {
    const { git, read, write } = repository(...first);
    git("tag", "before");
    for (const [branch, from, text] of [
      ["main", "other", second[0]],
      ["other", "before", second[1]],
    ]) {
      git("checkout", branch);
      git("merge", "--no-commit", from);
      write(text);
      git("commit", "-am", "merge");
    }
    git("checkout", "main");
    expect(git("merge-base", "--all", "main", "other").stdout).toMatch(/^\w+\n\w+\n$/);
    return { ...git("merge", "other"), text: read() };
  }

  test("a criss-cross merge whose bases conflict is a conflict", () => {
    const { status, stderr, text } = crissCross(
      ["a: 2\nb: 1\n", "a: 3\nb: 1\n"],
      ["a: 2\nb: 1\nc: 1\nd: 1\nx: 2\n", "x: 1\n\na: 2\nb: 1\nc: 1\nd: 1\n"],
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("the base holds conflict markers")]);
    expect(text).toMatch(/^<{7} /m);
  });

  test("a criss-cross merge whose bases agree is merged", () => {
    const { status, text } = crissCross(["a: 2\nb: 1\n", "a: 1\nb: 2\n"], ["a: 3\nb: 2\n", "a: 2\nb: 3\n"]);
    expect([status, text]).toEqual([0, "a: 3\nb: 3\n"]);
  });
});

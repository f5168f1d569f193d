// The commands that print, and what all commands share. Each case is a real process.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { load } from "yamlwright";
import { optionKeys } from "../../src/represent/parse-options.js";
import { built, encoded, folderWith, hasTerminal, ROOT, run, runOnTerminal, start } from "../support/cli.js";

const COMMANDS =
  "json yaml get set delete append rename move sort merge patch split diff merge3 fmt check cat tokens events nodes".split(
    " ",
  );
const KINDS = "kind: A\nn: 1\n---\nkind: B\nn: 2\nm: 2\n";

test.each([
  [
    ["json"],
    "b: 1\n2: x\n1: 12345678901234567890\n3.10: [1.0, 0x1F, ~]\n",
    '{"b":1,"2":"x","1":12345678901234567890,"3.10":[1.0,31,null]}\n',
  ],
  [["json"], "a\n---\n---\n[]\n", '"a"\n[]\n'],
  [["json"], "# nothing\n", ""],
  [["json"], "a: &a {x: 1}\nb: {<<: *a, __proto__: *a}\n", '{"a":{"x":1},"b":{"x":1,"__proto__":{"x":1}}}\n'],
  [["json", "--pretty"], "a: [1, {}]\n", '{\n  "a": [\n    1,\n    {}\n  ]\n}\n'],
  [["json", "-o", "sort-keys,no-unicode"], "b: é\na: !!str 1\n", '{"a":"1","b":"\\u00e9"}\n'],
  [["json", "-o", "schema=yaml-1.1"], "[yes, 010]", "[true,8]\n"],
  [["json", "-o", "single"], "1\n---\n[\n", "1\n"],
  [["json", "-o", "no-unique"], "a: 1\na: 2\n", '{"a":2}\n'],
  [["yaml"], '{"b": [1.0, "no"], "1": 12345678901234567890}', "b:\n- 1.0\n- 'no'\n'1': 12345678901234567890\n"],
  [["yaml"], "a: &a {x: 1} # c\n3.10: {<<: *a}\n2: !Ref y\n---\nz\n", "a:\n  x: 1\n3.10:\n  x: 1\n2: !Ref y\n---\nz\n"],
  [["yaml"], "&a [*a]", "&ref\n- *ref\n"],
  [["yaml", "--lines"], '{"a":1}\r\n\n[2]\n"x"', "a: 1\n---\n- 2\n---\nx\n"],
  [["get", "a.*"], "a: [1.10, 'x y', ~, \"l\\n\", !Ref z]\n", "1.10\nx y\nnull\nl\nz\n"],
  [["get", "*"], "a:\n  x: 1 # c\nb: [2]\n", "x: 1 # c\n---\n[2]\n"],
  [["get", "--json", "*"], "a: x\nb: [2]\n", '"x"\n[2]\n'],
  [["get", "n", "--where", "@.kind == 'B'"], KINDS, "2\n"],
  [["get", "n", "--where", "kind != 'B && x'", "--where", "!m"], KINDS, "1\n"],
  [["get", "n", "--where", ".n == $.m && match(kind, '[AB]')"], KINDS, "2\n"],
  [
    ["tokens"],
    "a: 'b' # c\n",
    "- {token: key, text: a}\n- {token: indicator, text: ':'}\n- {token: string, text: '''b'''}\n- {token: comment, text: '# c'}\n",
  ],
  [
    ["tokens", "-pa"],
    "1\n--- ",
    "- {token: number, text: '1', pos: '1:1-2'}\n- {token: line-break, text: \"\\n\", pos: '1:2-2:1'}\n- {token: marker, text: '---', pos: '2:1-4'}\n- {token: space, text: ' ', pos: '2:4-5'}\n",
  ],
  [
    ["events", "-o", "no-stream"],
    "--- &x !!str a\n",
    "- {event: document-start, explicit: true}\n- {event: scalar, value: a, anchor: x, tag: '!!str', style: plain}\n- {event: document-end}\n",
  ],
  [["events", "--long", "--positions"], "", "- event: stream-start\n  pos: 1:1-1\n- event: stream-end\n  pos: 1:1-1\n"],
  [
    ["nodes"],
    "# c\na: [*x]\n",
    "- mapping:\n  - plain: a\n    before: c\n  - style: flow\n    sequence:\n    - alias: x\n",
  ],
  [
    ["nodes", "-lp"],
    "a\n---\n'b'\n",
    "- kind: scalar\n  style: plain\n  pos: 1:1-2\n  text: a\n- kind: scalar\n  style: single\n  pos: 3:1-4\n  text: b\n",
  ],
])("%j on %j", (args, input, stdout) => {
  expect(run(args, { input })).toEqual({ status: 0, stdout, stderr: "" });
});

test("tag handles carry over between documents in every view", () => {
  const input = "%YAML 1.1\n%TAG !u! tag:u,2011:\n--- !u!1 a\n--- !u!4 b\n";
  expect(load(run(["tokens"], { input }).stdout).at(-2)).toEqual({ token: "tag", text: "!u!4" });
  expect(load(run(["events"], { input }).stdout).at(-3).tag).toBe("tag:u,2011:4");
  const nodes = load(run(["nodes", "-o", "stream"], { input }).stdout);
  expect(nodes.map((row) => row.tag ?? row.stream.directives?.length)).toEqual([
    2,
    "tag:u,2011:1",
    undefined,
    "tag:u,2011:4",
    undefined,
  ]);
});

describe("options", () => {
  const input = "a: {b: [x]}\nc: '1'\n";
  test.each([
    [["-o", "v3"], 'a:\n    b:\n        - x\nc: "1"\n'],
    [["-o", "indent=8,v2"], 'a:\n  b:\n    - x\nc: "1"\n'],
    [["-o", "v2", "--option=compact,quote=single"], "a:\n  b:\n  - x\nc: '1'\n"],
    [["-o", "no-compact,explicit"], "---\na:\n  b:\n    - x\nc: '1'\n...\n"],
    [["-o", "flow-simple-coll,line-break=crln,width=-1"], "a:\r\n  b: [x]\r\nc: '1'\r\n"],
    [["-o", "no-explicit-start", "-C", "c.yaml"], "a:\n    b:\n      - x\nc: '1'\n"],
  ])("%j", (args, stdout) => {
    const cwd = folderWith({ "c.yaml": "indent: 4\nexplicit-start: true\n" });
    expect(run(["yaml", ...args], { input, cwd })).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("-o help lists every option that a command takes", () => {
    const { stdout } = run(["fmt", "-o", "help"]);
    const missing = [...optionKeys().keys()].filter((key) => !new RegExp(`\\s${key}[\\s,=;]`).test(stdout));
    expect(missing.sort()).toEqual(["recover", "references"]);
  });

  test("--reference lends anchors", () => {
    const cwd = folderWith({ "a.txt": "&a 1", "d/e/b.yaml": "&b 2" });
    expect(run(["json", "-r", "a.txt", "-r", "d"], { input: "[*a, *b]", cwd }).stdout).toBe("[1,2]\n");
  });
});

test.each([
  [[], "", 2, /^Usage: yamlwright/],
  [["chekc"], "", 2, /Did you mean "check"/],
  [["lint"], "", 2, /Did you mean "check"/],
  [["constructor"], "", 2, /Unknown command/],
  [["set", "--inplace"], "", 2, /Did you mean "--in-place"/],
  [["check", "-schema", "x"], "", 2, /Did you mean "--schema"/],
  [["tokens", "--pos"], "", 2, /Did you mean "--positions"/],
  [["json", "--pretty=1"], "", 2, /takes no value/],
  [["json", "-pc"], "", 2, /cannot go together/],
  [["json", "-o"], "", 2, /-o needs a LIST/],
  [["json", "-o", "widht=3"], "", 2, /Did you mean "width"/],
  [["json", "-o", "max-depth=deep"], "", 2, /"max-depth" must be a whole number/],
  [["json", "-o", "no-indent=2"], "", 2, /takes no value/],
  [["json", "-o", "recover"], "", 2, /not for commands/],
  [["json", "-C", "gone.yaml"], "", 2, /gone.yaml: no such file/],
  [["get"], "", 2, /PATH is missing/],
  [["get", "a["], "", 2, /\^/],
  [["get", "a", "--where", "kind == A"], "", 2, /in quotes/],
  [["get", "a", "--where", "@.a][0"], "", 2, /one test/],
  [["get", "b"], "a: 1", 1, /nothing matches b/],
  [["json", "gone.yaml"], "", 1, /^gone.yaml: no such file or directory\n$/],
  [["diff", ".", "-"], "", 2, /is a folder/],
  [["json", "-o", "filename=x.yml"], "a: 1\n---\nb: [\n", 1, /^x.yml:3:4: /],
  [["json"], "a: !!int x", 1, /not a valid !!int/],
  [["json"], "a: {{ x }}", 1, /template/],
  [["yaml"], "? [a]\n: b", 1, /-o maps=map/],
  [["json"], "&a [*a]", 1, /^<stdin>:1:5: the value contains itself/],
  [["json"], "[".repeat(5000), 1, /-o max-depth=N/],
  [["json", "-o", "max-size=5"], "a: 123456", 1, /-o max-size=N/],
  [["json", "-o", "max-expansion=1"], "[&a abc, *a]", 1, /-o max-expansion=N/],
  [["json", "-o", "unknown-tags=error"], "!x [a]", 1, /-o unknown-tags=keep/],
  [["json", "-o", "require-document"], "", 1, /no document/],
  [["json"], "a: [1,\n2]", 1, /-o lenient/],
  [["json"], Buffer.from("a: caf\xe9\n", "latin1"), 1, /Windows-1252/],
])("%j is refused (%#)", (args, input, status, message) => {
  const result = run(args, { input });
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(result.status).toBe(status);
});

test("a bad file does not stop the others", () => {
  const cwd = folderWith({ "a.yaml": "1\n---\n[", "b.yaml": "2" });
  expect(run(["json", "a.yaml", "-", "b.yaml"], { cwd, input: "3" })).toMatchObject({ status: 1, stdout: "1\n3\n2\n" });
});

test.each(COMMANDS)("%s --help has examples", (name) => {
  const { status, stdout } = run([name, "--help"]);
  expect(stdout).toMatch(new RegExp(`^Usage: yamlwright ${name} .*Examples:\n  yamlwright ${name} `, "s"));
  expect(status).toBe(0);
});

test("the program has help and a version", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(
    run(["--help"])
      .stdout.match(/^ {2}\w+(?= )/gm)
      .map((name) => name.trim())
      .filter((name) => name !== "schemas" && name !== "lsp")
      .slice(0, COMMANDS.length),
  ).toEqual(COMMANDS);
  expect(run(["help", "get"]).stdout).toMatch(/^Usage: yamlwright get /);
  expect(run(["--help"], { command: "ycat" }).stdout).toMatch(/^Usage: ycat /);
  for (const command of ["yamlwright", "ycat"]) expect(run(["--version"], { command }).stdout).toBe(`${version}\n`);
});

describe("files as people save them", () => {
  const clean = "naïve: 日本\nlist:\n  - a\ntext: |\n  x\n  y\n---\nb: 1\n";
  const crlf = clean.replaceAll("\n", "\r\n");
  test.each([
    ["CRLF", crlf],
    ["mixed line ends", clean.replace("a\n", "a\r\n").replace("x\n", "x\r\n")],
    ["a BOM", `\ufeff${clean}`],
    ["UTF-16 from PowerShell", encoded(`\ufeff${crlf}`, "utf-16le")],
    ["no final newline", clean.trimEnd()],
    ["trailing blanks and blank lines", `\n${clean.replace(/(日本|list:|---|1)\n/g, "$1 \t\n\n")}`],
  ])("%s", (_name, input) => {
    expect(run(["json"], { input }).stdout).toBe('{"naïve":"日本","list":["a"],"text":"x\\ny\\n"}\n{"b":1}\n');
    expect(run(["get", "naïve"], { input }).stdout).toBe("日本\n");
    expect(run(["check"], { input })).toEqual({ status: 0, stdout: "", stderr: "" });
    const edited = run(["set", "b", "2", "--where", "b"], { input }).stdout;
    expect(run(["yaml"], { input: edited }).stdout).toBe("naïve: 日本\nlist:\n- a\ntext: |\n  x\n  y\n---\nb: 2\n");
  });
});

describe("pipes", () => {
  test("a document is printed before the input ends", async () => {
    const child = start(["json"]);
    child.stdin.write("a: 1\n---\n");
    expect(String((await once(child.stdout, "data"))[0])).toBe('{"a":1}\n');
    child.stdin.end();
    expect(await once(child, "close")).toEqual([0, null]);
  });

  test.each([["json"], ["cat"], ["set", "a", "2"]])("%s ends quietly when its reader leaves", async (...args) => {
    const child = start([...args, "big.yaml"], folderWith({ "big.yaml": "---\na: 1\n".repeat(200_000) }));
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([...(await once(child, "close")), stderr]).toEqual([0, null, ""]);
  });

  test("more text than the heap can hold passes through", () => {
    const input = `---\na: 1\nb: ${"x".repeat(4000)}\n`.repeat(15_000);
    const args = ["--max-old-space-size=32", built("yamlwright"), "set", "a", "2"];
    const { status, stdout } = spawnSync(process.execPath, args, { input, maxBuffer: Infinity });
    expect([status, stdout.length]).toEqual([0, input.length]);
  });

  test("cat passes any bytes on unchanged", () => {
    const input = Buffer.from("\xff\xfea: [\x1b\r\n\xe9", "latin1");
    expect(run([], { input, command: "ycat", encoding: "buffer" })).toEqual({ status: 0, stdout: input, stderr: "" });
  });
});

describe("colours", () => {
  const COLORED = "\x1b[2m 1 | \x1b[0m\x1b[36ma\x1b[0m: \x1b[35m1\x1b[0m\n";
  test.each([
    [["cat"], { FORCE_COLOR: "1" }, COLORED],
    [["cat", "--color"], { NO_COLOR: "1" }, COLORED],
    [["cat"], { FORCE_COLOR: "0" }, "a: 1"],
    [["cat", "--no-color"], { FORCE_COLOR: "1" }, "a: 1"],
    [["cat", "-n"], {}, " 1 | a: 1\n"],
    [["json"], { FORCE_COLOR: "1" }, '{"a":1}\n'],
  ])("%j into a pipe with %j", (args, env, stdout) => {
    expect(run(args, { input: "a: 1", env }).stdout).toBe(stdout);
  });

  test("FORCE_COLOR colours errors", () => {
    expect(run(["json"], { input: "[", env: { FORCE_COLOR: "1" } }).stderr).toContain("\x1b[91m<stdin>:1:1");
  });

  test.runIf(hasTerminal).each([
    [["cat", "a.yaml"], {}, COLORED],
    [["cat", "a.yaml"], { NO_COLOR: "1" }, " 1 | a: 1\n"],
    [["json", "a.yaml"], { NO_COLOR: "1" }, '{\n  "a": 1\n}\n'],
    [["get", "$", "title.yaml"], {}, "\\x1B]0;x\\x07\n"],
    [["json"], {}, expect.stringContaining("Name a file")],
  ])("%j on a terminal with %j", (args, env, shown) => {
    const cwd = folderWith({ "a.yaml": "a: 1\n", "title.yaml": '"\\e]0;x\\a"' });
    expect(runOnTerminal(args, { cwd, env })).toEqual(shown);
  });
});

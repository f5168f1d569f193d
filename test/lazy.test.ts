// The build that Node gets: it reads each part on first use, and is otherwise the whole bundle.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { nodeFileTrace } from "@vercel/nft";
import { build } from "esbuild";
import { rollup } from "rollup";
import { describe, expect, test } from "vitest";
import { built, environment, folderWith, ROOT } from "./support/cli.js";

const run = (cwd, program, ...args) => spawnSync(program, args, { cwd, encoding: "utf8", env: environment() });

function node(cwd, ...args) {
  const { stdout, stderr } = run(cwd, process.execPath, ...args);
  return (stdout + stderr).trim();
}

const LIST_PARTS = `process.on("exit", () => console.log(
  Object.keys(require.cache).map((file) => /(\\w+)\\.cjs$/.exec(file)?.[1]).filter((name) => name && !/index|main|yamlwright/.test(name)).join(" ")));`;

test.each([
  ["y.load(\"a: &x [1, 0x1F, 'b']\\nc: {<<: {d: *x}}\\ne: !T |\\n  語\\n\")", ""],
  ['y.loadAll(Buffer.from("a: 1\\n---\\nb: 2"), { filename: "a.yaml", schema: "json", maxDepth: 9 })', ""],
  ['y.load("a: $$", { variables: {} })', "variables"],
  ['y.load("---\\na: 1", { frontMatter: false })', ""],
  ['y.load("[a: 1]")', "common"],
  ['try { y.load("a: [") } catch {}', "common diagnose errors"],
  ["y.dump({ a: [1, 'b c'] })", "dump"],
  ['y.parseDocument("a: 1").get("a")', "tree common"],
  ['y.query({ a: 1 }, "a")', "tree common"],
])("%s reads the parts %j", (call, parts) => {
  expect(node(ROOT, "-e", `const y = require("yamlwright"); ${LIST_PARTS} ${call}`)).toBe(parts);
});

test.each([
  ["get kind", "cli_convert"],
  ["json", "cli_convert common dump"],
  ["cat", "cli_inspect"],
])("yamlwright %s reads the parts %j", (words, parts) => {
  const args = JSON.stringify([...words.split(" "), "examples/deployment.yaml"]);
  const output = node(
    ROOT,
    "-e",
    `${LIST_PARTS} require(${JSON.stringify(built("yamlwright").replace(/\w+\.cjs$/, "main.cjs"))}).main(${args})`,
  );
  expect(output.split("\n").at(-1).split(" ").sort()).toEqual(parts.split(" ").sort());
});

test.each(["lazy", "bin"])("each part in %s can be the first that is read", (folder) => {
  const entry = folder === "lazy" ? "index.cjs" : "main.cjs";
  const parts = readdirSync(join(ROOT, "dist", folder)).filter(
    (name) => !/^(?:index|main|node|yamlwright|ycat)\.|^vendor-/.test(name),
  );
  const script = `for (const part of ${JSON.stringify(parts)}) {
    const entry = require("fs").readFileSync("${entry}", "utf8");
    new Function("require", "module", entry + "\\npart$" + part.replace(".cjs", "") + "();")(require, {});
  }`;
  expect(node(join(ROOT, "dist", folder), "-e", script)).toBe("");
});

test("its exports are those of the whole bundle, with the same names and members", async () => {
  const outline = (value, depth = 0) =>
    Object(value) !== value || depth > 2
      ? typeof value
      : Object.entries(Object.getOwnPropertyDescriptors(value)).map(([name, own]) => [
          name,
          name === "name" ? own.value : outline(own.value, depth + 1),
        ]);
  const script = `import * as lazy from "yamlwright"; import * as whole from "./dist/whole/index.js";
    const outline = ${outline}; console.log(JSON.stringify([lazy !== whole, outline(lazy), outline(whole)]));`;
  const [isOther, lazy, whole] = JSON.parse(node(ROOT, "--input-type=module", "-e", script));
  expect([isOther, lazy]).toEqual([true, whole]);
});

test("a stack trace names the functions of a part", () => {
  expect(node(ROOT, "-e", 'require("yamlwright").dump({ toJSON() { throw new Error("mine"); } })')).toMatch(
    /at Representer\.represent.*dump\.cjs/,
  );
});

test("no string goes on in the next line, where a bundler's indentation would join it", () => {
  const read = (name) => readFileSync(join(ROOT, "dist/lazy", name), "utf8");
  expect(readdirSync(join(ROOT, "dist/lazy")).filter((name) => read(name).includes("\\\n"))).toEqual([]);
});

test.each([
  ["commonjs", 'const y = require("yamlwright"), fs = require("node:fs");'],
  ["module", 'import * as y from "yamlwright"; import fs from "node:fs";'],
])("a part is read while a test in %s has stubbed fs, and the stubs stay", (type, imports) => {
  const script = `${imports} const stub = (fs.readFileSync = fs.realpathSync = () => "port: 80");
    const text = y.dump(y.load(fs.readFileSync("c.yaml")));
    console.log(JSON.stringify([text, fs.readFileSync === stub, fs.realpathSync === stub]));`;
  expect(JSON.parse(node(ROOT, `--input-type=${type}`, "-e", script))).toEqual(["port: 80\n", true, true]);
});

// ncc sets one of these beside "node", and follows no `require` in an ES module.
test.each(["production", "development"])("the condition %s gives the whole build", (condition) => {
  const script = `const paths = ["yamlwright", "yamlwright/node"].flatMap((name) => [require.resolve(name), import.meta.resolve(name)]);
    console.log(paths.map((path) => path.split(/[\\\\/]/).at(-2)).join(" "));`;
  const head = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';
  expect(node(ROOT, "-C", condition, "--input-type=module", "-e", head + script)).toBe("cjs whole cjs whole");
});

describe("a program that uses every part", () => {
  const use = `
    const doc = y.parseDocument("a: !!int 1 # c\\n");
    doc.set("b", y.decode("[2]", y.t.array(y.t.int())));
    const { errors } = y.parseDocument("a: [", { recover: true });
    const facts = [y.dump(doc), errors[0].code, errors[0] instanceof y.YamlError, doc.root instanceof y.Mapping, y.query({ a: 3 }, "a")];`;
  const expected = JSON.stringify(["a: !!int 1 # c\nb:\n- 2\n", "unclosed-bracket", true, true, [3]]);
  const print = "console.log(JSON.stringify(facts));";

  function project() {
    const folder = folderWith({
      "main.mjs": `import * as y from "yamlwright"; ${use} ${print}`,
      "main.cjs": `const y = require("yamlwright"); ${use} ${print}`,
    });
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(ROOT, join(folder, "node_modules/yamlwright"));
    return folder;
  }

  function expectToRunAlone(folder, file) {
    rmSync(join(folder, "node_modules"), { recursive: true });
    expect(node(folder, file)).toBe(expected);
  }

  test.each(["main.mjs", "main.cjs"])("runs as %s", (file) => expect(node(project(), file)).toBe(expected));

  // Conditions of its own make esbuild drop "module", and so take the entry that is meant for Node.
  test.each([
    ["main.mjs", "esm", undefined],
    ["main.cjs", "cjs", undefined],
    ["main.mjs", "esm", ["own"]],
    ["main.mjs", "cjs", ["own"]],
    ["main.cjs", "cjs", ["own"]],
  ])("runs alone when esbuild makes %s into %s with the conditions %j", async (entry, format, conditions) => {
    const folder = project();
    const outfile = join(folder, format === "esm" ? "out.mjs" : "out.cjs");
    await build({
      entryPoints: [join(folder, entry)],
      bundle: true,
      platform: "node",
      format,
      conditions,
      outfile,
      logLevel: "error",
    });
    expectToRunAlone(folder, outfile);
  });

  test.each(["main.mjs", "main.cjs"])("runs alone when Rollup bundles %s for Node", async (entry) => {
    const folder = project();
    const bundle = await rollup({
      input: join(folder, entry),
      plugins: [nodeResolve({ exportConditions: ["node"] }), commonjs()],
      onLog() {},
    });
    await bundle.write({ file: join(folder, "out.mjs") });
    expectToRunAlone(folder, "out.mjs");
  });

  test.each(["main.mjs", "main.cjs"])("runs from the files that a tracer finds for %s", async (entry) => {
    const [folder, deployed] = [project(), folderWith({})];
    const installed = join(folder, "node_modules/yamlwright");
    rmSync(installed);
    for (const name of ["package.json", "dist/lazy"])
      cpSync(join(ROOT, name), join(installed, name), { recursive: true });
    const { fileList } = await nodeFileTrace([join(folder, entry)], { base: folder });
    for (const name of fileList) cpSync(join(folder, name), join(deployed, name));
    expect(node(deployed, entry)).toBe(expected);
  });

  test.for([
    ["deno", "run", "--allow-all", "--quiet", "--node-modules-dir=manual", "main.mjs"],
    ["bun", "main.mjs"],
    ["bun", "main.cjs"],
  ])("runs on %s", ([runtime, ...args], { skip }) => {
    skip(run(ROOT, runtime, "--version").status !== 0, `${runtime} is not on the PATH.`);
    const folder = project();
    writeFileSync(join(folder, "package.json"), '{ "dependencies": { "yamlwright": "*" } }');
    expect(run(folder, runtime, ...args).stdout.trim()).toBe(expected);
  });

  test("runs under Jest, with both module systems", ({ skip }) => {
    skip(run(ROOT, "jest", "--version").status !== 0, "jest is not on the PATH.");
    const folder = project();
    const check = `test("it", () => { ${use} expect(facts).toStrictEqual(${expected}); });`;
    writeFileSync(join(folder, "a.test.cjs"), `const y = require("yamlwright"); ${check}`);
    writeFileSync(join(folder, "b.test.mjs"), `import * as y from "yamlwright"; ${check}`);
    writeFileSync(join(folder, "package.json"), '{ "jest": { "transform": {}, "testRegex": "test.[cm]js$" } }');
    const env = environment({ NODE_OPTIONS: "--experimental-vm-modules" });
    expect(spawnSync("jest", ["-i"], { cwd: folder, env, encoding: "utf8" }).stderr).toMatch(
      /Tests: +2 passed, 2 total/,
    );
  });
});

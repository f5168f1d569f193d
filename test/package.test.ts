// The package as users get it: packed or cloned, and installed outside the checkout.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { environment, ROOT } from "./support/cli.js";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const scratch = mkdtempSync(join(tmpdir(), "yamlwright-package-"));
const tarball = join(scratch, `yamlwright-${manifest.version}.tgz`);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** `npm test` tells its children which project they are in, which would send these installs to the checkout. */
const env = Object.fromEntries(
  Object.entries(environment()).filter(([name]) => !/^npm_(?:package|lifecycle|config_(?:local_)?prefix)/i.test(name)),
);
const attempt = (cwd, program, ...args) => spawnSync(program, args, { cwd, env, encoding: "utf8" });
const tool = (name) => join(ROOT, "node_modules/.bin", name);

/** The output of a program that must succeed. */
function output(...call) {
  const { status, stdout, stderr } = attempt(...call);
  expect(status, `${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** Makes a new project, and installs the package there from `source`. */
function install(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  writeFileSync(join(project, "a.yaml"), "a: 1\n");
  output(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  return project;
}

function script(project, name, text) {
  writeFileSync(join(project, name), text);
  return output(project, process.execPath, name);
}

function expectToWork(project) {
  const use = 'console.log(dump({ ...loadFileSync("a.yaml"), ...load("b: 2") }));';
  const imports = 'import { dump, load } from "yamlwright"; import { loadFileSync } from "yamlwright/node";';
  const requires = 'const { dump, load } = require("yamlwright"); const { loadFileSync } = require("yamlwright/node");';
  expect(script(project, "use.mjs", imports + use)).toBe("a: 1\nb: 2\n\n");
  expect(script(project, "use.cjs", requires + use)).toBe("a: 1\nb: 2\n\n");
  expect(output(project, "node_modules/.bin/yamlwright", "json", "a.yaml")).toBe('{"a":1}\n');
  expect(output(project, "node_modules/.bin/ycat", "a.yaml")).toBe("a: 1\n");
  expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["yamlwright"]);
}

describe("from npm pack", () => {
  const project = join(scratch, "packed");
  beforeAll(() => {
    // A copy with no scripts is packed, so that "prepare" does not build dist/ again under the other tests.
    const copy = join(scratch, "copy");
    for (const name of [...manifest.files, "README.md", "LICENSE"])
      cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
    output(copy, "npm", "pack", "--pack-destination", scratch);
    install(project, tarball);
  });

  test("import, require and both commands work", () => expectToWork(project));

  test("publint finds nothing", () => {
    expect(output(scratch, tool("publint"), "run", tarball, "--strict")).toContain("All good");
  });

  test("attw finds nothing", () => {
    expect(output(scratch, tool("attw"), tarball, "--no-definitely-typed")).toContain("No problems found");
  });

  test("the types compile, without Node's, in both module systems", () => {
    const use = `
      import { decodeStream, loadStream, t } from "yamlwright";
      import { decodeFile, editFile } from "yamlwright/node";
      const Shape = t.struct({ a: t.int() });
      export async function use(response: Response): Promise<number> {
        await editFile(new URL("file:///a.yaml"), (doc) => doc.set("a", 1));
        for await (const value of loadStream(response.body!)) console.log(value);
        for await (const { a } of decodeStream(["a: 1"], Shape)) return a;
        // @ts-expect-error
        const text: string = (await decodeFile("a.yaml", Shape)).a;
        return text.length;
      }`;
    for (const name of ["use.mts", "use.cts"]) writeFileSync(join(project, name), use);
    const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
    expect(output(project, tool("tsc"), ...options, "use.mts", "use.cts")).toBe("");
  });

  test("objects cross between the two builds", () => {
    const text = `
      import assert from "node:assert/strict";
      import { createRequire } from "node:module";
      import * as esm from "yamlwright";
      const cjs = createRequire(import.meta.url)("yamlwright");
      assert.notEqual(esm.YamlError, cjs.YamlError);
      for (const [one, other] of [[esm, cjs], [cjs, esm]]) {
        assert.throws(() => one.load("["), other.YamlError);
        assert.throws(() => one.decode("x", other.t.int()), other.DecodeError);
        const tagged = one.load("!Ref a");
        assert(tagged instanceof other.Tagged && !(tagged instanceof other.YamlError));
        assert.equal(other.dump(tagged), "!Ref a\\n");
        const doc = one.parseDocument("- &x a # c\\n- *x\\n- {}\\n");
        const kinds = [other.Sequence, other.Scalar, other.Alias, other.Mapping];
        const found = [doc.root, ...doc.root.items].map((node) => kinds.filter((kind) => node instanceof kind));
        assert.deepEqual(found, kinds.map((kind) => [kind]));
        assert(doc instanceof other.YamlDocument);
        assert.equal(other.dump(doc), String(doc));
        doc.set(other.Path.parse("$[2].b"), new other.Scalar("b", { style: "double" }));
        console.log(String(doc).split("\\n")[2]);
      }`;
    expect(script(project, "cross.mjs", text)).toBe('- {b: "b"}\n- {b: "b"}\n');
  });

  test("a JSON Schema with a format is checked with nothing else installed", () => {
    const options = { cwd: project, env: { ...env, NODE_PATH: "" }, encoding: "utf8", input: "x\n" };
    writeFileSync(join(project, "s.yaml"), "format: email\n");
    const { status, stdout } = spawnSync(
      "node_modules/.bin/yamlwright",
      ["check", "--schema", "s.yaml", "a.yaml", "-"],
      options,
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining('must match format "email"')]);
  });
});

const isRepository = () => existsSync(join(ROOT, ".git")) && attempt(ROOT, "git", "rev-parse", "HEAD").status === 0;

test("from a git URL, import, require and both commands work", { timeout: 600_000 }, ({ skip }) => {
  skip(!isRepository(), "This is not a git repository.");
  // npm builds a git dependency itself, for which it installs that project's development tools.
  const registry = attempt(scratch, "npm", "view", "esbuild", "version", "--fetch-retries=0", "--fetch-timeout=15000");
  skip(registry.status !== 0, "No npm registry can be reached.");
  expectToWork(install(join(scratch, "cloned"), `git+${pathToFileURL(ROOT)}`));
});

test("npm install -g of a git URL, as pre-commit makes it, gives the command", { timeout: 600_000 }, ({ skip }) => {
  skip(!isRepository(), "This is not a git repository.");
  const prefix = join(scratch, "global");
  output(
    scratch,
    "npm",
    "install",
    "-g",
    "--prefix",
    prefix,
    "--no-audit",
    "--prefer-offline",
    `git+${pathToFileURL(ROOT)}`,
  );
  expect(output(scratch, join(prefix, "bin/yamlwright"), "--version")).toContain(manifest.version);
});

// Where the scanner cannot run, or is left out, the results are the same.
import { spawnSync } from "node:child_process";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { environment, ROOT } from "../support/cli.js";

const USE = `const y = require("yamlwright");
  console.log(JSON.stringify(y.load("a: [1, x]")), Object.keys(require.cache).some((file) => file.endsWith("common.cjs")));`;

test.each([
  ["", false],
  ["delete globalThis.WebAssembly;", true],
  ["WebAssembly.Module = function () { throw new WebAssembly.CompileError('no'); };", true],
  ["WebAssembly.Instance = function () { throw new RangeError('no room'); };", true],
])("after %j, load prints nothing and reads the parser: %s", (before, readsParser) => {
  const { stdout, stderr } = spawnSync(process.execPath, ["-e", before + USE], {
    cwd: ROOT,
    env: environment(),
    encoding: "utf8",
  });
  expect([stdout, stderr]).toEqual([`{"a":[1,"x"]} ${readsParser}\n`, ""]);
});

test.each([
  ["browser", 'export { load } from "yamlwright";', false],
  ["browser", 'module.exports = require("yamlwright");', false],
  ["node", 'export { load } from "yamlwright";', true],
])("a bundle for %s of %s has the scanner: %s", (platform, contents, hasScanner) => {
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform, write: false });
  expect(outputFiles[0].text.includes("AGFzbQ")).toBe(hasScanner);
});

test("the memory of a large text is let go", () => {
  const script = `const { load } = require("yamlwright"); load("- abcdefgh\\n".repeat(3e6)); load("a: 1");
    gc(); setTimeout(() => { gc(); console.log(process.memoryUsage().external < 2e7); }, 50);`;
  expect(spawnSync(process.execPath, ["--expose-gc", "-e", script], { cwd: ROOT, encoding: "utf8" }).stdout).toBe(
    "true\n",
  );
});

// The tests import a bundle of src/, which Node loads by itself. Vitest would transform each module, and turn every use
// of an import into a call of a getter, which makes the library several times slower.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";

const root = resolve(import.meta.dirname, "../..");

/** The folder of the bundle. It has `NAME.js` for each `src/NAME.ts` that a test imports. */
export const BUNDLE = join(root, "test/.source");

/** The file in src/ of each of the package's entries. */
export const ENTRIES = {
  yamlwright: "index.js",
  "yamlwright/node": "node/index.js",
  "yamlwright/check": "check/entry.js",
};

/** The text of each test and of what supports it, by its path from the project's folder. */
export const testSources = () =>
  readdirSync(join(root, "test"), { recursive: true })
    .filter((name) => name.endsWith(".ts") && !name.startsWith("."))
    .map((name) => [`test/${name.replaceAll("\\", "/")}`, readFileSync(join(root, "test", name), "utf8")]);

/** Writes the bundle. Vitest calls this once, before any test. */
export async function setup() {
  const imported = testSources().flatMap(([, text]) => text.match(/(?<=from "(?:\.\.\/)+src\/)[^"]+/g) ?? []);
  await build({
    absWorkingDir: root,
    entryPoints: [...new Set([...Object.values(ENTRIES), ...imported])].map(
      (name) => `./src/${name.replace(/js$/, "ts")}`,
    ),
    outbase: "src",
    outdir: BUNDLE,
    bundle: true,
    splitting: true,
    sourcemap: true,
    keepNames: true,
    format: "esm",
    platform: "node",
    target: "node20",
    alias: { "meta-schemas": "./scripts/meta-schemas.cjs" },
  });
}

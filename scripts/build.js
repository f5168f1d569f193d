// Builds dist/: one bundle for each entry as an ES module and as CommonJS, with types for both.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const LIBRARY = { index: "src/index.ts", node: "src/node/index.ts" };
const COMMANDS = { yamlwright: "src/cli/yamlwright.ts", ycat: "src/cli/ycat.ts" };
const { version } = JSON.parse(readFileSync("package.json", "utf8"));

/** Leaves the main entry out of the node entry, so that a program that uses both loads the library once. */
const shareMainEntry = {
  name: "share-main-entry",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/index\.js$/ }, () => ({ path: "./index.js", external: true }));
  },
};

function bundle(entries, format, options) {
  return build({
    entryPoints: Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file))),
    outdir: `dist/${format}`,
    format,
    bundle: true,
    platform: "node",
    target: "node20",
    packages: "external",
    // Folds constants into the hot loops. Names and layout stay, so that stack traces can be read.
    minifySyntax: true,
    define: { VERSION: JSON.stringify(version) },
    logLevel: "warning",
    ...options,
  });
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  bundle(LIBRARY, "esm", { plugins: [shareMainEntry] }),
  bundle(LIBRARY, "cjs", { plugins: [shareMainEntry] }),
  bundle(COMMANDS, "esm", { splitting: true, chunkNames: "commands", banner: { js: "#!/usr/bin/env node" } }),
]);
for (const name of Object.keys(COMMANDS))
  if (existsSync(`dist/esm/${name}.js`)) chmodSync(`dist/esm/${name}.js`, 0o755);

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
execFileSync(
  process.execPath,
  [tsc, "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/esm/types"],
  { stdio: "inherit" },
);
rmSync("dist/esm/types/cli", { recursive: true, force: true });
cpSync("dist/esm/types", "dist/cjs/types", { recursive: true });
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');

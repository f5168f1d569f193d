// Builds dist/. esm/ has a module for each source file, for bundlers; whole/ and cjs/ have one bundle for each entry; lazy/
// has the library in parts, for Node; bin/ has the commands.
// It is built aside and moved in file by file, so that a program that is using dist/ never finds a file missing.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { build } from "esbuild";
import { CHECK, COMMANDS, LIBRARY } from "./parts.js";
import { rewriteBundle } from "./rewrite.js";
import { compileScanner } from "./scanner.js";
import { splitBundle } from "./split.js";
import { TSC } from "./tsc.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
/** The words that each program puts before its arguments. */
const PROGRAMS = { yamlwright: "process.argv.slice(2)", ycat: '["cat", ...process.argv.slice(2)], "ycat"' };

/** Leaves the main entry out of the node entry, so that a program that uses both loads the library once, and has one `YamlError`. */
const sharing = (path) => ({
  plugins: [
    {
      name: "share-main-entry",
      setup: (bundler) =>
        bundler.onResolve({ filter: /^\.\.\/(?:index|errors\/error)\.js$/ }, () => ({ path, external: true })),
    },
  ],
});

const withoutScanner = {
  name: "without-scanner",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/scan\/documents\.js$/ }, () => ({ path: resolve("src/scan/absent.ts") })),
};

/** The packages that the commands and `yamlwright/check` use. Each is bundled into a file of its own, which only its users read. */
const VENDORED = {
  ignore: "ignore",
  "ajv-formats/dist/formats.js": "ajv-formats/dist/formats.js",
  "meta-schemas": "./scripts/meta-schemas.cjs",
  "@marcbachmann/cel-js": "@marcbachmann/cel-js",
  re2js: "re2js",
  "vscode-languageserver/node": "vscode-languageserver/node",
  "vscode-languageserver-textdocument": "vscode-languageserver-textdocument",
};
const FOR_COMMANDS = /^(?:ignore|vscode-)/;
const vendorFile = (name) => `vendor-${name.replace(/^@.*?\//, "").split("/")[0]}.cjs`;
const vendoring = (folder) => ({
  name: "vendor",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      Object.hasOwn(VENDORED, path) ? { path: `${folder}/${vendorFile(path)}`, external: true } : undefined,
    ),
});

/** A package as one file, below the licences of all that is in it. */
async function vendored(name) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir: "." },
    write: false,
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    legalComments: "none",
  });
  const folders = new Set(
    Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  );
  const licences = [...folders].map((folder) => {
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const { name: own, version: release } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return `/*! ${own} ${release}\n\n${readFileSync(join(folder, file), "utf8").replaceAll("*/", "* /")}*/\n`;
  });
  return { licences: licences.join(""), code: outputFiles[0].text };
}

async function bundle(entry, format, options) {
  const { outputFiles } = await build({
    write: false,
    entryPoints: [entry],
    format,
    bundle: true,
    platform: "node",
    target: "node20",
    packages: "external",
    // Folds constants into the hot loops. Names and layout stay, so that stack traces can be read.
    minifySyntax: true,
    logLevel: "warning",
    ...options,
  });
  return outputFiles[0].text;
}

/** The text of each file of code, by its path in dist/. */
async function codeFiles() {
  const files = new Map();
  for (const [format, folder, extension] of [
    ["esm", "whole", "mjs"],
    ["cjs", "cjs", "cjs"],
  ]) {
    files.set(`${folder}/index.js`, rewriteBundle(await bundle("src/index.ts", format)));
    files.set(
      `${folder}/browser.js`,
      rewriteBundle(await bundle("src/index.ts", format, { plugins: [withoutScanner] })),
    );
    files.set(`${folder}/node.js`, rewriteBundle(await bundle("src/node/index.ts", format, sharing("./index.js"))));
    files.set(
      `lazy/node.${extension}`,
      rewriteBundle(await bundle("src/node/index.ts", format, sharing(`./index.${extension}`))),
    );
  }
  const library = splitBundle(await bundle("src/index.ts", "esm"), LIBRARY);
  files.set("lazy/index.mjs", library.entry("lazy/index.mjs")).set("lazy/index.cjs", library.entry());
  for (const [name, text] of library.parts) files.set(`lazy/${name}.cjs`, text);

  const check = splitBundle(await bundle("src/check/entry.ts", "esm", { plugins: [vendoring("../bin")] }), CHECK);
  files.set("check/index.mjs", check.entry("check/index.mjs")).set("check/index.cjs", check.entry());
  for (const [name, text] of check.parts) files.set(`check/${name}.cjs`, text);

  // The commands are CommonJS, which Node starts some milliseconds sooner.
  const define = { VERSION: JSON.stringify(version), "import.meta.filename": "__filename" };
  const commands = splitBundle(await bundle("src/cli/main.ts", "esm", { define, plugins: [vendoring(".")] }), COMMANDS);
  let checkLicences = "";
  for (const name of Object.keys(VENDORED)) {
    const { licences, code } = await vendored(VENDORED[name]);
    files.set(`bin/${vendorFile(name)}`, licences + code);
    if (!FOR_COMMANDS.test(name)) checkLicences += licences;
  }
  const inline = {
    packages: "bundle",
    platform: "browser",
    alias: { "meta-schemas": VENDORED["meta-schemas"] },
    keepNames: true,
  };
  files.set(
    "whole/check.js",
    checkLicences + (await bundle("src/check/entry.ts", "esm", { ...inline, plugins: [withoutScanner] })),
  );
  files.set("bin/main.cjs", commands.entry());
  for (const [name, text] of commands.parts) files.set(`bin/${name}.cjs`, text);
  for (const [name, words] of Object.entries(PROGRAMS)) {
    files.set(`bin/${name}.cjs`, `#!/usr/bin/env node\nrequire("./main.cjs").main(${words});\n`);
  }
  return files;
}

/**
 * Makes an entry one that only has `export *`, with a small file for each list of names. esbuild puts all that a file with
 * named re-exports leads to into one chunk, so an app could otherwise not load a part of the library later.
 */
function makeSplittable(entry) {
  const text = readFileSync(entry, "utf8").replace(/^export \{.*\} from "\.(.*)\.js";$/gm, (statement, path) => {
    writeFileSync(join(dirname(entry), `${path}.public.js`), `${statement.replace(path, `/${basename(path)}`)}\n`);
    return `export * from ".${path}.public.js";`;
  });
  writeFileSync(entry, text);
}

async function buildInto(folder) {
  await compileScanner();
  for (const [name, text] of await codeFiles()) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }

  const types = join(folder, "esm/types");
  const outputs = ["--declaration", "--declarationDir", types, "--outDir", join(folder, "esm")];
  execFileSync(process.execPath, [TSC, "--noCheck", ...outputs], { stdio: "inherit" });
  for (const parent of ["esm", "esm/types"])
    for (const own of ["assist", "lsp", "cli"]) rmSync(join(folder, parent, own), { recursive: true });
  makeSplittable(join(folder, "esm/index.js"));
  cpSync("src/scan/binary.js", join(folder, "esm/scan/binary.js"));
  // package.json gives this name the scanner on servers, and its stand-in elsewhere.
  for (const name of readdirSync(join(folder, "esm"), { recursive: true }).filter((each) => each.endsWith(".js"))) {
    const file = join(folder, "esm", name);
    const text = readFileSync(file, "utf8").replace('"../scan/documents.js"', '"#scanner"');
    const own = (whole, name) =>
      Object.hasOwn(VENDORED, name)
        ? `from "${relative(dirname(file), join(folder, "bin", vendorFile(name))).replaceAll("\\", "/")}"`
        : whole;
    writeFileSync(file, text.replace(/from "([^".][^"]*)"/g, own));
  }
  cpSync(types, join(folder, "cjs/types"), { recursive: true });
  writeFileSync(join(folder, "cjs/package.json"), '{ "type": "commonjs" }\n');
}

function moveIn(folder) {
  const names = new Set(readdirSync(folder, { recursive: true }));
  mkdirSync("dist", { recursive: true });
  for (const name of readdirSync("dist", { recursive: true })) {
    if (!names.has(name)) rmSync(join("dist", name), { recursive: true, force: true });
  }
  for (const name of names) {
    if (statSync(join(folder, name)).isDirectory()) continue;
    mkdirSync(dirname(join("dist", name)), { recursive: true });
    renameSync(join(folder, name), join("dist", name));
  }
}

// A rename cannot leave its disk, so the build is made inside the project.
mkdirSync("node_modules/.cache", { recursive: true });
const aside = mkdtempSync("node_modules/.cache/build-");
try {
  await buildInto(aside);
  moveIn(aside);
} finally {
  rmSync(aside, { recursive: true, force: true });
}

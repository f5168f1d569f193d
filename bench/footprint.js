// What the library costs beside time in a warm process: peak memory and bundle size.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { median, printTable } from "./measure.js";
import { OURS } from "./rivals.js";
import { underKeys } from "./workloads.js";

const root = join(import.meta.dirname, "..");
const LARGE_DOCUMENT = 50e6;
const MEMORY_RUNS = 5;

/** Each library's package and its function for one document. */
const PACKAGES = {
  [OURS]: ["yamlwright", "load"],
  "lightning-yaml": ["lightning-yaml", "parse"],
  "js-yaml 4": ["js-yaml", "load"],
};

/** The medians of the number that a script prints, with the libraries taking turns in new processes. */
function inNewProcesses(names, runs, script) {
  const results = names.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, name] of names.entries()) {
      const code = script(...PACKAGES[name]);
      results[index].push(Number(execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd: root })));
    }
  }
  return results.map(median);
}

const ratioRows = (names, figures, digits) =>
  names.map((name, index) => [name, figures[index].toFixed(digits), (figures[0] / figures[index]).toFixed(2)]);

/** Peak memory on one large document, made of the workloads' documents under numbered keys. */
export function benchMemory(workloads) {
  const large = underKeys(
    workloads.map(({ texts }) => texts[0]),
    LARGE_DOCUMENT,
  );
  const folder = mkdtempSync(join(tmpdir(), "yamlwright-bench-"));
  const names = [OURS, "lightning-yaml", "js-yaml 4"];
  try {
    // A string with one character above U+00FF takes two bytes for each, which changes every library's share.
    for (const [kind, text] of [
      ["ASCII", large.replace(/[^\0-\x7f]/g, "x")],
      ["with other scripts", large],
    ]) {
      const file = join(folder, "large.yaml");
      writeFileSync(file, text);
      const peaks = inNewProcesses(
        names,
        MEMORY_RUNS,
        (name, read) =>
          `import { ${read} } from "${name}"; import { readFileSync } from "node:fs";
         ${read}(readFileSync(${JSON.stringify(file)}, "utf8")); console.log(process.resourceUsage().maxRSS / 1024);`,
      );
      printTable(`peak memory on one 50 MB document, ${kind}`, [
        ["library", "MiB", "ours ÷ theirs"],
        ...ratioRows(names, peaks, 0),
      ]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The minified and gzipped size of a browser bundle that takes these names from the built package. */
export function bundleSize(names) {
  const stdin = { contents: `export ${names} from "yamlwright";`, resolveDir: root };
  const [output] = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false }).outputFiles;
  return gzipSync(output.contents, { level: 9 }).length;
}

/** The gzipped size of what an app loads first, if it imports `load` now and `parseDocument` later. */
export function firstChunksSize() {
  const folder = mkdtempSync(join(root, "node_modules/.cache/app-"));
  try {
    writeFileSync(
      join(folder, "app.js"),
      'export { load } from "../../../dist/esm/index.js"; export const later = () => import("./later.js");',
    );
    writeFileSync(join(folder, "later.js"), 'export { parseDocument } from "../../../dist/esm/index.js";');
    const options = { bundle: true, minify: true, splitting: true, format: "esm", write: false, metafile: true };
    const { outputFiles, metafile } = buildSync({
      ...options,
      absWorkingDir: folder,
      entryPoints: ["app.js"],
      outdir: ".",
      allowOverwrite: true,
    });
    const shared = metafile.outputs["app.js"].imports.filter(({ kind }) => kind === "import-statement");
    const first = ["app.js", ...shared.map(({ path }) => path)].map((name) => join(folder, name));
    const sizes = outputFiles
      .filter(({ path }) => first.includes(path))
      .map(({ contents }) => gzipSync(contents, { level: 9 }).length);
    return sizes.reduce((sum, size) => sum + size);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function benchSize() {
  const rows = ["{ load }", "{ dump }", "{ load, dump }", "{ parseDocument }", "{ decode, t }", "*"].map((names) => [
    `\`${names}\``,
    bundleSize(names),
  ]);
  rows.push(["`{ load }` now, `{ parseDocument }` later", firstChunksSize()]);
  printTable("bundle size, minified and gzipped", [["imports", "bytes"], ...rows]);
}

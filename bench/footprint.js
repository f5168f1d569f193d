// What the library costs beside time in a warm process: peak memory, start-up and bundle size.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { median, printTable } from "./measure.js";
import { OURS } from "./rivals.js";

const root = join(import.meta.dirname, "..");
const LARGE_DOCUMENT = 50e6;
const MEMORY_RUNS = 5;
const START_RUNS = 41;

/** Each library's package and its function for one document. */
const PACKAGES = {
  [OURS]: ["yamlwright", "load"],
  "lightning-yaml": ["lightning-yaml", "parse"],
  "js-yaml 4": ["js-yaml", "load"],
  "js-yaml 5": ["js-yaml-5", "load"],
  yaml: ["yaml", "parse"],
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
  const documents = workloads
    .flatMap(({ texts }) => texts[0].split(/^---.*\n/m))
    .filter((text) => !/^(?:%|\.\.\.)/m.test(text));
  const nested = documents.map((text) => text.replace(/^(?=.)/gm, "  "));
  const parts = [];
  for (let length = 0; length < LARGE_DOCUMENT; length += parts.at(-1).length)
    parts.push(`part${parts.length}:\n${nested[parts.length % nested.length]}\n`);
  const folder = mkdtempSync(join(tmpdir(), "yamlwright-bench-"));
  const names = [OURS, "lightning-yaml", "js-yaml 4"];
  try {
    // A string with one character above U+00FF takes two bytes for each, which changes every library's share.
    for (const [kind, text] of [
      ["ASCII", parts.join("").replace(/[^\0-\x7f]/g, "x")],
      ["with other scripts", parts.join("")],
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

/** The time for a new process to import the package and load a small file. */
export function benchStart() {
  const names = Object.keys(PACKAGES);
  const times = inNewProcesses(
    names,
    START_RUNS,
    (name, read) =>
      `import { readFileSync } from "node:fs"; const text = readFileSync("examples/deployment.yaml", "utf8");
     const start = performance.now(); (await import("${name}")).${read}(text); const time = performance.now() - start; console.log(time);`,
  );
  printTable("import and load a small file in a new process", [
    ["library", "ms", "ours ÷ theirs"],
    ...ratioRows(names, times, 1),
  ]);
}

/** The minified and gzipped size of a browser bundle that takes these names from the built package. */
export function bundleSize(names) {
  const stdin = { contents: `export ${names} from "./dist/esm/index.js";`, resolveDir: root };
  const [output] = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false }).outputFiles;
  return gzipSync(output.contents, { level: 9 }).length;
}

export function benchSize() {
  const rows = ["{ load }", "{ load, dump }", "{ parseDocument }", "{ decode, t }", "*"].map((names) => [
    `\`${names}\``,
    bundleSize(names),
  ]);
  printTable("bundle size, minified and gzipped", [["imports", "bytes"], ...rows]);
}

// How many real files the scanner reads by itself. A file that it hands back makes the package read its parser.
import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { loadAll } from "yamlwright";
import { printTable } from "./measure.js";
import { corpusFiles } from "./workloads.js";

const SCRIPT = `const { readFileSync } = require("node:fs");
  const taken = process.argv.slice(1).filter((file) => {
    for (const name of Object.keys(require.cache)) delete require.cache[name];
    require("yamlwright").loadAll(readFileSync(file));
    return !Object.keys(require.cache).some((name) => name.endsWith("common.cjs"));
  });
  console.log(taken.length);`;

function loads({ text }) {
  try {
    return Boolean(loadAll(text));
  } catch {
    return false;
  }
}

export function benchShare() {
  const files = corpusFiles()
    .filter(loads)
    .map(({ file }) => resolve(file));
  if (files.length === 0) return console.log("\nSkipped the scanner's share: YAML_TEST_DATA has no corpus.");
  const taken = Number(
    execFileSync(process.execPath, ["-e", SCRIPT, ...files], { cwd: join(import.meta.dirname, "..") }),
  );
  printTable("the scanner's share of the corpus", [
    ["files that load", "scanned whole", "share"],
    [files.length, taken, `${((100 * taken) / files.length).toFixed(1)}%`],
  ]);
}

// `check` with a schema against a script of Ajv and js-yaml, each as a whole process.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { geometricMean, median, printTable } from "./measure.js";

const ROUNDS = 11;
const ROOT = join(import.meta.dirname, "..");
const WITH_AJV = `
const fs = require("node:fs"), Ajv = require("ajv"), yaml = require("js-yaml");
const [schema, ...files] = process.argv.slice(1);
const ajv = require("ajv-formats")(new Ajv({ strict: false, allErrors: true, logger: false, unicodeRegExp: false }));
const validate = ajv.compile(JSON.parse(fs.readFileSync(schema, "utf8")));
for (const file of files) if (!validate(yaml.load(fs.readFileSync(file, "utf8"), { schema: yaml.CORE_SCHEMA }))) process.exitCode = 1;`;

function timeOf(args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT });
  if (status !== 0) throw new Error(`A check failed: ${stderr}`);
  return performance.now() - start;
}

/** Measures checking against JSON Schemas. */
export function benchSchemas() {
  if (!process.env.YAML_TEST_DATA) return console.log("\nSkipped schemas: set YAML_TEST_DATA.");
  const store = join(process.env.YAML_TEST_DATA, "schemastore");
  const rows = ["github-workflow", "dependabot-2.0", "kustomization", "codecov"].flatMap((name) => {
    const all = readdirSync(join(store, "test", name)).map((file) => join(store, "test", name, file));
    const schema = join(store, "schemas/json", `${name}.json`);
    return (name === "github-workflow" ? [all.slice(0, 1), all] : [all]).map((files) => {
      const rounds = Array.from({ length: ROUNDS }, () => [
        timeOf(["dist/bin/yamlwright.cjs", "check", "--no-config", "-s", schema, ...files]),
        timeOf(["-e", WITH_AJV, schema, ...files]),
      ]);
      const times = [0, 1].map((side) => median(rounds.map((round) => round[side])).toFixed(0));
      return [
        `${name}, ${files.length} file${files.length > 1 ? "s" : ""}`,
        ...times,
        median(rounds.map(([ours, theirs]) => ours / theirs)),
      ];
    });
  });
  rows.push(["geometric mean", "", "", geometricMean(rows.map((row) => row[3]))]);
  printTable("check with a schema, whole process, in ms", [
    ["schema", "yamlwright", "Ajv and js-yaml", "ratio"],
    ...rows.map((row) => row.with(3, row[3].toFixed(2))),
  ]);
}

// Test data: the project's own cases, and the public sets that YAML_TEST_DATA points at.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, test } from "vitest";

const dataDir = process.env.YAML_TEST_DATA;

/** The rows of a file in test/cases. */
export const cases = (name) => JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), "utf8"));

/** The path of a file or folder of the public data. */
export const dataPath = (name) => resolve(dataDir ?? "", name);

/** The rows of a public test set, or none when the data is absent. */
export const dataSet = (name) => (dataDir ? JSON.parse(readFileSync(join(dataDir, `${name}.json`), "utf8")) : []);

/** The real files of the public corpus as `{ name, text }`, or none when the data is absent. */
export function corpus() {
  if (!dataDir) return [];
  const root = join(dataDir, "corpus");
  return readdirSync(root, { recursive: true })
    .sort()
    .filter((name) => statSync(join(root, name)).isFile())
    .map((name) => ({ name, text: readFileSync(join(root, name), "utf8") }));
}

/** A group of tests that needs the public data, and says so when it is skipped. */
export function describeWithData(title, body) {
  if (dataDir) return describe(title, body);
  console.warn(`Skipped "${title}": set YAML_TEST_DATA to the folder of public test sets.`);
  test.skip(title, () => {});
}

import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const NAME = ".yamlwright.yaml";

/** The path of the nearest config, from the working folder up. */
export function findConfig(): string | undefined {
  const start = process.cwd();
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, NAME))) return relative(start, join(folder, NAME));
    if (folder === dirname(folder)) return undefined;
  }
}

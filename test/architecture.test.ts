// The rules of docs/architecture.md.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { sourceImports } from "./support/imports";

const read = (path) => readFileSync(join(import.meta.dirname, "..", path), "utf8");
/** The folders, lowest first, as the page's table lists them. */
const FOLDERS = [...read("docs/architecture.md").matchAll(/^\| `([\w/-]+)\/` /gm)].map(([, folder]) => folder);
/** The one import that points upward: the parser asks for the cause of a failure. */
const SEAM = "parse/cursor.ts > diagnose/diagnose.ts";
/** The folders that may use packages, and those that others enter only by their index. */
const BUNDLING = /^json-schema\//;
const HAS_FRONT_DOOR = /^(?:json-schema|check)\//;
const HOSTED = ["node", "lsp", "cli"];

const imports = sourceImports();
const files = [...imports.keys()].filter((file) => file !== "index.ts");
const rankOf = (file) => FOLDERS.findLastIndex((folder) => `${dirname(file)}/`.startsWith(`${folder}/`));
const isHosted = (file) => HOSTED.includes(FOLDERS[rankOf(file)]);

test.each(files)("%s imports only what its folder may", (file) => {
  expect(rankOf(file)).not.toBe(-1);
  const refused = imports.get(file).filter(({ from, external }) => {
    if (external || from === "index.ts") return !isHosted(file) && (from.startsWith("node:") || !BUNDLING.test(file));
    if (HAS_FRONT_DOOR.test(from) && rankOf(from) < rankOf(file)) return !from.endsWith("/index.ts");
    return rankOf(from) > rankOf(file) && `${file} > ${from}` !== SEAM;
  });
  expect(refused).toEqual([]);
});

test("no files import one another in a circle, but for types", () => {
  const done = new Set();
  const circleFrom = (file, above) => {
    if (above.includes(file)) return [...above.slice(above.indexOf(file)), file];
    if (done.has(file)) return undefined;
    for (const { from, external, typeOnly } of imports.get(file)) {
      const circle = external || typeOnly ? undefined : circleFrom(from, [...above, file]);
      if (circle) return circle;
    }
    done.add(file);
  };
  expect(files.map((file) => circleFrom(file, [])).find(Boolean)).toBeUndefined();
});

test.each(files)("%s keeps to the rules of the code", (file) => {
  const text = read(`src/${file}`);
  if (!file.startsWith("scan/wasm/")) expect(text).not.toMatch(/^(?:export )?let /m);
  expect(text).not.toMatch(/\beval\(|new Function\(/);
  if (!file.startsWith("tape/") && file !== "load/builder.ts")
    expect(text).not.toMatch(/Layout\.(?:Step|NameHashBits)|slots\[/);
});

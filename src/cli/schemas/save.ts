// Writes the saved folder. A schema's file is named for its content and the index is replaced last, so that a run which
// stops at any point leaves the old index with all its files.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { runBlocking } from "../../node/steps.js";
import {
  type CatalogEntry,
  INDEX_NAME,
  INDEX_VERSION,
  SAVED_FOLDER,
  SAVED_NAME,
  type SavedIndex,
  SavedSchemas,
  type SchemaText,
} from "../check/saved.js";
import { replacing } from "../rewrite/rewrite.js";
import { guardFor } from "../walk/project.js";

/** What a run has found to be needed. */
export interface Needed {
  readonly texts: ReadonlyMap<string, SchemaText>;
  /** By the address of a catalog. */
  readonly entries: ReadonlyMap<string, ReadonlySet<CatalogEntry>>;
  /** Whether nothing else is needed, so that the rest may go. */
  readonly isAll: boolean;
}

const sorted = <T>(entries: Iterable<readonly [string, T]>): [string, T][] =>
  [...new Map(entries)].sort(([a], [b]) => (a < b ? -1 : 1));

/** Saves schemas in the project at `root`. */
export async function saveSchemas(root: string, { texts, entries, isAll }: Needed): Promise<void> {
  const folder = join(root, SAVED_FOLDER);
  const guard = guardFor(root);
  for (const path of [dirname(folder), folder]) {
    guard(path);
    mkdirSync(path, { recursive: true });
  }
  const write = (name: string, contents: () => Promise<Uint8Array>, after?: () => void): Promise<void> =>
    replacing(join(folder, name), async (replacement) => {
      const bytes = await contents();
      if (!existsSync(replacement.target) || !readFileSync(replacement.target).equals(bytes)) {
        runBlocking(replacement.write(bytes));
        runBlocking(replacement.commit());
      }
      after?.();
    });
  // A link that came with the checkout must not send a write elsewhere.
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isSymbolicLink()) rmSync(join(folder, entry.name));
  const kept = new Set<string>();
  const indexText = async (): Promise<Uint8Array> => {
    const old = isAll ? undefined : new SavedSchemas(root).index;
    const schemas = Object.entries(old?.schemas ?? {});
    for (const [address, { bytes, from }] of texts) {
      const isJson = /^\s*[{[]/.test(new TextDecoder().decode(bytes.subarray(0, 100)));
      const file = `${createHash("sha256").update(bytes).digest("hex").slice(0, 32)}.${isJson ? "json" : "yaml"}`;
      await write(file, async () => bytes);
      schemas.push([address, { file, from: from === address ? undefined : from }]);
    }
    const catalogs = [...new Set([...Object.keys(old?.catalogs ?? {}), ...entries.keys()])].map(
      (address): [string, CatalogEntry[]] => {
        const all = [...(old?.catalogs[address] ?? []), ...(entries.get(address) ?? [])];
        return [address, sorted(all.map((entry) => [entry.url, entry])).map(([, entry]) => entry)];
      },
    );
    const index: SavedIndex = {
      version: INDEX_VERSION,
      schemas: Object.fromEntries(sorted(schemas)),
      catalogs: Object.fromEntries(sorted(catalogs)),
    };
    for (const { file } of Object.values(index.schemas)) kept.add(file);
    return Buffer.from(`${JSON.stringify(index, null, 2)}\n`);
  };
  await write(INDEX_NAME, indexText, () => {
    for (const name of readdirSync(folder)) if (SAVED_NAME.test(name) && !kept.has(name)) rmSync(join(folder, name));
  });
}

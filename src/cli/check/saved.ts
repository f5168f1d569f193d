// The schemas that `yamlwright schemas` has saved.

import { readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { isKeywords } from "../../json-schema/index.js";
import { FileError } from "../command.js";
import { asBadFile } from "../problems.js";
import { shownAddress } from "../setup/schema-names.js";
import { guardFor } from "../walk/project.js";

/** Where the schemas are, from the top of a project. */
export const SAVED_FOLDER: string = join(".yamlwright", "schemas");
/** The name of their index. */
export const INDEX_NAME = "index.json";
/** The version of the index that this release reads and writes. */
export const INDEX_VERSION = 1;
/** The name of a saved schema, which comes from its content. */
export const SAVED_NAME: RegExp = /^[\da-f]{32}\.(?:json|yaml)$/;

/** A schema of a catalog, and the globs of the files that it is for. */
export interface CatalogEntry {
  readonly url: string;
  readonly fileMatch: readonly string[];
}

/** What is saved. */
export interface SavedIndex {
  readonly version: number;
  /** By address: the file, and where it came from if that is another address. */
  readonly schemas: Readonly<Record<string, { readonly file: string; readonly from?: string }>>;
  /** By the address of a catalog: those of its entries that claim some file. */
  readonly catalogs: Readonly<Record<string, readonly CatalogEntry[]>>;
}

/** The text of a remote schema, and the address that it came from. */
export interface SchemaText {
  readonly bytes: Uint8Array;
  readonly from: string;
}

/** Where remote schemas are looked up. */
export interface SchemaStore {
  /** The folder that a catalog's globs start from. */
  readonly root: string;
  textOf(address: string): SchemaText | undefined;
  entriesOf(catalog: string): readonly CatalogEntry[] | Promise<readonly CatalogEntry[]>;
  /** Gets a schema that it lacks, if it is one that can. */
  obtain?(lack: NotSaved): Promise<void>;
}

/** A remote schema that is not at hand. `homes` has the `$id` folder and the address of each schema read before it. */
export class NotSaved extends FileError {
  constructor(
    readonly address: string,
    readonly homes: ReadonlyMap<string, string>,
  ) {
    super(`the schema ${shownAddress(address)} is not saved`);
  }
}

const isEntry = (entry: unknown): boolean =>
  isKeywords(entry) &&
  typeof entry.url === "string" &&
  Array.isArray(entry.fileMatch) &&
  entry.fileMatch.every((glob) => typeof glob === "string");

function indexIn(text: string): SavedIndex {
  const damaged = new FileError('this index is damaged. Delete it, and run "yamlwright schemas".');
  let index: SavedIndex;
  try {
    index = { ...JSON.parse(text) };
  } catch {
    throw damaged;
  }
  if (index.version > INDEX_VERSION) throw new FileError("this index is from a later release. Update yamlwright.");
  const isWhole =
    isKeywords(index.schemas) &&
    isKeywords(index.catalogs) &&
    Object.values(index.schemas).every(
      (each) => SAVED_NAME.test(each?.file) && typeof (each.from ?? "") === "string",
    ) &&
    Object.values(index.catalogs).every((entries) => Array.isArray(entries) && entries.every(isEntry));
  if (!isWhole) throw damaged;
  return index;
}

/** The saved schemas of the project at `root`, which may have none. */
export class SavedSchemas implements SchemaStore {
  readonly index: SavedIndex = { version: INDEX_VERSION, schemas: {}, catalogs: {} };

  constructor(readonly root: string) {
    try {
      const bytes = this.read(INDEX_NAME);
      if (bytes !== undefined) this.index = indexIn(new TextDecoder().decode(bytes));
    } catch (error) {
      throw asBadFile(error, relative(".", join(root, SAVED_FOLDER, INDEX_NAME)));
    }
  }

  private read(name: string): Uint8Array | undefined {
    const path = join(this.root, SAVED_FOLDER, name);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    guardFor(this.root)(path);
    return readFileSync(path);
  }

  textOf(address: string): SchemaText | undefined {
    const { file, from = address } = this.index.schemas[address] ?? {};
    const bytes = file === undefined ? undefined : this.read(file);
    return bytes && { bytes, from };
  }

  entriesOf(catalog: string): readonly CatalogEntry[] {
    return this.index.catalogs[catalog] ?? [];
  }
}

// The versions that `diff` and `merge3` compare, and how they are read.

import type { Input } from "../input/decode.js";
import type { LoadOptions, LoadSettings } from "../input/load-options.js";
import { loadSettings } from "../input/load-options.js";
import { readYaml } from "../load/load.js";
import { type Parsed, parsedOf, readParsed, reread, throwIfErrors } from "../load/parsed.js";
import { keyIdentity, keyName } from "../rules/keys.js";
import type { TapeIds, TapeValue } from "./tape-ids.js";

/** How two or three versions are read and lined up. */
export interface DiffOptions extends LoadOptions {
  /** The keys that identify a list's items, tried in order. Default `["name", "id", "key", "uses"]`. */
  readonly listKeys?: readonly string[];
}

/** For each item of a new list, the index of the old item that it is, if any. */
export type Origins = (number | undefined)[];

/** What a document, or each of a list of documents, was read from. */
export function parsedIn(version: unknown): Parsed[] | undefined {
  const all = (Array.isArray(version) ? version : [version]).map(parsedOf);
  return all.every((parsed) => parsed !== undefined) ? all.map(throwIfErrors) : undefined;
}

/** The documents of a text, of a document, or of a list of documents. `options` are laid over a document's own. */
export function readVersion(
  version: unknown,
  options: LoadOptions | undefined,
  settings: LoadSettings = loadSettings(options),
): Parsed[] {
  const given = parsedIn(version);
  if (given !== undefined)
    return options === undefined
      ? given
      : given.map((own) => reread(own, loadSettings({ ...own.settings, ...options })));
  // Three versions and a result have to fit in memory together.
  const share = { ...settings, maxMemory: settings.maxMemory / 4 };
  return readParsed(readYaml(version as Input, settings), share, "all").map((own) => ({ ...own, settings }));
}

/** A label that identifies a key across versions. A key that is a collection is identified by its value. */
export const keyLabel = (ids: TapeIds, key: TapeValue): unknown =>
  keyName(key.tape, key.node) === undefined ? `\0${ids.numberOf(key)}` : keyIdentity(key.tape, key.node, key.settings);

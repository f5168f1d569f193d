// Which entries of a catalog claim a file.

import { Patterns } from "../walk/ignored.js";
import type { CatalogEntry } from "./saved.js";

/** SchemaStore's catalog. */
export const USUAL_CATALOG = "https://www.schemastore.org/api/json/catalog.json";

/** Words that files and folders of any project may be named with. A glob that has no other word names no tool. */
const COMMON_WORDS: ReadonlySet<string> = new Set(
  `accelerator agent api app application arc architect azure blueprint build cf changelog character chart ci cluster codegen
  collection column component conf config configuration content curation cv cycle data database db def default definition
  deploy deployment destination dev dice ecosystem entity env environment es field flow func gateway generator handler hex index
  info infra input inventory job kind lint local main manifest meta metadata mock model module ops output overlay package patch
  pipeline plugin policies policy problem prod profile project recipe reliability resolution resource resume role route rule
  scenario schema secret server service setting site slice source spec sre src stack stub submission task template test
  testdata group user value var vcs vector version workflow workspace yaml yml`.split(/\s+/),
);

/** Whether a glob could as well match files that have nothing to do with its schema. */
export function isWide(glob: string): boolean {
  // A hidden file or folder, and a name with a capital, are some tool's own.
  const words = glob.match(/(?:(?<=^|\/)\.)?[a-zA-Z\d]+/g) ?? [];
  return words.every((word) => COMMON_WORDS.has(word) || COMMON_WORDS.has(word.replace(/s$/, "")));
}

/** A catalog's glob as lines of `.gitignore`. It may match at any depth, and only files. */
function linesOf(glob: string): string[] {
  const [, before, choices, after] = /^(.*?)\{([^{}]*)\}(.*)$/.exec(glob) ?? [];
  if (choices !== undefined && !after.includes("{"))
    return choices.split(",").flatMap((each) => linesOf(before + each + after));
  const [, head, but, tail] = /^(.*)!\(([^()]*)\)(.*)$/.exec(glob) ?? [];
  if (but !== undefined)
    return [...linesOf(`${head}*${tail}`), ...but.split("|").flatMap((each) => linesOf(`!${head}${each}${tail}`))];
  const [, sign, rest] = /^(!?)(?:\.?\/|\*\*\/)?(.*)$/s.exec(glob) as string[];
  return [`${sign}**/${rest.replace(/\*\*(?=[^/])/g, "**/*")}`];
}

/** The entries that claim a file. */
export interface Claims {
  readonly entries: readonly CatalogEntry[];
  /** The address of the file's schema, if just one entry claims it by a glob that is not wide. */
  readonly certain: string | undefined;
}

/** The entries of a catalog, for the files under a folder. */
export class Catalog {
  private readonly entries: { readonly entry: CatalogEntry; readonly all: Patterns; readonly narrow: Patterns }[];
  /** All the globs at once, since most files match none. */
  private readonly any: Patterns;

  constructor(root: string, entries: readonly CatalogEntry[]) {
    const patternsOf = (globs: readonly string[]): Patterns => new Patterns(root, globs.flatMap(linesOf));
    this.entries = entries.map((entry) => ({
      entry,
      all: patternsOf(entry.fileMatch),
      narrow: patternsOf(entry.fileMatch.filter((glob) => glob[0] === "!" || !isWide(glob))),
    }));
    this.any = new Patterns(
      root,
      entries.flatMap(({ fileMatch }) => fileMatch.flatMap(linesOf)).filter((line) => line[0] !== "!"),
    );
  }

  /** The claims on a file, given by its absolute path. */
  claimsOn(path: string): Claims {
    const claiming = this.any.test(path) ? this.entries.filter(({ all }) => all.test(path)) : [];
    const narrow = new Set(claiming.filter((each) => each.narrow.test(path)).map(({ entry }) => entry.url));
    return { entries: claiming.map(({ entry }) => entry), certain: narrow.size === 1 ? [...narrow][0] : undefined };
  }
}

import { printable, quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";

/** Our options, each with those of js-yaml and `yaml` that have the same job. */
const COUNTERPARTS: Readonly<Record<string, string>> = {
  aliases: "noRefs aliasDuplicateObjects",
  compactSeqIndent: "noArrayIndent seqNoIndent indentSeq",
  quote: "quotingType quoteStyle singleQuote",
  quoteAll: "forceQuotes defaultStringType",
  flow: "flowLevel collectionStyle",
  sortKeys: "sortMapEntries",
  emptyNull: "nullStr",
  explicitStart: "directives",
  maps: "mapAsMap",
  integers: "intAsBigInt",
  maxExpansion: "maxAliasCount",
  schema: "version",
  tags: "customTags",
  lenient: "strict",
};

/** The error for a name that is none of the `known` options. */
export function unknownOption(name: string, known: Iterable<string>): TypeError {
  const ours = Object.keys(COUNTERPARTS).find((own) => COUNTERPARTS[own].split(" ").includes(name));
  const hint = ours === undefined ? didYouMean(name, known, 99) : `The option for that is "${ours}".`;
  return new TypeError(`Unknown option ${quoted(name)}. ${hint}`);
}

/** The error for a value that an option does not take. */
export function badOption(name: string, expected: string, value: unknown): TypeError {
  const shown = Object(value) === value ? `this ${typeof value}` : printable(String(value));
  return new TypeError(
    `The option "${name}" must be ${expected}, not ${typeof value === "string" ? quoted(value) : shown}.`,
  );
}

/** The error for an option that seems relevant to a function but cannot be applied. It has the option's name. */
export const misplacedOption = (option: string, hint: string): TypeError =>
  Object.assign(new TypeError(`The option "${option}" does not apply here. ${hint}`), { option });

/** Whether an error is from {@link misplacedOption}. */
export const isMisplacedOption = (error: unknown): error is TypeError =>
  error instanceof TypeError && "option" in error;

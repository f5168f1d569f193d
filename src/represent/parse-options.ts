import type { LoadOptions } from "../input/load-options.js";
import { checkOptions, optionNames } from "../input/options.js";
import { load } from "../read/load.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import type { DumpOptions } from "./dump-options.js";

/** The options that a text can set: those of load and dump, and the plain ones of `decode` and `parseDocument`. */
export interface Options extends LoadOptions, DumpOptions {
  readonly recover?: boolean;
  readonly path?: string;
  readonly knownFields?: boolean;
  readonly looseKeys?: boolean;
  readonly emptyAsMissing?: boolean;
  readonly omitEmpty?: boolean;
  readonly keyNaming?: "raw" | "lower" | "camel" | "snake" | "kebab";
}

/** go-yaml's names, where they are not ours in kebab-case. */
const GO_NAMES: Readonly<Record<string, string>> = {
  "flow-simple-coll": "flowSimpleCollections",
  "single-document": "firstDocument",
};
const GO_LINE_BREAKS: Readonly<Record<string, string>> = { ln: "\n", cr: "\r", crln: "\r\n" };
/** These take functions, or belong to one call rather than to a setup. */
const NOT_PLAIN: readonly string[] = [
  "overwrite",
  "tags",
  "anchorName",
  "labels",
  "decoders",
  "encoders",
  "variables",
  "deep",
  "create",
  "keepTag",
  "lists",
  "keyOrder",
  "listKeys",
  "markerSize",
  "oursLabel",
  "theirsLabel",
  "before",
  "after",
  "sorted",
  "by",
  "color",
  "source",
  "lineNumbers",
  "message",
  "pointAt",
  "nearest",
  "frontMatter",
];

/** Each key that an options text may have, and the option that it sets. */
export function optionKeys(): Map<string, string> {
  const kebab = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  const own = optionNames().filter((name) => !NOT_PLAIN.includes(name));
  return new Map([...own.map((name): [string, string] => [kebab(name), name]), ...Object.entries(GO_NAMES)]);
}

/**
 * Reads options from YAML with go-yaml's `OptsYAML` keys, and our other plain options in kebab-case.
 * @example parseOptions("indent: 4\nline-break: crln") // { indent: 4, lineBreak: "\r\n" }
 */
export function parseOptions(text: string): Options {
  const given = load(text, { requireDocument: true });
  if (typeof given !== "object" || given === null || Object.getPrototypeOf(given) !== Object.prototype) {
    throw new TypeError("The options must be a mapping, such as indent: 4.");
  }
  const keys = optionKeys();
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const name = keys.get(key);
    if (name === undefined) throw new TypeError(`Unknown option ${quoted(key)}. ${didYouMean(key, keys.keys(), 99)}`);
    if (value === null) continue;
    if (name !== "lineBreak") options[name] = value;
    else if (Object.hasOwn(GO_LINE_BREAKS, value) || Object.values(GO_LINE_BREAKS).includes(value))
      options[name] = GO_LINE_BREAKS[value] ?? value;
    else throw new TypeError(`The option "line-break" must be "ln", "cr" or "crln", not ${quoted(String(value))}.`);
  }
  checkOptions(options);
  return options;
}

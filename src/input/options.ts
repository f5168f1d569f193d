// One table of every function's options, so that one options object can be passed to all of them.

import { badOption, misplacedOption, unknownOption } from "../errors/option-errors.js";
import { isMap } from "./classes.js";

/** What an option accepts: a test, and the same in words. */
type Rule = readonly [test: (value: unknown) => boolean, expected: string];

const isFunction = (value: unknown): boolean => typeof value === "function";
const isText = (value: unknown): boolean => typeof value === "string";
/** Whether a value is an object or an array, and not null. */
export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
const isCount = (value: unknown): boolean => (Number.isInteger(value) || value === Infinity) && (value as number) >= 0;

const listOf = (test: Rule[0], expected: string): Rule => [
  (value: unknown): boolean => Array.isArray(value) && value.every(test),
  `a list of ${expected}`,
];
const oneOf = (...words: string[]): Rule => [
  (value: unknown): boolean => words.includes(value as string),
  `one of ${words.map((word) => JSON.stringify(word)).join(", ")}`,
];
const between = (least: number, most: number): Rule => [
  (value: unknown): boolean => isCount(value) && (value as number) >= least && (value as number) <= most,
  `a whole number from ${least} to ${most}`,
];
const orFunction = ([test, expected]: Rule): Rule => [
  (value: unknown): boolean => test(value) || isFunction(value),
  `${expected}, or a function`,
];

function ruleTable(): Map<string, Rule> {
  const flag: Rule = [(value: unknown): boolean => typeof value === "boolean", "true or false"];
  const keys = listOf(isText, "keys");
  const groups: Record<string, Rule> = {
    "merge uniqueKeys firstDocument requireDocument lenient recover looseKeys deep color lineNumbers": flag,
    "compactSeqIndent unicode canonical explicitStart explicitEnd flowSimpleCollections flow json": flag,
    "quoteAll emptyNull blankLines sorted create keepTag keyOrder overwrite": flag,
    "before after": [(value: unknown): boolean => isText(value) || typeof value === "number", "a key"],
    source: [(value: unknown): boolean => flag[0](value) || isObject(value), "true or false, or for copy a document"],
    by: orFunction([
      (value: unknown): boolean => [value].flat().every(isText) && [value].flat().length > 0,
      "a key, a path, a list of those",
    ]),
    lists: [
      (value: unknown): boolean => value === "replace" || value === "append" || (isObject(value) && isText(value.by)),
      '"replace", "append" or { by: key }',
    ],
    "frontMatter nearest emptyAsMissing omitEmpty": flag,
    knownFields: [
      (value: unknown): boolean =>
        flag[0](value) || (isObject(value) && Object.keys(value).length === 1 && keys[0](value.allowPrefixes)),
      "true, false or { allowPrefixes: [...] }",
    ],
    variables: orFunction([
      (value: unknown): boolean => isObject(value) && !isMap(value) && !Array.isArray(value),
      "an object such as process.env",
    ]),
    "filename message oursLabel theirsLabel": [isText, "a string"],
    listKeys: keys,
    markerSize: between(1, 1000),
    "maxDepth maxExpansion maxSize maxMemory maxErrors": [isCount, "a whole number, or Infinity"],
    schema: oneOf("core", "json", "failsafe", "yaml-1.1", "go-yaml", "kubectl"),
    pointAt: oneOf("value", "key"),
    maps: oneOf("object", "map"),
    integers: oneOf("auto", "number", "bigint"),
    unknownTags: oneOf("keep", "ignore", "error"),
    tags: listOf((tag) => isObject(tag) && isText(tag.tag) && isFunction(tag.load), "tags from defineTag"),
    references: listOf((text) => isText(isObject(text) ? text.text : text), "strings or { text, filename }"),
    preset: oneOf("go-v2", "go-v3", "go-v4", "prettier"),
    commentSpaces: between(1, 9),
    indent: between(2, 9),
    lineWidth: [
      (value: unknown): boolean => Number.isInteger(value) || value === Infinity,
      "a whole number, or -1 or Infinity for no limit",
    ],
    quote: oneOf("single", "double", "legacy"),
    lineBreak: oneOf("\n", "\r\n", "\r"),
    sortKeys: orFunction(flag),
    aliases: oneOf("cycles", "shared", "never"),
    anchorName: [isFunction, "a function"],
    path: [(value: unknown): boolean => isText(value) || isObject(value), "a string, a list of keys or a Path"],
    keyNaming: orFunction(oneOf("raw", "lower", "camel", "snake", "kebab")),
    labels: [
      (value: unknown): boolean => isObject(value) && Object.values(value).every(isFunction),
      "an object of functions",
    ],
    "decoders encoders": [
      (value: unknown): boolean => isMap(value) && [...value.values()].every(isFunction),
      "a Map from type to function",
    ],
  };
  const rules = new Map<string, Rule>();
  for (const [names, rule] of Object.entries(groups)) for (const name of names.split(" ")) rules.set(name, rule);
  return rules;
}

/** The table is made when options are first given. */
const made: { rules?: Map<string, Rule> } = {};

function allRules(): Map<string, Rule> {
  made.rules ??= ruleTable();
  return made.rules;
}

/** The name of every option of every function. */
export function optionNames(): string[] {
  return [...allRules().keys()];
}

/**
 * Throws a `TypeError` for a name that no function knows, or a value that its option does not take. `frontMatter` is
 * the one option that a function may not ignore, since it would then take the rest of a text for YAML, or lose it.
 */
export function checkOptions(options: object | undefined, takesFrontMatter = false): void {
  if (options === undefined) return;
  if (!isObject(options) || Array.isArray(options)) throw new TypeError("The options must be an object.");
  const rules = allRules();
  for (const name of Object.keys(options)) {
    const rule = rules.get(name);
    if (rule === undefined) throw unknownOption(name, rules.keys());
    if (options[name] !== undefined && !rule[0](options[name])) throw badOption(name, rule[1], options[name]);
  }
  if (!takesFrontMatter)
    refuseOptions(
      options,
      ["frontMatter"],
      "Give it where a whole text or a file is read, as to load or parseDocument, or to dumpFile.",
    );
}

/** Throws a `TypeError` for an option that is about a function's own job, but that it cannot apply. */
export function refuseOptions(options: object | undefined, names: readonly string[], hint: string): void {
  // Saying what a function does anyway is no mistake.
  const isSet = (own: string): boolean =>
    ![undefined, own === "create" || own === "deep"].includes((options as Record<string, boolean>)[own]);
  const name = options && names.find(isSet);
  if (name !== undefined) throw misplacedOption(name, hint);
}

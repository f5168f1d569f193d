// The VALUE of `set` and `append`. It is YAML, but never at the cost of something that was typed.

import { ValueIds } from "../../compare/value-ids.js";
import type { YamlDocument } from "../../document/document.js";
import { parseDocument } from "../../document/parse-document.js";
import type { SetOptions } from "../../edit/assign.js";
import { placeName, placeOf } from "../../errors/error.js";
import { isObject } from "../../input/options.js";
import type { Parsed } from "../../load/parsed.js";
import { followed } from "../../nodes/members.js";
import { Alias, isNode, nameOf, Scalar, type YamlNode } from "../../nodes/nodes.js";
import type { Path } from "../../path/path.js";
import { TapeModel } from "../../path/tape-model.js";
import { dumpSettings, type LayoutOptions } from "../../represent/dump-options.js";
import { Representer } from "../../represent/represent.js";
import { schemaOf } from "../../schema/schemas.js";
import { isCustomTag } from "../../schema/tag-names.js";
import { NodeTree } from "../../tree/node-tree.js";
import { type Call, refuseBoth, type Survey, UsageError } from "../command.js";
import { BadFile, problemOf } from "../problems.js";

/** VALUE, in the forms that it may take. */
export interface Value {
  readonly usual: unknown;
  /** What it is where it replaces a string, if that is something else. */
  readonly text?: string;
  /** What it is where it replaces one of YAML 1.1's booleans, such as a plain `yes`, if it is a boolean too. */
  readonly asBoolean?: YamlNode;
  /** What it was read as, if in place of a string it is as likely to be meant as text. */
  readonly parsedAs?: string;
}

function parseValue(word: string, call: Call): YamlNode | null {
  try {
    const doc = parseDocument(word, { ...call.options, filename: "VALUE", requireDocument: false });
    doc.toJS();
    return doc.root;
  } catch (error) {
    const hint = "VALUE is read as YAML. To set this very text, add --string.";
    // The last key of the path tells whether the value is a secret.
    throw new BadFile([{ ...problemOf(error, "VALUE"), hint, path: [call.operands[0]] }]);
  }
}

const isBooleanWord = (node: YamlNode): boolean =>
  node.kind === "scalar" &&
  node.style === "plain" &&
  node.tag === undefined &&
  typeof schemaOf("yaml-1.1").words.get(node.text) === "boolean";

/** Whether reading a word as YAML has lost some of it: a comment, a line break, spaces, or all but a tag or a sign. */
function losesText(node: YamlNode, word: string): boolean {
  if (node.kind !== "scalar") return /^[-?:]$/.test(word);
  if (node.style === "literal" || node.style === "folded") return node.text === "";
  if (node.style !== "plain") return false;
  if (node.tag === undefined && node.anchor === undefined) return node.text !== word;
  return node.text === "" || node.tag === "!" || !word.endsWith(node.text);
}

/** What a node is, if it is more than a bare scalar. */
function structureOf({ tag, anchor, kind }: YamlNode): string | undefined {
  if (tag !== undefined) return "a tag and its value";
  if (anchor !== undefined) return "an anchor and its value";
  return kind === "scalar" ? undefined : kind === "mapping" ? "a mapping" : "a list";
}

/** Reads a VALUE. */
export function readValue(word: string, call: Call): Value {
  refuseBoth(call, "string", "yaml");
  if (call.flags.has("string")) return { usual: word };
  const forced = call.flags.has("yaml");
  if (forced && /^\*[^\s,[\]{}]+$/.test(word)) return { usual: new Alias(word.slice(1)) };
  const node = parseValue(word, call);
  if (forced) return { usual: node };
  // To YAML "" and "#fff" are nothing at all, which is not what someone who types them means.
  if (node === null || losesText(node, word)) return { usual: word };
  const parsedAs = structureOf(node);
  if (parsedAs !== undefined) return { usual: node, parsedAs };
  // A string goes in as a value, and so takes the quotes of its place. Any other scalar keeps its spelling.
  const usual = node.kind === "scalar" && typeof node.value === "string" ? node.value : node;
  return node.style === "plain" ? { usual, text: word, asBoolean: isBooleanWord(node) ? node : undefined } : { usual };
}

/** Whether a node is a string. Under a custom tag it is whatever the tag makes of it. */
const isString = (node: YamlNode): boolean =>
  node.kind === "scalar" && typeof node.value === "string" && !isCustomTag(node.tag);

/** Whether a node is a list that has items, all of which pass a test. */
const isListOf = (node: YamlNode, test: (item: YamlNode) => boolean): boolean =>
  node.kind === "sequence" && node.items.length > 0 && node.items.every((item) => test(followed(item)));

/** Refuses a VALUE such as `[WIP]` where it would replace a string or, for `append`, join a list of them. */
export function valueSurveys({ parsedAs, usual }: Value, path: Path, edit: "set" | "append"): Survey[] {
  if (parsedAs === undefined) return [];
  // A tag in place of another is meant as a tag.
  const isText = (node: YamlNode): boolean =>
    (usual as YamlNode).tag === undefined ? node.kind === "scalar" && typeof node.value === "string" : isString(node);
  const see = ({ tape, settings }: Parsed): void => {
    for (const match of tape ? new TapeModel(tape, settings).select(path.segments) : []) {
      const node = new NodeTree(settings).nodeAt(match.tape, match.node);
      if (!(edit === "set" ? isText(node) : isListOf(node, isText))) continue;
      const place = placeName(placeOf(match.tape.spanOf(match.node), ""));
      throw new UsageError(
        `VALUE reads as ${parsedAs}, but ${place} is ${edit === "set" ? "a string" : "a list of strings"}. Add --string for this very text, or --yaml for ${parsedAs}.`,
      );
    }
  };
  return [{ see, isOpen: (): boolean => true, finish(): void {} }];
}

/** Sets each match to the form of the value that suits what it replaces. */
export function setValue(
  doc: YamlDocument,
  path: Path,
  { usual, text, asBoolean }: Value,
  options: SetOptions,
): number {
  const matches = text === undefined || (text === usual && asBoolean === undefined) ? [] : doc.select(path);
  const values = matches.map(({ node }) =>
    asBoolean && isBooleanWord(node)
      ? asBoolean
      : node.kind === "scalar" && typeof node.value === "string"
        ? text
        : usual,
  );
  if (new Set(values).size <= 1) return doc.set(path, values.length === 0 ? usual : values[0], options);
  // A node that is matched through its aliases too is set once, and one inside another match goes with that match.
  const places = matches.map(({ path: own, node }, index) => ({
    own,
    start: node.start as number,
    end: node.end as number,
    value: values[index],
  }));
  let [count, lastStart, lastEnd] = [0, -1, -1];
  for (const { own, start, end, value } of places.sort((a, b) => a.start - b.start)) {
    if (start < lastEnd || start === lastStart) continue;
    [lastStart, lastEnd] = [start, end];
    count += doc.set(own, value, options);
  }
  return count;
}

/** Whether a list has an item. Spellings count where the item has one, so that `3.10` is not taken for `3.1`. */
function hasItem(list: YamlNode, item: unknown): boolean {
  const ids = new ValueIds(new Representer(dumpSettings({})), isNode(item));
  return list.kind === "sequence" && list.items.some((each) => ids.numberOf(each) === ids.numberOf(item));
}

/** Appends a value to each match, as a string where every item is one. If it is to be `unique`, a list that has it stays. */
export function appendValue(
  doc: YamlDocument,
  path: Path,
  { usual, text, asBoolean }: Value,
  layout: LayoutOptions,
  unique: boolean,
): number {
  const matches =
    !unique && (text === undefined || (text === usual && asBoolean === undefined)) ? [] : doc.select(path);
  const values = matches.map(({ node }) =>
    asBoolean && isListOf(node, isBooleanWord) ? asBoolean : isListOf(node, isString) ? (text ?? usual) : usual,
  );
  const isPresent = matches.map(({ node }, index) => unique && hasItem(followed(node), values[index]));
  if (new Set(values).size <= 1 && !isPresent.includes(true)) return doc.append(path, values[0] ?? usual, layout);
  // A list that is matched through its aliases too gets the item once, where it is written.
  const lists = new Map(
    matches
      .map(({ path: own, node }, index) => [node.start, { own, value: values[index] }] as const)
      .filter((_, index) => !isPresent[index])
      .reverse(),
  );
  return [...lists.values()].reduce((count, { own, value }) => count + doc.append(own, value, layout), 0);
}

/** What `node` loaded as, with nodes for the numbers that would lose their spelling, such as 0644 and 1.10. */
export function withSpellings(value: unknown, node: YamlNode | undefined): unknown {
  if (node?.kind === "scalar")
    return typeof value === "number" && node.tag === undefined && node.text !== String(value)
      ? new Scalar(value, { text: node.text })
      : value;
  if (node?.kind === "sequence" && Array.isArray(value))
    return value.map((item, index) => withSpellings(item, node.items[index]));
  if (node?.kind !== "mapping" || node.tag !== undefined || !isObject(value) || value instanceof Map) return value;
  const nodes = new Map(node.entries.map((entry) => [nameOf(entry.key), entry.value]));
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withSpellings(inner, nodes.get(key))]));
}

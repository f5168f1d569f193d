// The environment as layers: one for each variable, so that an error names its own.

import { YamlError } from "../../errors/error.js";
import { membersOf } from "../../rules/members.js";
import { readPlain, schemaOf } from "../../schema/schemas.js";
import { losesDigits } from "../../schema/spelling.js";
import { Kind, Layout, type NodeRef, type Tape } from "../../tape/tape.js";
import { printable, quoted } from "../../text/display.js";
import { Concealer } from "../../variables/conceal.js";
import { valueOfVariable } from "../../variables/variables.js";
import { UNHINTED } from "../types/parts.js";
import type { AnyType } from "../types/type.js";
import { ValueKind } from "../validators/value-kinds.js";
import type { DecodeContext } from "./context.js";
import { isSlip } from "./misspelt-keys.js";
import { TapeWriter } from "./tape-writer.js";
import { keysOf, kindsOf, typeOfItem } from "./type-keys.js";
import { asLayer } from "./value-layer.js";

/** The variables whose names start with `prefix`. In a name, `__` goes down a level. */
export interface EnvironmentLayer {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly prefix: string;
}

/** Where a name has led so far. */
interface Place {
  readonly keys: readonly string[];
  readonly type: AnyType;
  /** What the lower layers have there. */
  readonly nodes: readonly NodeRef[];
}

const SCALARS = ValueKind.String | ValueKind.Number | ValueKind.Boolean;

const bare = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
const spelled = (key: string): string => key.replace(/(?<=[a-z\d])(?=[A-Z])|[^\p{L}\p{N}]+/gu, "_").toUpperCase();

/** Finds the keys that names stand for. */
class Names {
  constructor(
    private readonly context: DecodeContext,
    private readonly prefix: string,
  ) {}

  /** The places one level down. A record has the keys of the lower layers. */
  private under({ keys, type, nodes }: Place): Place[] {
    const { types, other } = keysOf(type, this.context);
    const members = nodes.flatMap(({ tape, node }) =>
      tape.kindOf(node) === Kind.Mapping ? membersOf(tape, node, this.context.byName) : [],
    );
    const isOpen = other !== undefined || kindsOf(type) === ValueKind.Any;
    return [...new Set([...types.keys(), ...(isOpen ? members.flatMap(({ name }) => name ?? []) : [])])].map((key) => ({
      keys: [...keys, key],
      type: types.get(key) ?? other ?? UNHINTED,
      nodes: members.filter(({ name }) => name === key).map(({ tape, value }) => tape.resolve(value)),
    }));
  }

  /** The place that some letters were meant for: by one typo, or with `_` for `__`. */
  private meantBy(letters: string, from: Place): Place | undefined {
    const all = this.under(from).map((place) => ({ place, own: bare(place.keys[place.keys.length - 1]) }));
    const deeper = all.flatMap(({ place, own }) =>
      own !== "" && letters !== own && letters.startsWith(own)
        ? (this.meantBy(letters.slice(own.length), place) ?? [])
        : [],
    );
    return deeper[0] ?? all.find(({ own }) => isSlip(letters, own))?.place;
  }

  /** The place of a name, or its mistake. A name that is not for this program has neither. */
  find(name: string, root: Place): Place | YamlError | undefined {
    const { knownFields } = this.context.options;
    const mistake = (reason: string, hint?: string): YamlError =>
      new YamlError("unknown-key", `${printable(name)}: ${reason}`, { hint, filename: name });
    const words = name.slice(this.prefix.length).split("__");
    let place = root;
    for (const [depth, word] of words.entries()) {
      const matches = this.under(place).filter(({ keys }) => bare(keys[depth]) === bare(word));
      if (matches.length > 1)
        return mistake(
          `it could stand for ${matches.map(({ keys }) => quoted(keys[depth])).join(" or ")}`,
          "Set the value in a file.",
        );
      const { types, other } = keysOf(place.type, this.context);
      // Platforms add names of their own, so at the top only a record takes a new key.
      const open =
        depth === 0
          ? types.size === 0
            ? other
            : undefined
          : (other ?? (kindsOf(place.type) === ValueKind.Any ? UNHINTED : undefined));
      if (matches.length === 0 && (open === undefined || word === "")) {
        if (depth > 0 && (kindsOf(place.type) & ValueKind.Mapping) === 0)
          return mistake(
            `${quoted(place.keys[depth - 1])} has no keys`,
            "Set its whole value, or change it in a file.",
          );
        const meant = knownFields === false ? undefined : this.meantBy(bare(word), place);
        if (meant === undefined)
          return knownFields && depth > 0 ? mistake(`the key ${quoted(word)} is not known`) : undefined;
        const right = this.prefix + [...meant.keys.map(spelled), ...words.slice(depth + 1)].join("__");
        return mistake(
          "no key has this name",
          `Did you mean ${printable(right)}? If it is for another program, set knownFields to false.`,
        );
      }
      place = matches[0] ?? { keys: [...place.keys, word.toLowerCase()], type: open, nodes: [] };
    }
    return place;
  }
}

/** Writes a text so that its type decides what it is. It stays a string where one is wanted, or digits would be lost. */
function addText(writer: TapeWriter, text: string, type: AnyType): void {
  const kinds = kindsOf(type);
  const staysText =
    kinds === ValueKind.Any
      ? losesDigits(text, readPlain(text, schemaOf("core"), "number"))
      : (kinds & SCALARS) === ValueKind.String && /^(?:~|null|)$/i.test(text);
  writer.scalar(
    kinds & ValueKind.String ? text : text.trim(),
    !staysText && !(text === "" && kinds === ValueKind.Any),
    {},
  );
}

function isList(text: string, { type, nodes }: Place): boolean {
  const kinds = kindsOf(type);
  if (kinds === ValueKind.Any) return nodes.some(({ tape, node }) => tape.kindOf(node) === Kind.Sequence);
  return (kinds & ValueKind.Sequence) !== 0 && (text.includes(",") || (kinds & SCALARS) === 0);
}

function tapeOf(text: string, place: Place): Tape {
  const { keys, type } = place;
  const writer = new TapeWriter();
  const open = keys.map((key) => {
    const mapping = writer.open(Kind.Mapping, {});
    writer.scalar(key, false, {});
    return mapping;
  });
  if (isList(text, place)) {
    open.push(writer.open(Kind.Sequence, {}));
    for (const [index, item] of text.trim() === "" ? [] : text.split(",").entries())
      addText(writer, item.trim(), typeOfItem(type, index));
  } else addText(writer, text, type);
  for (const collection of open.reverse()) writer.close(collection);
  return writer.finish();
}

/** The layers of the variables that are for a document's type, over the `lower` ones, and the mistakes in their names. */
export function environmentLayers(
  { env, prefix }: EnvironmentLayer,
  type: AnyType,
  lower: readonly Tape[],
  context: DecodeContext,
): (Tape | YamlError)[] {
  const names = new Names(context, prefix);
  const root = { keys: [], type, nodes: lower.map((tape) => tape.resolve(Layout.Root)) };
  const taken: [name: string, keys: readonly string[]][] = [];
  return Object.keys(env)
    .filter((name) => name.startsWith(prefix))
    .sort()
    .flatMap((name): (Tape | YamlError)[] => {
      const text = valueOfVariable(env, name);
      const place = text === undefined ? undefined : names.find(name, root);
      if (text === undefined || place === undefined || place instanceof YamlError)
        return place instanceof YamlError ? [place] : [];
      const [rival] = taken.find(([, keys]) => keys.every((key, depth) => key === (place.keys[depth] ?? key))) ?? [];
      if (rival !== undefined)
        return [
          new YamlError("duplicate-key", `${printable(name)}: ${printable(rival)} sets the same key`, {
            hint: "Unset one of the two.",
            filename: name,
          }),
        ];
      // An IPv6 address may have brackets of its own.
      if (isList(text, place) && /^\s*\[(?![\da-f]*:[\da-f:.]*\]).*\]\s*$/is.test(text)) {
        const hint = "Write only the items, with commas between them.";
        return [
          new YamlError("invalid-value", `${printable(name)}: a list in a variable has no brackets`, {
            hint,
            filename: name,
          }),
        ];
      }
      taken.push([name, place.keys]);
      const concealer = new Concealer(new Map([[text, name]]), true);
      const tape = asLayer(tapeOf(text, place), name, context, (message) => concealer.conceal(message));
      context.redactedLabels = (context.redactedLabels ?? new Map()).set(
        tape,
        text === "" ? "an empty variable" : "the variable's value",
      );
      return [tape];
    });
}

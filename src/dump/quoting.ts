// Which styles can hold a string, and which of them go-yaml picks.

import type { ScalarStyle } from "../nodes/styles.js";
import type { DumpSettings } from "../represent/dump-options.js";
import { LONGEST_WORD } from "../schema/schemas.js";
import { Char } from "../text/chars.js";
import { Trait } from "./traits.js";

const LONE_SURROGATE = /[\ud800-\udfff]/u;
const SPACED_INDICATOR_OR_MARKER = /^(?:[-?:](?: |$)|---|\.\.\.)/;

const WORDS: ReadonlySet<string> = /* @__PURE__ */ new Set(
  /* @__PURE__ */ "~ << = null Null NULL true True TRUE false False FALSE y Y yes Yes YES n N no No NO on On ON off Off OFF".split(
    " ",
  ),
);
/** The `yaml` package, reading YAML 1.1, takes `e3` for a number. */
const BARE_EXPONENT = /^[eE][-+]?\d+$/;
/** Every spelling of a number that some reader takes, once underscores are dropped. */
const NUMBER =
  /^(?:[-+]?(?:0[xX][\da-fA-F]+|0[oO][0-7]+|0[bB][01]+|\d+(?::[0-5]?\d)*(?:\.\d*)?(?:[eE][-+]?\d+)?|(?:\.\d*)?[eE][-+]?\d+|\.\d*|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN))$/;
const ONLY_UNDERSCORES = /^[-+]?0[xob]_+$/;
const DATE = /^\d{4}-\d\d?-\d\d?(?:$|(?:[Tt]| +)\d\d?:\d\d?:\d\d?(?:[.,]\d*)?(?: *(?:Z|[-+]\d\d?(?::\d\d)?))?$)/;

const enum First {
  Ordinary = 0,
  Indicator = 1,
  Word = 2,
  Number = 4,
  Exponent = 8,
  /** An indicator only before a space, or as part of a document marker. */
  MaybeIndicator = 16,
}

function firstTable(): Uint8Array {
  const table = new Uint8Array(128);
  const mark = (chars: string, bit: First): void => {
    for (const char of chars) table[char.charCodeAt(0)] |= bit;
  };
  mark(" #,[]{}&*!|>'\"%@`", First.Indicator);
  mark("-?:.", First.MaybeIndicator);
  mark("~<=nNtTfFyYoO", First.Word);
  mark("eE", First.Exponent);
  mark("0123456789+-.", First.Number);
  return table;
}

/** What a string's first character may mean, so that most strings need no pattern at all. */
const FIRST = /* @__PURE__ */ firstTable();

const firstOf = (text: string): number => {
  const code = text.charCodeAt(0);
  return code < FIRST.length ? FIRST[code] : First.Ordinary;
};

/** Whether some reader, of YAML 1.2 or 1.1, would take this text for something other than a string. */
export function readsAsOtherType(text: string, traits: number): boolean {
  if (text === "") return true;
  const first = firstOf(text);
  if (first & First.Word) return text.length <= LONGEST_WORD && WORDS.has(text);
  if (first & First.Exponent) return text.charCodeAt(text.length - 1) <= Char.Nine && BARE_EXPONENT.test(text);
  if ((first & First.Number) === 0) return false;
  if (traits & Trait.Underscore) return NUMBER.test(text.replaceAll("_", "")) || ONLY_UNDERSCORES.test(text);
  return NUMBER.test(text) || (text.length > 4 && text.charCodeAt(4) === Char.Dash && DATE.test(text));
}

/** Whether one line of printable text would be taken for syntax, in a block, if it had no quotes. */
function clashes(text: string, traits: number): boolean {
  const first = firstOf(text);
  if (first & First.Indicator || (first & First.MaybeIndicator && SPACED_INDICATOR_OR_MARKER.test(text))) return true;
  if (
    traits & Trait.Colon &&
    (text.charCodeAt(text.length - 1) === Char.Colon || (traits & Trait.Space && text.includes(": ")))
  )
    return true;
  return (
    (traits & Trait.Space) !== 0 &&
    (text.charCodeAt(text.length - 1) === Char.Space || ((traits & Trait.Hash) !== 0 && text.includes(" #")))
  );
}

/** The traits that rule out plain style anywhere, or at least call for a closer look. */
export const NOT_PLAIN: number = Trait.Break | Trait.Tab | Trait.Unprintable | Trait.Surrogate;

/** Whether a string with none of the {@link NOT_PLAIN} traits can be written as it is in a block. */
export const canBePlain = (text: string, traits: number): boolean =>
  !readsAsOtherType(text, traits) && !clashes(text, traits);

/** Where a string stands, and what its node asks for. */
export interface StringNeeds {
  readonly inFlow: boolean;
  /** Whether a block scalar is allowed here. `"unindented"` allows one only if it needs no indent indicator. */
  readonly block: "yes" | "no" | "unindented";
  /** Whether quotes are not needed to fix the type: there is a tag, or the text is the node's own spelling. */
  readonly typed: boolean;
  readonly wanted: ScalarStyle | undefined;
}

/** Whether a block scalar has to state its indent, since its first line of text starts with a blank. */
export const needsIndicator = (text: string): boolean => /^\n*[ \t]/.test(text);

/** Applies `quoteAll` to a string's needs. Block scalars are exempt, as is a plain `yes` that YAML 1.1 would type. */
export function inQuotes(text: string, traits: number, needs: StringNeeds, { quote }: DumpSettings): StringNeeds {
  const { wanted, typed } = needs;
  if (wanted === "literal" || wanted === "folded" || (typed && readsAsOtherType(text, traits))) return needs;
  return {
    ...needs,
    block: "no",
    wanted: wanted === undefined || wanted === "plain" ? (quote === "single" ? quote : "double") : wanted,
  };
}

/** The style to write a string in: the wanted one if it can hold the text, otherwise go-yaml's choice. */
export function chooseStyle(text: string, traits: number, needs: StringNeeds, settings: DumpSettings): ScalarStyle {
  const { quote, unicode, json, canonical } = settings;
  const { wanted } = needs;
  if (
    json ||
    canonical ||
    wanted === "double" ||
    traits & (unicode ? Trait.Unprintable : Trait.Unprintable | Trait.NotAscii)
  )
    return "double";
  if (traits & Trait.Surrogate && LONE_SURROGATE.test(text)) return "double";

  const wantsBlock = wanted === "literal" || wanted === "folded";
  if (
    (traits & Trait.Break || wantsBlock) &&
    needs.block !== "no" &&
    /[^ \t\n]/.test(text) &&
    (needs.block === "yes" || !needsIndicator(text))
  ) {
    if (wantsBlock) return wanted;
    // A space at the end of a line is easily lost, so go-yaml shows it in quotes.
    if (!text.includes(" \n") && !text.endsWith(" ")) return "literal";
  }
  if (traits & Trait.Break) return "double";
  if (wanted === "single") return wanted;
  if (traits & Trait.Tab) return "double";

  if (text === "" || (!needs.typed && readsAsOtherType(text, traits))) return quote === "single" ? "single" : "double";
  const flowMarks = !needs.inFlow
    ? 0
    : needs.typed && wanted === "plain"
      ? Trait.FlowIndicator
      : Trait.FlowIndicator | Trait.FlowHazard;
  if (traits & flowMarks || clashes(text, traits)) return quote === "double" ? "double" : "single";
  return "plain";
}

// Which styles can hold a string, and which of them go-yaml picks.
import type { ScalarStyle } from "../tree/styles.js";
import type { DumpSettings } from "./options.js";

/** Anything but printable text that every reader takes the same way. Surrogates are sorted out by `ESCAPED`. */
const UNUSUAL = /[^ -~\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd]/;
/** What only an escape can write. YAML 1.1 reads NEL, U+2028 and U+2029 as line breaks. */
const ESCAPED = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/u;
const NOT_ASCII = /[^\0-\x7f]/;
const LEADING_INDICATOR = /^(?:[ #,[\]{}&*!|>'"%@`]|[-?:](?: |$)|---|\.\.\.)/;
const FLOW_INDICATOR = /[,[\]{}]/;
/** Inside brackets, YAML 1.1 readers also stumble on these. */
const FLOW_HAZARD = /[,[\]{}?:]/;

const WORD =
  /^(?:~|<<|=|[nN]ull|NULL|[tT]rue|TRUE|[fF]alse|FALSE|[yYnN]|[yY]es|YES|[nN]o|NO|[oO]n|ON|[oO]ff|OFF|[eE][-+]?\d+)$/;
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
}

function firstTable(): Uint8Array {
  const table = new Uint8Array(128);
  const mark = (chars: string, bit: First): void => {
    for (const char of chars) table[char.charCodeAt(0)] |= bit;
  };
  mark(" #,[]{}&*!|>'\"%@`-?:.", First.Indicator);
  mark("~<=nNtTfFyYoOeE", First.Word);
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
export function readsAsOtherType(text: string): boolean {
  if (text === "") return true;
  const first = firstOf(text);
  if (first & First.Word) return (text.length <= 5 || (text.charCodeAt(0) | 0x20) === 0x65) && WORD.test(text);
  if ((first & First.Number) === 0) return false;
  if (text.includes("_")) return NUMBER.test(text.replaceAll("_", "")) || ONLY_UNDERSCORES.test(text);
  return NUMBER.test(text) || DATE.test(text);
}

/** Whether one line of printable text would be taken for syntax if it had no quotes. */
function clashes(text: string): boolean {
  if (firstOf(text) & First.Indicator && LEADING_INDICATOR.test(text)) return true;
  return text.endsWith(" ") || text.endsWith(":") || text.includes(": ") || text.includes(" #");
}

/** Printable ASCII less the two characters that can end a plain scalar. */
const NOT_SIMPLE = /[^ -"$-9;-~]/;

/** The quick test that most strings pass: in a block collection, this one can be written as it is. */
export function isSimplyPlain(text: string): boolean {
  if (text === "" || NOT_SIMPLE.test(text) || text.charCodeAt(text.length - 1) === 0x20) return false;
  const first = firstOf(text);
  return first === First.Ordinary || ((first & First.Indicator) === 0 && !readsAsOtherType(text));
}

/** Where a string stands, and what its node asks for. */
export interface StringNeeds {
  readonly inFlow: boolean;
  /** A block scalar cannot stand here, or cannot have an indent indicator that all readers agree on. */
  readonly block: "yes" | "no" | "unindented";
  /** The type does not hang on the quotes: there is a tag, or the text is the node's own spelling. */
  readonly typed: boolean;
  readonly wanted: ScalarStyle | undefined;
}

/** Whether a block scalar has to state its indent, since its first line of text starts with a blank. */
export const needsIndicator = (text: string): boolean => /^\n*[ \t]/.test(text);

/** The style to write a string in: the wanted one if it can hold the text, otherwise go-yaml's choice. */
export function chooseStyle(
  text: string,
  needs: StringNeeds,
  { quote, unicode, json, canonical }: DumpSettings,
): ScalarStyle {
  const { wanted } = needs;
  if (json || canonical || wanted === "double" || (!unicode && NOT_ASCII.test(text))) return "double";
  const unusual = UNUSUAL.test(text);
  if (unusual && ESCAPED.test(text)) return "double";

  const lines = unusual && text.includes("\n");
  const wantsBlock = wanted === "literal" || wanted === "folded";
  if (
    (lines || wantsBlock) &&
    needs.block !== "no" &&
    /[^ \t\n]/.test(text) &&
    (needs.block === "yes" || !needsIndicator(text))
  ) {
    if (wantsBlock) return wanted;
    // A space at the end of a line is easily lost, so go-yaml shows it in quotes.
    if (!text.endsWith(" ") && !text.includes(" \n")) return "literal";
  }
  if (lines) return "double";
  if (wanted === "single") return wanted;
  if (unusual && text.includes("\t")) return "double";

  if (text === "" || (!needs.typed && readsAsOtherType(text))) return quote === "single" ? "single" : "double";
  const flowMarks = needs.typed && wanted === "plain" ? FLOW_INDICATOR : FLOW_HAZARD;
  if (clashes(text) || (needs.inFlow && flowMarks.test(text))) return quote === "double" ? "double" : "single";
  return "plain";
}

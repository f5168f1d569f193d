// The syntax of `${NAME}`: filling in variables, and escaping text so that it stays literal.

import { printable, quoted } from "../text/display.js";

/** `$$`, the whole of `${{ … }}`, or the start of a variable. */
const DOLLAR = /\$\$|\$\{\{(?:.*?\}\}|.*)|\$\{/gs;
const NAME = /([A-Za-z_]\w*)(?:\}|(:?)([-?+]))/y;
const NOT_A_NAME = /(?<!\$)\$\{(?!\{|[A-Za-z_]\w*(?:\}|:?[-?+]))/;

/** One variable of a text. */
export interface Use {
  readonly name: string;
  /** All of it, from `${` to `}`. */
  readonly written: string;
  /** The offset of its replacement in the filled text. */
  readonly start: number;
  readonly end: number;
  /** Whether it gives the variable's value, and not a text of the file. */
  readonly isSet: boolean;
}

/** A text with its variables filled in. */
export interface Filled {
  readonly text: string;
  readonly uses: readonly Use[];
}

/** Why a text cannot be filled in. `place` finds the variable in the text as it is written. */
export class TemplateFault {
  constructor(
    readonly code: "bad-variable" | "unset-variable",
    readonly place: RegExp,
    readonly reason: string,
    readonly hint: string | undefined,
  ) {}
}

/** Where the `}` stands that closes a variable whose default or message starts at `from`, or -1. */
function closerOf(text: string, from: number): number {
  let depth = 1;
  for (let at = from; at < text.length; at++) {
    if (text[at] === "{") depth++;
    else if (text[at] === "}" && --depth === 0) return at;
  }
  return -1;
}

function unset(name: string, value: string | undefined, message: string | undefined): TemplateFault {
  const reason = `the variable ${quoted(name)} is ${value === undefined ? "not set" : "empty"}`;
  const hint = message === undefined ? `Set it, or give it a default, as in \${${name}:-text}.` : undefined;
  const place = new RegExp(`\\$\\{${name}\\b`);
  return new TemplateFault("unset-variable", place, message ? `${reason}: ${printable(message)}` : reason, hint);
}

/** Fills in a text's variables, or throws a {@link TemplateFault}. */
export function fillIn(template: string, lookUp: (name: string) => string | undefined): Filled {
  const dollar = new RegExp(DOLLAR);
  const uses: Use[] = [];
  let [text, from] = ["", 0];
  for (let match = dollar.exec(template); match !== null; match = dollar.exec(template)) {
    text += template.slice(from, match.index);
    if (match[0] !== "${") text += match[0] === "$$" ? "$" : match[0];
    else {
      NAME.lastIndex = dollar.lastIndex;
      const [head, name, colon, sign] = NAME.exec(template) ?? [];
      const rest = dollar.lastIndex + (head?.length ?? 0);
      const close = head === undefined ? -1 : sign === undefined ? rest - 1 : closerOf(template, rest);
      if (close < 0) {
        const hint = "Write ${NAME}, ${NAME:-default}, ${NAME:+text} or ${NAME:?message}, or $$ for a dollar sign.";
        throw new TemplateFault("bad-variable", NOT_A_NAME, "this is not a variable", hint);
      }
      const value = lookUp(name);
      const isSet = value !== undefined && !(colon && value === "");
      if (!isSet && sign !== "-" && sign !== "+") throw unset(name, value, sign && template.slice(rest, close));
      const takesText = isSet === (sign === "+");
      const given = takesText ? fillIn(template.slice(rest, close), lookUp) : { text: isSet ? value : "", uses: [] };
      const start = text.length;
      text += given.text;
      uses.push({
        name,
        written: template.slice(match.index, close + 1),
        start,
        end: text.length,
        isSet: isSet && !takesText,
      });
      for (const use of given.uses) uses.push({ ...use, start: start + use.start, end: start + use.end });
      dollar.lastIndex = close + 1;
    }
    from = dollar.lastIndex;
  }
  return { text: text + template.slice(from), uses };
}

/** Escapes a text so that filling in variables leaves it literal. `$NAME` and `${{ … }}` need no escape. */
export const escapeVariables = (text: string): string =>
  text.replace(DOLLAR, (match) => (match === "$$" ? "$$$$" : match === "${" ? "$${" : match));

/** Escapes a text that goes next to a variable, where an unclosed `${{` or a final `$` would absorb the variable. */
export const escapeBesideVariable = (text: string): string => text.replace(/\$(?=[${]|$)/g, () => "$$");

/** Whether a text has anything to fill in or to unescape. */
export const hasVariables = (text: string): boolean => /\$[${]/.test(text);

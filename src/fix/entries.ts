// Fixes for a key or a dash that is written wrongly, and for lines that are not YAML.

import { isKeyNearby, linesFrom, neighbour } from "../diagnose/outline.js";
import { type Fix, insertion, replacements, type TextEdit } from "../report/edits.js";
import { ARGUMENTS_KEY } from "../report/findings.js";
import { ODD_SPACE } from "../text/display.js";
import { lineEnd, nextLine } from "../text/gaps.js";
import { type Candidates, candidate, contentEnd, type Mistake } from "./candidate.js";

const replacing = (at: number, text: string): TextEdit => ({ start: at, end: at + 1, text });

/** Whether the line may as well be text that has slipped out of the value above, or an item that has lost its dash. */
function mayBeText({ source, line }: Mistake): boolean {
  const above = neighbour(source, line, -1);
  return (
    above !== undefined &&
    ((!above.entry && !/^[\]}]/.test(above.value)) ||
      /^[|>]/.test(above.value) ||
      (above.dash && !above.key && above.indent === line.indent))
  );
}

/** `key:value`. */
export const joinedValue: Candidates = (mistake) => {
  const { source, text, cause, line } = mistake;
  const key = text.slice(line.start + line.inner, cause.at);
  const rest = text.slice(cause.at + 1, contentEnd(text, cause.at));
  // A key may have a colon of its own, as in `test:unit`.
  const hasColonKeys = [-1, 1].some((step) => /:./.test(neighbour(source, line, step, line.inner)?.key ?? ""));
  const isClear = isKeyNearby(source, line, key) || /^["'[{|>&*]/.test(rest) || !/[:\s]/.test(rest);
  const isSafe = text[cause.at] === ":" && isClear && !hasColonKeys && !mayBeText(mistake);
  const at = text[cause.at] === ":" ? cause.at + 1 : cause.at;
  const later = Array.from(rest.matchAll(/:(?=\S)/g), ({ index }) =>
    candidate("Add a space after the last colon", [insertion(at + index + 1, " ")]),
  );
  const fixes = [candidate("Add a space after the colon", [insertion(at, " ")], isSafe)];
  const asKey = candidate("Add a colon at the end", [insertion(at + rest.length, ":")]);
  return hasColonKeys ? [...later.slice(-1), ...fixes, asKey] : isSafe ? fixes : [...fixes, asKey];
};

/** A key with no colon, or with `=` or `;` in its place. */
export const missingColon: Candidates = (mistake) => {
  const { source, text, cause, line } = mistake;
  const [start, end] = [line.start + line.inner, contentEnd(text, line.start + line.inner)];
  const rest = text.slice(cause.at, end);
  const [sign] = /^ ?[=;] ?/.exec(rest) ?? [];
  if (sign !== undefined)
    return [
      candidate("Write a colon", [{ start: cause.at, end: cause.at + sign.length, text: sign === rest ? ":" : ": " }]),
    ];
  const next = neighbour(source, line, 1);
  const hasChildren = next?.entry === true && next.indent >= line.inner + Number(!next.dash);
  const isKnown = isKeyNearby(source, line, text.slice(start, cause.at));
  const isClear = rest === "" ? hasChildren && !line.dash : isKnown || /^ (?:["'[{]|[|>][-+]?$)/.test(rest);
  const colon = (at: number, safe: boolean): Fix => candidate("Add a colon", [insertion(at, ":")], safe);
  // The key may have several words, or be in quotes.
  const quotedEnd = start + (/^(["']).*?\1/.exec(text.slice(start, end))?.[0].length ?? cause.at - start);
  const others =
    isClear && rest !== ""
      ? []
      : [end, ...Array.from(rest.matchAll(/(?<=\S) /g), ({ index }) => cause.at + index).slice(0, 4)];
  return [...new Set([quotedEnd, ...others])].map((at, index) =>
    colon(at, index === 0 && isClear && !mayBeText(mistake)),
  );
};

/** `-item`. */
export const joinedItem: Candidates = ({ source, text, cause, line }) => {
  const hasSibling = [-1, 1]
    .map((step) => neighbour(source, line, step, line.indent))
    .some((each) => each?.dash && each.indent === line.indent);
  const hasKeys = line.key !== "" && neighbour(source, line, 1)?.indent === line.indent + 2;
  // `-1` and `--flag` may be whole values that have lost their dash.
  const next = text.slice(cause.at + 1, cause.at + 3);
  const mayBeWhole = /^(?:[-\d.]|\w\b)/.test(next);
  const spaced = candidate(
    "Add a space after the dash",
    [insertion(cause.at + 1, " ")],
    (hasSibling || hasKeys) && !mayBeWhole,
  );
  if (!mayBeWhole || line.key !== "") return [spaced];
  const dashed = candidate("Add a dash", [insertion(cause.at, "- ")]);
  const isFlag =
    next[0] === "-" ||
    (/^[a-z]/i.test(next) && ARGUMENTS_KEY.test(neighbour(source, line, -1, line.indent - 1)?.key ?? ""));
  return isFlag ? [dashed, spaced] : [spaced, dashed];
};

/** An item with no dash. */
export const missingDash: Candidates = ({ cause, line }) => {
  const edit = {
    start: line.start,
    end: line.start + line.indent,
    text: `${" ".repeat(cause.column ?? line.indent)}- `,
  };
  const inPlace = { ...edit, text: `${" ".repeat(Math.max(line.indent - 2, 0))}- ` };
  return [
    candidate("Add a dash", [edit]),
    candidate("Add a dash", [inPlace]),
    candidate("Add a colon", [insertion(line.start + line.text.trimEnd().length, ":")]),
  ];
};

/** A character that looks like a space. One with no width is only in the way. */
export const oddSpace: Candidates = ({ text, cause, line }) => {
  const run = RegExp(`^(?:${ODD_SPACE.source}| )*`).exec(
    text.slice(cause.at, lineEnd(text, cause.at)),
  ) as RegExpExecArray;
  const edits = (by: string): TextEdit[] =>
    replacements(text, cause.at, cause.at + run[0].length, RegExp(ODD_SPACE, "g"), by);
  const hasWidth = !/[\u200b\ufeff]/.test(run[0]);
  const fixes = [
    candidate("Use an ordinary space", edits(" "), hasWidth),
    candidate("Remove it", edits(""), !hasWidth),
  ];
  return hasWidth ? fixes.slice(0, cause.at <= line.start + line.indent ? 1 : 2) : fixes.reverse();
};

/** Something from another format. */
export const lookalike: Candidates = ({ source, text, cause: { at }, line }) => {
  if (line.text.startsWith("```")) {
    const fences = [line, ...linesFrom(source, line, 1)].filter((each) => /^```\w*\s*$/.test(each.text));
    const last = text.lastIndexOf("\n```");
    const starts = new Set([
      ...fences.slice(0, 2).map(({ start }) => start),
      ...(fences.length === 1 && last > at ? [last + 1] : []),
    ]);
    const edits = [...starts].map((start) => ({ start, end: nextLine(text, start), text: "" }));
    // Text outside the fences is not YAML either.
    const isWhole =
      (text.slice(0, at).trim() === "" && text.slice(edits[edits.length - 1].end).trim() === "") || edits.length === 1;
    const outside = [
      [0, at],
      [edits[edits.length - 1].end, text.length],
    ];
    const isProse =
      !isWhole &&
      outside.every(([from, to]) =>
        text
          .slice(from, to)
          .split("\n")
          .every((each) => /^\s*$|^[^\s:]+ [^:]*(?::\s*$|[.!?]\s*$|\s\S+\s)/.test(each)),
      );
    if (!isProse) return [candidate("Remove the code fence", edits, isWhole)];
    const [before, after] = outside.map(([from, to]) => replacements(text, from, to, /^(?=[^\s#])/gm, "# "));
    return [
      candidate("Remove the code fence, and make comments of the text round it", [...before, ...edits, ...after]),
    ];
  }
  if (/^-+\s*$/.test(line.text))
    return [candidate('Write "---"', [{ start: at, end: lineEnd(text, at), text: "---" }])];
  if (text[at] === "：")
    return [candidate("Use an ordinary colon", [replacing(at, text[at + 1] === " " ? ":" : ": ")], true)];
  if (/^(?:\/\/|;)/.test(text.slice(at, at + 2)))
    return [
      candidate('Start the comment with "#"', [{ start: at, end: at + (text[at] === ";" ? 1 : 2), text: "#" }], true),
    ];
  return /[–—•−]/.test(text[at]) ? [candidate("Use an ordinary dash", [replacing(at, "-")], true)] : [];
};

/** Text after the end of a value. */
export const strayText: Candidates = ({ text, cause: { at } }) => {
  if (text[at] === "#") return [candidate('Add a space before "#"', [insertion(at, " ")])];
  return /[,\]}]/.test(text[at]) ? [candidate(`Remove the ${text[at]}`, [replacing(at, "")], text[at] === ",")] : [];
};

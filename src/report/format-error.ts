import { inFull, placeName, YamlError } from "../errors/error.js";
import { excerptLines, shown } from "../errors/excerpt.js";
import type { Wording } from "../errors/mask.js";
import { checkOptions } from "../input/options.js";
import { printable } from "../text/display.js";
import { firstPassing } from "../text/search.js";
import type { Source, Span } from "../text/source.js";
import { type Token, tokens } from "../tree/tokens.js";
import { paintToken } from "./highlight.js";
import { Color, paint } from "./paint.js";
import { YamlWarning } from "./warning.js";

/** How `formatError` lays out an error. */
export interface FormatOptions {
  /** Use ANSI colours. Default `false`. */
  readonly color?: boolean;
  /** Show the lines round the place. Default `true`. */
  readonly source?: boolean;
}

/** @internal What a report says, and about which place. */
export type Notice = Pick<YamlError, "reason"> &
  Partial<Pick<YamlError, "hint" | "filename" | "line" | "column" | "related" | "at">>;

/** The tokens of each text that has been shown, so that many errors in one text cost one reading. */
const known = /* @__PURE__ */ new WeakMap<Source, Token[]>();

/** The stretch of the source from `from` to `to`, as an excerpt shows it but in colour. */
function painted(source: Source, from: number, to: number): string {
  const list = known.get(source) ?? [...tokens(source.text)];
  known.set(source, list);
  let text = "";
  const first = firstPassing(list.length, (index) => list[index].end > from);
  for (let index = first; index < list.length && list[index].start < to; index++) {
    const { type, start, end } = list[index];
    text += paintToken(shown(source.text.slice(Math.max(start, from), Math.min(end, to))), type);
  }
  return text;
}

function excerpt({ source, start }: Span, color: boolean): string[] {
  const show = color ? (from: number, to: number): string => painted(source, from, to) : undefined;
  return excerptLines(source, start, show).map(
    ({ gutter, text }) => paint(gutter, color ? Color.Gutter : undefined) + text,
  );
}

/** @internal The place and reason, the hint, the excerpt, and the related places. */
export function layOut(notice: Notice, { color = false, source = true }: FormatOptions, tint: Color): string {
  const { reason, hint, at, related = [] } = notice;
  const head = notice.line === undefined ? reason : `${placeName(notice)}: ${reason}`;
  const lines = [paint(head, color ? tint : undefined)];
  if (hint) lines.push(hint);
  if (at && source) lines.push(...excerpt(at, color));
  for (const other of related) lines.push(`${placeName(other)}: ${other.reason}`);
  return lines.join("\n");
}

/** @internal An error or a warning, with nothing masked. */
export function noticeOf(report: YamlError | YamlWarning): Notice & Wording {
  const { filename, line, column, related } = report;
  return { ...inFull(report), filename, line, column, related };
}

const isReport = (value: unknown): value is YamlError | YamlWarning =>
  value instanceof YamlError || value instanceof YamlWarning;

function formatList(list: readonly unknown[], options: FormatOptions): string {
  const texts = list.map((each) => formatOne(each, options));
  return texts.filter(Boolean).join(options.source === false ? "\n" : "\n\n");
}

/** What something thrown says of itself. An error of another realm is known only by its `message`. */
function ownText(error: unknown): string {
  if (Object(error) !== error) return String(error);
  const { message } = error as { message?: unknown };
  if (typeof message === "string") return message;
  throw new TypeError("formatError takes an error, a warning, a document, or a list of them.");
}

function formatOne(error: unknown, options: FormatOptions): string {
  const list = (error as { errors?: unknown } | null | undefined)?.errors;
  if (Array.isArray(list) && list.every(isReport) && (list.length > 0 || !(error instanceof Error)))
    return formatList(list, options);
  if (!isReport(error)) return ownText(error).split("\n").map(printable).join("\n");
  const notice = noticeOf(error);
  if (error instanceof YamlError) return layOut(notice, options, Color.Error);
  return layOut({ ...notice, reason: `warning: ${notice.reason}` }, options, Color.Warning);
}

/**
 * An error or a warning as text for a person. A list of them, or anything with a list of `errors`, such as a
 * `DecodeError` or a recovered document, gives them all. Any other error gives its message.
 */
export function formatError(error: unknown, options: FormatOptions = {}): string {
  checkOptions(options);
  return Array.isArray(error) ? formatList(error, options) : formatOne(error, options);
}

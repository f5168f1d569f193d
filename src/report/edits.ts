// Fixes as data, and the small edits that they are made of. An edit holds as little of the user's text as it can, since
// a list of problems may go to a log.

/** Text to put in place of a stretch of the input. The offsets count UTF-16 code units. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** One way to mend a problem. */
export interface Fix {
  /** What it does, in a few words. */
  readonly title: string;
  /** In order, and not overlapping. */
  readonly edits: readonly TextEdit[];
  /** Whether the text has only this one likely meaning. Otherwise the fix is a guess. */
  readonly safe: boolean;
}

/** An edit that only adds text. */
export const insertion = (at: number, text: string): TextEdit => ({ start: at, end: at, text });

/** The smallest edit that turns `old`, which stands at `at`, into `fresh`. */
export function difference(at: number, old: string, fresh: string): TextEdit {
  let [head, tail] = [0, 0];
  const most = Math.min(old.length, fresh.length);
  while (head < most && old[head] === fresh[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  return { start: at + head, end: at + old.length - tail, text: fresh.slice(head, fresh.length - tail) };
}

/** An edit for each match of a global pattern in the stretch of `text` from `start` to `end`. */
export const replacements = (text: string, start: number, end: number, pattern: RegExp, by: string): TextEdit[] =>
  Array.from(text.slice(start, end).matchAll(pattern), ({ 0: match, index }) => ({
    start: start + index,
    end: start + index + match.length,
    text: by,
  }));

/** The edits that put a stretch in quotes, so that it reads as it is written. */
export function quoting(text: string, start: number, end: number): TextEdit[] {
  if (!/["\\]/.test(text.slice(start, end))) return [insertion(start, '"'), insertion(end, '"')];
  return [insertion(start, "'"), ...replacements(text, start, end, /'/g, "''"), insertion(end, "'")];
}

/** The stretch of a text from `start` to `end`, with the edits that lie in it. */
export function withEdits(text: string, edits: readonly TextEdit[], start = 0, end: number = text.length): string {
  let [result, from] = ["", start];
  for (const edit of edits) {
    if (edit.start < from || edit.end > end) continue;
    result += text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return result + text.slice(from, end);
}

/** The same fix, for a text that has `offset` characters before it. */
export const movedBy = (fix: Fix, offset: number): Fix => ({
  ...fix,
  edits: fix.edits.map(({ start, end, text }) => ({ start: start + offset, end: end + offset, text })),
});

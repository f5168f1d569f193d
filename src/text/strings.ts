// Helpers that limit the memory that strings retain. A runtime stores a slice as a pointer into its parent, and a
// concatenation as a tree of its parts.

/** No runtime holds a string much longer than this. */
export const LONGEST_STRING = 2 ** 29 - 24;

/** V8 copies slices shorter than this, so they do not retain their parent. */
const SHORTEST_SLICE = 13;
const PARTS_PER_COPY = 4096;

/** The same text in memory of its own, so that keeping it does not keep the text that it was cut from. */
export const unshared = (text: string): string => (text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1));

/** Joins many small parts. With `+=` alone, each part would take 32 bytes until the result is first read. */
export class TextBuilder {
  private done = "";
  private recent = "";
  private count = 0;

  add(part: string): void {
    this.recent += part;
    if (++this.count % PARTS_PER_COPY !== 0) return;
    this.done += unshared(this.recent);
    this.recent = "";
  }

  finish(): string {
    return this.done + this.recent;
  }
}

/** As `text.replace` with a global pattern that matches no empty text, but without a list of all the matches. */
export function replaceEach(text: string, pattern: RegExp, replacement: (match: string) => string): string {
  if (text.length < PARTS_PER_COPY) return text.replace(pattern, replacement);
  const result = new TextBuilder();
  let from = 0;
  for (const { 0: match, index } of text.matchAll(pattern)) {
    result.add(text.slice(from, index) + replacement(match));
    from = index + match.length;
  }
  return result.finish() + text.slice(from);
}

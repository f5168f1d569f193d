import { countLineBreaks, type Source, sourceOf } from "../text/source.js";

/** So many chunks are joined into one, since a tiny string costs far more than its characters. */
const MOST_LOOSE_CHUNKS = 1024;

/** The text of a stream that has been read but not yet handed on. Offsets count from the start of the stream. */
export class Backlog {
  start = 0;
  end = 0;
  private linesBefore = 0;
  private parts: string[] = [];
  /** How many of the parts have been joined already. */
  private packed = 0;

  constructor(private readonly filename: string | undefined) {}

  add(text: string): void {
    const { parts } = this;
    this.end += text.length;
    if (parts.push(text) - this.packed > MOST_LOOSE_CHUNKS)
      this.packed = parts.push(parts.splice(this.packed).join(""));
  }

  /** The text up to `end`, which stays in the backlog. */
  peek(end: number = this.end): Source {
    if (this.parts.length !== 1) [this.parts, this.packed] = [[this.parts.join("")], 1];
    return sourceOf(this.parts[0].slice(0, end - this.start), this.filename, this.linesBefore, this.start, true);
  }

  /** Removes and gives the text up to `end`, where a line starts. */
  take(end: number): Source {
    const source = this.peek(end);
    this.parts[0] = this.parts[0].slice(source.text.length);
    this.linesBefore += countLineBreaks(source.text);
    this.start = end;
    return source;
  }
}

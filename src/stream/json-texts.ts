/** Finds where JSON texts in a row end, whether each is on one line or indented. */
export class JsonTexts {
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  /** Whether the line's text starts with a bracket, once that is known. Any other is whole at the end of its line. */
  private isBracketed: boolean | undefined = undefined;

  /** The offsets in the next chunk at which a text has ended: past its last line, or where the next opens on that line. */
  endsIn(chunk: string): number[] {
    const ends: number[] = [];
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at];
      if (char === "\n") {
        this.isInString = this.isEscaped = false;
        if (this.depth > 0) continue;
        [this.depth, this.isBracketed] = [0, undefined];
        ends.push(at + 1);
      } else if (this.isInString) {
        this.isInString = this.isEscaped || char !== '"';
        this.isEscaped = !this.isEscaped && char === "\\";
      } else if (char > " " && char !== "\ufeff") {
        const opens = char === "{" || char === "[";
        if (opens && this.isBracketed && this.depth === 0) ends.push(at);
        this.isBracketed ??= opens;
        this.isInString = char === '"';
        if (this.isBracketed) this.depth += opens ? 1 : -Number(char === "}" || char === "]");
      }
    }
    return ends;
  }
}

/** Longer texts are looked up by this many of their first characters. */
const PREFIX = 6;

/** Finds any of many texts in another, in time that does not grow with how many they are. */
export class ValueFinder<T> {
  private readonly found = new Map<string, T[]>();
  /** The lengths of the texts that start alike, longest first. Those shorter than {@link PREFIX} are under `""`. */
  private readonly lengths = new Map<string, number[]>();

  /** Adds a text, and what it stands for. */
  add(text: string, item: T): void {
    if (text === "" || this.found.get(text)?.push(item) !== undefined) return;
    this.found.set(text, [item]);
    const prefix = text.length < PREFIX ? "" : text.slice(0, PREFIX);
    const lengths = this.lengths.get(prefix) ?? [];
    if (!lengths.includes(text.length))
      this.lengths.set(
        prefix,
        [...lengths, text.length].sort((a, b) => b - a),
      );
  }

  /** The stretches of a text, from left to right, for which `choose` gives something. The longest is offered first. */
  find<R>(
    text: string,
    choose: (items: readonly T[], start: number, end: number) => R | undefined,
  ): [number, number, R][] {
    const stretches: [number, number, R][] = [];
    const short = this.lengths.get("") ?? [];
    for (let at = 0; at < text.length && this.found.size > 0; at++) {
      const long = this.lengths.get(text.slice(at, at + PREFIX));
      for (const length of long === undefined ? short : [...long, ...short]) {
        const items = at + length > text.length ? undefined : this.found.get(text.slice(at, at + length));
        const chosen = items && choose(items, at, at + length);
        if (chosen === undefined) continue;
        stretches.push([at, at + length, chosen]);
        at += length - 1;
        break;
      }
    }
    return stretches;
  }
}

/** Whether a stretch of a text is not part of a longer word or number. */
export const isWholeWord = (text: string, start: number, end: number): boolean =>
  !/(?:[\p{L}\p{N}]|\d\.)$/u.test(text.slice(Math.max(start - 2, 0), start)) &&
  !/^(?:[\p{L}\p{N}]|\.\d)/u.test(text.slice(end, end + 2));

/** This many examples of a choice are enough for an edit, however long the document. */
const ENOUGH = 64;

/** Counts examples, and gives the commonest; of equals, the first of the `preferred` ones, or else the first seen. */
export class Tally<T> {
  private readonly counts: Map<T, number>;
  private count = 0;

  constructor(preferred: readonly T[] = []) {
    this.counts = new Map(preferred.map((choice) => [choice, 0]));
  }

  get open(): boolean {
    return this.count < ENOUGH;
  }

  add(choice: T): void {
    this.count++;
    this.counts.set(choice, (this.counts.get(choice) ?? 0) + 1);
  }

  /** The choice of nearly all examples, if there are enough of them to call it a habit. */
  habit(): T | undefined {
    return this.count >= 3 && this.votes() >= 0.8 * this.count ? this.commonest() : undefined;
  }

  /** How many examples the commonest choice has. */
  votes(): number {
    return this.counts.get(this.commonest() as T) ?? 0;
  }

  commonest(): T | undefined {
    let best: [T, number] | undefined;
    for (const entry of this.counts) if (entry[1] > (best?.[1] ?? 0)) best = entry;
    return best?.[0];
  }
}

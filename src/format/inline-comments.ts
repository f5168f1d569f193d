import { remarksAt } from "../rules/comments.js";
import type { Tape } from "../tape/tape.js";
import { charactersBefore, type Remark, skipBlanksBack } from "../text/gaps.js";
import { lineIndexAt } from "../text/source.js";
import { Tally } from "./tally.js";

/** Comments in one column count as lined up if they are at most this many lines apart. */
const NEAR = 4;

/** How a document sets off the comments that follow its values. */
export class InlineComments {
  /** The usual number of spaces before one. */
  readonly spaces: number;
  /** The starts of those that are lined up with another comment, and so keep their column. */
  private readonly aligned = new Set<number>();

  constructor(tape: Tape) {
    const { source } = tape;
    const all: Remark[] = [];
    for (const node of source.text.includes("#") ? tape.nodesIn() : []) {
      const { inline, before = [], after = [], below = [] } = remarksAt(tape, node) ?? {};
      for (const remark of [inline, ...before, ...after, ...below]) if (remark?.text) all.push(remark);
    }
    all.sort((a, b) => a.start - b.start);
    const lastInColumn = new Map<number, Remark>();
    for (const remark of all) {
      const column = charactersBefore(source.text, remark.start);
      const above = lastInColumn.get(column);
      lastInColumn.set(column, remark);
      if (above === undefined || lineIndexAt(source, remark.start) - lineIndexAt(source, above.start) > NEAR) continue;
      this.aligned.add(above.start).add(remark.start);
    }
    const spacesBefore = ({ start }: Remark): number => start - skipBlanksBack(source.text, start);
    const spaces = new Tally([1, 2]);
    for (const remark of all) if (remark.column < 0 && !this.isAligned(remark)) spaces.add(spacesBefore(remark));
    this.spaces = Math.max(spaces.commonest() ?? 1, 1);
  }

  isAligned({ start }: Remark): boolean {
    return this.aligned.has(start);
  }
}

import { isSparseIndex } from "../input/own-keys.js";
import { addName } from "../tape/tape.js";
import { Char } from "../text/chars.js";

const TABLE_BITS = 11;
/** Keeps a link within 31 bits and bounds the memory that distinct keys take. */
const MOST_NAMES = 1 << 20;
const MOST_OWNERS = 1 << 29;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

const enum TableField {
  Owner = 0,
  Link = 1,
  Start = 2,
  Length = 3,
  First = 4,
  Last = 5,
  Count = 6,
}

/** Where keys were last seen, by hash. An entry counts only for the parse that wrote it. */
const TABLE = /* @__PURE__ */ new Int32Array(TableField.Count << TABLE_BITS);
const parses = { count: 0 };

/**
 * Makes each key's string once. Most keys repeat, and the runtime stores a property much faster under a string that
 * it has met before.
 */
export class Names {
  readonly list: string[] = [];
  private readonly owner: number;

  constructor(
    private readonly text: string,
    private readonly bytes: Uint8Array,
    private readonly words: DataView,
    private readonly hasWide: boolean,
  ) {
    if (parses.count === MOST_OWNERS) {
      TABLE.fill(0);
      parses.count = 0;
    }
    this.owner = ++parses.count;
  }

  /** The link for the key written at `start`, or -1 if it has to be read the slow way. Equal keys hash alike. */
  linkFor(start: number, length: number): number {
    const { words } = this;
    // The last word of a key overlaps the one before it, and a short key's is masked, so no byte loop is needed.
    const lastAt = length > 4 ? length - 4 : 0;
    const mask = length < 4 ? (1 << (length << 3)) - 1 : -1;
    const last = words.getInt32(start + lastAt, true) & mask;
    const first = words.getInt32(start, true) & mask;
    const hash = Math.imul((Math.imul(first, GOLDEN_RATIO) ^ last) + length, GOLDEN_RATIO) >>> (32 - TABLE_BITS);
    const entry = hash * TableField.Count;
    const isLike = TABLE[entry + TableField.Last] === last && TABLE[entry + TableField.First] === first;
    if (isLike && TABLE[entry + TableField.Length] === length && TABLE[entry + TableField.Owner] === this.owner) {
      let at = 4;
      for (const known = TABLE[entry + TableField.Start]; at < lastAt; at += 4)
        if (words.getInt32(known + at, true) !== words.getInt32(start + at, true)) break;
      if (at >= lastAt) return TABLE[entry + TableField.Link];
    }
    return this.add(start, length, hash, first, last);
  }

  private add(start: number, length: number, hash: number, first: number, last: number): number {
    const name = this.text.slice(start, start + length);
    const isSpecial = length === 2 ? name === "<<" : length === 9 && name === "__proto__";
    if (isSpecial || isSparseIndex(name) || this.list.length === MOST_NAMES) return -1;
    const link = addName(this.list, name, hash);
    // Different wide characters share a byte, so a key that holds one cannot be recognised by its bytes.
    const { bytes } = this;
    for (let at = start; this.hasWide && at < start + length; at++) if (bytes[at] >= Char.Unprintable) return link;
    const entry = hash * TableField.Count;
    TABLE[entry + TableField.Owner] = this.owner;
    TABLE[entry + TableField.Link] = link;
    TABLE[entry + TableField.Start] = start;
    TABLE[entry + TableField.Length] = length;
    TABLE[entry + TableField.First] = first;
    TABLE[entry + TableField.Last] = last;
    return link;
  }
}

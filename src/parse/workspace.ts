// The buffers that a parse works in. They are reused from call to call, but only as space: nothing in them is read
// before it is written again.

import { slotsFor } from "../tape/tape.js";
import { Char } from "../text/chars.js";

/** Zeros after the text, so that no scan needs a bounds test, even one that reads four bytes at a time. */
const SENTINELS = 8;
const SMALLEST = 1 << 16;
/** Buffers for a longer text are let go after use. */
const LARGEST_KEPT = 1 << 21;
/** Below this length a loop beats the call into the runtime. */
const SHORTEST_NATIVE_COPY = 48;
const WINDOW = 1 << 13;
const WIDE = /[^\0-\xff]/g;

/** The buffers of one parse. */
export interface Workspace {
  /** The text at one byte a character, so that offsets agree with the string's. See {@link Char.Wide}. */
  readonly bytes: Uint8Array;
  readonly words: DataView;
  slots: Int32Array;
  /** Whether the text may hold a character above U+00FF. */
  hasWide: boolean;
}

const spare: { space: Workspace | undefined } = { space: undefined };
/** A stretch of the text at two bytes a character, two characters to an item. */
const PAIRS = /* @__PURE__ */ new Int32Array(WINDOW / 2);

const NativeBuffer: typeof Buffer | undefined = globalThis.Buffer;

/** The byte that stands for the character at `index`. */
function narrow(text: string, index: number): number {
  const code = text.charCodeAt(index);
  if (code <= 0xff) return code;
  if (code < 0xd800) return Char.Wide;
  if (code > 0xdfff) return code === Char.ByteOrderMark || code >= 0xfffe ? Char.Unprintable : Char.Wide;
  const pairStart = code < 0xdc00 ? index : index - 1;
  return (text.codePointAt(pairStart) ?? 0) > 0xffff ? Char.Wide : Char.Unprintable;
}

/** The native copy keeps each character's low byte. This corrects those above U+00FF, testing eight at a time. */
function correctWide(text: string, bytes: Uint8Array, from: number, Native: typeof Buffer): void {
  const buffer = Native.from(PAIRS.buffer);
  // The copy is little-endian whatever the processor is, so ask where the high bytes land.
  const highBytes = new Int32Array(Uint8Array.of(0, 0xff, 0, 0xff).buffer)[0];
  for (let base = from; base < text.length; base += WINDOW) {
    const count = buffer.write(text.slice(base, base + WINDOW), "utf16le") >> 1;
    for (let pair = 0; pair * 2 < count; pair += 4) {
      if (((PAIRS[pair] | PAIRS[pair + 1] | PAIRS[pair + 2] | PAIRS[pair + 3]) & highBytes) === 0) continue;
      const end = base + Math.min(pair * 2 + 8, count);
      for (let index = base + pair * 2; index < end; index++) bytes[index] = narrow(text, index);
    }
  }
}

function allocate(length: number): Workspace {
  const capacity = Math.max(length + SENTINELS, SMALLEST);
  const bytes = NativeBuffer ? NativeBuffer.alloc(capacity) : new Uint8Array(capacity);
  // Pages that are never written cost no memory, so a roomy tape is cheaper than one that has to grow.
  return {
    bytes,
    words: new DataView(bytes.buffer, bytes.byteOffset),
    slots: new Int32Array(slotsFor(capacity >> 3)),
    hasWide: true,
  };
}

/** Buffers that hold `text`. A parse that starts while another is under way gets its own. */
export function borrow(text: string): Workspace {
  const { length } = text;
  const space =
    spare.space !== undefined && spare.space.bytes.length >= length + SENTINELS ? spare.space : allocate(length);
  spare.space = undefined;
  const { bytes } = space;
  if (NativeBuffer === undefined || length < SHORTEST_NATIVE_COPY) {
    space.hasWide = true;
    for (let index = 0; index < length; index++) bytes[index] = narrow(text, index);
  } else {
    (bytes as Buffer).write(text, "latin1");
    // The runtime answers at once for a string that it stores at one byte a character.
    WIDE.lastIndex = 0;
    space.hasWide = WIDE.test(text);
    if (space.hasWide) correctWide(text, bytes, WIDE.lastIndex - 1, NativeBuffer);
  }
  for (let index = 0; index < SENTINELS; index++) bytes[length + index] = Char.Nul;
  return space;
}

/** Hands buffers back for the next parse. */
export function giveBack(space: Workspace): void {
  if (space.bytes.length <= LARGEST_KEPT) spare.space = space;
}

// The WebAssembly instance: its making and reuse, and the copying of a text into it.

import { Char } from "../text/chars.js";
import { BINARY } from "./binary.js";
import { Result, Size } from "./ops.js";

/** What `wasm/index.ts` exports. */
interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  reserve(length: number): void;
  copyWindow(offset: number, count: number): void;
  forgetKeys(count: number): void;
  seek(from: number): number;
  scan(typing: number, maxDepth: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: Exports };
};

/** Thrown by the builder for a document that is left to the parser. It has no stack, and so is cheap. */
const DECLINED: unique symbol = /* @__PURE__ */ Symbol("declined");

/** Hands the document back. */
export function decline(): never {
  throw DECLINED;
}

/** A memory cannot shrink, so a scanner whose memory has grown past this is let go. */
const LARGEST_KEPT = 1 << 23;

/** `module` is `null` where WebAssembly cannot be used. */
const shared: { module?: object | null; spare?: Scanner; isBusy: boolean } = { isBusy: false };

/** An instance, with views of its memory. */
export class Scanner {
  bytes!: Buffer;
  words!: Int32Array;
  view!: DataView;

  constructor(readonly wasm: Exports) {
    this.renewViews();
  }

  /** Growing the memory empties its views. */
  renewViews(): void {
    if (this.words?.length > 0) return;
    const { buffer } = this.wasm.memory;
    [this.bytes, this.words, this.view] = [Buffer.from(buffer), new Int32Array(buffer), new DataView(buffer)];
  }

  /** Copies a text in, at one byte a character. */
  write(text: string): void {
    this.wasm.reserve(text.length);
    this.renewViews();
    const { wasm, bytes, words } = this;
    let start = 0;
    do {
      let end = Math.min(start + Size.Window, text.length);
      const last = end < text.length ? text.charCodeAt(end - 1) : 0;
      if (last === Char.Return || (last & 0xfc00) === 0xd800) end--;
      bytes.write(text.slice(start, end), words[Result.Window], "utf16le");
      wasm.copyWindow(start, end - start);
      start = end;
    } while (start < text.length);
  }
}

function newScanner(): Scanner | undefined {
  try {
    // WebAssembly is little-endian, and typed arrays are as the processor is.
    const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
    shared.module ??= isLittleEndian ? new WebAssembly.Module(Buffer.from(BINARY, "base64")) : null;
    return new Scanner(new WebAssembly.Instance(shared.module as object).exports);
  } catch {
    // The runtime has no WebAssembly, vector instructions or `Buffer`, forbids compiling, or is out of address space.
    shared.module = null;
    return undefined;
  }
}

/** The scanner, unless there can be none or it is in use, as when a tag calls `load`. */
export function borrowScanner(): Scanner | undefined {
  if (shared.isBusy || shared.module === null) return undefined;
  const scanner = shared.spare ?? newScanner();
  shared.isBusy = scanner !== undefined;
  return scanner;
}

/** Ends the use of a scanner. */
export function giveBackScanner(scanner: Scanner): void {
  scanner.renewViews();
  shared.isBusy = false;
  shared.spare = scanner.bytes.length <= LARGEST_KEPT ? scanner : undefined;
}

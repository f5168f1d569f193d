import { YamlError } from "../errors/error.js";
import { type Source, sourceOf, withText } from "../text/source.js";
import { LONGEST_STRING } from "../text/strings.js";
import { isBytes } from "./classes.js";

/** YAML text, or its bytes in UTF-8, UTF-16 or UTF-32. */
export type Input = string | Uint8Array;

/** The encodings that YAML allows. */
export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** The options that decide how an input becomes a text. */
export interface InputSettings {
  readonly filename: string | undefined;
  readonly maxSize: number;
}

const REPLACEMENT = "\ufffd";
const REPLACEMENT_BYTES = { "utf-8": [0xef, 0xbf, 0xbd], "utf-16le": [0xfd, 0xff], "utf-16be": [0xff, 0xfd] };
const CODE_POINTS_PER_CALL = 4096;
const BYTES_PER_CALL = 1 << 24;

/** §5.2: a byte order mark tells the encoding, or else the zeros round the first character, which is ASCII. */
export function detectEncoding([a, b, c, d]: Uint8Array): Encoding {
  if (a === 0 && b === 0 && (c === 0 || (c === 0xfe && d === 0xff))) return "utf-32be";
  if ((b === 0 || (a === 0xff && b === 0xfe)) && c === 0 && d === 0) return "utf-32le";
  if ((a === 0 && b !== undefined) || (a === 0xfe && b === 0xff)) return "utf-16be";
  if (b === 0 || (a === 0xff && b === 0xfe)) return "utf-16le";
  return "utf-8";
}

/** The text of UTF-32 bytes, as far as they are valid. `TextDecoder` does not know that encoding. */
function decodeUtf32(bytes: Uint8Array, isLittle: boolean): { text: string; valid: boolean } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  let codes: number[] = [];
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, isLittle);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) break;
    if (codes.push(code) === CODE_POINTS_PER_CALL) [text, codes] = [text + String.fromCodePoint(...codes), []];
  }
  return { text: text + String.fromCodePoint(...codes), valid: at === bytes.length };
}

/** The text of UTF-8 or UTF-16 bytes, with U+FFFD for those that are not valid. */
export function looseText(bytes: Uint8Array, encoding: Encoding = "utf-8"): string {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  // One call takes no more bytes than a string has room for characters, even if they stand for fewer.
  let text = "";
  let at = 0;
  for (; bytes.length - at > LONGEST_STRING; at += BYTES_PER_CALL)
    text += decoder.decode(bytes.subarray(at, at + BYTES_PER_CALL), { stream: true });
  return text + decoder.decode(at === 0 ? bytes : bytes.subarray(at));
}

/** Decodes whole characters, keeping any byte order mark. If `valid` is false, `text` stops at the bad bytes. */
export function decodeBytes(bytes: Uint8Array, encoding: Encoding): { text: string; valid: boolean } {
  if (encoding === "utf-32le" || encoding === "utf-32be") return decodeUtf32(bytes, encoding === "utf-32le");
  const text = looseText(bytes, encoding);
  const written = REPLACEMENT_BYTES[encoding];
  // Each U+FFFD either was written as such, or marks where the bytes went wrong.
  let byte = 0;
  for (let from = 0, at = text.indexOf(REPLACEMENT); at >= 0; from = at + 1, at = text.indexOf(REPLACEMENT, from)) {
    byte += encoding === "utf-8" ? new TextEncoder().encode(text.slice(from, at)).length : 2 * (at - from);
    if (written.some((each) => bytes[byte++] !== each)) return { text: text.slice(0, at), valid: false };
  }
  return { text, valid: true };
}

/** The error for bytes that stop being valid where `source` ends. */
export function badEncoding(source: Source, encoding: Encoding): YamlError {
  const cause = encoding === "utf-8" ? "in another encoding, such as Windows-1252 or Latin-1" : "cut short or damaged";
  return new YamlError("bad-encoding", `the bytes here are not valid ${encoding.toUpperCase()}`, {
    hint: `The file is probably ${cause}. Save it as UTF-8.`,
    at: { source, start: source.text.length },
  });
}

/** The error for a text, starting at `source`, that is longer than `maxSize`. */
export function tooLarge(source: Source, maxSize: number): YamlError {
  const at = { source: withText(source, source.text.slice(0, 200)), start: 0 };
  return new YamlError("too-large", `the text is longer than ${maxSize} characters`, {
    hint: maxSize < LONGEST_STRING ? "Raise maxSize to allow it." : "No string can be longer. Read it as a stream.",
    at,
  });
}

/** Refuses bytes whose text would be too long, before any memory is spent on that text. */
export function checkLength(bytes: Uint8Array, { filename, maxSize }: InputSettings): void {
  const limit = Math.min(maxSize, LONGEST_STRING);
  if (bytes.length <= limit) return;
  const encoding = detectEncoding(bytes);
  let length = encoding === "utf-8" ? 0 : bytes.length / (encoding.startsWith("utf-16") ? 2 : 4);
  if (encoding === "utf-8") {
    // A byte that starts with the bits 10 continues a character, and one from F0 up starts a surrogate pair.
    for (let at = 0; at < bytes.length && length <= limit; at++)
      length += bytes[at] >= 0xf0 ? 2 : Number((bytes[at] & 0xc0) !== 0x80);
  }
  if (length <= limit && bytes.length <= limit * 4) return;
  throw tooLarge(sourceOf(decodeBytes(bytes.subarray(0, 800), encoding).text, filename), limit);
}

/** The text of an input, checked for its encoding and size. */
export function readInput(input: Input, { filename, maxSize }: InputSettings): Source {
  let source: Source;
  if (typeof input === "string") source = sourceOf(input, filename);
  else if (isBytes(input)) {
    checkLength(input, { filename, maxSize });
    const encoding = detectEncoding(input);
    const { text, valid } = decodeBytes(input, encoding);
    source = sourceOf(text, filename);
    if (!valid) throw badEncoding(source, encoding);
  } else
    throw new TypeError(`The input must be a string or a Uint8Array, not ${input === null ? "null" : typeof input}.`);
  if (source.text.length > maxSize) throw tooLarge(source, maxSize);
  return source;
}

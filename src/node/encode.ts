// Text as it is saved: its encoding, its byte order mark and its line ends.

import { detectEncoding, type Encoding } from "../input/decode.js";
import { BOM } from "../text/line-breaks.js";

/** The bytes of a text. */
export function encodeText(text: string, encoding: Encoding): Uint8Array {
  if (encoding === "utf-8") return Buffer.from(text);
  const little = encoding.endsWith("le");
  if (encoding.startsWith("utf-16")) {
    const bytes = Buffer.from(text, "utf16le");
    return little ? bytes : bytes.swap16();
  }
  const bytes = Buffer.allocUnsafe(text.length * 4);
  let end = 0;
  for (const char of text) end = bytes.writeUInt32LE(char.codePointAt(0) as number, end);
  return little ? bytes.subarray(0, end) : bytes.subarray(0, end).swap32();
}

/** The bytes of a text that starts a file. It gets a byte order mark if its encoding could not be told without one. */
export function encodeFile(text: string, encoding: Encoding): Uint8Array {
  const bytes = encodeText(text, encoding);
  return text === "" || detectEncoding(bytes) === encoding ? bytes : encodeText(BOM + text, encoding);
}

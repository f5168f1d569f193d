// Compiles src/scan/wasm/, and writes it to src/scan/binary.js, which git ignores.
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

// The first bytes of memory hold the scanner's results.
const FLAGS =
  "-O3 --runtime stub --enable simd --noAssert --use abort= --memoryBase 64 --initialMemory 5 --disableWarning 112,201";

/**
 * The functions that are written into their callers. These make a warm load a tenth faster. With many more, the first
 * load would wait for the compiler. They are listed here because the decorator that says so is not TypeScript.
 */
const INLINED = `emit emitSpan open continues skipSpaces skipBlanks skipBlanksBack skipBreak skipPlain skipQuoted
  atPlain atSeparator atIndicator atMarker endsLine isBlank isLetter isQuote`.split(/\s+/);

const readFile = (name) => {
  try {
    return readFileSync(name, "utf8").replace(/^(?:export )?function (\w+)/gm, (head, own) =>
      INLINED.includes(own) ? `@inline ${head}` : head,
    );
  } catch {
    return null;
  }
};

export async function compileScanner() {
  const files = new Map();
  const args = ["src/scan/wasm/index.ts", "-o", "scanner.wasm", ...FLAGS.split(" ")];
  const { error, stderr } = await asc.main(args, { readFile, writeFile: (name, bytes) => files.set(name, bytes) });
  if (error) throw new Error(stderr.toString());
  writeFileSync(
    "src/scan/binary.js",
    `export const BINARY = "${Buffer.from(files.get("scanner.wasm")).toString("base64")}";\n`,
  );
}

// Compiles src/scan/wasm/, and writes it to src/scan/binary.js, which git ignores.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

// The first bytes of memory hold the scanner's results.
const FLAGS =
  "-O3 --runtime stub --enable simd --noAssert --use abort= --memoryBase 64 --initialMemory 4 --disableWarning 112,201";

export async function compileScanner() {
  let binary;
  const writeFile = (_name, contents) => {
    binary = contents;
  };
  const { error, stderr } = await asc.main(["src/scan/wasm/index.ts", "-o", "scanner.wasm", ...FLAGS.split(" ")], {
    writeFile,
  });
  if (error) throw new Error(stderr.toString());
  writeFileSync("src/scan/binary.js", `export const BINARY = "${Buffer.from(binary).toString("base64")}";\n`);
}

// What the commands that change text share: the new text of each document is printed, written back, or only compared.
import { statSync } from "node:fs";
import type { YamlDocument } from "../edit/document.js";
import type { Encoding } from "../input/decode.js";
import type { Carry } from "../load/load.js";
import { BOM, encodeFile, encodeText, firstLineBreak } from "../node/encode.js";
import { Replacement } from "../node/replacement.js";
import { runBlocking } from "../node/steps.js";
import type { Piece } from "../stream/pieces.js";
import { documentsIn } from "../stream/read.js";
import { type Call, FileError, UsageError } from "./command.js";
import { eachFile, eachPiece, STDIN } from "./inputs.js";

/** Gives the new text of each document of one file, in turn. */
export type Rewriter = (doc: YamlDocument, piece: Piece) => string;

/** Takes the new text of a piece. */
type Sink = (text: string, piece: Piece) => void;

/** A file whose new text is shorter than this is not opened for writing until it is known to change. */
const HELD_CHARACTERS = 1 << 20;
const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];
const FIRST_CONTENT_LINE = /^(?![ \t]*(?:#|$)).*/m;

/** Passes a file through a rewriter, and returns whether its text changed. */
export async function rewriteFile(call: Call, file: string, rewriter: Rewriter, sink?: Sink): Promise<boolean> {
  let changed = false;
  const handle = (piece: Piece, carry: Carry): void => {
    let text = "";
    for (const doc of documentsIn(piece, carry)) text += rewriter(doc, piece);
    changed ||= text !== piece.source.text;
    sink?.(text, piece);
  };
  await eachPiece(call, file, "text", handle, (piece: Piece): void => sink?.(piece.source.text, piece));
  return changed;
}

/** The next text of a file, on its way to a temporary one. An interrupted command leaves none of it behind. */
class Draft {
  private held = "";
  private encoding: Encoding = "utf-8";
  private replacement: Replacement | undefined = undefined;

  constructor(private readonly file: string) {}

  readonly add: Sink = (text: string, piece: Piece): void => {
    this.held += text;
    this.encoding = piece.encoding;
    if (this.held.length > HELD_CHARACTERS) this.flush();
  };

  commit(): void {
    runBlocking(this.flush().commit());
    this.replacement = undefined;
  }

  /** Removes whatever was not committed. */
  close(): void {
    if (this.replacement !== undefined) runBlocking(this.replacement.discard());
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
  }

  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.close();
    process.kill(process.pid, signal);
  };

  private flush(): Replacement {
    const encode = this.replacement === undefined ? encodeFile : encodeText;
    if (this.replacement === undefined) {
      for (const signal of SIGNALS) process.on(signal, this.interrupt);
      this.replacement = runBlocking(Replacement.begin(this.file));
    }
    runBlocking(this.replacement.write(encode(this.held, this.encoding)));
    this.held = "";
    return this.replacement;
  }
}

async function writeBack(call: Call, file: string, rewriter: Rewriter): Promise<void> {
  const stats = statSync(file);
  if (!stats.isFile() && !stats.isDirectory()) throw new FileError("only an ordinary file can be written back");
  const draft = new Draft(file);
  try {
    if (await rewriteFile(call, file, rewriter, draft.add)) draft.commit();
  } finally {
    draft.close();
  }
}

/** The marker that keeps a file's first document apart from the one printed before it. */
function separatorBefore(text: string): string {
  const line = FIRST_CONTENT_LINE.exec(text)?.[0];
  if (line === undefined || /^---(?:[ \t]|$)/.test(line)) return "";
  return (line.startsWith("%") ? "..." : "---") + (firstLineBreak(text) ?? "\n");
}

/** Prints files as one stream, in UTF-8. */
function printer({ terminal }: Call): Sink {
  let last: string | undefined;
  let hasDocument = false;
  return (given: string, { source, encoding }: Piece): void => {
    let text = given;
    if (source.offset === 0) {
      if (text.startsWith(BOM) && (last !== undefined || encoding !== "utf-8" || terminal.interactive))
        text = text.slice(1);
      const separator = hasDocument ? separatorBefore(text) : "";
      hasDocument ||= FIRST_CONTENT_LINE.test(text);
      text = (last === undefined || last === "\n" || last === "\r" ? "" : "\n") + separator + text;
    }
    last = text.at(-1) ?? last;
    terminal.printData(text);
  };
}

/** Rewrites each file of a call: in place with `-i`, and otherwise to the output. */
export function rewriteFiles(call: Call, rewriterOfFile: () => Rewriter): Promise<void> {
  if (call.flags.has("in-place")) {
    if (call.files.includes(STDIN)) throw new UsageError("-i needs a file to write back to.");
    return eachFile(call, (file: string): Promise<void> => writeBack(call, file, rewriterOfFile()));
  }
  const sink = printer(call);
  return eachFile(call, async (file: string): Promise<void> => {
    await rewriteFile(call, file, rewriterOfFile(), sink);
  });
}

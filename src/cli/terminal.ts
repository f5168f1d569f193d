import { highlight } from "../report/highlight.js";
import { printable } from "../text/display.js";
import { Channel } from "./channel.js";
import { Status } from "./command.js";

const BUFFER_SIZE = 64 * 1024;
/** Output is large past this many characters. */
const LARGE_OUTPUT = 1 << 24;
const CLEAR_LINE = "\r\x1b[K";
/** Any control character or direction override, but for tabs and line ends. */
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Whether the environment wants colours on a stream. As in Node, `FORCE_COLOR` wins over `NO_COLOR`. */
function wantsColor(stream: Channel): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && TERM !== "dumb" && stream.isTerminal;
}

/** Standard output and standard error. */
export class Terminal {
  /** What `--color` or `--no-color` said. */
  color: boolean | undefined = undefined;
  readonly output: Channel = new Channel("stdout", (error) => {
    // The reader has all that it wants, as with "| head".
    if (error.code !== "EPIPE") this.fail(`yamlwright: cannot write the output: ${error.message}`);
    process.exit();
  });
  /** An error on standard error cannot be reported anywhere. */
  readonly errors: Channel = new Channel("stderr", () => {});
  readonly interactive: boolean = this.output.isTerminal;
  /** What `--show-values` said. */
  showsValues = false;
  private buffer = "";
  private isHeld: ((isLarge: boolean) => boolean) | undefined = undefined;
  private showsProgress = false;

  /** Whether to use colours on a stream. */
  colors(stream: Channel): boolean {
    return this.color ?? wantsColor(stream);
  }

  /** Keeps the output back for as long as `isHeld` says so, or with none lets it go. */
  hold(isHeld: ((isLarge: boolean) => boolean) | undefined): void {
    this.isHeld = isHeld;
  }

  /** Drops the output, if it is being kept back. */
  discard(): void {
    if (this.isHeld !== undefined) this.buffer = "";
  }

  /** Adds to the output. It goes out by the next {@link drain}. */
  print(text: string): void {
    this.buffer += text;
    if (this.buffer.length > BUFFER_SIZE) this.flush();
  }

  /** Adds text from a file, which must not be able to command a terminal. */
  printText(text: string): void {
    this.print(this.interactive ? text.replace(UNSAFE, printable) : text);
  }

  /** Adds YAML or JSON. `FORCE_COLOR` alone does not colour it, since it is often set where output is being saved. */
  printData(text: string): void {
    if (this.color ?? (this.interactive && wantsColor(this.output))) this.print(highlight(text));
    else this.printText(text);
  }

  /** Sends the output so far and then any `bytes`, and waits until the reader has room for more. */
  async drain(bytes?: Uint8Array): Promise<void> {
    this.flush();
    if (bytes !== undefined) this.output.write(bytes);
    await this.output.drain();
  }

  /** Writes a line to standard error, after the output so far. */
  tell(message: string): void {
    this.flush();
    this.progress(undefined);
    this.errors.write(`${message}\n`);
  }

  /** Tells of a failure, and sets the exit status. */
  fail(message: string, status: Status = Status.Failed): void {
    process.exitCode = status;
    this.tell(message);
  }

  /** Shows a line that the next output replaces, or clears it. Only a terminal gets it. */
  progress(line: string | undefined): void {
    if (line === undefined ? !this.showsProgress : !this.errors.isTerminal || process.env.TERM === "dumb") return;
    this.showsProgress = line !== undefined;
    this.errors.write(CLEAR_LINE + (line ?? ""));
  }

  private flush(): void {
    if (this.buffer === "" || this.isHeld?.(this.buffer.length > LARGE_OUTPUT)) return;
    const text = this.buffer;
    this.buffer = "";
    this.progress(undefined);
    this.output.write(text);
  }
}

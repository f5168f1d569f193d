import { readInput } from "../../input/decode.js";
import { highlight } from "../../report/highlight.js";
import { printable } from "../../text/display.js";
import { type Call, type Command, refuseBoth } from "../command.js";
import { bytesOf, eachFile, nameOf, open } from "../inputs.js";

async function copy({ terminal }: Call, file: string): Promise<void> {
  for await (const chunk of open(file)) await terminal.drain(chunk);
}

async function show(call: Call, file: string, hasHeading: boolean): Promise<void> {
  const { terminal, flags } = call;
  const filename = nameOf(file, call);
  const bytes = await bytesOf(file);
  const shown = highlight(bytes, { lineNumbers: !flags.has("no-numbers"), color: terminal.colors(terminal.output) });
  if (hasHeading) terminal.print(`==> ${printable(filename)} <==\n`);
  terminal.print(shown);
  if (shown !== "" && !shown.endsWith("\n")) terminal.print("\n");
  await terminal.drain();
  // Bad bytes have been shown as U+FFFD. This says why.
  readInput(bytes, { filename, maxSize: Infinity });
}

/** `yamlwright cat`, and `ycat` */
export const cat: Command = {
  about: "show YAML with colours and line numbers",
  details: "It need not be valid. Into a pipe the bytes go unchanged, unless colours or numbers are asked for.",
  flags: {
    numbers: { short: "n", about: "number the lines, even into a pipe" },
    "no-numbers": { about: "do not number the lines" },
  },
  examples: ["values.yaml", "--color values.yaml | less -R"],
  run(call: Call): Promise<void> {
    refuseBoth(call, "numbers", "no-numbers");
    const { terminal, flags } = call;
    const forPerson = terminal.interactive || terminal.colors(terminal.output) || flags.has("numbers");
    return eachFile(call, (file, count) => (forPerson ? show(call, file, count > 1) : copy(call, file)));
  },
};

// The commands that print data: `json`, `yaml` and `get`.

import { YamlError } from "../../errors/error.js";
import { printKeys } from "../../errors/key-path.js";
import type { LoadSettings } from "../../input/load-options.js";
import { valueAt } from "../../load/load.js";
import { scalarText } from "../../parse/content.js";
import { Path } from "../../path/path.js";
import { keysTo, type ResolvedNode, TapeModel } from "../../path/tape-model.js";
import { isJson } from "../../rules/json-text.js";
import { namedSchema } from "../../rules/version.js";
import { Layout, type NodeRef, type Tape } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import { NodeTree } from "../../tree/node-tree.js";
import { DocumentWriter } from "../../write/dump.js";
import { type Call, type Command, FRONT_MATTER, JSON_FLAGS, refuseBoth, WHERE } from "../command.js";
import { eachDocument } from "../inputs.js";
import { reportNoMatch } from "../problems.js";
import { Template } from "../template.js";
import { JsonOutput } from "./json-output.js";
import { JsonTextReader, PlainReader, SpellingReader } from "./plain-value.js";

/** Prints a node of a linked tape. */
type Printer = (match: NodeRef, settings: LoadSettings) => void;

function jsonPrinter(call: Call): Printer {
  const json = new JsonOutput(call);
  return (match, settings) => json.print(json.dataOf(match, settings));
}

/** `yamlwright json` */
export const json: Command = {
  about: "convert YAML to JSON, one text for each document",
  details: 'Key order and big integers are kept. !Ref Vpc is written as {"!Ref":"Vpc"}, and .inf as ".inf".',
  flags: { ...JSON_FLAGS, where: WHERE, "front-matter": FRONT_MATTER },
  examples: ["deployment.yaml", "--pretty openapi.yaml > openapi.json", `--where "kind == 'Service'" all.yaml`],
  run(call: Call): Promise<void> {
    const print = jsonPrinter(call);
    return eachDocument(call, (tape, { settings }) => print({ tape, node: Layout.Root }, settings));
  },
};

/** Refuses a text that only YAML would take, such as a line of a log among the records. */
function checkJson(tape: Tape): void {
  try {
    JSON.parse(tape.source.text.trim());
  } catch {
    throw new YamlError("invalid-value", "this is not JSON", {
      hint: "Remove it, or leave --lines out to read YAML.",
      at: tape.spanOf(Layout.Root),
    });
  }
}

function readerFor({ flags }: Call, tape: Tape, settings: LoadSettings): PlainReader {
  if (flags.has("lines")) checkJson(tape);
  if (flags.has("lines") || /\.json$/i.test(tape.source.filename ?? "") || isJson(tape))
    return new JsonTextReader(settings);
  return namedSchema(tape, settings) === undefined ? new SpellingReader(settings) : new PlainReader(settings);
}

/** `yamlwright yaml` */
export const yaml: Command = {
  about: "convert JSON or YAML to plain YAML",
  details: "Aliases and merges are written out, and comments and styles are dropped. To keep them, use fmt.",
  flags: {
    where: WHERE,
    "front-matter": FRONT_MATTER,
    lines: { about: "read JSON texts in a row, on a line each or indented" },
  },
  examples: ["package.json", "-o indent=4,sort-keys compose.yaml", "--lines log.jsonl"],
  run(call: Call): Promise<void> {
    const writer = new DocumentWriter(call.options);
    return eachDocument(call, (tape, { settings }) =>
      call.terminal.printData(writer.next(readerFor(call, tape, settings).read(tape, Layout.Root), true)),
    );
  },
};

const printsJson = ({ flags }: Call): boolean => flags.has("json") || flags.has("pretty") || flags.has("compact");

/** What `--keys`, `--length` or `--paths` says of a match. */
function factOf({ flags }: Call, model: TapeModel, match: ResolvedNode, settings: LoadSettings): unknown {
  if (flags.has("paths")) return printKeys(keysTo(match));
  const { tape, node } = match;
  if (tape.isCollection(node)) {
    const children = model.children(match);
    if (flags.has("length")) return children.length;
    return children.map(({ member }, index) =>
      member === undefined ? index : (member.name ?? member.tape.textOf(member.key)),
    );
  }
  const value = valueAt(tape, node, settings);
  if (value === null) return flags.has("length") ? 0 : [];
  if (flags.has("length")) return [...scalarText(tape, node)].length;
  throw new YamlError("wrong-type", "this is a scalar, so it has no keys", { at: tape.spanOf(node) });
}

/** Prints facts, a line each. */
function factPrinter(call: Call): (fact: unknown) => void {
  const json = printsJson(call) ? new JsonOutput(call) : undefined;
  return (fact: unknown): void => {
    if (json !== undefined) json.print(fact);
    else for (const line of [fact].flat()) call.terminal.printText(`${line}\n`);
  };
}

function matchPrinter(call: Call): Printer {
  const { terminal } = call;
  if (printsJson(call)) return jsonPrinter(call);
  let writer: DocumentWriter | undefined;
  return ({ tape, node }: NodeRef, settings: LoadSettings): void => {
    const value = valueAt(tape, node, settings);
    if (tape.isCollection(node)) {
      writer ??= new DocumentWriter({
        lineWidth: call.options.preset === "prettier" ? undefined : -1,
        ...call.options,
      });
      terminal.printData(writer.next(new NodeTree(settings).nodeAt(tape, node), true));
    } else {
      const text = value === null ? "null" : scalarText(tape, node);
      terminal.printText(text.endsWith("\n") ? text : `${text}\n`);
    }
  };
}

function templatePrinter({ flags, terminal }: Call): Printer {
  const template = new Template(flags.get("template")?.at(-1) as string);
  let count = 0;
  return ({ tape, node }: NodeRef, settings: LoadSettings): void => {
    const line = template.filled(++count, (path, written) => {
      const found = new TapeModel(tape, settings, node).select(path.segments);
      const [own] = found;
      const isScalar =
        found.length === 1 && !own.tape.isCollection(own.node) && valueAt(own.tape, own.node, settings) !== null;
      const text = isScalar ? scalarText(own.tape, own.node).replace(/\n$/, "") : undefined;
      if (text !== undefined && !/[\r\n]/.test(text)) return text;
      const reason = `this match has ${found.length > 1 ? "several values" : isScalar ? "several lines" : own?.tape.isCollection(own.node) ? "no scalar" : "no value"} at ${quoted(written)}`;
      throw new YamlError("wrong-type", reason, {
        hint: "Leave it out with a filter in the path, or use --json.",
        at: tape.spanOf(node),
      });
    });
    terminal.printText(`${line}\n`);
  };
}

/** Prints `--default` as it was typed. Where JSON is wanted, what is not JSON is a string. */
function printDefault(call: Call): void {
  const word = call.flags.get("default")?.at(-1) as string;
  try {
    if (printsJson(call)) JSON.parse(word);
    call.terminal.printText(`${word}\n`);
  } catch {
    new JsonOutput(call).print(word);
  }
}

/** `yamlwright get` */
export const get: Command = {
  about: "print what a path matches",
  details: "A scalar is printed as its bare text, and anything else as YAML. PATH is JSONPath, or a short form.",
  operands: ["PATH"],
  flags: {
    json: { short: "j", about: "print each match as JSON" },
    ...JSON_FLAGS,
    keys: { about: "print the keys of each match, a line each" },
    length: { about: "print how many entries, items or characters each match has" },
    paths: { about: "print the path of each match" },
    template: {
      short: "t",
      value: "TEXT",
      about: "print a line for each match, with {PATH} for its values and {#} for its number",
    },
    default: { short: "d", value: "VALUE", about: "print this if the path matches nothing" },
    where: WHERE,
    "front-matter": FRONT_MATTER,
  },
  examples: ["image.tag values.yaml", "'$..image' manifests.yaml", `--json "jobs.*.steps[?@.uses]" ci.yaml`],
  async run(call: Call): Promise<void> {
    const { segments } = Path.parse(call.operands[0]);
    const facts = ["keys", "length", "paths"].filter((flag) => call.flags.has(flag));
    refuseBoth(call, facts[0], facts[1]);
    for (const other of ["json", "pretty", "compact", ...facts]) refuseBoth(call, "template", other);
    const [print, printFact] = [
      call.flags.has("template") ? templatePrinter(call) : matchPrinter(call),
      factPrinter(call),
    ];
    let matched = false;
    let hasDocument = call.where === undefined;
    await eachDocument(call, (tape, { settings }) => {
      hasDocument = true;
      const model = new TapeModel(tape, settings);
      for (const match of model.select(segments)) {
        matched = true;
        if (facts.length > 0) printFact(factOf(call, model, match, settings));
        else print(match, settings);
      }
    });
    if (matched || process.exitCode) return;
    if (call.flags.has("default") && hasDocument) printDefault(call);
    else reportNoMatch(call);
  },
};

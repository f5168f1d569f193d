// The parser's view of a text: `tokens`, `events` and `nodes`. Each prints a YAML list.

import { type Entry, Scalar, type YamlNode } from "../../nodes/nodes.js";
import { tapesOf } from "../../parse/parser.js";
import { shortTag } from "../../schema/tag-names.js";
import { type Directive, Layout } from "../../tape/tape.js";
import { positionAt, type Source } from "../../text/source.js";
import { documentEvents, type YamlEvent } from "../../tree/events.js";
import { NodeTree } from "../../tree/node-tree.js";
import { tokens as tokensOf } from "../../tree/tokens.js";
import { dump } from "../../write/dump.js";
import type { Call, Command, Flag } from "../command.js";
import { eachFile, eachPiece } from "../inputs.js";

type Row = Record<string, unknown>;

const POSITIONS: Flag = { short: "p", about: "add where each starts and ends, as line:column from 1" };
const LONG: Flag = { short: "l", about: "write each in block style, not on one line" };

/** `2:10-13`, or `4:6-6:1` across lines. The end is the column just past the text. */
function stretch({ flags }: Call, source: Source, start: number, end: number): string | undefined {
  if (!flags.has("positions")) return undefined;
  const [from, to] = [positionAt(source, start), positionAt(source, end)];
  return `${from.line}:${from.column}-${to.line === from.line ? "" : `${to.line}:`}${to.column}`;
}

/** Text with line breaks goes in double quotes, which keep it on one line. */
const oneLine = (text: string | undefined): unknown =>
  text !== undefined && /[\n\r]/.test(text) ? new Scalar(text, { style: "double" }) : text;

function printRow({ terminal, flags, options }: Call, row: Row): void {
  const layout = { lineWidth: -1, ...options, explicitStart: false, explicitEnd: false };
  terminal.printData(flags.has("long") ? dump([row], layout) : `- ${dump(row, { ...layout, flow: true })}`);
}

function printTokens(call: Call, file: string): Promise<void> {
  /** An empty document with the last directives. It is read before each piece, as its tag handles may carry over. */
  let lead = "";
  return eachPiece(call, file, "value", ({ source }) => {
    let directives = "";
    for (const { type, text, start, end } of tokensOf(lead + source.text)) {
      if (start < lead.length) continue;
      if (type === "directive") directives += `${text}\n`;
      if (!call.flags.has("all") && (type === "space" || type === "line-break")) continue;
      const pos = stretch(call, source, start - lead.length, end - lead.length);
      printRow(call, { token: type, text: oneLine(text), pos });
    }
    if (directives !== "") lead = `${directives}---\n...\n`;
  });
}

/** `yamlwright tokens` */
export const tokens: Command = {
  about: "list the tokens of a text, valid or not",
  flags: { positions: POSITIONS, long: LONG, all: { short: "a", about: "list spaces and line breaks too" } },
  examples: ["values.yaml", "--positions --all values.yaml"],
  run: (call: Call): Promise<void> => eachFile(call, (file) => printTokens(call, file)),
};

function printEvent(
  call: Call,
  source: Source,
  { type, start, end, explicit, anchor, tag, value, style }: YamlEvent,
): void {
  const properties = { anchor, tag: tag && shortTag(tag), style, explicit: explicit || undefined };
  printRow(call, { event: type, value: oneLine(value), ...properties, pos: stretch(call, source, start, end) });
}

/** `yamlwright events` */
export const events: Command = {
  about: "list the parser's events",
  flags: { positions: POSITIONS, long: LONG },
  examples: ["values.yaml", "--positions -o no-stream values.yaml"],
  run: (call: Call): Promise<void> =>
    eachFile(call, (file) =>
      eachPiece(call, file, "value", (piece, carry) => {
        const { source, settings, last } = piece;
        const edge = (type: YamlEvent["type"], at: number): void => {
          if (call.showsStream !== false) printEvent(call, source, { type, start: at, end: at });
        };
        if (source.offset === 0) edge("stream-start", 0);
        for (const tape of tapesOf(source, settings, carry))
          for (const event of documentEvents(tape)) printEvent(call, source, event);
        if (last || settings.firstDocument) edge("stream-end", source.text.length);
      }),
    ),
};

function outline(call: Call, source: Source, node: YamlNode): Row {
  const { anchor, tag, comments, start = 0, end = 0 } = node;
  const inner = (child: YamlNode): Row => outline(call, source, child);
  const about = {
    anchor,
    tag: tag && shortTag(tag),
    style: node.style === "flow" || call.flags.has("long") ? node.style : undefined,
    before: comments.before,
    inline: comments.inline,
    after: comments.after,
    pos: stretch(call, source, start - source.offset, end - source.offset),
  };
  const [name, content]: [string, unknown] =
    node.kind === "scalar"
      ? [node.style as string, node.text]
      : node.kind === "alias"
        ? [node.kind, node.name]
        : [node.kind, (node.kind === "sequence" ? node.items : node.entries.flatMap(sidesOf)).map(inner)];
  const isList = Array.isArray(content);
  if (call.flags.has("long")) return { kind: node.kind, ...about, [isList ? "content" : "text"]: content };
  return isList ? { ...about, [name]: content } : { [name]: content, ...about };
}

const sidesOf = ({ key, value }: Entry): YamlNode[] => [key, value];

/** `yamlwright nodes` */
export const nodes: Command = {
  about: "show the tree of nodes, with their comments",
  details: "There is one item for each document. A mapping lists its keys and values by turns.",
  flags: { positions: POSITIONS, long: { short: "l", about: "give each node its kind, style, and text or content" } },
  examples: ["values.yaml", "--long --positions -o stream values.yaml"],
  run(call: Call): Promise<void> {
    // Each level of the tree takes two of its outline.
    const layout = { lineWidth: -1, ...call.options, explicitStart: false, explicitEnd: false, maxDepth: Infinity };
    const print = (row: Row): void => call.terminal.printData(dump([row], layout));
    return eachFile(call, (file) =>
      eachPiece(call, file, "text", (piece, carry) => {
        const { source, settings, encoding, last } = piece;
        const printStream = (written: readonly Directive[]): void => {
          const directives = written.length > 0 ? written : undefined;
          if (call.showsStream) print({ stream: { encoding, directives } });
        };
        // Only syntax is checked, so that a repeated key or an unknown alias can be seen.
        for (const tape of tapesOf(source, settings, carry)) {
          printStream(tape.directives);
          print(outline(call, source, new NodeTree(settings).nodeAt(tape, Layout.Root)));
        }
        if (last || settings.firstDocument) printStream([]);
      }),
    );
  },
};

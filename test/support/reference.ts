// The reference parser: grammar/yaml.peggy, compiled by Peggy. It shares no code with the real one.
import { readFileSync } from "node:fs";
import peggy from "peggy";

const grammar = readFileSync(new URL("../../grammar/yaml.peggy", import.meta.url), "utf8");
const parser = peggy.generate(grammar);

const STYLE_MARKS = { plain: ":", single: "'", double: '"', literal: "|", folded: ">" };
const ESCAPES = { "\\": "\\\\", "\b": "\\b", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

function nodeEvents(node) {
  if (node.kind === "alias") return [`=ALI *${node.name}`];
  const properties = (node.anchor ? ` &${node.anchor}` : "") + (node.tag ? ` <${node.tag}>` : "");
  if (node.kind === "scalar") {
    return [`=VAL${properties} ${STYLE_MARKS[node.style]}${node.value.replace(/[\\\b\t\n\r]/g, (c) => ESCAPES[c])}`];
  }
  const [name, brackets, children] =
    node.kind === "sequence" ? ["SEQ", " []", node.items] : ["MAP", " {}", node.pairs.flat()];
  return [`+${name}${node.style === "flow" ? brackets : ""}${properties}`, ...children.flatMap(nodeEvents), `-${name}`];
}

const documentEvents = ({ explicitStart, root, explicitEnd }) => [
  explicitStart ? "+DOC ---" : "+DOC",
  ...nodeEvents(root),
  explicitEnd ? "-DOC ..." : "-DOC",
];

/** What the reference throws for a text that is not YAML. */
export const ReferenceSyntaxError = parser.SyntaxError;

/** The events of a text in the YAML test suite's format. `allowances` adds the two forms beyond the specification. */
export function referenceEvents(text, { allowances = false } = {}) {
  return ["+STR", ...parser.parse(text, { allowances }).flatMap(documentEvents), "-STR", ""].join("\n");
}

/** The names of the grammar's rules that match nowhere in these valid texts. */
export function unmatchedRules(texts) {
  const unmatched = new Set(peggy.parser.parse(grammar).rules.map((rule) => rule.name));
  const tracer = { trace: ({ type, rule }) => type === "rule.match" && unmatched.delete(rule) };
  const tracing = peggy.generate(grammar, { trace: true });
  for (const text of texts) tracing.parse(text, { allowances: true, tracer });
  return [...unmatched];
}

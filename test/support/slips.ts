// The everyday slips, each made on one line of a valid text. A slip gives the new line, or nothing if it does not apply.
import { events } from "yamlwright";

const KEY = /^( *(?:- )*)([\w./-]*\w):( .*|)$/;

/** Describes each line that starts an entry, or that is text of a block scalar. */
export function linesOf(text) {
  const rows = text.split(/\r?\n/).map((line, index) => ({ line, index, indent: line.search(/\S/) }));
  const starts = [0, ...[...text.matchAll(/\n/g)].map((match) => match.index + 1)];
  let cursor = 0;
  const rowAt = (offset) => {
    while (starts[cursor + 1] <= offset) cursor++;
    while (starts[cursor] > offset) cursor--;
    return rows[cursor];
  };
  const open = [];
  for (const event of events(text)) {
    if (/^(?:mapping|sequence)-end$/.test(event.type)) {
      const { start, style } = open.pop().event;
      const row = rowAt(start);
      if (style === "flow" && open.at(-1)?.event.style === "block" && row === rowAt(event.end - 1))
        row.flow = { from: start - starts[row.index], to: event.end - starts[row.index] };
    }
    if (!/^(?:scalar|alias|mapping-start|sequence-start)$/.test(event.type)) continue;
    const parent = open.at(-1);
    const isKey = parent?.event.type === "mapping-start" && parent.count++ % 2 === 0;
    const row = rowAt(event.start);
    const [from, to] = [event.start - starts[row.index], event.end - starts[row.index]];
    if (parent?.event.style === "block" && event.end > event.start) {
      row.entry ||= KEY.test(row.line) || /^ *- /.test(row.line);
      if (isKey) row.key = KEY.exec(row.line);
      else if (event.type === "alias") row.alias = { from, to };
      else if (event.style === "literal" || event.style === "folded") {
        for (const inner of rows.slice(row.index + 1, rowAt(event.end).index + 1)) inner.inBlock = inner.indent > 0;
      } else if (event.type === "scalar" && to <= row.line.length && row.entry) row[event.style] = { from, to };
    }
    if (event.type.endsWith("start")) open.push({ event, count: 0 });
  }
  return rows;
}

/** A slip that rewrites the part of the line which `field` spans. */
const inPart = (field, change) => (row, random) => {
  const span = typeof field === "string" ? row[field] : field.map((name) => row[name]).find(Boolean);
  const part = span && change(row.line.slice(span.from, span.to), random, row);
  return part && row.line.slice(0, span.from) + part + row.line.slice(span.to);
};
const asValue = (change) => inPart("plain", (value, random, row) => row.key && change(value, random));
const isItem = (row) => row.entry && row.line.startsWith("- ", row.indent);

export const SLIPS = {
  "tab-indent": (row, random) =>
    row.entry && row.indent > 0 && row.line.replace(random.pick([/^ +/, /^ {2}/, / {2}(?=\S)/]), "\t"),
  "missing-space-after-colon": ({ key }) => key && /^ [^ #]/.test(key[3]) && `${key[1]}${key[2]}:${key[3].slice(1)}`,
  "missing-colon": ({ key }, random) =>
    key && key[1] + key[2] + (/^ \w/.test(key[3]) && random.chance(0.3) ? `=${key[3].slice(1)}` : key[3]),
  "unquoted-colon": asValue((value, random) => random.pick([`Note: ${value}`, `${value}:`, `${value}: more`])),
  "unclosed-quote": inPart(["double", "single"], (value, random) =>
    value.length > 2 ? value.slice(0, -1) + random.pick(["", "", value[0] === '"' ? "'" : '"']) : undefined,
  ),
  "quote-inside-quotes": inPart(["double", "single"], (value, random) =>
    random.pick([`${value} --more`, value[0] === "'" ? `'It's ${value.slice(1)}` : `"Say "hi" to ${value.slice(1)}`]),
  ),
  "unclosed-bracket": inPart("flow", (value) => !value.startsWith("{{") && value.slice(0, -1)),
  "missing-comma": inPart("flow", (value) => /["'], /.test(value) && value.replace(/(["']), /, "$1 ")),
  template: (row, random) =>
    random.chance(0.5)
      ? asValue((value) => `{{ base }}/${value}`)(row, random)
      : row.entry &&
        `${" ".repeat(random.pick([0, row.indent]))}${random.pick(["{% if on %}", "{{- if .Values.on }}", "<% if on %>"])}\n${row.line}`,
  "over-indent": (row, random) => row.entry && random.pick([" ", "  "]) + row.line,
  "under-indent": (row, random) => row.entry && row.indent > 1 && row.line.slice(random.pick([1, 2])),
  "block-scalar-indent": (row, random) => row.inBlock && row.line.slice(random.pick([1, 2, row.indent])),
  "reserved-start": inPart("plain", (value, random) => random.pick(["@", "`", "%", "*.", ">=", "**/"]) + value),
  "backslash-in-double-quotes": inPart("double", (value, random) =>
    random.pick([`"C:\\Users\\${value.slice(1)}`, `"^\\d+${value.slice(1)}`]),
  ),
  "merge-conflict": (row) =>
    (row.entry || row.inBlock) && `<<<<<<< HEAD\n${row.line}\n=======\n${row.line}\n>>>>>>> feature/x`,
  "non-breaking-space": (row, random) =>
    row.entry && row.line.replace(random.pick([/(?<=:) /, /(?<=^ *-) /, /^ /]), "\xa0"),
  "smart-quotes": asValue((value, random) => random.pick([`“Note: ${value}”`, `‘Note: ${value}’`, `"${value}”`])),
  // The repeat goes above, so that it is the second line that has to be blamed.
  "duplicate-key": (row) => row.key && !isItem(row) && { line: `${row.key[1]}${row.key[2]}: 1\n${row.line}`, below: 1 },
  "unknown-alias": inPart("alias", (value) => `${value}x`),
  "missing-space-after-dash": (row) => isItem(row) && row.line.replace("- ", "-"),
};

/** Makes one slip of a kind on a random line of a file, and gives the text and the line to blame, if one applies. */
export function slip({ rows, lineBreak }, kind, random) {
  const first = random.int(rows.length);
  for (let step = 0; step < rows.length; step++) {
    const row = rows[(first + step) % rows.length];
    const made = SLIPS[kind](row, random);
    const changed = made?.line ?? made;
    if (!changed || changed === row.line) continue;
    const lines = rows.map(({ line }) => line).with(row.index, changed.replaceAll("\n", lineBreak));
    return { text: lines.join(lineBreak), line: row.index + 1 + (made.below ?? 0) };
  }
  return undefined;
}

// Inputs that are large in one way each. `size` is the full size; `make(n)` gives the text at size n.
import { dump, loadStream, parseDocument, query } from "yamlwright";

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const MANY = 100_000;
const MEGABYTE = 1_000_000;
const DEEP = 1000;

const CALLS = 20_000;
const keys = (n) => lines(n, (i) => `key${i}: ${i} # note`);

/** As many calls as the document has entries. `call` is given the entries in a scattered order. */
const loop = (make, call, options) => ({
  size: CALLS,
  run(n) {
    const doc = parseDocument(make(n), options);
    for (let count = 0; count < n; count++) call(doc, (count * 7919) % n, n);
    return String(doc);
  },
});
const scattered = (n) => lines(n, (i) => `key${(i * 7919) % n}: ${i} # note`);
const set = (doc, i) => doc.set([`key${i}`], "new");

const LOOPS = {
  "loop of set": loop(keys, set),
  "loop of set in indented JSON": loop((n) => JSON.stringify(parseDocument(keys(n)).toJS(), null, 2), set),
  "loop of set beside a merge": loop((n) => `base: &base {a: 1}\n<<: *base\n${keys(n)}`, set),
  "loop of set in mappings that merge": loop(
    (n) => `base: &base {a: 1}\n${lines(n, (i) => `key${i}:\n  <<: *base\n  own: 1`)}`,
    (doc, i) => doc.set([`key${i}`, "own"], 2),
  ),
  "loop of set with uniqueKeys off": loop(keys, set, { uniqueKeys: false }),
  "loop of merge": loop(keys, (doc, i) => doc.merge("$", { [`key${i * 2}`]: "new" })),
  "loop of delete": loop(keys, (doc, i) => doc.delete([`key${i}`])),
  "loop of comment": loop(keys, (doc, i) => doc.comment([`key${i}`])),
  "loop of comment and setComment": loop(keys, (doc, i) =>
    doc.setComment([`key${i}`], { before: doc.comment([`key${i}`]).inline }),
  ),
  "loop of pathAt": loop(keys, (doc, i) => doc.pathAt(i * 16)),
  "loop of set of new keys with dots": loop(keys, (doc, i) => doc.set([`example.com/key${i}`], "new")),
  "loop of select and set": loop(keys, (doc, i) => doc.set([`key${i}`], doc.select([`key${i}`])[0].node.line)),
  "sort of scattered keys": { size: MANY, run: (n) => parseDocument(scattered(n)).sort("$") },
  "update to another key order": {
    size: MANY,
    run: (n) => parseDocument(scattered(n)).update(parseDocument(keys(n)).toJS(), { keyOrder: true }),
  },
  "update of a reversed and changed list": {
    size: MANY / 4,
    run(n) {
      const doc = parseDocument(lines(n, (i) => `- name: n${i}\n  at: ${i}`));
      return doc.update(
        doc
          .toJS()
          .toReversed()
          .map(({ name }) => ({ name, at: 0 })),
      );
    },
  },
  "length($) in a filter": { size: MANY, run: (n) => parseDocument(keys(n)).select("$[?@ < length($)]") },
};

/** These must work, in time that grows in step with their size. */
export const LINEAR = {
  ...LOOPS,
  "keys in one mapping": { size: MANY, make: (n) => lines(n, (i) => `key${i}: ${i}`) },
  "items on one flow line": { size: MANY, make: (n) => `[${"x, ".repeat(n)}]\n` },
  "pairs on one flow line": { size: MANY, make: (n) => `[${"{a: [x]}, ".repeat(n)}]\n` },
  documents: { size: MANY, make: (n) => "---\na: 1\n".repeat(n) },
  "aliases to one anchor": { size: MANY, make: (n) => `- &a [x]\n${"- *a\n".repeat(n)}` },
  merges: { size: MANY, make: (n) => `- &a {x: 1}\n${"- {<<: *a, y: 2}\n".repeat(n)}` },
  "comment lines": { size: MANY, make: (n) => `a: 1\n${"# comment\n".repeat(n)}b: 2\n` },
  errors: { size: MANY, broken: true, make: (n) => lines(n, (i) => `key${i}: a: b`) },
  "spaces in a scalar": { size: MEGABYTE, make: (n) => `a: x${" ".repeat(n)}y\nb: "x${" ".repeat(n)}\n  y"\n` },
  "digits in a scalar": {
    size: MEGABYTE,
    make: (n) => `a: ${"1".repeat(n)}\nb: ${"1".repeat(n)}x\nc: 0.${"1".repeat(n)}\n`,
  },
  "prose in a scalar": {
    size: MEGABYTE,
    make: (n) => `a: ${"word ".repeat(n / 5)}end\nb: "${"it\\t is ".repeat(n / 8)}"\n`,
  },
  "line breaks in a scalar": {
    size: MEGABYTE,
    make: (n) => `a: x${"\n".repeat(n)} y\nb: |+\n x${"\n".repeat(n)}c: >\n x${"\n".repeat(n)} y\n`,
  },
  "nested block mappings": { size: DEEP, squared: true, make: (n) => lines(n, (i) => `${" ".repeat(i)}a:`) },
  "nested block sequences": { size: DEEP, make: (n) => `${"- ".repeat(n)}x\n` },
  "nested explicit values": {
    size: DEEP,
    squared: true,
    make: (n) => lines(n, (i) => `${" ".repeat(i)}? a\n${" ".repeat(i)}:`),
  },
  "nested flow sequences": { size: DEEP, make: (n) => `${"[".repeat(n)}${"]".repeat(n)}\n` },
  "nested flow mappings": { size: DEEP, make: (n) => `${"{a: ".repeat(n)}${"}".repeat(n)}\n` },
  "nested tags and anchors": { size: DEEP, make: (n) => `${"!t &a [".repeat(n)}${"]".repeat(n)}\n` },
  "a long !!omap": { size: MANY, make: (n) => `!!omap\n${lines(n, (i) => `- key${i}: 1`)}` },
  "one document in small chunks": {
    size: MANY,
    async run(n) {
      const text = lines(n, (i) => `key${i}: ${i}`);
      const chunks = Array.from({ length: Math.ceil(text.length / 7) }, (_, index) =>
        Buffer.from(text.slice(index * 7, index * 7 + 7)),
      );
      for await (const _ of loadStream(chunks));
    },
  },
};

/** These must be refused quickly, with an error that names `option`. */
export const REFUSED = {
  brackets: { size: MANY, option: "maxDepth", make: (n) => "[".repeat(n) },
  dashes: { size: MANY, option: "maxDepth", make: (n) => "- ".repeat(n) },
  "anchors that each repeat the one before": {
    size: 300,
    option: "maxExpansion",
    make: (n) => `- &a0 [x]\n${lines(n, (i) => `- &a${i + 1} [*a${i}, *a${i}]`)}`,
  },
  "a large scalar aliased often": {
    size: MANY,
    option: "maxExpansion",
    make: (n) => `- &a ${"x".repeat(MANY)}\n${"- *a\n".repeat(n)}`,
  },
  "a chain of merges": {
    size: 20_000,
    fullOnly: true,
    option: "maxExpansion",
    make: (n) => `- &a0 {k: 1}\n${lines(n, (i) => `- &a${i + 1} {<<: *a${i}}`)}`,
  },
  "empty mappings merged over and over": {
    size: MANY,
    option: "maxExpansion",
    make: (n) => `- &l [${"{}, ".repeat(n)}]\n${"- <<: *l\n".repeat(n)}`,
  },
  "a value nested too deep to dump": {
    size: MANY,
    option: "maxDepth",
    run: (n) => dump(Array.from({ length: n }).reduce((inner) => [inner], 1)),
  },
  "a path nested absurdly deep": {
    size: MANY,
    option: "nest",
    run: (n) => query({}, `$${"[?@".repeat(n)}${"]".repeat(n)}`),
  },
};

// Random valid YAML in every style. Throughout, `indent` is the column of the parent's keys or dashes, -1 at the root.

const MAX_DEPTH = 3;

const KEYS = ["a", "b", "c", "name", "key two", "x-y", "a.b", "7", "é", "名前", "constructor", "__proto__"];
const WORDS = ["a", "b", "foo", "bar", "1", "-2", "3.10", "0x1F", "true", "null", "~", "no", "é", "語", "😀"];
const ODD_WORDS = ["a:b", "a#b", "-x", "?x", ":x", "a'b", 'a"b', "a\\n", "---x", "...x", "x\u00A0", "x\u0085y", "a!&*"];
/** Words of a plain scalar that cannot be its first. */
const LATER_WORDS = ["-", "?", "&a", "*a", "!t", "|", ">", "'q'", '"q"', "%", "@", "`"];
/** Words of a plain scalar that cannot stand inside brackets. */
const BLOCK_WORDS = ["a,b", "a[0]", "x{y}", "a]"];
const QUOTED_WORDS = ["a: b", "# c", "[x]", "{", ",", "- x", " ", "\t", "*a", "\u2028"];
const ESCAPES = [...'0abtnvfre "/\\N_LP\t', "x41", "u00e9", "uD83D\\uDE00", "U0001F600"].map((name) => `\\${name}`);
const TEXT_LINES = ["text", "two words", "# no comment", "- x", "a: b", "'q", "trailing  ", "é😀", "---x", "\\n"];
const COMMENTS = ["#", "# note", "#note", "# a: b", "# 'é\" ]", "## \t"];
const ANCHORS = ["a", "b", "a-1", "a:b", "é", "*&!"];
const TAGS = ["!", "!t", "!!str", "!!map", "!a/b:c", "!%C3%A9", "!x%FF", "!<tag:x.org,2000:a%21>", "!<!t>"];
const STANDARD_TAGS = { scalar: "!!str", sequence: "!!seq", mapping: "!!map" };

const spaces = (count) => " ".repeat(count);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Writes one stream. With `loadable`, it keeps to what loads as plain values without an error. */
class Writer {
  /** The anchors of finished nodes, so that no alias makes a cycle, and those of them that `<<` can merge. */
  anchors = [];
  mergeable = [];
  anchorCount = 0;
  handles = [];

  constructor(random, { loadable, allowances }) {
    Object.assign(this, random, { loadable, allowances });
  }

  white() {
    return this.chance(0.85) ? " " : this.pick(["  ", "\t", " \t", "\t "]);
  }

  maybeWhite(odds) {
    return this.chance(odds) ? this.white() : "";
  }

  /** The rest of a line, with its break. */
  restOfLine() {
    return `${this.chance(0.1) ? this.white() + this.pick(COMMENTS) : this.maybeWhite(0.05)}\n`;
  }

  commentLines() {
    const line = () => `${spaces(this.int(4))}${this.maybeWhite(0.1)}${this.chance(0.6) ? this.pick(COMMENTS) : ""}\n`;
    return this.chance(0.12) ? times(1 + this.int(2), line).join("") : "";
  }

  lineEnd() {
    return this.restOfLine() + this.commentLines();
  }

  margin(indent) {
    return spaces(indent + 1 + this.int(3)) + this.maybeWhite(0.1);
  }

  separation({ indent, oneLine }) {
    return !oneLine && this.chance(0.12) ? this.lineEnd() + this.margin(indent) : this.white();
  }

  /** A line break inside a flow scalar, with any empty lines and the next line's margin. */
  fold(indent) {
    const emptyLine = () => `${this.chance(0.3) ? this.margin(indent) : spaces(this.int(indent + 2))}\n`;
    return `\n${times(this.pick([0, 0, 0, 1, 2]), emptyLine).join("")}${this.margin(indent)}`;
  }

  /** One to four words with white space or folds between them. */
  words({ indent, oneLine }, word) {
    const gap = () => (!oneLine && this.chance(0.3) ? this.maybeWhite(0.2) + this.fold(indent) : this.white());
    return times(this.pick([1, 1, 1, 2, 2, 4]), (index) => (index > 0 ? gap() : "") + word(index)).join("");
  }

  plain(place) {
    return this.words(place, (index) => {
      if (this.chance(0.75)) return this.pick(WORDS);
      return this.pick([...ODD_WORDS, ...(index > 0 ? LATER_WORDS : []), ...(place.inFlow ? [] : BLOCK_WORDS)]);
    });
  }

  quoted(place, quote, specials) {
    const word = () => this.pick(this.pick([WORDS, WORDS, QUOTED_WORDS, specials]));
    const edge = () => (!place.oneLine && this.chance(0.05) ? this.fold(place.indent) : "");
    return this.chance(0.08) ? quote + quote : quote + edge() + this.words(place, word) + edge() + quote;
  }

  flowScalar(place) {
    if (this.chance(0.6)) return this.plain(place);
    if (this.chance(0.5)) return this.quoted(place, "'", ["''", '"', "\\"]);
    const joined =
      !place.oneLine && this.chance(0.3) ? [`a${this.maybeWhite(0.5)}\\${this.fold(place.indent)}b`] : null;
    return this.quoted(place, '"', joined ?? ESCAPES);
  }

  blockScalar(indent) {
    const step = 1 + this.int(3);
    const margin = spaces(indent + step);
    const digit = this.chance(0.25) ? String(step) : "";
    const chomping = this.pick(["", "", "-", "+"]);
    const emptyLines = () =>
      times(this.pick([0, 0, 0, 1, 2]), () => `${spaces(this.int(margin.length + 1))}\n`).join("");
    const line = (index) => {
      // Without a digit, spaces before the first line's text would be taken for indentation.
      const extra = this.chance(0.25) ? this.pick(digit || index > 0 ? [" ", "  ", "\t"] : ["\t"]) : "";
      return `${emptyLines()}${margin}${extra}${extra && this.chance(0.2) ? "" : this.pick(TEXT_LINES)}\n`;
    };
    const header = this.pick("|>") + (this.chance(0.5) ? digit + chomping : chomping + digit) + this.restOfLine();
    const comments = indent >= 0 && this.chance(0.1) ? `${this.pick(COMMENTS)}\n${this.commentLines()}` : "";
    return header + times(this.int(4), line).join("") + emptyLines() + comments;
  }

  tag(kind) {
    if (this.loadable) return this.pick([STANDARD_TAGS[kind], "!local"]);
    return this.handles.length > 0 && this.chance(0.6) ? `${this.pick(this.handles)}x` : this.pick(TAGS);
  }

  /** Calls `write` with the text of a node's properties, which is mostly empty. */
  withProperties(kind, place, write) {
    const tag = this.chance(0.1) ? this.tag(kind) : "";
    const name = this.loadable ? `a${this.anchorCount}` : this.pick(ANCHORS);
    const anchor = this.chance(kind === "mapping" ? 0.25 : 0.1) ? `&${name}` : "";
    if (anchor) this.anchorCount++;
    const parts = (this.chance(0.5) ? [tag, anchor] : [anchor, tag]).filter(Boolean);
    const text = write(parts.join(this.separation(place)));
    if (anchor) this.anchors.push(name);
    if (anchor && kind === "mapping" && !tag) this.mergeable.push(name);
    return text;
  }

  /** Makers of the keys and values of one mapping. Each takes its place; a missing one means any node will do. */
  entries(count) {
    if (!this.loadable) return times(count, () => ({}));
    const unused = [...KEYS];
    const mergeAt = this.chance(this.mergeable.length > 0 ? 0.5 : 0.04) ? this.int(count) : -1;
    return times(count, (index) => {
      if (index === mergeAt) return { key: () => "<<", value: () => this.mergeSource() };
      const [name] = unused.splice(this.int(unused.length), 1);
      const quote = this.pick(["", "", "", "", "'", '"']);
      return { key: () => (this.chance(0.03) ? "!!str " : "") + quote + name + quote };
    });
  }

  mergeSource() {
    const source = () => (this.mergeable.length > 0 ? `*${this.pick(this.mergeable)}` : "{a: 1, merged: true}");
    return this.chance(0.75) ? source() : `[${source()}, ${source()}]`;
  }

  flowNode(place, depth) {
    if (this.anchors.length > 0 && this.chance(0.15)) return `*${this.pick(this.anchors)}`;
    const kind = depth < MAX_DEPTH && this.chance(0.25) ? this.pick(["sequence", "mapping"]) : "scalar";
    return this.withProperties(kind, place, (properties) => {
      if (properties && kind === "scalar" && this.chance(0.15)) return properties;
      const content = kind === "scalar" ? this.flowScalar(place) : this.flowCollection(kind, place, depth + 1);
      return properties ? properties + this.separation(place) + content : content;
    });
  }

  /** A key up to its colon, which needs a space before it if it could be taken for part of a name or tag. */
  key(entry, place, depth) {
    if (!entry.key && this.chance(0.04)) return "";
    const key = entry.key?.() ?? this.flowNode(place, depth + 1);
    return key + (/[*&!]\S*$/.test(key) ? this.white() : this.maybeWhite(0.05));
  }

  flowPair(entry, place, depth, { inBraces }) {
    const explicit = this.chance(0.1);
    const anyKey = inBraces || explicit;
    const mark = explicit ? `?${this.separation(place)}` : "";
    const key = this.key(entry, anyKey ? place : { ...place, oneLine: true }, depth);
    if (!entry.value && this.chance(0.12)) return mark + key + (key && anyKey && this.chance(0.5) ? "" : ":");
    const adjacent = /^["'[{]/.test(key) && this.chance(0.4);
    const colon = `${anyKey && key && this.chance(0.1) ? this.separation(place) : ""}:`;
    return (
      mark + key + colon + (adjacent ? "" : this.separation(place)) + (entry.value?.() ?? this.flowNode(place, depth))
    );
  }

  flowCollection(kind, outer, depth) {
    const place = { ...outer, inFlow: true };
    const gap = (odds) => (this.chance(odds) ? this.separation(place) : "");
    const item = () =>
      this.chance(0.15)
        ? this.flowPair(this.entries(1)[0], place, depth, { inBraces: false })
        : this.flowNode(place, depth);
    const count = this.int(4);
    const entries =
      kind === "sequence"
        ? times(count, item)
        : this.entries(count).map((entry) => this.flowPair(entry, place, depth, { inBraces: true }));
    const body = entries.map((text, index) => (index > 0 ? `${gap(0.1)},${gap(0.85)}` : gap(0.3)) + text).join("");
    const aligned = this.allowances && !place.oneLine && place.indent >= 0 && this.chance(0.15);
    const end =
      (count > 0 && this.chance(0.15) ? "," : "") + (aligned ? this.lineEnd() + spaces(place.indent) : gap(0.3));
    return kind === "sequence" ? `[${body}${end}]` : `{${body}${end}}`;
  }

  blockPair(entry, indent, depth) {
    const value = (compact) =>
      entry.value ? ` ${entry.value()}${this.lineEnd()}` : this.blockNode(indent, depth, { compact, inMapping: true });
    if (!this.chance(0.1)) return `${this.key(entry, { indent, oneLine: true }, depth)}:${value(false)}`;
    const key = entry.key
      ? ` ${entry.key()}${this.lineEnd()}`
      : this.blockNode(indent, depth, { compact: true, inMapping: true });
    return !entry.value && this.chance(0.2) ? `?${key}` : `?${key}${spaces(indent)}:${value(true)}`;
  }

  /** A block collection from its first key or dash on. */
  blockCollection(kind, column, depth) {
    const count = 1 + this.int(depth === 1 ? 4 : 3);
    const entries =
      kind === "sequence"
        ? times(count, () => `-${this.blockNode(column, depth, { compact: true })}`)
        : this.entries(count).map((entry) => this.blockPair(entry, column, depth));
    return entries.join(spaces(column));
  }

  /** What follows a "-", "?", ":" or "---", to the end of its last line. */
  blockNode(indent, depth, { compact = false, inMapping = false } = {}) {
    const place = { indent };
    if (depth < MAX_DEPTH && this.chance([0.8, 0.35, 0.2][depth])) {
      const kind = this.pick(["sequence", "mapping", "mapping"]);
      const step = this.pick([1, 2, 2, 2, 4]);
      if (compact && this.chance(0.6)) return spaces(step) + this.blockCollection(kind, indent + 1 + step, depth + 1);
      const aligned = kind === "sequence" && inMapping && this.chance(0.5);
      const column = indent < 0 ? this.pick([0, 0, 0, 0, 0, 2]) : indent + (aligned ? 0 : step);
      return this.withProperties(kind, place, (properties) => {
        const head = (properties && this.separation(place) + properties) + this.lineEnd();
        return head + spaces(column) + this.blockCollection(kind, column, depth + 1);
      });
    }
    if (this.chance(0.07)) return this.lineEnd();
    if (this.chance(0.85)) return this.separation(place) + this.flowNode(place, depth) + this.lineEnd();
    return this.withProperties(
      "scalar",
      place,
      (properties) =>
        (properties && this.separation(place) + properties) + this.separation(place) + this.blockScalar(indent),
    );
  }

  directives() {
    const lines = [];
    const version = this.chance(0.6) ? this.pick(["1.1", "1.2"]) : "";
    if (version) lines.push(`%YAML${this.white()}${version}`);
    this.handles = this.loadable ? [] : ["!", "!!", "!e!", "!a-1!"].filter(() => this.chance(0.35));
    for (const handle of this.handles) {
      lines.push(["%TAG", handle, this.pick(["!p-", "tag:x.org,2000:", "x%2C"])].join(this.white()));
    }
    if (lines.length === 0 || this.chance(0.1)) lines.push(this.pick(["%FOO", "%FOO bar 1", "%YAMLX a#b"]));
    this.handlesCarryOver = this.allowances && version === "1.1";
    return lines.map((line) => line + this.lineEnd()).join("");
  }

  /** One document. Directives and a bare start are possible only when no document is still open. */
  document({ afterOpenDocument }) {
    this.anchors = [];
    if (!this.handlesCarryOver) this.handles = [];
    if (afterOpenDocument) return `---${this.blockNode(-1, 0)}`;
    const prefix = (this.chance(0.03) ? "\uFEFF" : "") + this.commentLines();
    if (this.chance(0.15)) return `${prefix}${this.directives()}---${this.blockNode(-1, 0)}`;
    const root = this.blockNode(-1, 0);
    const hasContent = /^[ \t]*[^\s#]/m.test(root);
    return hasContent && this.chance(0.75) ? prefix + root.replace(/^(\n| (?=\S))/, "") : `${prefix}---${root}`;
  }

  stream(documentCount) {
    let text = "";
    let afterOpenDocument = false;
    for (let index = 0; index < documentCount; index++) {
      text += this.document({ afterOpenDocument });
      afterOpenDocument = this.chance(index + 1 < documentCount ? 0.6 : 0.9);
      if (!afterOpenDocument) text += `...${this.lineEnd()}`;
    }
    if (this.chance(0.1)) text = text.slice(0, -1);
    if (this.chance(0.85)) return text;
    const breaks = this.pick([["\r\n"], ["\r\n"], ["\r"], ["\n", "\r\n"]]);
    return text.replaceAll("\n", () => this.pick(breaks));
  }
}

/** A small valid stream of up to three documents. `allowances` adds the two forms beyond the specification. */
export const generateYaml = (random, { allowances = false } = {}) =>
  new Writer(random, { loadable: false, allowances }).stream(random.pick([1, 1, 1, 1, 2, 3]));

/** One valid document that loads: unique scalar keys, aliases and merges that resolve without cycles, harmless tags. */
export const generateDocument = (random, { allowances = false } = {}) =>
  new Writer(random, { loadable: true, allowances }).stream(1);

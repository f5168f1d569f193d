import { Flag, Kind, type NodeId, type Properties, Style } from "../tape/tape.js";
import { Char, CLASSES, Is } from "../text/chars.js";
import { FlowReader } from "./flow-reader.js";
import { Context } from "./scalar-reader.js";

/** What the indicator before a block node lets it be. */
export const enum Allows {
  /** After `---`. */
  Nothing = 0,
  /** A collection may start on the indicator's own line: `- a: 1`. */
  Compact = 1,
  /** A sequence may stand in its parent's column. */
  LevelSequence = 2,
  /** There is no indicator: the node starts a bare document. */
  OwnLine = 4,
}

/** Given instead of an indent when the collection has no more entries. */
export const NO_ENTRY = -1;

/** Block collections. Each read ends at the first content of a later line, with `indent` set for that line. */
export abstract class BlockReader extends FlowReader {
  /** Reads the node that follows the indicator just passed, in a collection indented by `parent`. */
  protected readBlockNode(parent: number, allows: number): NodeId {
    const { bytes } = this;
    const node = this.tape.size;
    const afterIndicator = this.pos;
    let start = afterIndicator;
    while (bytes[start] === Char.Space) start++;
    /** Whether a block collection may start here: only spaces can indent one. */
    let opens =
      allows & Allows.OwnLine ? !this.isTabbed() : (allows & Allows.Compact) !== 0 && bytes[start] !== Char.Tab;
    /** The properties on earlier lines, which are the collection's if this line starts with a key. */
    let above: Properties | undefined;
    let own: Properties | undefined;

    for (start = this.skipBlanks(start), this.pos = start; ; ) {
      if (CLASSES[bytes[this.pos]] & Is.LineEnd) {
        above = this.join(above, own);
        own = undefined;
        this.moveToContent(this.skipLineEnd(this.pos));
        start = this.pos;
        opens = !this.isTabbed();
        const level = this.indent === parent && allows & Allows.LevelSequence && this.atIndicator(start, Char.Dash);
        if (this.indent <= parent && !level) return this.addEmpty(afterIndicator, above);
      }
      if (!this.atProperty(this.pos)) break;
      own = this.readProperty(own, Context.Block);
      this.pos = this.skipBlanks(this.pos);
    }

    const content = this.pos;
    const column = start - this.lineStart;
    const first = bytes[content];
    if (this.atPlain(content, Context.Block)) {
      const end = this.scanPlainLine(content, Context.Block);
      if (bytes[this.pos] !== Char.Colon) {
        if (!this.finishPlain(content, end, parent + 1, Context.Block)) this.finishPlainLine();
        return this.attach(node, this.join(above, own));
      }
      this.attach(this.tape.add(Style.Plain, content, end, 0), own);
    } else if (first === Char.Pipe || first === Char.Greater) {
      return this.attach(this.readBlockScalar(parent), this.join(above, own));
    } else if (this.atIndicator(content, Char.Dash) || this.atIndicator(content, Char.Question)) {
      if (!opens || own !== undefined) this.failToOpen(start, content);
      const isList = first === Char.Dash;
      this.open((isList ? Kind.Sequence : Kind.Mapping) | Style.Block, content);
      this.readEntries(node, isList ? this.readItem(column) : this.readPair(column), column, parent);
      return this.attach(node, above);
    } else if (!this.readKeyCandidate(parent + 1, own)) {
      if (this.tape.kindOf(node) === Kind.Alias) this.refuseOnAlias(above);
      this.moveToContent(this.skipRestOfLine(this.tape.endOf(node)));
      return this.attach(node, this.join(above, own));
    }

    this.checkImplicitKey(start);
    if (!opens) this.failToOpen(start, this.pos);
    this.nameKey(node);
    this.openAround(node, Kind.Mapping | Style.Block, start);
    this.pos++;
    this.readEntries(node, this.readBlockNode(column, Allows.LevelSequence), column, parent);
    return this.attach(node, above);
  }

  /** Whether a tab stands between the current line's indent and its content at `pos`. */
  protected isTabbed(): boolean {
    return this.pos !== this.lineStart + this.indent;
  }

  /** Ends a plain value that stopped inside a line: at a comment, the end of the text, or a colon too many. */
  private finishPlainLine(): void {
    if (this.atIndicator(this.pos, Char.Colon)) this.fail("bad-key", this.pos);
    this.moveToContent(this.skipLineEnd(this.pos));
  }

  protected failToOpen(start: number, indicator: number): never {
    const before = this.text.slice(this.lineStart, start);
    if (/^[ \t?:-]*\t *$/.test(before)) this.fail("tab-indent", this.lineStart + before.indexOf("\t"));
    this.fail(this.bytes[indicator] === Char.Colon ? "unquoted-colon" : "reserved-start", indicator);
  }

  /** Reads a node that is not plain, and returns whether a colon follows to make it a key. */
  private readKeyCandidate(indent: number, properties: Properties | undefined): boolean {
    if (this.atIndicator(this.pos, Char.Colon)) this.addEmpty(this.pos, properties);
    else this.readDelimited(indent, properties);
    this.pos = this.skipBlanks(this.pos);
    return this.atIndicator(this.pos, Char.Colon);
  }

  /** Whether the line at `pos` holds another entry of a collection indented by `indent`. */
  protected atEntry(indent: number): boolean {
    if (this.indent < indent) return false;
    if (this.isTabbed()) this.fail("tab-indent", this.lineStart + this.indent);
    if (this.indent > indent) this.failAt(this.pos, "over-indent");
    return true;
  }

  /**
   * Reads the rest of an open collection, whose entries so far end with the node `first`, and closes it. Only recovery
   * needs the indent of its parent.
   */
  protected readEntries(collection: NodeId, first: NodeId, indent: number, _parent: number): void {
    const isList = this.tape.kindOf(collection) === Kind.Sequence;
    let last = first;
    for (;;) {
      const next = this.findEntry(isList, indent);
      if (next === NO_ENTRY) break;
      last = isList ? this.readItem(next) : this.readPair(next);
    }
    this.close(collection, this.tape.endOf(last));
  }

  /** The indent of the collection's next entry, which starts at `pos`, or `NO_ENTRY`. Recovery overrides this. */
  protected findEntry(isList: boolean, indent: number): number {
    return this.atEntry(indent) && (!isList || this.atIndicator(this.pos, Char.Dash)) ? indent : NO_ENTRY;
  }

  /** Reads the dash at `pos` and the item after it. */
  protected readItem(indent: number): NodeId {
    this.pos++;
    return this.readBlockNode(indent, Allows.Compact);
  }

  /** Reads a key and its value, and returns the value. */
  protected readPair(indent: number): NodeId {
    if (this.atIndicator(this.pos, Char.Question)) return this.readExplicitPair(indent);
    this.readImplicitKey(indent);
    this.pos++;
    return this.readBlockNode(indent, Allows.LevelSequence);
  }

  private readExplicitPair(indent: number): NodeId {
    this.pos++;
    const key = this.readBlockNode(indent, Allows.Compact | Allows.LevelSequence);
    this.tape.addFlag(key, Flag.Explicit);
    if (!this.atEntry(indent) || !this.atIndicator(this.pos, Char.Colon)) return this.addMissingValue(key);
    this.pos++;
    return this.readBlockNode(indent, Allows.Compact | Allows.LevelSequence);
  }

  /** Reads a key, and stops at its colon. */
  protected readImplicitKey(indent: number): void {
    const start = this.pos;
    const key = this.tape.size;
    let properties: Properties | undefined;
    while (this.atProperty(this.pos)) {
      properties = this.readProperty(properties, Context.Block);
      this.pos = this.skipBlanks(this.pos);
    }
    const content = this.pos;
    if (this.atPlain(content, Context.Block)) {
      this.attach(this.tape.add(Style.Plain, content, this.scanPlainLine(content, Context.Block), 0), properties);
    } else if (this.atIndicator(content, Char.Dash)) {
      this.fail("under-indent", content);
    } else if ((CLASSES[this.bytes[content]] & Is.LineEnd) === 0) this.readKeyCandidate(indent + 1, properties);
    if (!this.atIndicator(this.pos, Char.Colon)) this.failAt(this.pos, "missing-colon");
    this.checkImplicitKey(start);
    this.nameKey(key);
  }
}

import { STANDARD_PREFIX } from "../schema/tag-names.js";
import { Flag, firstChild, Kind, type NodeId, type Properties, Style, UNLINKED } from "../tape/tape.js";
import { Char, CLASSES, Is, isBlank } from "../text/chars.js";
import { quoted } from "../text/display.js";
import { Indent } from "./cursor.js";
import { Context, ScalarReader } from "./scalar-reader.js";

/** §7.4.2: an implicit key is one line of at most this many characters. */
const LONGEST_IMPLICIT_KEY = 1024;

/** §6.9.1: `!<verbatim>`, or a handle and a suffix. */
const TAG =
  /!<((?:%[\da-f]{2}|[\w\-#;/?:@&=+$,.!~*'()[\]])+)>|(!(?:[\da-z-]*!)?)((?:%[\da-f]{2}|[\w\-#;/?:@&=+$.~*'()])*)/iy;

const NO_HANDLES: ReadonlyMap<string, string> = /* @__PURE__ */ new Map();

/** Decodes the percent escapes of a tag, unless they are not UTF-8. */
function decodeTag(tag: string): string {
  try {
    return decodeURIComponent(tag);
  } catch {
    return tag;
  }
}

/** Anchors, tags, aliases and flow collections. Each `indent` here is the least that a continuation line may have. */
export abstract class FlowReader extends ScalarReader {
  protected handles: ReadonlyMap<string, string> = NO_HANDLES;

  protected atProperty(at: number): boolean {
    return this.bytes[at] === Char.Ampersand || this.bytes[at] === Char.Bang;
  }

  /** The anchors whose names end in a colon, which `lenient` must not take for the colon of a key. */
  private colonAnchors: Set<string> | undefined = undefined;

  /** Reads the anchor or tag at `pos`, and returns the node's properties with it added. */
  protected readProperty(earlier: Properties | undefined, context: Context): Properties {
    const start = this.pos;
    const own: Properties = {
      anchor: undefined,
      anchorStart: -1,
      tag: undefined,
      tagStart: -1,
      tagEnd: -1,
      start,
      end: 0,
    };
    if (this.bytes[start] === Char.Ampersand) {
      own.anchor = this.text.slice(start + 1, this.scanName());
      own.anchorStart = start;
      if (own.anchor.endsWith(":")) this.colonAnchors = (this.colonAnchors ?? new Set<string>()).add(own.anchor);
    } else {
      own.tag = this.scanTag();
      own.tagStart = start;
      own.tagEnd = this.pos;
    }
    own.end = this.pos;
    // Only a verbatim tag can be followed by the colon of an empty key: a name would have taken it in.
    const atColon = this.bytes[this.pos] === Char.Colon && !this.atPlainSafe(this.pos + 1, context);
    if (!this.atSeparator(this.pos) && !atColon && !(context === Context.Flow && this.atEntryEnd(this.pos))) {
      this.fail("reserved-start", start);
    }
    return this.join(earlier, own) ?? own;
  }

  /** The properties of a node that were written in two places. */
  protected join(first: Properties | undefined, second: Properties | undefined): Properties | undefined {
    if (first === undefined || second === undefined) return first ?? second;
    if (first.anchor !== undefined && second.anchor !== undefined) {
      this.fail("bad-anchor", second.anchorStart, "a value can have only one anchor");
    }
    if (first.tag !== undefined && second.tag !== undefined) {
      this.fail("bad-tag", second.tagStart, "a value can have only one tag");
    }
    const { anchor, anchorStart } = first.anchor === undefined ? second : first;
    const { tag, tagStart, tagEnd } = first.tag === undefined ? second : first;
    return { anchor, anchorStart, tag, tagStart, tagEnd, start: first.start, end: second.end };
  }

  private scanName(): number {
    const start = this.pos;
    let at = start + 1;
    while (this.atPlainSafe(at, Context.Flow)) at++;
    if (at === start + 1) this.fail("reserved-start", start);
    this.pos = at;
    return at;
  }

  private scanTag(): string {
    const start = this.pos;
    TAG.lastIndex = start;
    const [written, verbatim, handle, suffix] = TAG.exec(this.text) as RegExpExecArray;
    this.pos += written.length;
    if (verbatim !== undefined || written === "!") return verbatim ?? written;
    if (suffix === "") this.fail("reserved-start", start);
    const prefix = this.handles.get(handle) ?? (handle === "!" ? "!" : handle === "!!" ? STANDARD_PREFIX : undefined);
    if (prefix === undefined) {
      const hint = "Declare it with a %TAG line, or put the value in quotes if it is text.";
      this.fail("bad-tag", start, `the tag handle ${quoted(handle)} is not declared`, hint);
    }
    return decodeTag(prefix + suffix);
  }

  /** Reads an alias, a quoted scalar or a flow collection: whatever starts with an indicator and is not a block. */
  protected readDelimited(indent: number, properties: Properties | undefined): NodeId {
    const start = this.pos;
    switch (this.bytes[start]) {
      case Char.DoubleQuote:
      case Char.SingleQuote:
        return this.attach(this.readQuoted(indent), properties);
      case Char.OpenBracket:
      case Char.OpenBrace: {
        const outer = this.bracket;
        this.bracket = start;
        const isMapping = this.bytes[start] === Char.OpenBrace;
        const collection = this.open((isMapping ? Kind.Mapping : Kind.Sequence) | Style.Flow, start);
        this.pos++;
        this.readFlowEntries(isMapping, isMapping ? Char.CloseBrace : Char.CloseBracket, indent);
        this.close(collection, this.pos);
        this.bracket = outer;
        return this.attach(collection, properties);
      }
      case Char.Star: {
        this.refuseOnAlias(properties);
        const name = this.text.slice(start + 1, this.scanName());
        if (this.settings.lenient && /.:$/.test(name) && !this.colonAnchors?.has(name)) this.pos--;
        const alias = this.tape.add(Kind.Alias, start, this.pos, UNLINKED);
        this.tape.hasAliases = true;
        return alias;
      }
      default:
        return this.failAt(start, "reserved-start");
    }
  }

  protected refuseOnAlias(properties: Properties | undefined): void {
    if (properties !== undefined) this.fail("bad-alias", properties.start, "an alias cannot have an anchor or a tag");
  }

  /** Checks the implicit key from `start` to the colon at `pos`. */
  protected checkImplicitKey(start: number): void {
    if (start < this.lineStart) this.fail("bad-key", this.pos);
    if (this.pos - start <= LONGEST_IMPLICIT_KEY) return;
    if (
      [...this.text.slice(start, Math.min(this.pos, start + 3 * LONGEST_IMPLICIT_KEY))].length > LONGEST_IMPLICIT_KEY
    ) {
      const hint = 'Write "? " before the key and put its colon at the start of the next line.';
      this.fail("bad-key", start, `this key is longer than ${LONGEST_IMPLICIT_KEY} characters`, hint);
    }
  }

  /** Gives a simple key its entry in `names`. */
  protected nameKey(key: NodeId): void {
    const { tape } = this;
    const info = tape.infoOf(key);
    if (info !== Style.Plain && info !== Style.Single && info !== Style.Double) return;
    const quote = info === Style.Plain ? 0 : 1;
    const start = tape.startOf(key) + quote;
    const link = this.names.linkFor(start, tape.endOf(key) - quote - start);
    if (link >= 0) tape.internKey(key, link);
  }

  protected atEntryEnd(at: number): boolean {
    const byte = this.bytes[at];
    return byte === Char.Comma || byte === Char.CloseBracket || byte === Char.CloseBrace;
  }

  /** Whether the colon of an entry is at `pos`. After a quoted or bracketed key it needs no space, as in JSON. */
  private atFlowColon(adjacent: boolean): boolean {
    return this.bytes[this.pos] === Char.Colon && (adjacent || !this.atPlainSafe(this.pos + 1, Context.Flow));
  }

  /** Moves past blanks, comments and line breaks inside a flow collection. */
  protected moveInFlow(from: number, indent: number): void {
    const at = this.skipBlanks(from);
    this.pos = at;
    if ((CLASSES[this.bytes[at]] & Is.LineEnd) === 0) return;
    this.moveToContent(this.skipRestOfLine(isBlank(this.bytes[at - 1]) ? at - 1 : at));
    this.checkFlowLine(indent);
  }

  private checkFlowLine(indent: number): void {
    if (this.indent >= indent) return;
    if (this.indent !== Indent.Boundary) {
      // Beyond §7.4: a closing bracket may stand in its key's column.
      const first = this.bytes[this.lineStart + this.indent];
      const closes = first === Char.CloseBracket || first === Char.CloseBrace;
      if (this.settings.lenient || (closes && this.indent === indent - 1)) return;
    }
    this.fail("unclosed-bracket", this.bracket);
  }

  /** Reads from a bracket or a comma to just past `closer`. Recovery calls it again after each fault. */
  protected readFlowEntries(inMapping: boolean, closer: Char, indent: number): void {
    this.moveInFlow(this.pos, indent);
    while (this.bytes[this.pos] !== closer) {
      this.readFlowEntry(inMapping, indent);
      this.movePastComma(closer, indent);
    }
    this.pos++;
  }

  /** Moves past the comma after an entry, which only the last entry may lack. */
  protected movePastComma(closer: Char, indent: number): void {
    if (this.bytes[this.pos] === Char.Comma) this.moveInFlow(this.pos + 1, indent);
    else if (this.bytes[this.pos] !== closer) this.failAt(this.pos, "missing-comma");
  }

  /** Reads an item or a key and its value. In a sequence, a key and value make a mapping of one pair (§7.4.2). */
  protected readFlowEntry(inMapping: boolean, indent: number): void {
    const start = this.pos;
    const explicit = this.atIndicator(start, Char.Question);
    if (explicit) this.moveInFlow(start + 1, indent);
    else if (this.atEntryEnd(start))
      this.fail("unexpected-text", start, `a value is missing before ${quoted(this.text[start])}`);
    let key = this.readFlowNode(explicit ? start + 1 : start, indent);
    const hasColon = this.atFlowColon(this.tape.styleOf(key) !== Style.Plain);
    if (!inMapping && !explicit && !hasColon) return;

    const adjacent = this.tape.styleOf(key) !== Style.Plain;
    if (explicit) this.tape.addFlag(key, Flag.Explicit);
    else this.nameKey(key);
    let pair = -1;
    if (!inMapping) {
      if (!explicit) this.checkImplicitKey(start);
      pair = this.openAround(key, Kind.Mapping | Style.Flow | Flag.Bare, start);
      key = firstChild(pair);
    }
    const value = hasColon ? this.readFlowValue(adjacent, indent) : this.addMissingValue(key);
    if (pair >= 0) this.close(pair, this.tape.endOf(value));
  }

  protected readFlowValue(adjacent: boolean, indent: number): NodeId {
    const afterColon = this.pos + 1;
    if (!adjacent && !this.atSeparator(afterColon) && !this.atEntryEnd(afterColon)) {
      this.failAt(afterColon, "missing-space-after-colon", "a space is missing after the colon");
    }
    this.moveInFlow(afterColon, indent);
    return this.readFlowNode(afterColon, indent);
  }

  /** The empty value of a key that has no colon. */
  protected addMissingValue(key: NodeId): NodeId {
    const end = this.tape.endOf(key);
    return this.tape.add(Flag.Bare, end, end, 0);
  }

  /** Reads a node inside a flow collection, and moves to what follows it. An empty one stands at `emptyAt`. */
  private readFlowNode(emptyAt: number, indent: number): NodeId {
    let properties: Properties | undefined;
    while (this.atProperty(this.pos)) {
      properties = this.readProperty(properties, Context.Flow);
      this.moveInFlow(this.pos, indent);
    }
    const start = this.pos;
    const node = this.tape.size;
    if (this.atPlain(start, Context.Flow)) {
      const moved = this.finishPlain(start, this.scanPlainLine(start, Context.Flow), indent, Context.Flow);
      this.attach(node, properties);
      if (moved) this.checkFlowLine(indent);
    } else if (this.atEntryEnd(start) || this.atFlowColon(false)) return this.addEmpty(emptyAt, properties);
    else this.readDelimited(indent, properties);
    this.moveInFlow(this.pos, indent);
    return node;
  }
}

// Walks a document, and asks the rules of findings.ts about each node.

import { MOST_COMPLETE } from "../errors/error.js";
import type { Parsed } from "../load/parsed.js";
import { type Ignored, ignoredIn } from "../rules/ignore.js";
import { schemaFor } from "../rules/version.js";
import { Flag, firstChild, Kind, Layout, type NodeId, nextNode, previousNode, Style, type Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { columnOf, startsLine } from "../text/gaps.js";
import { positionAt } from "../text/source.js";
import { movedBy } from "./edits.js";
import {
  ambiguity,
  escapedPath,
  type Finding,
  lostStructure,
  oddCharacters,
  placeholder,
  type Role,
  strayComma,
  strayComment,
  strayTag,
} from "./findings.js";
import { YamlWarning } from "./warning.js";

/** How much of the line after a value is looked at. */
const LONGEST_COMMENT = 400;

class WarningFinder {
  readonly warnings: YamlWarning[] = [];
  private readonly text: string;
  /** Whoever asks for the old schema has settled which version is meant. */
  private readonly isOld: boolean;
  private readonly brokenLines: ReadonlySet<number | undefined>;
  private ignored: Ignored[] | undefined = undefined;
  /** The key that each list is the value of. */
  private readonly listKeys = new Map<NodeId, string>();

  constructor(
    private readonly tape: Tape,
    private readonly parsed: Parsed,
  ) {
    this.text = tape.source.text;
    this.isOld = ["yaml-1.1", "kubectl"].includes(schemaFor(tape, parsed.settings));
    this.brokenLines = new Set(parsed.errors.map((error) => error.line));
  }

  findAll(): void {
    const { tape } = this;
    this.checkScalar(Layout.Root, { isKey: false, inFlow: false, hasValue: true, under: "" }, undefined);
    /** The end of the outermost brackets that the node is in. */
    let flowEnd = 0;
    for (let node: NodeId = Layout.Root; node < tape.size; node = nextNode(node)) {
      if (!tape.isCollection(node)) continue;
      const isFlow = tape.styleOf(node) === Style.Flow;
      if (isFlow && this.text.startsWith("{{", tape.startOf(node))) {
        this.warn(node, placeholder(tape.textOf(node), node < flowEnd));
        node = previousNode(tape.after(node));
        continue;
      }
      if (isFlow) flowEnd = Math.max(flowEnd, tape.after(node));
      this.checkEntries(node, isFlow);
    }
    this.checkAnchors();
  }

  private checkEntries(collection: NodeId, inFlow: boolean): void {
    const { tape } = this;
    const isItem = tape.kindOf(collection) === Kind.Sequence;
    let under = this.listKeys.get(collection) ?? "";
    for (let child = firstChild(collection); child < tape.after(collection); child = tape.after(child)) {
      if (!isItem) {
        const key = child;
        child = tape.after(key);
        this.checkScalar(key, { isKey: true, inFlow, hasValue: !tape.isEmpty(child), under: "" }, collection);
        under = tape.kindOf(key) === Kind.Scalar ? tape.textOf(key).slice(0, 80) : "";
        if (tape.kindOf(child) === Kind.Sequence) this.listKeys.set(child, under);
        if (inFlow) this.checkComma(child, tape.after(collection));
      }
      const isBelowKey = !isItem && !inFlow && startsLine(this.text, tape.startOf(child));
      this.checkScalar(child, { isKey: false, isItem, inFlow, hasValue: true, under, isBelowKey }, collection);
    }
  }

  /** Warns if a plain value between braces is followed by words that are keys with no colon. */
  private checkComma(value: NodeId, end: NodeId): void {
    const { tape, text } = this;
    const isWords = (node: NodeId): boolean =>
      node < end && tape.kindOf(node) === Kind.Scalar && tape.styleOf(node) === Style.Plain && !tape.isEmpty(node);
    let last = value;
    for (
      let key = nextNode(value);
      isWords(value) && isWords(key) && tape.hasFlag(nextNode(key), Flag.Bare);
      key = tape.nextKey(key)
    )
      last = key;
    const whole = last === value ? "" : text.slice(tape.startOf(value), tape.endOf(last));
    if (/\w \w/.test(whole) && !/[\r\n]|\w:\S/.test(whole)) this.warn(value, strayComma(whole, whole.indexOf(",")));
  }

  private checkScalar(node: NodeId, role: Role, parent: NodeId | undefined): void {
    const { tape } = this;
    if (tape.kindOf(node) !== Kind.Scalar) return;
    if (tape.styleOf(node) === Style.Double && tape.hasFlag(node, Flag.NeedsDecoding))
      this.warn(node, escapedPath(tape.textOf(node)));
    if (tape.styleOf(node) !== Style.Plain) return;
    const [text, start, end] = [tape.textOf(node), tape.startOf(node), tape.endOf(node)];
    const { tag, anchor, tagStart = start } = tape.propertiesOf(node) ?? {};
    if (tag !== undefined)
      this.warn(node, strayTag(tag, anchor, text, this.text.slice(tagStart, end), role.under), tagStart);
    else if (!role.isKey && anchor === undefined && /[ \t]/.test(this.text[end] ?? "")) {
      const [rest] = this.text.slice(end, end + LONGEST_COMMENT).split(/[\r\n]/, 1);
      if (rest.length < LONGEST_COMMENT && !/[\r\n]/.test(text))
        this.warn(node, strayComment(text, text + rest, role.under));
    }
    const column = (): number => (parent === undefined ? -1 : columnOf(this.text, tape.startOf(parent)));
    const isValue = !role.isKey && this.parsed.settings.schema !== "failsafe" && tag === undefined;
    this.warn(
      node,
      oddCharacters(text, role) ??
        lostStructure(text, role, column) ??
        (isValue ? ambiguity(text, role, this.isOld) : undefined),
    );
  }

  private checkAnchors(): void {
    const lines = new Map<string, number>();
    for (const [node, { anchor, anchorStart }] of [...this.tape.properties].sort(([a], [b]) => a - b)) {
      if (anchor === undefined) continue;
      if (lines.has(anchor)) {
        const reason = `the anchor ${quoted(anchor)} is already defined on line ${lines.get(anchor)}`;
        const hint = "Give it another name. Later aliases mean this one, and some readers refuse the file.";
        this.warn(node, { code: "repeated-anchor", reason, hint }, anchorStart, anchorStart + 1 + anchor.length);
      } else lines.set(anchor, positionAt(this.tape.source, anchorStart).line);
    }
  }

  /** Lists a finding whose offsets count from `from`. */
  private warn(
    node: NodeId,
    finding: Finding | undefined,
    from: number = this.tape.startOf(node),
    end: number = this.tape.endOf(node),
  ): void {
    if (finding === undefined || this.warnings.length >= this.parsed.settings.maxErrors) return;
    const { source } = this.tape;
    const { code, reason, hint, at = 0, fixes = [] } = finding;
    const start = from + at;
    this.ignored ??= ignoredIn(this.tape);
    const isIgnored = this.ignored.some(
      (each) => each.start <= start && start <= each.end && (each.codes.length === 0 || each.codes.includes(code)),
    );
    if (isIgnored || this.brokenLines.has(positionAt(source, start).line)) return;
    const placed = fixes.filter(({ edits }) => edits.length > 0).map((fix) => movedBy(fix, source.offset + from));
    const span = { source, start, end: Math.max(end, start) };
    this.warnings.push(new YamlWarning(code, reason, hint, span, this.warnings.length >= MOST_COMPLETE, placed));
  }
}

const known = /* @__PURE__ */ new WeakMap<Parsed, readonly YamlWarning[]>();

/** The warnings of a document in source order, worked out when they are first asked for. */
export function warningsOf(parsed: Parsed): readonly YamlWarning[] {
  if (parsed.tape !== undefined && !known.has(parsed)) {
    const finder = new WarningFinder(parsed.tape, parsed);
    finder.findAll();
    known.set(
      parsed,
      finder.warnings.sort((a, b) => a.start - b.start),
    );
  }
  return known.get(parsed) ?? [];
}

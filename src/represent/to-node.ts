import { withoutOverflow, YamlError } from "../errors/error.js";
import { refuseOptions } from "../input/options.js";
import { Alias, type Entry, isNode, Scalar, type YamlNode } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import { AnchorNames, anchorText } from "../rules/anchors.js";
import { escapeVariables } from "../variables/template.js";
import { type DumpOptions, type DumpSettings, dumpSettings, layoutIn } from "./dump-options.js";
import { keyOrder, keyText } from "./key-order.js";
import { atPath, circularInJson, type Represented, Representer, shallowNode, unsupported } from "./represent.js";
import { survey, tooDeep } from "./survey.js";

/** An object that has been met, and the node made for it. */
interface Converted {
  readonly node: YamlNode;
  /** The key that it was first met under, which names its anchor. */
  readonly key: string | number | undefined;
  open: boolean;
}

/** Under `variables`, makes a scalar that was made from a string read back as that string. */
export function escapeScalar(node: YamlNode, { variables }: DumpSettings): void {
  if (variables !== undefined && node.kind === "scalar" && typeof node.value === "string")
    node.value = escapeVariables(node.value);
}

/** Turns a value into nodes, giving anchors to the objects that `aliases` says should have them. */
class Converter {
  readonly path: (string | number)[] = [];
  private readonly converted = new Map<unknown, Converted>();
  private readonly unnamed = new Set<Converted>();
  private readonly aliases: Alias[] = [];
  private readonly anchored: YamlNode[] = [];
  /** How many mapping keys enclose the value being converted. Variables are never filled in inside a key. */
  private keyDepth = 0;

  private readonly settings: DumpSettings;

  constructor(private readonly values: Representer) {
    this.settings = values.settings;
  }

  /** The node for a value, or `undefined` for one that is left out. */
  convert(value: unknown): YamlNode | undefined {
    const converted = typeof value === "object" && value !== null ? this.converted.get(value) : undefined;
    if (
      converted !== undefined &&
      (converted.open || this.unnamed.has(converted) || converted.node.anchor !== undefined || this.sharesAll(value))
    )
      return this.aliasOf(converted);
    const shown = this.scalarOrShown(value);
    if (shown === undefined) return undefined;
    const node = shallowNode(shown);
    node.hidden.isFromValue = !isNode(value);
    if (!isNode(value)) node.hidden.subject = value;
    if (!isNode(value) && this.keyDepth === 0) escapeScalar(node, this.settings);
    if (node.anchor !== undefined) this.anchored.push(node);
    const own: Converted = { node, key: this.path.at(-1), open: true };
    if (typeof value === "object" && value !== null) this.converted.set(value, own);
    if (shown !== value && isNode(shown)) this.converted.set(shown, own);
    this.fill(node);
    own.open = false;
    return node;
  }

  private sharesAll(value: unknown): boolean {
    return (
      this.settings.aliases === "shared" && !(isNode(value) && (value.kind === "scalar" || value.kind === "alias"))
    );
  }

  private scalarOrShown(value: unknown): Represented {
    if (this.settings.json && typeof value === "number" && !Number.isFinite(value))
      throw unsupported(`in JSON, ${value}`);
    return this.values.represent(value);
  }

  private aliasOf(converted: Converted): YamlNode {
    if (converted.node.anchor === undefined) {
      if (this.settings.json) throw circularInJson(undefined);
      if (this.settings.aliases === "never") {
        const hint = 'Set aliases to "cycles" to write it with an anchor.';
        throw new YamlError("circular-value", "the value contains itself", { hint });
      }
      this.unnamed.add(converted);
    }
    const alias = new Alias("");
    alias.target = converted.node;
    this.aliases.push(alias);
    return alias;
  }

  private fill(node: YamlNode): void {
    if (node.kind === "scalar") return;
    if (node.kind === "alias") {
      node.target = this.converted.get(node.target)?.node ?? node.target;
      this.aliases.push(node);
      return;
    }
    if (this.path.length >= this.settings.maxDepth) throw tooDeep(this.settings);
    if (node.kind === "sequence") {
      const items: YamlNode[] = [];
      for (const item of node.items) items.push(this.child(items.length, item) ?? new Scalar(null));
      node.items = items;
      return;
    }
    const given = node.entries;
    const entries: Entry[] = [];
    for (const index of keyOrder(
      given.map((entry) => entry.key),
      this.settings.sortKeys,
    )) {
      const name = keyText(given[index].key);
      this.keyDepth++;
      const key = this.child(name, given[index].key) ?? new Scalar(null);
      this.keyDepth--;
      const value = this.child(name, given[index].value);
      if (value !== undefined) entries.push({ key, value });
    }
    node.entries = entries;
  }

  /** If it throws, `path` is left at the fault. */
  private child(step: string | number, value: unknown): YamlNode | undefined {
    this.path.push(step);
    const node = this.convert(value);
    this.path.pop();
    return node;
  }

  /** Names the anchors in document order, once all of those that are needed are known. */
  nameAnchors(root: YamlNode): void {
    const { anchorName } = this.settings;
    const keys = new Map(Array.from(this.unnamed, (converted) => [converted.node, converted.key]));
    const names = new AnchorNames(new Set(anchorName ? [] : this.anchored.map((node) => node.anchor)));
    /** What each given name became, for the aliases that know only the name. */
    const renamed = new Map<string, string>();
    visit(keys.size > 0 || anchorName ? root : null, (node) => {
      if (node.kind === "alias") node.name = renamed.get(node.name) ?? node.name;
      if (!keys.has(node) && (node.anchor === undefined || !anchorName)) return;
      const key = keys.get(node);
      const given = node.anchor ?? names.unusedName(typeof key === "string" && /^[\w-]{1,40}$/.test(key) ? key : "ref");
      const chosen = anchorName ? anchorName(given, "subject" in node.hidden ? node.hidden.subject : node) : given;
      node.anchor = names.unusedName(anchorText(chosen));
      names.taken.add(node.anchor);
      renamed.set(given, node.anchor);
    });
    for (const alias of this.aliases) alias.name = alias.target?.anchor ?? alias.name;
  }
}

/** As {@link toNode}, with checked options. Gives `undefined` for a value that is left out. */
export function convert(value: unknown, values: Representer): YamlNode | undefined {
  const converter = new Converter(values);
  try {
    survey(value, values);
  } catch (error) {
    // A value that has no YAML form is left to the converter, which knows its path.
    if (!(error instanceof YamlError && error.code === "unsupported-value")) throw withoutOverflow(error);
  }
  try {
    const node = converter.convert(value);
    if (node !== undefined) converter.nameAnchors(node);
    return node;
  } catch (error) {
    const own = error instanceof YamlError && error.line === undefined && error.path === undefined;
    throw own ? atPath(error, converter.path) : withoutOverflow(error);
  }
}

/** The nodes that `dump` would write for a value, to be given styles, comments or anchors first. */
export function toNode(value: unknown, options?: DumpOptions): YamlNode {
  const settings = dumpSettings(options);
  const layout = Object.keys(layoutIn(options)).filter(
    (name) => !["sortKeys", "aliases", "anchorName", "json"].includes(name),
  );
  refuseOptions(options, layout, "A node has no layout. Give it to dump, or to the edit that writes the node.");
  return convert(value, new Representer(settings)) ?? new Scalar(null);
}

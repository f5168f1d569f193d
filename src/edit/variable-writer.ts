// Writes values into a document that is read under `variables`. Text that came from a variable goes back as the
// variable, since it may be a secret, and other text that would be read as one is escaped.

import { nameOfKey, type ValueIds } from "../compare/value-ids.js";
import { type KeyPath, YamlError } from "../errors/error.js";
import { isSecretName, URL_PASSWORD } from "../errors/secret-names.js";
import { cached } from "../input/cached.js";
import type { Variables } from "../input/load-options.js";
import { followed, mergedEntries } from "../nodes/members.js";
import type { Scalar, YamlNode } from "../nodes/nodes.js";
import { nameOf } from "../nodes/nodes.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import { losesDigits, readsAlike } from "../schema/spelling.js";
import type { Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { escapeBesideVariable, escapeVariables, type Filled, type Use } from "../variables/template.js";
import { isWholeWord, ValueFinder } from "../variables/value-finder.js";
import { valueOfVariable } from "../variables/variables.js";
import { filledOrNone, type Template, templatesOf } from "./templates.js";

/** A variable's value of at least this length is treated as a secret wherever it appears. */
const MIN_SECRET_LENGTH = 6;
/** The same limit for a variable that is named like a secret, when its value appears as a whole word. */
const MIN_NAMED_LENGTH = 4;

/** Where a value goes. */
export interface WritePlace {
  /** The key that it is under, or that holds its list. */
  readonly key?: string;
  /** The text of the scalar that it replaces, with its variables as they are written. */
  readonly replaced?: string;
  /** Whether it will be read with a type, in which case a string needs no quotes to stay a string. */
  readonly isTyped?: boolean;
}

/** A template with its variables filled in. */
interface Source extends Template, Filled {}

/** One variable of a template. */
interface Occurrence extends Use {
  readonly source: Source;
}

/** Whether the characters round a stretch of a text are like those round a variable in its template. */
function fitsIn(text: string, start: number, end: number, use: Occurrence): boolean {
  const [before, after] = [use.source.text[use.start - 1], use.source.text[use.end]];
  const startsAlike = before === undefined ? isWholeWord(text.slice(0, end), start, end) : before === text[start - 1];
  const endsAlike = after === undefined ? isWholeWord(text.slice(start), 0, end - start) : after === text[end];
  // The text on one side may have been cut off.
  return (startsAlike || start === 0) && (endsAlike || end === text.length);
}

/** Whether a stretch that equals a variable's value must be treated as that value, and not as a coincidence. */
function isSecret(text: string, start: number, end: number, { name, isSet }: Use): boolean {
  const value = text.slice(start, end);
  const isNamed = isSecretName(name) && !/^(?:true|false|null)$/.test(value);
  if (!isSet || value.length < (isNamed ? MIN_NAMED_LENGTH : MIN_SECRET_LENGTH)) return false;
  // A number or an ordinary word may be part of a longer one by chance.
  const mayBeInWord = value.length < MIN_SECRET_LENGTH || (!isNamed && /^(?:\d+|[a-z]+)$/.test(value));
  return !mayBeInWord || isWholeWord(text, start, end);
}

/** The forms in which a value, or its secret part, may turn up that cannot be written as the variable. */
function otherFormsOf(value: string, name: string): string[] {
  // An address or a connection string holds its secret as a password, or as a parameter such as `token=…`.
  const parameters = [...value.matchAll(/(?<![\w-])([\w-]+)=([^&;\s]+)/g)].filter(([, key]) => isSecretName(key));
  const passwords = [...(value.match(URL_PASSWORD) ?? []), ...parameters.map(([, , secret]) => secret)];
  const isNamed = isSecretName(name) && !value.includes("://");
  const forms = isNamed ? [value, value.trim(), ...value.split(/[,;]/).map((item) => item.trim())] : [];
  const encoded = /\p{Cs}/u.test(value) ? value : encodeURIComponent(value);
  return [...passwords, ...forms, ...(encoded === value ? [] : [encoded])].filter(
    (form) => form.length >= MIN_SECRET_LENGTH,
  );
}

/** Knows the variables of a file as it was before any edit. */
export class VariableWriter {
  private isGone: (source: Source) => boolean = (): boolean => false;
  private readonly byWritten = new Map<string, Source>();
  /** The templates by their filled text, and by the printed form of its typed value. */
  private readonly byText = new Map<string, Source[]>();
  private readonly values = new ValueFinder<Occurrence>();
  /** What must not be written, in lower case, with the name of its variable. */
  private readonly forbidden = new ValueFinder<string>();

  /** `former` maps the values that the variables had at earlier reads to their names. */
  constructor(
    private readonly tapes: readonly Tape[],
    variables: Variables,
    former: ReadonlyMap<string, string> = new Map(),
  ) {
    const current = new Map<string, string>();
    for (const template of tapes.flatMap(templatesOf)) {
      const filled = filledOrNone(template.written, (name) => valueOfVariable(variables, name));
      if (filled === undefined) continue;
      const source = { ...template, ...filled };
      this.byWritten.set(source.written, source);
      for (const text of new Set([source.text, String(readPlain(source.text, schemaOf("core"), "auto"))]))
        if (this.byText.get(text)?.push(source) === undefined) this.byText.set(text, [source]);
      for (const use of source.uses) {
        this.values.add(source.text.slice(use.start, use.end), { ...use, source });
        if (use.isSet) current.set(source.text.slice(use.start, use.end), use.name);
      }
    }
    for (const [value, name] of [...current, ...former]) {
      const isOld = !current.has(value) && value.length >= MIN_SECRET_LENGTH;
      for (const form of isOld ? [value] : otherFormsOf(value, name)) this.forbidden.add(form.toLowerCase(), name);
    }
  }

  /** Whether one of the file's templates has all the variables that it needs. */
  canFill(written: string): boolean {
    return this.byWritten.has(written);
  }

  /** Says which entries the new value lacks. Their values may have moved to other keys. */
  noteRemoved(isRemoved: (path: KeyPath) => boolean): void {
    const known = new Map<Source, boolean>();
    this.isGone = (source: Source): boolean => cached(known, source, () => isRemoved(source.path));
  }

  /** The template that gives the whole of a value, if the value is in its place or has been copied or moved. */
  private templateFor(text: string, isString: boolean, { key, replaced }: WritePlace): Source | undefined {
    const sources = (this.byText.get(text) ?? []).filter((own) => (isString ? own.text === text : own.isPlain));
    return (
      sources.find(({ written }) => written === replaced) ??
      (text === ""
        ? undefined
        : sources.find((own) => (replaced === undefined && own.key === key && key !== undefined) || this.isGone(own)))
    );
  }

  /** The variables in a text, as they are to be written. */
  private variablesIn(text: string, isString: boolean, { key, replaced }: WritePlace): [number, number, string][] {
    return this.values.find(text, (uses, start, end) => {
      if (!isString && end - start < text.length) return undefined;
      const isCopy = ({ source, written }: Occurrence): boolean =>
        replaced === undefined ? source.key === key && source.written !== written : source.written === replaced;
      const kept = isString ? uses.find((use) => isCopy(use) && fitsIn(text, start, end, use)) : undefined;
      if (kept !== undefined) return kept.written;
      // Text that is already written at this place is not a secret.
      if (replaced?.includes(text.slice(start, end))) return undefined;
      const secret = uses.find((use) => isSecret(text, start, end, use));
      return secret && `\${${secret.name}}`;
    });
  }

  private checkNoTrace(literal: string, replaced = ""): void {
    const [text, old] = [literal.toLowerCase(), replaced.toLowerCase()];
    const [found] = this.forbidden.find(text, ([name], start, end) =>
      old.includes(text.slice(start, end)) ? undefined : name,
    );
    if (found !== undefined) throw leak(found[2], "a changed form or a part of the value");
  }

  /** Rewrites a scalar so that it reads back as its value and contains no variable's value. */
  private rewriteScalar(node: Scalar, place: WritePlace): void {
    const isString = typeof node.value === "string";
    if (
      !isString &&
      (typeof node.value === "object" || node.value === undefined) &&
      !this.byWritten.has(place.replaced ?? "")
    )
      return;
    const text = typeof node.value === "object" && node.value !== null ? node.text : String(node.value);
    const template = text === place.replaced ? undefined : this.templateFor(text, isString, place);
    const found = template === undefined ? this.variablesIn(text, isString, place) : [];
    const literals = [0, ...found.map(([, end]) => end)].map((from, index) => text.slice(from, found[index]?.[0]));
    if (template === undefined)
      for (const literal of literals)
        this.checkNoTrace(node.tag ? literal.replace(/\s/g, "") : literal, place.replaced);
    if (template === undefined && found.length === 0) {
      if (isString) node.value = escapeVariables(text);
      return;
    }
    node.value =
      template?.written ?? literals.map((own, index) => escapeBesideVariable(own) + (found[index]?.[2] ?? "")).join("");
    // A filled-in scalar is typed by its content unless it is quoted, so a string may need quotes.
    const loaded = readPlain(text, schemaOf("core"), "auto");
    const staysString = template?.isPlain
      ? place.isTyped || typeof loaded === "string" || losesDigits(text, loaded)
      : typeof loaded === "string" && readsAlike(text);
    const needsQuotes = isString && !staysString;
    if (needsQuotes || !isString) node.style = needsQuotes ? "double" : "plain";
  }

  /** A key is never filled in, so one that is a variable's value cannot be written. */
  checkKey(key: YamlNode): void {
    const name = nameOf(key) ?? "";
    const [found] = this.values.find(name, (uses, start, end) => uses.find((use) => isSecret(name, start, end, use)));
    if (found !== undefined && !this.tapes.some(({ source }) => source.text.includes(name)))
      throw leak(found[2].name, "a key that holds the value");
  }

  /**
   * Rewrites the scalars of a node in place: those that were made from values or, with `all`, every one. `old` is the
   * node that it replaces.
   */
  rewrite(node: YamlNode, place: WritePlace, old?: YamlNode, all = false): void {
    const former = old && followed(old);
    if (node.kind === "mapping") {
      const entries = new Map(
        former?.kind === "mapping" ? mergedEntries(former).map(({ key, value }) => [nameOf(key), value]) : [],
      );
      for (const { key, value } of node.entries) {
        if (all || key.hidden.isFromValue) this.checkKey(key);
        this.rewrite(value, { ...place, key: nameOf(key) }, entries.get(nameOf(key)), all);
      }
    } else if (node.kind === "sequence") {
      const items = former?.kind === "sequence" ? former.items : [];
      for (const [index, item] of node.items.entries()) this.rewrite(item, place, items[index], all);
    } else if (node.kind === "scalar" && (all || node.hidden.isFromValue))
      this.rewriteScalar(node, {
        ...place,
        replaced: former?.kind === "scalar" && former.source !== "" ? former.text : undefined,
      });
  }
}

function leak(name: string, what: string): YamlError {
  return new YamlError("bad-edit", `${what} of the variable ${quoted(name)} would be written to the file`, {
    hint: "Give that text a variable of its own. To write it all the same, call set with a node.",
  });
}

/** Whether a value has an entry at a path. */
export function hasPath(ids: ValueIds, value: unknown, path: KeyPath): boolean {
  let inner = value;
  for (const step of path) {
    const level = inner === undefined ? undefined : ids.levelOf(inner);
    if (level?.kind === "mapping") inner = level.entries.find(([key]) => nameOfKey(key) === step)?.[1];
    else inner = level?.kind === "sequence" ? level.items[step as number] : undefined;
  }
  return inner !== undefined;
}

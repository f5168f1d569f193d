// What can be typed at the cursor. A half-typed line is understood by putting a whole word in its place and parsing that.

import type { YamlDocument } from "../document/document.js";
import { isKeywords, type Keywords, listOf, type SchemaSet } from "../json-schema/index.js";
import type { TextEdit } from "../report/edits.js";
import { printable } from "../text/display.js";
import { dump } from "../write/dump.js";
import { anchorsOf } from "./anchors.js";
import { documentAt, type Member, membersAt, membersOf } from "./places.js";
import { constantsOf, descriptionOf, partsFor } from "./schema-parts.js";

/** Something to type. */
export interface Completion {
  readonly kind: "key" | "value" | "anchor";
  readonly label: string;
  readonly edit: TextEdit;
  readonly description?: string;
  readonly isRequired?: boolean;
  readonly isDeprecated?: boolean;
}

/** How a file's text is read. */
export interface Reader {
  parse(text: string): YamlDocument[];
  schemasOf(doc: YamlDocument): Promise<readonly SchemaSet[]>;
}

/** The document with the stand-in, and the members that lead to that. */
interface Trial {
  readonly doc: YamlDocument;
  readonly chain: readonly Member[];
}

const STAND_IN = "typed";
/** No word that can be completed is longer. */
const LONGEST_WORD = 200;

function tryAs(role: "key" | "value", before: string, after: string, reader: Reader): Trial | undefined {
  const doc = documentAt(reader.parse(before + STAND_IN + after), before.length);
  const chain = doc === undefined ? [] : membersAt(doc, before.length + 1);
  const node = chain.length === 0 && role === "value" ? doc?.root : chain.at(-1)?.[role];
  return doc !== undefined && node?.start === before.length && node.source === STAND_IN ? { doc, chain } : undefined;
}

/** A value as it is written on one line. */
const written = (value: unknown): string =>
  dump([value], { flow: true, lineWidth: Infinity }).trim().slice(1, -1).trim();

const typesOf = (parts: readonly Keywords[]): unknown[] => parts.flatMap(({ type }) => type ?? []);

function keysAt({ doc, chain }: Trial, sets: readonly SchemaSet[], edit: TextEdit, hasColon: boolean): Completion[] {
  const outer = chain.slice(0, -1);
  return partsFor(doc, sets, chain.at(-1)).flatMap((finder) => {
    const parts = finder.at(doc.root, outer);
    const present = finder.entriesOf(outer.at(-1)?.value ?? doc.root);
    const required = new Set(parts.flatMap((part) => listOf(part.required)));
    const names = finder
      .expanded(
        parts.map((part) => part.propertyNames),
        new Map(),
      )
      .flatMap(constantsOf);
    const declared = parts.flatMap(({ properties }) => Object.entries(isKeywords(properties) ? properties : {}));
    return [...declared, ...names.map((name): [string, unknown] => [String(name), true])]
      .filter(([key, schema]) => schema !== false && !present.has(key))
      .map(([key, schema]): Completion => {
        const own = finder.expanded([schema], new Map());
        const isCollection =
          typesOf(own).length > 0 && typesOf(own).every((type) => type === "object" || type === "array");
        // A workflow's `on` is written plain, although YAML 1.1 would take it for a boolean.
        const text =
          edit.text +
          (/^[a-z_$][\w$./-]*$/i.test(key) ? key : written(key)) +
          (hasColon ? "" : isCollection ? ":" : ": ");
        const isDeprecated = own.some((part) => part.deprecated === true || part.deprecationMessage !== undefined);
        return {
          kind: "key",
          label: printable(key),
          edit: { ...edit, text },
          description: descriptionOf(own),
          isRequired: required.has(key),
          isDeprecated,
        };
      });
  });
}

function valuesAt({ doc, chain }: Trial, sets: readonly SchemaSet[], edit: TextEdit): Completion[] {
  return partsFor(doc, sets, chain.at(-1))
    .flatMap((finder) => finder.at(doc.root, chain))
    .flatMap((part) =>
      [
        ...constantsOf(part),
        ...(typesOf([part]).includes("boolean") ? [true, false] : []),
        part.default,
        ...listOf(part.examples),
      ]
        .filter((value) => value !== undefined && (typeof value !== "object" || value === null))
        .map((value): Completion => {
          const text = written(value);
          const label = typeof value === "string" && value !== "" ? printable(value) : text;
          return {
            kind: "value",
            label,
            edit: { ...edit, text: edit.text + text },
            description: descriptionOf([part]),
          };
        }),
    );
}

/** The keys, values or anchors that fit at an offset. */
export async function completionsAt(text: string, offset: number, reader: Reader): Promise<Completion[]> {
  const head = /[^\s,[\]{}]*$/.exec(text.slice(Math.max(offset - LONGEST_WORD, 0), offset))?.[0] ?? "";
  const end =
    offset + (/^(?:[^\s,[\]{}:]|:(?=[^\s,[\]{}]))*/.exec(text.slice(offset, offset + LONGEST_WORD))?.[0].length ?? 0);
  const needsSpace = head.endsWith(":") || head === "-";
  const edit = { start: needsSpace ? offset : offset - head.length, end, text: needsSpace ? " " : "" };
  const [before, after] = [text.slice(0, edit.start) + edit.text, text.slice(end)];
  const hasColon = after.startsWith(":");
  if (head.startsWith("#")) return [];
  const found: Completion[] = [];
  if (head.startsWith("*")) {
    const trial = tryAs(hasColon ? "key" : "value", before, after, reader);
    for (const { name, definition } of trial === undefined ? [] : anchorsOf(trial.doc))
      if (definition.end < offset)
        found.push({ kind: "anchor", label: name, edit: { start: edit.start + 1, end, text: name } });
  } else {
    const isValue = /:[ \t]+$/.test(before.slice(-LONGEST_WORD));
    const key = isValue ? undefined : tryAs("key", before, hasColon ? after : `: ${after}`, reader);
    // Beside other keys there can only be a key.
    const isAlone = key === undefined || membersOf(key.chain.at(-2)?.value ?? key.doc.root).length === 1;
    const value = isAlone && !hasColon ? tryAs("value", before, after, reader) : undefined;
    const doc = (key ?? value)?.doc;
    const sets = doc === undefined ? [] : await reader.schemasOf(doc);
    found.push(...(key ? keysAt(key, sets, edit, hasColon) : []), ...(value ? valuesAt(value, sets, edit) : []));
  }
  const byLabel = new Map<string, Completion>();
  for (const each of found)
    if (byLabel.get(each.kind + each.label)?.description === undefined) byLabel.set(each.kind + each.label, each);
  return [...byLabel.values()];
}

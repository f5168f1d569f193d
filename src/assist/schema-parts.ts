// The parts of a JSON Schema that may apply at a place in a document which is not finished.

import { identityOf } from "../check/index.js";
import type { YamlDocument } from "../document/document.js";
import {
  type DocumentSchema,
  isKeywords,
  type Keywords,
  listOf,
  type SchemaSet,
  STANDARD,
} from "../json-schema/index.js";
import { followed, mergedEntries } from "../nodes/members.js";
import { nameOf, type YamlNode } from "../nodes/nodes.js";
import { printableLine } from "../text/display.js";
import type { Member } from "./places.js";

const MOST_DESCRIPTION = 4000;

/** The values that a schema lists. */
export const constantsOf = (schema: Keywords): readonly unknown[] =>
  Object.hasOwn(schema, "const") ? [schema.const] : listOf(schema.enum);

/** The first description among some schemas, as plain text. */
export function descriptionOf(parts: readonly Keywords[]): string | undefined {
  const texts = ["description", "markdownDescription", "title"].flatMap((keyword) =>
    parts.map((part) => part[keyword]),
  );
  const text = texts.find((each) => typeof each === "string" && each !== "") as string | undefined;
  return text?.slice(0, MOST_DESCRIPTION).split(/\r?\n/).map(printableLine).join("\n");
}

function schemasOfMember(schema: Keywords, step: string | number): unknown[] {
  if (typeof step === "number") {
    const tuple = listOf(schema.prefixItems ?? schema.items);
    return [tuple[step] ?? (Array.isArray(schema.items) ? schema.additionalItems : schema.items)];
  }
  const { properties, patternProperties } = schema;
  const own = Object.entries(isKeywords(patternProperties) ? patternProperties : {}).flatMap(([pattern, inner]) =>
    STANDARD.patternOf(pattern)(step) ? [inner] : [],
  );
  if (isKeywords(properties) && Object.hasOwn(properties, step)) own.unshift(properties[step]);
  return own.length > 0 ? own : [schema.additionalProperties];
}

/** Finds the parts of one schema. The member at the cursor is `open`, and so rules nothing out. */
export class SchemaParts {
  constructor(
    private readonly schema: DocumentSchema,
    private readonly open: Member | undefined,
  ) {}

  /** The entries of a mapping that are settled. */
  entriesOf(given: YamlNode | null | undefined): Map<string, YamlNode> {
    const node = given && followed(given);
    const entries = node?.kind === "mapping" ? mergedEntries(node).filter(({ key }) => key !== this.open?.key) : [];
    return new Map(entries.map(({ key, value }) => [String(nameOf(key)), followed(value)]));
  }

  /** Whether some entries have no key, and no constant, that a schema refuses. */
  private mayFit(schema: unknown, entries: ReadonlyMap<string, YamlNode>): boolean {
    return this.expanded([schema]).every((part) =>
      [...entries].every(([key, value]) =>
        schemasOfMember(part, key).every((inner) => {
          const allowed = this.expanded([inner])
            .map(constantsOf)
            .filter((list) => list.length > 0);
          return inner !== false && (value.kind !== "scalar" || allowed.every((list) => list.includes(value.value)));
        }),
      ),
    );
  }

  private branchesOf(schema: Keywords, entries: ReadonlyMap<string, YamlNode>): unknown[] {
    const choices = [...listOf(schema.anyOf), ...listOf(schema.oneOf)];
    const fitting = choices.filter((each) => this.mayFit(each, entries));
    const holds =
      this.mayFit(schema.if, entries) &&
      this.expanded([schema.if]).every(({ required }) => listOf(required).every((key) => entries.has(String(key))));
    return [...(fitting.length > 0 ? fitting : choices), holds ? schema.then : schema.else];
  }

  /** Some schemas with all that they refer to and, given a value's entries, the branches that it may take. */
  expanded(schemas: readonly unknown[], entries?: ReadonlyMap<string, YamlNode>): Keywords[] {
    const found = new Set(schemas.filter(isKeywords));
    for (const each of found)
      for (const inner of [
        ...this.schema.targetsOf(each),
        ...listOf(each.allOf),
        ...(entries ? this.branchesOf(each, entries) : []),
      ])
        if (isKeywords(inner)) found.add(inner);
    return [...found];
  }

  /** The parts for the value that a chain of members leads to from the root. */
  at(root: YamlNode | null, chain: readonly Member[]): Keywords[] {
    return chain.reduce(
      (parts, { step, value }) =>
        this.expanded(
          parts.flatMap((part) => schemasOfMember(part, step)),
          this.entriesOf(value),
        ),
      this.expanded([this.schema.root], this.entriesOf(root)),
    );
  }
}

/** The finders for those of some schemas that are for a document. */
export const partsFor = (doc: YamlDocument, sets: readonly SchemaSet[], open?: Member): SchemaParts[] =>
  sets
    .flatMap((set) => {
      const identity = set.speaksOfKinds ? identityOf(doc) : {};
      return [set.schemaFor(identity) ?? [], set.headerFor?.(identity) ?? []].flat();
    })
    .map((schema) => new SchemaParts(schema, open));

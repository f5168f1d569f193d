import type { SchemaName } from "../schema/schemas.js";
import type { Keywords } from "./registry.js";
import type { Violation } from "./violation.js";

/** What a document says that it is. A `List` has the same for each of its `items`. */
export interface Identity {
  readonly apiVersion?: unknown;
  readonly kind?: unknown;
  readonly items?: unknown;
  /** Its keys at the top. */
  readonly keys?: unknown;
}

/** The schema of one document. */
export interface DocumentSchema {
  readonly root: unknown;
  /** How the program that the document is for gives plain scalars their types, if that is known. */
  readonly readsAs?: SchemaName;
  /** The violations of JSON data. It throws a `SchemaError` if the schema turns out to be bad. */
  violationsOf(data: unknown): Violation[];
  /** What a part of the schema refers to. */
  targetsOf(schema: Keywords): unknown[];
}

/** One JSON Schema, which is for every document, or the schemas of some kinds of resource. */
export interface SchemaSet {
  schemaFor(identity: Identity): DocumentSchema | undefined;
  /** For a document that is being typed: the values that its `apiVersion` and `kind` may have. */
  headerFor?(identity: Identity): DocumentSchema;
  /** Whether it knows of `apiVersion`, and so may be meant for a Kubernetes resource. */
  readonly speaksOfKinds: boolean;
  /** The CEL rules that applied to some value, and could not be evaluated here. */
  readonly uncheckedRules: ReadonlySet<string>;
}

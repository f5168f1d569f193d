// The variables that each document has been read under. A value that was read from it holds theirs, so whatever saves
// one back has to know them, even if it is not told again.

import type { Variables } from "../input/load-options.js";
import { valueOfVariable } from "./variables.js";

/** How a document has been read. */
export interface Reading {
  /** The variables as they were at its last reading with any, if there was one. */
  readonly variables: Variables | undefined;
  /** The name of every value that has been filled in. */
  readonly values: ReadonlyMap<string, string>;
}

const readings = /* @__PURE__ */ new WeakMap<object, Reading & { readonly values: Map<string, string> }>();

/** How a document has been read, if it has. */
export const readingOf = (doc: object): Reading | undefined => readings.get(doc);

/** Notes that a document is being read, and gives the variables to read it with. */
export function noteReading(doc: object, variables: Variables | undefined): Variables | undefined {
  const values = readings.get(doc)?.values ?? new Map<string, string>();
  const seen = new Map<string, string | undefined>();
  const remembered =
    variables &&
    ((name: string): string | undefined => {
      if (!seen.has(name)) seen.set(name, valueOfVariable(variables, name));
      const value = seen.get(name);
      if (value !== undefined) values.set(value, name);
      return value;
    });
  readings.set(doc, { variables: remembered ?? readings.get(doc)?.variables, values });
  return remembered;
}

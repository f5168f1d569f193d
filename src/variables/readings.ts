// Remembers the variables that each document was read with. Loaded data contains their values, so saving that data back
// needs them, even if the caller does not pass them again.

import type { Variables } from "../input/load-options.js";
import { valueOfVariable } from "./variables.js";

/** How a document has been read. */
export interface Reading {
  /** The variables of the latest read that had any, with the values that they had then. */
  readonly variables: Variables | undefined;
  /** Maps each value that has been filled in to its variable's name. */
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

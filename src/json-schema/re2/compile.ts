// This file is a part of its own in the build, so that the package is read only for a pattern that needs it.

import { RE2JS } from "re2js";
import { SchemaError } from "../registry.js";

/** The test for a pattern in RE2's syntax. */
export function compileRe2(source: string): (text: string) => boolean {
  try {
    const pattern = RE2JS.compile(source);
    return (text) => pattern.test(text);
  } catch (error) {
    throw new SchemaError(`one of its patterns is not valid RE2: ${(error as Error).message}`);
  }
}

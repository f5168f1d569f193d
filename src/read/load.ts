// `load` and `loadAll`, which try the scanner before the parser.

import type { Input } from "../input/decode.js";
import type { LoadOptions } from "../input/load-options.js";
import { type Count, parseValues, readYaml, valueSettings } from "../load/load.js";
import { scanValues } from "../scan/documents.js";

function loadValues(input: Input, options: LoadOptions | undefined, count: Count): unknown[] {
  const settings = valueSettings(options);
  const source = readYaml(input, settings);
  return scanValues(source, settings, count, {}, (own) => parseValues(source, own, count));
}

/**
 * Reads one YAML document as a value. Empty input gives `null`; a second document is an error.
 * @example load("port: 80") // { port: 80 }
 */
export function load(input: Input, options?: LoadOptions): unknown {
  const values = loadValues(input, options, "one");
  return values.length === 0 ? null : values[0];
}

/** Reads every document of a YAML text. */
export function loadAll(input: Input, options?: LoadOptions): unknown[] {
  return loadValues(input, options, "all");
}

// Takes the place of `documents.ts` in a bundle for browsers, which does not carry the scanner.

import type { scanValues as original } from "./documents.js";

/** Has the parser read the whole text. */
export const scanValues: typeof original = (_source, settings, _count, _carry, parseAll) => parseAll(settings);

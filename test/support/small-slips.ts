// The slips of one character that `fix` is measured on, each made on one line of a valid text.
import { SLIPS } from "./slips.js";

/** Drops the first or the last character of a part of the line. */
const lostEnd =
  (...fields) =>
  (row, random) => {
    const span = fields.map((name) => row[name]).find(Boolean);
    if (!span || span.to - span.from < 3 || row.line.startsWith("{{", span.from)) return undefined;
    const at = random.chance(0.8) ? span.to - 1 : span.from;
    return row.line.slice(0, at) + row.line.slice(at + 1);
  };

export const SMALL_SLIPS = {
  "space after colon": SLIPS["missing-space-after-colon"],
  "space after dash": SLIPS["missing-space-after-dash"],
  colon: ({ key }) => key && key[1] + key[2] + key[3],
  quote: lostEnd("double", "single"),
  bracket: lostEnd("flow"),
  tab: SLIPS["tab-indent"],
  indent: (row, random) => row.entry && (row.indent > 0 && random.chance(0.5) ? row.line.slice(1) : ` ${row.line}`),
  "no-break space": SLIPS["non-breaking-space"],
};

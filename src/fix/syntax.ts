// The fixes of a text's syntax errors. Each comes from the cause that the diagnosis has found, and is tried before it is
// offered.

import { ACCOUNTS, type Account } from "../diagnose/cause.js";
import { lineAt, neighbour } from "../diagnose/outline.js";
import type { ErrorCode } from "../errors/codes.js";
import type { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { difference, type Fix, movedBy, type TextEdit } from "../report/edits.js";
import { lineEnd } from "../text/gaps.js";
import { firstLineBreak } from "../text/line-breaks.js";
import { type Candidates, candidate, type Mistake } from "./candidate.js";
import { joinedItem, joinedValue, lookalike, missingColon, missingDash, oddSpace, strayText } from "./entries.js";
import { blockIndent, EACH_TAB, tabIndent, wrongIndent } from "./indents.js";
import { Grade, Trial } from "./trial.js";
import {
  innerQuote,
  missingComma,
  smartQuotes,
  strayBackslash,
  unclosedBracket,
  unclosedQuote,
  unquoted,
} from "./values.js";

const CANDIDATES: Partial<Record<ErrorCode, Candidates>> = {
  "backslash-in-double-quotes": strayBackslash,
  "block-scalar-indent": blockIndent,
  lookalike,
  "missing-colon": missingColon,
  "missing-comma": missingComma,
  "missing-dash": missingDash,
  "missing-space-after-colon": joinedValue,
  "missing-space-after-dash": joinedItem,
  "non-breaking-space": oddSpace,
  "over-indent": wrongIndent,
  "quote-inside-quotes": innerQuote,
  "reserved-start": unquoted,
  "smart-quotes": smartQuotes,
  "tab-indent": tabIndent,
  template: (mistake) => (mistake.line.entry ? unquoted(mistake) : []),
  "unclosed-bracket": unclosedBracket,
  "unclosed-quote": unclosedQuote,
  "under-indent": wrongIndent,
  "unexpected-text": strayText,
  "unquoted-colon": unquoted,
};

const MOST_FIXES = 3;
/** How many of the next mistakes a trial may stop at. */
const MOST_NEXT = 60;

function candidatesFor({ source, cause, stop }: Account): Fix[] {
  const { text } = source;
  const mistake: Mistake = {
    source,
    text,
    cause,
    line: lineAt(source, cause.at),
    stopLine: lineAt(source, Math.min(stop, text.length)),
  };
  const own = Array.from(cause.lines ?? [], ([line, fresh]) => difference(line.start, line.text, fresh)).sort(
    (a, b) => a.start - b.start,
  );
  const title = cause.hint?.replace(/(?:,? or .*|:.*)?\.$/, "") ?? "";
  const all = own.length > 0 ? [candidate(title, own)] : (CANDIDATES[cause.code]?.(mistake) ?? []);
  const lineBreak = firstLineBreak(text) ?? "\n";
  return all.flatMap((fix) => {
    const edits = fix.edits
      .map(({ start, end, text: fresh }) =>
        difference(start, text.slice(start, end), fresh.replaceAll("\n", lineBreak)),
      )
      .filter(({ start, end, text: fresh }) => start < end || fresh !== "");
    return edits.length === 0 ? [] : { ...fix, edits };
  });
}

/** The candidates that mend the text best, one for each meaning. */
function proven(candidates: readonly Fix[], trial: Trial): Fix[] {
  const tried = candidates.map((fix) => ({ fix, ...trial.of(fix.edits) }));
  const best = Math.max(Grade.Passes, ...tried.map(({ grade }) => grade));
  const left = tried.filter(({ grade }) => grade === best);
  // Another mistake among lines with tabs shows only once they have spaces.
  if (left.length === 0 && candidates[0]?.title.startsWith(EACH_TAB)) return [{ ...candidates[0], safe: false }];
  const distinct = left.filter(
    ({ meaning }, index) =>
      index === 0 || meaning === undefined || left.findIndex((other) => other.meaning === meaning) === index,
  );
  const isOnly = best === Grade.Mends && distinct.length === 1;
  return distinct.slice(0, MOST_FIXES).map(({ fix }) => ({ ...fix, safe: fix.safe && isOnly }));
}

/**
 * The fixes of the first `most` errors that have a cause. An error that the fix of an earlier one mends too has `undefined`, since it is
 * no mistake of its own.
 */
export function syntaxFixes(
  errors: readonly YamlError[],
  settings: LoadSettings,
  most: number,
): Map<YamlError, Fix[] | undefined> {
  const fixes = new Map<YamlError, Fix[] | undefined>();
  const known = errors.filter((error) => ACCOUNTS.has(error)).slice(0, most);
  const accounts = known.map((error) => ACCOUNTS.get(error) as Account);
  const earlier: TextEdit[] = [];
  /** The last line that was mended, and the last that was only guessed at or left out. */
  let [mended, doubtful] = [-1, -Infinity];
  for (const [index, account] of accounts.entries()) {
    const { source, cause, stop } = account;
    const line = lineAt(source, cause.at);
    const next = accounts.slice(index + 1, index + MOST_NEXT).map((each) => each.cause.at);
    const trial = new Trial(account, settings, earlier, next);
    const isSyntax = stop !== cause.at || !/^(?:template|reserved-start|bad-alias|duplicate-key)$/.test(cause.code);
    if (
      mended >= 0 &&
      isSyntax &&
      cause.code !== "duplicate-key" &&
      line.index - mended < MOST_NEXT &&
      trial.of([]).grade === Grade.Mends
    ) {
      fixes.set(known[index], undefined);
      continue;
    }
    const isClear = (fix: Fix): boolean => fix.edits[0].start >= (earlier.at(-1)?.end ?? 0);
    const candidates = candidatesFor(account).filter(isClear);
    // A code fence is no YAML, whatever other mistakes lie between it and its end.
    const found = cause.code === "lookalike" && line.text.startsWith("```") ? candidates : proven(candidates, trial);
    const isAfterGuess = (neighbour(source, line, -1)?.index ?? -1) <= doubtful;
    fixes.set(
      known[index],
      found.map((fix) => movedBy({ ...fix, safe: fix.safe && !isAfterGuess }, source.offset)),
    );
    const blank = { start: line.start, end: lineEnd(source.text, line.start), text: "" };
    for (const edit of found[0]?.edits ?? (blank.start >= (earlier.at(-1)?.end ?? 0) ? [blank] : []))
      earlier.push(edit);
    const last = lineAt(source, earlier.at(-1)?.start ?? 0).index;
    mended = found.length > 0 ? last : -1;
    if (!found[0]?.safe || isAfterGuess) doubtful = last;
  }
  return fixes;
}

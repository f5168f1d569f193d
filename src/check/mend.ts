// Applies fixes in rounds, since mending one mistake may bring another to light.

import { type Fix, type TextEdit, withEdits } from "../report/edits.js";
import type { Diagnostic } from "./diagnostic.js";

/** A text with its fixes applied. Each of the `fixed` has the place that it had in its round, and the fix that was used. */
export interface Mended {
  readonly text: string;
  readonly fixed: readonly Diagnostic[];
  readonly remaining: readonly Diagnostic[];
}

/** The rounds together read a text this many times, or this many characters, so the time grows only with its length. */
const MOST_READINGS = 12;
const LEAST_BUDGET = 200_000;
const MOST_ROUNDS = 200;
/** No true fixes make a text longer than this. */
const MOST_GROWTH = 8;
const LEAST_GROWTH = 100;

/** The fixes of one round: the first of each diagnostic, unless it touches an earlier one's text. */
function chosen(diagnostics: readonly Diagnostic[], guess: boolean, guessed: Set<string>): [Diagnostic, Fix][] {
  const fixable = diagnostics.flatMap((each): [Diagnostic, Fix][] =>
    each.fixes?.[0] && (guess || each.fixes[0].safe) ? [[each, each.fixes[0]]] : [],
  );
  // Until the errors are mended, a warning may be about a value that was misread.
  const errors = fixable.filter(([{ severity }]) => severity === "error");
  let end = -1;
  return (errors.length > 0 ? errors : fixable).filter(([{ line, column, code }, { edits, safe }]) => {
    // A guess that has left the same problem in the same place was wrong, and more of them would only add to the damage.
    const place = `${line}:${column} ${code}`;
    if (edits[0].start <= end || (!safe && guessed.has(place))) return false;
    guessed.add(place);
    end = (edits.at(-1) as TextEdit).end;
    return true;
  });
}

/** Mends a text, given each text's diagnostics in answer to what it yields. */
export function* mending(given: string, guess: boolean): Generator<string, Mended, readonly Diagnostic[]> {
  const fixed: Diagnostic[] = [];
  const [seen, guessed] = [new Set<string>(), new Set<string>()];
  const rounds = Math.min(Math.max(LEAST_BUDGET / given.length, MOST_READINGS), MOST_ROUNDS);
  for (let text = given; ; ) {
    const remaining = yield text;
    const fixes = chosen(remaining, guess, guessed);
    const fresh = withEdits(
      text,
      fixes.flatMap(([, { edits }]) => edits),
    );
    // Two guesses may undo each other.
    if (seen.add(text).has(fresh) || seen.size > rounds || fresh.length > MOST_GROWTH * given.length + LEAST_GROWTH)
      return { text, fixed, remaining };
    for (const [diagnostic, fix] of fixes) fixed.push({ ...diagnostic, fixes: [fix] });
    text = fresh;
  }
}

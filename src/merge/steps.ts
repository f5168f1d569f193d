// Whether one side reindented the file, so that what the other side wrote can be indented to match.

import type { Three } from "../compare/lines.js";
import { Kind, Style, type Tape } from "../tape/tape.js";
import { columnOf } from "../text/gaps.js";

/** How far a document indents the mappings and the lists under its keys, for each kind that has only one such step. */
function stepsOf(tape: Tape): Map<Kind, number | undefined> {
  const { text } = tape.source;
  const steps = new Map<Kind, number | undefined>();
  for (const mapping of tape.nodesOfKind(Kind.Mapping)) {
    if (tape.styleOf(mapping) !== Style.Block) continue;
    const column = columnOf(text, tape.startOf(mapping));
    for (const key of tape.keysOf(mapping)) {
      const value = tape.after(key);
      if (tape.styleOf(value) !== Style.Block) continue;
      const [kind, step] = [tape.kindOf(value), columnOf(text, tape.startOf(value)) - column];
      steps.set(kind, steps.has(kind) && steps.get(kind) !== step ? undefined : step);
    }
  }
  return steps;
}

/** For each kind of collection that one side reindented throughout, the step that it had and the step that it has. */
export function changedSteps(tapes: Three<Tape>): Map<Kind, readonly [old: number, fresh: number]> {
  const [base, ...sides] = tapes.map(stepsOf);
  const changed = new Map<Kind, readonly [number, number]>();
  for (const [kind, old] of base) {
    const fresh = sides.map((own) => own.get(kind)).find((step) => step !== undefined && step !== old);
    if (old !== undefined && fresh !== undefined) changed.set(kind, [old, fresh]);
  }
  return changed;
}

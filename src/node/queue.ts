// Within a process, the writes to one file take turns in the order that they were asked for.
import { AsyncLocalStorage } from "node:async_hooks";
import { YamlError } from "../errors/error.js";
import { printable } from "../text/display.js";
import { Replacement } from "./replacement.js";
import { call, runBlocking, type Steps } from "./steps.js";

/** One write, from its call to its end. */
interface Turn {
  readonly replacement: Replacement;
  readonly ended: Promise<void>;
  /** The turn before it, and those that its callback has started. */
  readonly waitsFor: Set<Turn>;
}

interface Queues {
  readonly byFile: Map<string, Turn[]>;
  /** The turn whose callback is running. */
  readonly current: AsyncLocalStorage<Turn>;
}

/** The ES module and CommonJS builds may both be in use, so they keep their queues in one place. */
function sharedQueues(): Queues {
  const key = Symbol.for("yamlwright.writes");
  if (!(key in process)) {
    const queues: Queues = { byFile: new Map(), current: new AsyncLocalStorage() };
    // `process.exit` runs no `finally`, and would leave the locks behind.
    process.once("exit", () => {
      for (const [first] of queues.byFile.values()) runBlocking(first.replacement.lock.release());
    });
    Object.defineProperty(process, key, { value: queues });
  }
  return Reflect.get(process, key);
}

function leadsTo(from: Turn, to: Turn): boolean {
  const reached = new Set([from]);
  for (const turn of reached) for (const next of turn.waitsFor) reached.add(next);
  return reached.has(to);
}

/** What a write is given once it is its turn. */
export interface Writing {
  readonly replacement: Replacement;
  /** Runs a callback of the caller's, so that a write which it starts is known to be inside this one. */
  readonly within: <T>(callback: () => T) => T;
}

/**
 * Runs `write` after the earlier writes to the file. A blocking call cannot wait for those: if it `replacesAll` of the
 * file it supersedes them, since their result would be overwritten anyway. Otherwise it is refused.
 */
export function* inTurn<T>(target: string, replacesAll: boolean, write: (writing: Writing) => Steps<T>): Steps<T> {
  const { byFile, current } = sharedQueues();
  const queue = byFile.get(target) ?? [];
  const last = queue.at(-1);
  const outer = current.getStore();
  const busy = (reason: string, hint: string): YamlError =>
    new YamlError("file-busy", `${printable(target)} ${reason}`, { hint });
  if (last !== undefined && outer !== undefined && leadsTo(last, outer))
    throw busy("is being edited by a call that waits for this one", "Write it after that editFile has ended.");

  let end = (): void => {};
  const ended = new Promise<void>((resolve) => {
    end = resolve;
  });
  const turn: Turn = { replacement: new Replacement(target), ended, waitsFor: new Set(last && [last]) };
  byFile.set(target, queue);
  queue.push(turn);
  outer?.waitsFor.add(turn);
  try {
    const overtakes = yield* call<boolean>(
      () => queue.some((other) => other !== turn && !other.replacement.isSuperseded),
      async () => Boolean(await last?.ended),
    );
    if (overtakes && !replacesAll)
      throw busy("has a write under way that a blocking call cannot wait for", "Await it first, or use editFile.");
    const earlier = overtakes ? queue.slice(0, -1) : [];
    // Without its lock, the write under way can no longer rename.
    if (queue[0] !== turn) yield* queue[0].replacement.lock.release();
    const result = yield* write({ replacement: turn.replacement, within: (run) => current.run(turn, run) });
    for (const { replacement } of earlier) replacement.isSuperseded = true;
    return result;
  } finally {
    yield* turn.replacement.end();
    queue.splice(queue.indexOf(turn), 1);
    if (queue.length === 0) byFile.delete(target);
    outer?.waitsFor.delete(turn);
    turn.waitsFor.clear();
    // Tracking callbacks slows every promise of the process, so it is on only while there are writes.
    if (byFile.size === 0) current.disable();
    end();
  }
}

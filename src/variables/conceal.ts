// Cuts the values of variables out of a message that a validator or a tag has written.

import { printable } from "../text/display.js";
import { isWholeWord, ValueFinder } from "./value-finder.js";

/** A value this long is hidden even in messages about other nodes. A fragment this long counts as a leak. */
const MIN_SECRET_LENGTH = 8;
/** A shorter value counts only as a whole word. */
const MIN_PART_LENGTH = 4;

/** Lower case, except for `İ`, whose lower case is longer and would shift offsets. */
const folded = (text: string): string => text.replace(/[^İ]+/g, (part) => part.toLowerCase());

/** Hides the values of some variables in messages. */
export class Concealer {
  private readonly forms = new ValueFinder<string>();
  private readonly parts = new Set<string>();

  /** `values` maps each value to its variable's name. `areNear` means that the message's own node uses them. */
  constructor(values: ReadonlyMap<string, string>, areNear: boolean) {
    for (const [value, name] of values) {
      if (value.trim() === "" || (!areNear && value.length < MIN_SECRET_LENGTH)) continue;
      // A validator may have split a list.
      const items = areNear ? value.split(/[,;]/).map((item) => item.trim()) : [];
      const forms = [value, JSON.stringify(value).slice(1, -1), printable(value), value.trim()];
      if (!Number.isNaN(Number(value))) forms.push(String(Number(value)));
      for (const form of new Set([...forms, ...items.filter((item) => item.length >= MIN_PART_LENGTH)]))
        this.forms.add(folded(form), name);
      for (let at = 0; areNear && at + MIN_SECRET_LENGTH <= value.length; at++)
        this.parts.add(folded(value.slice(at, at + MIN_SECRET_LENGTH)));
    }
  }

  /** The message with each value replaced by its `${NAME}`. */
  conceal(message: string): string {
    const stretches = this.forms.find(folded(message), ([name], start, end) =>
      end - start >= MIN_PART_LENGTH || (isWholeWord(message, start, end) && message[start - 1] !== "{")
        ? name
        : undefined,
    );
    let [text, from] = ["", 0];
    for (const [start, end, name] of stretches) [text, from] = [`${text}${message.slice(from, start)}\${${name}}`, end];
    text += message.slice(from);
    // A message may have cut a value short, or shown a part of it.
    const lower = folded(text);
    for (let at = 0; at + MIN_SECRET_LENGTH <= lower.length; at++)
      if (this.parts.has(lower.slice(at, at + MIN_SECRET_LENGTH))) return "the value is not valid";
    return text;
  }
}

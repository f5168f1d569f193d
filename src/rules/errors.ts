// The errors of well-formed YAML that has no value.

import { errorFor } from "../diagnose/cause.js";
import { reservedStart, template } from "../diagnose/diagnose.js";
import { aliasAsKey } from "../diagnose/guesses.js";
import { joinedMappings } from "../diagnose/repeats.js";
import { orLenient } from "../diagnose/trial.js";
import { placeOf, YamlError } from "../errors/error.js";
import { Kind, type NodeId, type Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import type { Source, Span } from "../text/source.js";

/** Each search looks at every anchor, so a text with very many unknown aliases gets them only for the first. */
const MOST_SEARCHES = 50;
const searches = /* @__PURE__ */ new WeakMap<Source, number>();

/** The key `name` at `key` was already used at `first`. */
export function duplicateKey(tape: Tape, key: NodeId, first: NodeId, name: string): YamlError {
  const joined = joinedMappings(tape.source, tape.startOf(key), tape.startOf(first));
  if (joined !== undefined) return errorFor(tape.source, joined, tape.startOf(key));
  const what = tape.isEmpty(key) ? "means the same as an earlier one" : "appears twice in this mapping";
  return new YamlError("duplicate-key", `the key ${quoted(name)} ${what}`, {
    hint:
      name === "<<" && tape.textOf(key) === name
        ? "To merge several mappings, list them: <<: [*a, *b]. To allow it as it is, turn on the lenient option."
        : "Remove one of the two, or join their values.",
    at: tape.spanOf(key),
    related: [placeOf(tape.spanOf(first), "it is first used here")],
  });
}

/** No anchor before `alias` has its name. `anchors` are those that it could have meant, and `earlier` those of other documents. */
export function unknownAlias(
  tape: Tape,
  alias: NodeId,
  anchors: Iterable<string>,
  earlier: ReadonlySet<string>,
): YamlError {
  const name = tape.aliasName(alias);
  const at = tape.spanOf(alias);
  const count = searches.get(tape.source) ?? 0;
  searches.set(tape.source, count + 1);
  let hint: string | undefined;
  if (count < MOST_SEARCHES) {
    const later = [...tape.properties.values()].some(({ anchor }) => anchor === name);
    const known = [...anchors];
    if (name.endsWith(":") && known.includes(name.slice(0, -1))) {
      const found = aliasAsKey((at.end as number) - 1);
      return errorFor(tape.source, { ...found, hint: orLenient(found.hint) });
    }
    if (later) hint = "Move the anchor, which comes later, above it.";
    else if (earlier.has(name))
      hint =
        "An anchor holds only within its own document, and this one is in an earlier document. Define it again here.";
    else hint = didYouMean(name, known);
  }
  // Nobody names an anchor ".json" or "*bold**": that is a glob or Markdown.
  if (hint === undefined && /^[^\p{L}\d_]|\*/u.test(name))
    return errorFor(tape.source, reservedStart(tape.source.text, at.start));
  hint ??= 'Define it earlier with "&", or put the value in quotes if it is text.';
  return new YamlError("unknown-alias", `no anchor named ${quoted(name)} comes before this alias`, { hint, at });
}

/** The key is a collection, which an object cannot hold. */
export function collectionKey(tape: Tape, key: NodeId): YamlError {
  const kind = tape.kindOf(key) === Kind.Sequence ? "list" : "mapping";
  const at = tape.spanOf(key);
  if (tape.source.text.startsWith("{{", at.start - 1)) return errorFor(tape.source, template(at.start - 1));
  const hint = 'Put it in quotes if it is text, or set the maps option to "map".';
  return new YamlError("collection-key", `a ${kind} is used as a key`, { hint, at });
}

/** A value after `<<` cannot be merged. */
export function badMerge(at: Span | undefined, circular = false): YamlError {
  return new YamlError(
    "bad-merge",
    circular ? "a mapping cannot merge one that contains it" : 'only a mapping, or a list of them, can follow "<<"',
    {
      hint: circular ? undefined : 'Write <<: *name, or put "<<" in quotes to make it an ordinary key.',
      at,
    },
  );
}

/** A second document starts at `start` where only one is wanted. */
export function multipleDocuments(source: Source, start: number): YamlError {
  return new YamlError("multiple-documents", "a second document starts here, and only one was expected", {
    hint: "Read them all with loadAll, parseDocuments or decodeAll, or turn on the firstDocument option.",
    at: { source, start },
  });
}

/** The input holds no document, and `requireDocument` is on. */
export function noDocument(source: Source): YamlError {
  return new YamlError("no-document", "the input holds no document", { at: { source, start: 0 } });
}

/** The mapping has more than `most` keys. */
export function tooManyKeys(tape: Tape, mapping: NodeId, most: number): YamlError {
  const details = { hint: "Split it into several mappings.", at: tape.spanOf(mapping) };
  return new YamlError("too-large", `this mapping has more than ${most} keys`, details);
}

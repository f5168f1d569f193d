// The errors of well-formed YAML that has no value.
import { quoted } from "../errors/display.js";
import { placeOf, YamlError } from "../errors/error.js";
import { didYouMean } from "../errors/nearest.js";
import type { Source } from "../errors/source.js";
import { aliasName, Kind, kindOf, type NodeId, spanOf, startOf, type Tape } from "../parse/tape.js";

/** The key `name` at `key` was already used at `first`. */
export function duplicateKey(tape: Tape, key: NodeId, first: NodeId, name: string): YamlError {
  return new YamlError("duplicate-key", `the key ${quoted(name)} appears twice in this mapping`, {
    hint:
      name === "<<"
        ? "To merge several mappings, list them: <<: [*a, *b]."
        : "Remove one of the two, or join their values.",
    at: spanOf(tape, key),
    related: [placeOf(spanOf(tape, first), "it is first used here")],
  });
}

/** No anchor before `alias` has its name. `anchors` are those that it could have meant. */
export function unknownAlias(tape: Tape, alias: NodeId, anchors: Iterable<string>): YamlError {
  const name = aliasName(tape, alias);
  const hint = didYouMean(name, anchors) ?? 'Define it earlier with "&", or put the value in quotes if it is text.';
  return new YamlError("unknown-alias", `no anchor named ${quoted(name)} comes before this alias`, {
    hint,
    at: spanOf(tape, alias),
  });
}

/** The key is a collection, which an object cannot hold. */
export function collectionKey(tape: Tape, key: NodeId): YamlError {
  const kind = kindOf(tape.slots, key) === Kind.Sequence ? "list" : "mapping";
  const template = kind === "mapping" && tape.source.text[startOf(tape.slots, key) - 1] === "{";
  return new YamlError(
    "collection-key",
    template ? "a {{ template }} with no quotes reads as a mapping used as a key" : `a ${kind} is used as a key`,
    {
      hint: template ? "Put the whole value in quotes." : 'Put it in quotes if it is text, or load with maps: "map".',
      at: spanOf(tape, key),
    },
  );
}

/** The value after `<<` at `node` cannot be merged. */
export function badMerge(tape: Tape, node: NodeId, circular = false): YamlError {
  return new YamlError(
    "bad-merge",
    circular ? "a mapping cannot merge one that contains it" : 'only a mapping, or a list of them, can follow "<<"',
    {
      hint: circular ? undefined : 'Write <<: *name, or put "<<" in quotes to make it an ordinary key.',
      at: spanOf(tape, node),
    },
  );
}

/** A second document starts at `start` where only one is wanted. */
export function multipleDocuments(source: Source, start: number): YamlError {
  return new YamlError("multiple-documents", "a second document starts here, and only one was expected", {
    hint: "Use loadAll, parseDocuments or decodeAll to read them all, or set firstDocument.",
    at: { source, start },
  });
}

/** The input holds no document, and `requireDocument` is on. */
export function noDocument(source: Source): YamlError {
  return new YamlError("no-document", "the input holds no document", { at: { source, start: 0 } });
}

// Gives equal values of parsed texts equal ids, directly on the tape, so that comparing needs no tree of nodes.

import { cached } from "../input/cached.js";
import type { LoadSettings } from "../input/load-options.js";
import { keyName } from "../rules/keys.js";
import { hasDistinctKeys, type Member, memberOf, membersOf, ownMember } from "../rules/members.js";
import { schemaFor, spellingAt } from "../rules/version.js";
import { readPlain, readTagged, schemaOf } from "../schema/schemas.js";
import { STANDARD_PREFIX } from "../schema/tag-names.js";
import { Flag, Kind, type NodeRef, ordinalOf, Style, type Tape } from "../tape/tape.js";
import { columnOf } from "../text/gaps.js";
import { Ids, type ValueLevel } from "./value-ids.js";

/** A value of a parsed text, with the options that it is read under. */
export interface TapeValue extends NodeRef {
  readonly settings: LoadSettings;
}

/** The tags that say no more than the value itself does. */
const PLAIN_TAG = /^(?:!|tag:yaml\.org,2002:(?:str|int|float|bool|null|map|seq))$/;

/** A value's text, if that and {@link contextOf} fully determine its meaning. */
function ownText({ tape, node }: NodeRef, ignoresAliases = false): string | undefined {
  // The indent that a block scalar's header states is counted from its parent's.
  const standsAlone = (ignoresAliases || !tape.hasAliases) && tape.handles.size === 0 && !tape.isBlockScalar(node);
  return standsAlone ? tape.textOf(node) : undefined;
}

function contextOf({ tape, node }: NodeRef): string {
  const column = tape.styleOf(node) === Style.Block ? columnOf(tape.source.text, tape.startOf(node)) : -1;
  return `${tape.kindOf(node)} ${column} ${tape.version} ${tape.propertiesOf(node)?.tag}`;
}

/** Whether two values are the same text in the same setting, which saves looking inside. */
export function isSameText(a: TapeValue, b: TapeValue): boolean {
  const text = ownText(a);
  return text !== undefined && a.settings === b.settings && text === ownText(b) && contextOf(a) === contextOf(b);
}

/** Numbers values by what they load as, or by their own text alone: an alias is then its name, and `<<` a key. */
export class TapeIds extends Ids<TapeValue> {
  /** For each node, one more than its number, so that 0 is none. */
  private readonly numbers = new Map<Tape, Int32Array>();
  private readonly bySource = new Map<LoadSettings, Map<string, Map<string, number>>>();

  constructor(private readonly view: "loaded" | "written") {
    super();
  }

  /** The value that this view sees at a place. */
  follow(value: TapeValue): TapeValue {
    const isFollowed = this.view === "loaded" && value.tape.kindOf(value.node) === Kind.Alias;
    return isFollowed ? { ...value.tape.resolve(value.node), settings: value.settings } : value;
  }

  /** Caches ids by source text, so the versions of a large list cost little more than one of them. */
  override numberOf(value: TapeValue): number {
    const text =
      value.tape.isCollection(value.node) && this.recall(value) === undefined
        ? ownText(value, this.view === "written")
        : undefined;
    if (text === undefined) return super.numberOf(value);
    const known = cached(
      cached(this.bySource, value.settings, () => new Map()),
      contextOf(value),
      () => new Map(),
    );
    const number = cached(known, text, () => super.numberOf(value));
    this.note(value, number);
    return number;
  }

  protected recall(value: TapeValue): number | undefined {
    const { tape, node } = this.follow(value);
    const noted = this.numbers.get(tape)?.[ordinalOf(node)] || undefined;
    return noted && (noted > 0 ? noted - 1 : noted);
  }

  protected note(value: TapeValue, number: number): void {
    const { tape, node } = this.follow(value);
    cached(this.numbers, tape, () => new Int32Array(ordinalOf(tape.size)))[ordinalOf(node)] =
      number < 0 ? number : number + 1;
  }

  /** The members of a mapping that has been followed. */
  membersOf({ tape, node, settings }: TapeValue): Member[] {
    return this.view === "loaded"
      ? membersOf(tape, node, settings)
      : tape.keysOf(node).map((key) => ownMember(tape, key));
  }

  /** The tag of a value that has been followed, unless it is only a {@link PLAIN_TAG}. */
  tagOf({ tape, node }: NodeRef): string | undefined {
    const tag = tape.propertiesOf(node)?.tag;
    return tag === undefined || PLAIN_TAG.test(tag) ? undefined : tag;
  }

  levelOf(written: TapeValue): ValueLevel<TapeValue> {
    const value = this.follow(written);
    const { tape, node, settings } = value;
    const [given, tag] = [tape.propertiesOf(node)?.tag, this.tagOf(value)];
    switch (tape.kindOf(node)) {
      case Kind.Alias:
        return { tag: "*", kind: "scalar", value: tape.aliasName(node) };
      case Kind.Sequence:
        return { tag, kind: "sequence", items: tape.childrenOf(node).map((item) => ({ tape, node: item, settings })) };
      case Kind.Mapping: {
        const entries = this.membersOf(value).map((member): [unknown, TapeValue] => [
          member.name ?? { tape: member.tape, node: member.key, settings },
          { tape: member.tape, node: member.value, settings },
        ]);
        return { tag, kind: "mapping", entries };
      }
      default: {
        const spelling = spellingAt(value, settings);
        const schema = schemaOf(schemaFor(tape, settings));
        let read: unknown = spelling.text;
        if (given === undefined && tape.styleOf(node) === Style.Plain) read = readPlain(spelling.text, schema, "auto");
        else if (tag === undefined && given?.startsWith(STANDARD_PREFIX))
          read = readTagged(given.slice(STANDARD_PREFIX.length), spelling.text, schema, "auto");
        // Compare dates by their text, since printing a `Date` drops milliseconds and depends on the time zone.
        return { tag, kind: "scalar", value: read instanceof Date ? `\0${spelling.text}` : read, spelling };
      }
    }
  }

  /** The value under a key of a mapping. */
  memberOf(mapping: TapeValue | undefined, name: string): TapeValue | undefined {
    const value = mapping && this.follow(mapping);
    if (value?.tape.kindOf(value.node) !== Kind.Mapping) return undefined;
    const { tape, node, settings } = value;
    // Most mappings have no `<<`, and a search of their keys is several times as fast as listing their members.
    if (this.view === "written" || hasDistinctKeys(tape, node, settings)) {
      const key = tape
        .keysOf(node)
        .find((own) => (tape.hasFlag(own, Flag.Interned) ? tape.internedName(own) : keyName(tape, own)) === name);
      return key === undefined ? undefined : { tape, node: tape.after(key), settings };
    }
    const member = memberOf(tape, node, name, settings);
    return member && { tape: member.tape, node: member.value, settings };
  }

  /** The text of the scalar under a key of a mapping. */
  textAt(mapping: TapeValue | undefined, name: string): string | undefined {
    const found = this.memberOf(mapping, name);
    const value = found && this.follow(found);
    return value && !value.tape.isCollection(value.node) ? keyName(value.tape, value.node) || undefined : undefined;
  }
}

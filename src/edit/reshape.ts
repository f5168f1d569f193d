import { type Entry, Mapping, Sequence, type YamlNode } from "../nodes/nodes.js";
import { entriesOf, hasBrackets, NO_PARENT } from "../rules/entries.js";
import { Kind, type NodeId } from "../tape/tape.js";
import type { EditPlan } from "./plan.js";
import { replaceNode } from "./replace.js";
import { BlockReshaper } from "./reshape-block.js";
import { FlowReshaper } from "./reshape-flow.js";
import type { Addition, Gap } from "./reshaper.js";

/** What is to happen to one collection, by the indexes of its entries as they are written. */
export interface Changes {
  readonly removed: Set<number>;
  /** What goes before each index; the length of the collection is its end. */
  readonly added: Map<number, Addition[]>;
}

function gapsOf({ removed, added }: Changes, count: number): Gap[] {
  const gaps: Gap[] = [];
  for (let from = 0, to = 0; to <= count; from = ++to) {
    while (removed.has(to)) to++;
    const additions: Addition[] = [];
    for (let index = from; index <= to; index++)
      for (const addition of added.get(index) ?? []) additions.push(addition);
    if (to > from || additions.length > 0) gaps.push({ from, to, added: additions });
  }
  return gaps;
}

/** Plans the removals and additions of one collection. */
export function reshape(plan: EditPlan, collection: NodeId, changes: Changes): void {
  const { tape } = plan;
  const count = entriesOf(plan.tape, collection).length;
  const gaps = gapsOf(changes, count);
  const [first] = gaps;
  const keepsNone = first.from === 0 && first.to === count;
  const rebuilt = (style?: "flow"): YamlNode => {
    const options = { style, tag: tape.propertiesOf(collection)?.tag };
    if (tape.kindOf(collection) === Kind.Mapping) return new Mapping(first.added as Entry[], options);
    return new Sequence(
      first.added.map(({ value }) => value),
      options,
    );
  };

  if (!plan.isFlow(collection)) {
    const block = new BlockReshaper(plan, collection);
    if (keepsNone && first.added.length === 0) {
      replaceNode(plan, collection, rebuilt());
      block.keepLooseComments();
    } else for (const gap of gaps) block.apply(gap);
    return;
  }
  const flow = new FlowReshaper(plan, collection);
  const nests = first.added.some(
    ({ value, isFromBlock }) => isFromBlock || value.kind === "mapping" || value.kind === "sequence",
  );
  const inside = plan.text.slice(tape.startOf(collection), count === 0 ? tape.endOf(collection) : 0);
  // In a block file, `{}` and `[]` are only placeholders, so nested content is written in block style.
  if (count === 0 && nests && !inside.includes("#")) replaceNode(plan, collection, rebuilt());
  else if (!keepsNone) for (const gap of gaps) flow.apply(gap);
  else if (hasBrackets(tape, collection)) flow.refill(first);
  else replaceNode(plan, collection, rebuilt("flow"));
  if (!keepsNone && !hasBrackets(tape, collection)) {
    // A lone pair in a flow sequence needs braces to hold a second entry. They go inside whatever the sequence adds.
    plan.splice(tape.startOf(collection), tape.startOf(collection), "{", NO_PARENT);
    plan.splice(tape.endOf(collection), tape.endOf(collection), "}", collection - 1);
  }
}

// The values of Kubernetes Secrets, which a diff does not show in a log.

import type { TapeIds, TapeValue } from "../../compare/tape-ids.js";
import { cached } from "../../input/cached.js";
import type { Parsed } from "../../load/parsed.js";
import { followed } from "../../nodes/members.js";
import type { YamlNode } from "../../nodes/nodes.js";
import { visit } from "../../nodes/visit.js";
import { Kind, type NodeId, type Tape } from "../../tape/tape.js";

const HIDDEN = "(hidden)";
/** `kubectl apply` keeps a copy of the whole Secret in the annotation. */
const PLACES: readonly (readonly string[])[] = [
  ["data"],
  ["stringData"],
  ["metadata", "annotations", "kubectl.kubernetes.io/last-applied-configuration"],
];

/** The data of the Secrets at any depth of some documents. What an alias brings there is hidden at its anchor too. */
export class SecretData {
  private readonly places = new Map<Tape, Set<NodeId>>();
  private readonly visited = new Set<YamlNode>();

  constructor(
    private readonly ids: TapeIds,
    documents: readonly Parsed[],
  ) {
    for (const { tape, settings } of documents) {
      for (const node of tape?.nodesOfKind(Kind.Mapping) ?? []) {
        const mapping = { tape: tape as Tape, node, settings };
        const kind = ids.textAt(mapping, "kind");
        if (kind === "Secret") this.addSecret(mapping);
        // The API server leaves the kind out of a list's items.
        const items = kind === "SecretList" ? ids.memberOf(mapping, "items") : undefined;
        const level = items && ids.levelOf(items);
        for (const item of level?.kind === "sequence" ? level.items : []) this.addSecret(item);
      }
    }
  }

  private addSecret(secret: TapeValue): void {
    for (const keys of PLACES)
      this.add(keys.reduce<TapeValue | undefined>((at, key) => this.ids.memberOf(at, key), secret));
  }

  private add(value: TapeValue | undefined): void {
    if (value === undefined) return;
    const { tape, node } = this.ids.follow(value);
    const known = cached(this.places, tape, () => new Set<NodeId>());
    if (known.has(node)) return;
    known.add(node);
    const level = this.ids.levelOf(value);
    if (level.kind === "mapping") for (const [, member] of level.entries) this.add(member);
    if (level.kind === "sequence") for (const item of level.items) this.add(item);
  }

  /** Replaces the data in a tree, and drops the comments among it. */
  hideIn(root: YamlNode | null): void {
    visit(root, (node) => {
      if (this.visited.has(node)) return "skip";
      this.visited.add(node);
      if (node.kind === "alias") this.hideIn(followed(node));
      const { origin } = node.hidden;
      if (origin === undefined || !this.places.get(origin.tape)?.has(origin.node)) return undefined;
      visit(node, (inner) => {
        inner.comments = {};
      });
      if (node.kind === "scalar") Object.assign(node, { value: HIDDEN, text: HIDDEN, style: "plain", tag: undefined });
      return undefined;
    });
  }
}

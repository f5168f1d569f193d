// Anchors and their aliases.

import type { YamlDocument } from "../document/document.js";
import { quoted } from "../text/display.js";
import { tokens } from "../tree/tokens.js";
import { type Stretch, touches } from "./places.js";

/** An anchor. Each stretch is that of its name, without `&` or `*`. */
export interface Anchor {
  readonly name: string;
  readonly definition: Stretch;
  readonly uses: Stretch[];
}

/** The anchors of a document, in order. */
export function anchorsOf(doc: YamlDocument): Anchor[] {
  const { text, offset } = doc["~parsed"].source;
  const [all, latest] = [[] as Anchor[], new Map<string, Anchor>()];
  for (const token of text.includes("&") ? tokens(text) : []) {
    if (token.type !== "anchor" && token.type !== "alias") continue;
    const [name, own] = [token.text.slice(1), { start: offset + token.start + 1, end: offset + token.end }];
    if (token.type === "alias") latest.get(name)?.uses.push(own);
    else latest.set(name, all[all.push({ name, definition: own, uses: [] }) - 1]);
  }
  return all;
}

/** The anchor that is defined or used at an offset, and the name that is written there. */
export function anchorAt(doc: YamlDocument, offset: number): { anchor: Anchor; at: Stretch } | undefined {
  for (const anchor of anchorsOf(doc)) {
    const at = [anchor.definition, ...anchor.uses].find(({ start, end }) => touches({ start: start - 1, end }, offset));
    if (at !== undefined) return { anchor, at };
  }
  return undefined;
}

/** Why an anchor cannot be given a name, if it cannot. */
export function renameRefusal(doc: YamlDocument, anchor: Anchor, name: string): string | undefined {
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(name)) return 'Name an anchor with letters, digits, "_", "-" and ".".';
  if (doc.errors.length > 0) return "Mend this document's errors first, since a broken line may hold an alias.";
  const isTaken = name !== anchor.name && anchorsOf(doc).some((other) => other.name === name);
  return isTaken ? `This document already has an anchor ${quoted(name)}.` : undefined;
}

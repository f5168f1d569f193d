// What each edit is meant to do, on a tree made by the `yaml` package. It shares nothing with the real editor.
import * as YAML from "yaml";

const PEER = { merge: true, schema: "core", logLevel: "silent", keepSourceTokens: true };

/** A model node: `{ value }`, `{ items }`, `{ entries }` or `{ target }`, with the offsets of its text. */
function fromPeer(node, anchors) {
  if (node === null) return { value: null };
  if (YAML.isAlias(node)) return { target: anchors.get(node.source), range: node.range };
  const own = { range: node.range, flow: node.flow };
  if (node.anchor) anchors.set(node.anchor, own);
  if (YAML.isScalar(node)) return Object.assign(own, { value: node.value, text: node.source });
  if (YAML.isSeq(node)) return Object.assign(own, { items: node.items.map((item) => fromPeer(item, anchors)) });
  own.entries = node.items.map((pair) => {
    const key = fromPeer(pair.key, anchors);
    const { value, text } = key;
    if (value === undefined || (typeof value === "object" && value !== null))
      throw new Error("The model has only scalar keys.");
    return { name: text ?? "", merges: typeof value === "symbol", key, value: fromPeer(pair.value, anchors) };
  });
  return own;
}

/** The model of a one-document text, or `undefined` if the peer or the model cannot take it. */
export function modelOf(text) {
  // The peer does not take a lone CR for a line break, and counts a byte order mark as indentation.
  const docs = YAML.parseAllDocuments(text.replace(/^\ufeff/, "").replace(/\r(?!\n)/g, "\n"), PEER);
  if (docs.length !== 1 || docs[0].errors.length > 0) return undefined;
  try {
    const model = fromPeer(docs[0].contents, new Map());
    evaluate(model);
    return model;
  } catch {
    return undefined;
  }
}

export const follow = (node) => node.target ?? node;

/** A mapping's entries by name, inherited ones too. */
export function members(mapping) {
  const found = new Map(mapping.entries.filter((entry) => !entry.merges).map((entry) => [entry.name, entry]));
  for (const { value } of mapping.entries.filter((entry) => entry.merges)) {
    for (const source of follow(value).items ?? [value]) {
      for (const [name, entry] of members(follow(source))) if (!found.has(name)) found.set(name, entry);
    }
  }
  return found;
}

/** The plain value of a model node. */
export function evaluate(node) {
  const { items, entries, value } = follow(node);
  if (items) return items.map(evaluate);
  return entries
    ? Object.fromEntries([...members(follow(node))].map(([name, entry]) => [name, evaluate(entry.value)]))
    : value;
}

/** The model of a plain value. */
export function fromValue(value) {
  if (Array.isArray(value)) return { items: value.map(fromValue) };
  if (typeof value !== "object" || value === null) return { value };
  return { entries: Object.entries(value).map(([name, item]) => ({ name, value: fromValue(item) })) };
}

function copy(node) {
  if (node.items) return { items: node.items.map(copy) };
  return node.entries
    ? { entries: node.entries.map((entry) => ({ ...entry, value: copy(entry.value) })) }
    : { ...node };
}

/** Changes a node where it stands, so that its aliases see the change. */
export function become(node, other) {
  for (const key of Object.keys(node)) delete node[key];
  return Object.assign(node, other);
}

/** The node written under a key or index, after giving an inherited key an entry of its own. */
export function ownChild(parent, step) {
  if (parent.items) return parent.items[step];
  const entry = members(parent).get(step);
  if (parent.entries.includes(entry)) return entry.value;
  const value = entry ? copy(follow(entry.value)) : { value: null };
  parent.entries.push({ name: step, value });
  return value;
}

/** The node at a path, with every alias on the way replaced by a copy. */
export function opened(root, path) {
  let node = root;
  for (const step of path) {
    node = ownChild(node, step);
    if (node.target) become(node, copy(node.target));
  }
  return node;
}

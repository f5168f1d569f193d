/** How paths see one kind of tree. `N` is a cursor: a node together with how it was reached. */
export interface Model<N> {
  kind(node: N): "mapping" | "sequence" | "scalar";
  /** The value under a key of a mapping. */
  member(node: N, name: string): N | undefined;
  /** The item of a sequence at an index that is not negative, but may be past the end. */
  item(node: N, index: number): N | undefined;
  /** How many children a mapping or a sequence has. It need not be quick. */
  size(node: N): number;
  /** The values of a mapping or the items of a sequence, in order. */
  children(node: N): N[];
  /** The key or index that led to a child. */
  keyOf(child: N): string | number;
  /** The typed value of a scalar. */
  scalar(node: N): unknown;
  /** The same (`===`) for every cursor on one collection, however it was reached. */
  identity(node: N): unknown;
}

/** What `keyOf` may give for a key that is itself a collection. Such a key equals no other. */
export const UNNAMED = -1;

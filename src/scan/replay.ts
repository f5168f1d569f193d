import type { TagDefinition, TagPlace } from "../schema/define-tag.js";

/**
 * Custom tags that are called only once for a node, though the parser may read it again after the scanner. Both call
 * them in the same order, so each call has a number, and its outcome is kept under that.
 */
export class TagReplay {
  /** The number of the next call. Set it back before reading again. */
  position = 0;
  readonly tags: readonly TagDefinition[];
  private readonly outcomes: { readonly value?: unknown; readonly error?: unknown }[] = [];

  constructor(definitions: readonly TagDefinition[]) {
    this.tags = definitions.map((definition) => ({
      tag: definition.tag,
      kind: definition.kind,
      load: (data: string, place: TagPlace): unknown => this.call(() => definition.load(data, place)),
    }));
  }

  private call(load: () => unknown): unknown {
    const index = this.position++;
    try {
      this.outcomes[index] ??= { value: load() };
    } catch (error) {
      this.outcomes[index] = { error };
    }
    const outcome = this.outcomes[index];
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }
}

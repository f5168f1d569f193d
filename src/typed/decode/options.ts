import type { OverlayOptions } from "../../compare/overlay.js";
import type { LoadOptions } from "../../input/load-options.js";
import type { YamlNode } from "../../nodes/nodes.js";
import type { PathLike } from "../../path/path.js";
import type { DumpOptions } from "../../represent/dump-options.js";
import type { KeyNaming } from "../types/field-table.js";
import type { Decodable } from "../types/type.js";

/** Reads a node, which is never an alias or a null. `next()` gives what would have been read without this decoder. */
export type Decoder = (node: YamlNode, next: () => unknown) => unknown;

/**
 * Gives the data or the node to write for a value, which is never null. `next()` gives what would have been written.
 */
export type Encoder = (value: never, next: () => unknown) => unknown;

/** How text becomes typed values. */
export interface DecodeOptions extends LoadOptions {
  /** Decode only what is here. A path that can have several matches gives a list of them. */
  readonly path?: PathLike;
  /**
   * Whether a key that no field has is a mistake. By default only a misspelt one is. `{ allowPrefixes: ["x-"] }`
   * rejects all but the keys with those prefixes.
   */
  readonly knownFields?: boolean | { readonly allowPrefixes: readonly string[] };
  /** Read a key that has no value as a missing key. */
  readonly emptyAsMissing?: boolean;
  /** Treat every field as if it had `omitEmpty()`, so that a missing key reads as the empty value. */
  readonly omitEmpty?: boolean;
  /** How a field's name becomes its key. Default `"raw"`. */
  readonly keyNaming?: KeyNaming;
  /** Ignore case, `-` and `_` in keys. */
  readonly looseKeys?: boolean;
  /** The decoders of the fields marked with `label(name)`. */
  readonly labels?: Readonly<Record<string, Decoder>>;
  /** Decoders by type. Each applies to its type and those derived from it by modifiers, before any label's decoder. */
  readonly decoders?: ReadonlyMap<Decodable, Decoder>;
}

/** How typed values become text. */
export interface EncodeOptions extends DumpOptions {
  /** Encoders by type. Each applies to its type and those derived from it by modifiers. */
  readonly encoders?: ReadonlyMap<Decodable, Encoder>;
  /** Treat every field as if it had `omitEmpty()`. Give `decode` the same option to read the text back. */
  readonly omitEmpty?: boolean;
  /** How a field's name becomes its key. Default `"raw"`. */
  readonly keyNaming?: KeyNaming;
}

/** How layers are merged and read. */
export interface LayerOptions extends DecodeOptions, OverlayOptions {}

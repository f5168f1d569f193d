import type { LoadSettings } from "../../input/load-options.js";
import type { YamlNode } from "../../nodes/nodes.js";
import type { KeySettings } from "../../rules/keys.js";
import type { NodeId, NodeRef, Properties, Tape } from "../../tape/tape.js";
import type { Span } from "../../text/source.js";
import { NodeTree } from "../../tree/node-tree.js";
import { type FieldTable, type FieldTables, fieldTablesFor, looseKey, type StructField } from "../types/field-table.js";
import type { Shape } from "../types/shape.js";
import { type AnyType, lineageOf } from "../types/type.js";
import { type Fault, MORE_FAULTS } from "./faults.js";
import { MisspeltKeys } from "./misspelt-keys.js";
import type { DecodeOptions, Decoder } from "./options.js";

/** The step at which `Reader.read` starts on a node, when an earlier call has done the steps before it. */
export const enum Stage {
  Start,
  /** After the type's decoders and checks. */
  Properties,
  /** After the node's tag and anchor too. */
  Content,
}

/** What an anchored node decoded to under one shape. Its aliases get the same value. */
export interface AnchoredResult {
  value: unknown;
  /** Whether its content is still being read. */
  isOpen: boolean;
}

/**
 * The state of building one value, within which aliases share their anchor's result. The document has one scope, and
 * each input of a validator has its own, because a validator may change what it is given.
 */
export class Scope {
  anchored: Map<Properties, Map<Shape, AnchoredResult>> | undefined = undefined;
  /** The unfinished values that contain an alias to themselves. */
  cyclic: Set<unknown> | undefined = undefined;
  /**
   * Whether such a value then failed. The values that refer to it are wrong too, so no union may try another member.
   */
  hasBrokenCycle = false;
  /** Whether some node or key could not be read, which leaves a gap in a validator's input. */
  hasGap = false;

  constructor(
    readonly knownFields: boolean,
    readonly isValidatorInput: boolean,
  ) {}
}

/** What the readers of one document share. There is a reader for each tape: its own, references, and synthetic ones. */
export class DecodeContext {
  readonly fieldTables: FieldTables;
  /** The settings for listing members. Structs and records go by a key's name, whatever `maps` says. */
  readonly byName: KeySettings;
  readonly looseKeys: boolean;
  readonly hasDecoders: boolean;
  /** The tape that is still in the parser's reused buffer. It is copied before a node refers to it. */
  borrowed: Tape | undefined = undefined;
  /** How many unions are trying one of several members. */
  trials = 0;
  /** How many faults are held, not counting the first of each list. It is compared with `maxErrors`. */
  heldFaults = 0;
  scope: Scope;
  /** The documents that are laid over one another, lowest first. */
  layers: readonly Tape[] = [];
  /** Finds misspelt keys, unless `knownFields` says what to do with every unknown key. */
  readonly misspeltKeys: MisspeltKeys | undefined;
  /**
   * For each tape that a custom tag made under `variables`, the description that messages show instead of its values.
   */
  redactedLabels: Map<Tape, string> | undefined = undefined;
  /** The tapes of a program's data, where a number has no spelling and so is no string. */
  dataTapes: Set<Tape> | undefined = undefined;
  private syntheticTapes: Map<Tape, (node: NodeId) => Span | undefined> | undefined = undefined;
  private decoders: Map<AnyType, Decoder[]> | undefined = undefined;
  private tree: NodeTree | undefined = undefined;
  private kept: Tape | undefined = undefined;

  constructor(
    readonly settings: LoadSettings,
    readonly options: DecodeOptions,
  ) {
    this.fieldTables = fieldTablesFor(options);
    this.scope = new Scope(Boolean(options.knownFields), false);
    this.misspeltKeys = options.knownFields === undefined ? new MisspeltKeys(this) : undefined;
    this.byName = settings.maps === "object" ? settings : { ...settings, maps: "object" };
    this.looseKeys = options.looseKeys === true;
    this.hasDecoders = options.labels !== undefined || options.decoders !== undefined;
  }

  /** Adds a fault to a list, which the first fault creates. Past `maxErrors`, it only notes that there are more. */
  pushFault(faults: Fault[] | undefined, fault: Fault): Fault[] {
    if (faults === undefined) return [fault];
    if (this.heldFaults++ < this.settings.maxErrors) faults.push(fault);
    else if (faults.at(-1) !== MORE_FAULTS) faults.push(MORE_FAULTS);
    return faults;
  }

  /** A type's decoders in the order to call them: its own, those of the types it derives from, then its label's. */
  decodersOf(type: AnyType): readonly Decoder[] {
    this.decoders ??= new Map();
    const known = this.decoders.get(type);
    if (known !== undefined) return known;
    const { decoders, labels = {} } = this.options;
    const chain = lineageOf(type).flatMap((from) => decoders?.get(from) ?? []);
    const { label } = type.modifiers;
    if (label !== undefined && Object.hasOwn(labels, label)) chain.push(labels[label]);
    this.decoders.set(type, chain);
    return chain;
  }

  /** The field that a key names, exactly or as `looseKeys` allows. */
  fieldFor(table: FieldTable, name: string): StructField | undefined {
    return table.byKey.get(name) ?? (this.looseKeys ? table.byLooseKey.get(looseKey(name)) : undefined);
  }

  /** Whether `knownFields` lets a key pass that no field has. */
  allowsKey(name: string): boolean {
    const { knownFields } = this.options;
    return typeof knownFields === "object" && knownFields.allowPrefixes.some((prefix) => name.startsWith(prefix));
  }

  /** Whether any decoder applies to a type. */
  hasDecoder(type: AnyType): boolean {
    return this.hasDecoders && this.decodersOf(type).length > 0;
  }

  /** A node that the user may keep. It remembers the options, so that decoding it further needs none. */
  nodeAt(tape: Tape, node: NodeId): YamlNode {
    // The tape has filled in any variables, which must not be done twice.
    this.tree ??= new NodeTree({
      ...this.options,
      ...this.settings,
      path: undefined,
      variables: undefined,
    } as LoadSettings);
    if (tape !== this.borrowed) return this.tree.nodeAt(tape, node);
    this.kept ??= tape.detach();
    return this.tree.nodeAt(this.kept, node);
  }

  /** Marks a tape as synthetic, and says where in the user's text to report each of its nodes. */
  place(synthetic: Tape, locate: (node: NodeId) => Span | undefined): void {
    this.syntheticTapes ??= new Map();
    this.syntheticTapes.set(synthetic, locate);
  }

  /** The place to report a node at. */
  locate({ tape, node }: NodeRef): Span | undefined {
    const locate = this.syntheticTapes?.get(tape);
    return locate === undefined ? tape.spanOf(node) : locate(node);
  }

  /** Whether a tape was made here, and not from the user's text. */
  isSynthetic(tape: Tape): boolean {
    return this.syntheticTapes?.has(tape) === true;
  }
}

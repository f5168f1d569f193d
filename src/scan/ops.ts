// What the WebAssembly scanner writes and the builder reads. Both compilers read this file.
//
// A document is a list of operations in source order, each three integers: a head, and two that the kind explains.

/** The kind of an operation, in the low bits of its head. */
export const enum Op {
  /** A scalar that is a slice of the source: its start and end. */
  Text = 0,
  /** The number of entries or items, which follow. */
  Mapping = 1,
  Sequence = 2,
  /** A scalar that the scanner has unfolded or unescaped: its start and end in the decoded text. */
  Decoded = 3,
  Integer = 4,
  /** The eight bytes of a float. */
  Float = 5,
  Null = 6,
  True = 7,
  False = 8,
  /** A scalar with characters that need two bytes, which JavaScript decodes: its start and end. Then its form and indent. */
  Written = 9,
  /** The start and end of an anchor's name, or zeros. Then those of a tag, and the end of the node, which follows. */
  Properties = 10,
  /** The start and end of the name. */
  Alias = 11,
  /** Comes before a value whose key is new or has to be checked: the key's start and end. */
  Key = 12,
}

/** The rest of a head. */
export const enum Head {
  Kind = 15,
  /** The scalar is plain, and the schema has to give it its type. */
  Untyped = 16,
  /** The key may be a repeat, or is special: it may merge, or need more than an assignment. */
  CheckedKey = 32,
  SpecialKey = 128,
  PlainKey = 64,
  /** The head of a mapping's value has, above this many bits, the place of its key among the names. */
  NameShift = 8,
}

/** The style of an {@link Op.Written} scalar, and its chomping. The values are those of the tape. */
export const enum Form {
  Plain = 0,
  Single = 4,
  Double = 8,
  Literal = 12,
  Folded = 16,
  Strip = 1024,
  Keep = 2048,
}

/** Which plain scalars the scanner gives a type itself. */
export const enum Typing {
  /** `null`, `true` and `false`, as the core schema spells them. */
  Words = 1,
  /** Decimal numbers that every schema reads alike. */
  Numbers = 2,
  /** Those that are text in every schema. Under `variables`, any may come to have a type. */
  Texts = 4,
}

/** The sizes that both sides count on. */
export const enum Size {
  /** The integers in an operation. */
  Op = 3,
  /** The most keys that are remembered. */
  Names = 4096,
  /** The most UTF-16 units that are copied in at once. */
  Window = 8192,
}

/** The figures that the scanner leaves for JavaScript, as indexes of integers from the start of memory. */
export const enum Result {
  OpsStart = 1,
  OpsEnd = 2,
  DecodedStart = 3,
  DecodedEnd = 4,
  Collections = 5,
  /** The addresses at which JavaScript writes the text, or a window of it in UTF-16. */
  Text = 6,
  Window = 7,
}

/** What a string holds that bears on how it can be written, as bits. */
export const enum Trait {
  Space = 1,
  Colon = 2,
  Hash = 4,
  Break = 8,
  Tab = 16,
  /** Something that only an escape can write. */
  Unprintable = 32,
  NotAscii = 64,
  /** A comma or a bracket. */
  FlowIndicator = 128,
  /** `?` or `:`, which YAML 1.1 readers stumble on inside brackets. */
  FlowHazard = 256,
  /** Half of a character above U+FFFF, or a stray one. */
  Surrogate = 512,
  Underscore = 1024,
  Apostrophe = 2048,
}

function asciiTraits(): Uint16Array {
  const table = new Uint16Array(0x80).fill(Trait.Unprintable, 0, 0x20).fill(Trait.Unprintable, 0x7f);
  const mark = (chars: string, bits: number): void => {
    for (const char of chars) table[char.charCodeAt(0)] = bits;
  };
  mark("\t", Trait.Tab);
  mark("\n", Trait.Break);
  mark(" ", Trait.Space);
  mark("#", Trait.Hash);
  mark(":", Trait.Colon | Trait.FlowHazard);
  mark("_", Trait.Underscore);
  mark("'", Trait.Apostrophe);
  mark("?", Trait.FlowHazard);
  mark(",[]{}", Trait.FlowIndicator);
  return table;
}

/** The traits of each ASCII character. */
const ASCII_TRAITS: Uint16Array = /* @__PURE__ */ asciiTraits();

/** The traits of any other. YAML 1.1 reads NEL, U+2028 and U+2029 as line breaks, so they need escapes. */
function wideTraits(code: number): number {
  if (code >= 0xa0 && code < 0x2028) return Trait.NotAscii;
  if (code >= 0xd800 && code <= 0xdfff) return Trait.NotAscii | Trait.Surrogate;
  return code <= 0x2029 || code === 0xfeff || code >= 0xfffe ? Trait.NotAscii | Trait.Unprintable : Trait.NotAscii;
}

/** The traits of one UTF-16 code unit. */
export const traitsOf = (code: number): number => (code < 0x80 ? ASCII_TRAITS[code] : wideTraits(code));

/** The traits of a stretch of code units. Four are tested at once, which spares most of the branches. */
export function traitsIn(units: Uint16Array, from: number, to: number): number {
  let traits = 0;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    const a = units[at];
    const b = units[at + 1];
    const c = units[at + 2];
    const d = units[at + 3];
    if ((a | b | c | d) < 0x80) traits |= ASCII_TRAITS[a] | ASCII_TRAITS[b] | ASCII_TRAITS[c] | ASCII_TRAITS[d];
    else traits |= traitsOf(a) | traitsOf(b) | traitsOf(c) | traitsOf(d);
  }
  for (; at < to; at++) traits |= traitsOf(units[at]);
  return traits;
}

/** The traits of a whole string. */
export function traitsOfText(text: string): number {
  let traits = 0;
  for (let at = 0; at < text.length; at++) traits |= traitsOf(text.charCodeAt(at));
  return traits;
}

const enum Code {
  Plus = 0x2b,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  LowerE = 0x65,
}

/** A mantissa of this many digits and the powers below are exact doubles, so scaling rounds once and is correct. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN: readonly number[] = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];

/**
 * Reads an everyday number straight from the source, with no string made: `12`, `-0.5` or `1.5e-07`. These read the
 * same in every schema that has numbers. Anything else gives `NaN`, and is left to the schema.
 */
export function readDecimal(text: string, start: number, end: number): number {
  const negative = text.charCodeAt(start) === Code.Minus;
  const first = negative ? start + 1 : start;
  let mantissa = 0;
  let dot = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - Code.Zero;
    if (digit >= 0 && digit <= 9) mantissa = mantissa * 10 + digit;
    else if (digit === Code.Dot - Code.Zero && dot < 0) dot = at;
    else break;
  }
  const wholeDigits = (dot < 0 ? at : dot) - first;
  if (wholeDigits === 0 || at - first > MOST_DIGITS) return Number.NaN;
  if (wholeDigits > 1 && text.charCodeAt(first) === Code.Zero) return Number.NaN;
  if (dot < 0) return at < end ? Number.NaN : negative ? -mantissa : mantissa;

  const exponent = dot + 1 - at + (at < end ? readExponent(text, at, end) : 0);
  if (!(Math.abs(exponent) < POWERS_OF_TEN.length)) return Number.NaN;
  const size = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
  return negative ? -size : size;
}

/** An exponent with its sign, which YAML 1.1 requires. */
function readExponent(text: string, start: number, end: number): number {
  if (end - start < 3 || text.charCodeAt(start) !== Code.LowerE) return Number.NaN;
  let size = 0;
  for (let at = start + 2; at < end; at++) {
    const digit = text.charCodeAt(at) - Code.Zero;
    if (digit < 0 || digit > 9) return Number.NaN;
    size = size * 10 + digit;
  }
  const sign = text.charCodeAt(start + 1);
  return sign === Code.Minus ? -size : sign === Code.Plus ? size : Number.NaN;
}

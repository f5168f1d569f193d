import { isNode, nameOf } from "../nodes/nodes.js";
import type { DumpSettings } from "./dump-options.js";

const isLetter = (char: string): boolean => (char < "\x80" ? /[a-z]/i : /\p{L}/u).test(char);
const isDigit = (char: string | undefined): boolean => char !== undefined && char >= "0" && char <= "9";

/** The digits from `from` on. */
function digitRun(chars: readonly string[], from: number): string {
  let run = "";
  for (let at = from; isDigit(chars[at]); at++) run += chars[at];
  return run;
}

/** go-yaml's order of strings: by code point, but with runs of digits compared as numbers. */
function compareText(first: string, second: string): number {
  const [a, b] = [[...first], [...second]];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at === a.length || at === b.length) return a.length - b.length;
  const byCodePoint = (a[at].codePointAt(0) as number) - (b[at].codePointAt(0) as number);
  const [aIsLetter, bIsLetter] = [isLetter(a[at]), isLetter(b[at])];
  if (aIsLetter && bIsLetter) return byCodePoint;
  if (aIsLetter || bIsLetter) return aIsLetter === isDigit(a[at - 1]) ? -1 : 1;
  let start = at;
  while (isDigit(a[start - 1])) start--;
  const [aRun, bRun] = [digitRun(a, start), digitRun(b, start)];
  return Number(BigInt(aRun) - BigInt(bRun)) || aRun.length - bRun.length || byCodePoint;
}

function keyValue(key: unknown): unknown {
  const node = isNode(key) && key.kind === "alias" ? key.target : key;
  return isNode(node) && node.kind === "scalar" ? node.value : key;
}

/** A key as text, for a comparator, a path or JSON. */
export const keyText = (key: unknown): string =>
  isNode(key) ? (nameOf(key) ?? "") : typeof key === "object" && key !== null ? "" : String(key);

/** Numbers and booleans, then null, then whatever else, then strings. */
function rankOf(key: unknown): number {
  if (typeof key === "string") return 3;
  return key === null || key === undefined ? 1 : typeof key === "object" ? 2 : 0;
}

function compareKeys(a: unknown, b: unknown): number {
  const rank = rankOf(a);
  if (rank !== rankOf(b)) return rank - rankOf(b);
  if (rank === 3) return compareText(a as string, b as string);
  return rank === 0 ? Number((a as number) > (b as number)) - Number((a as number) < (b as number)) : 0;
}

/** The indexes of `keys` in the order that `sortKeys` asks for. */
export function keyOrder(keys: readonly unknown[], sortKeys: DumpSettings["sortKeys"]): number[] {
  const order = [...keys.keys()];
  if (sortKeys === false) return order;
  if (sortKeys === true) return order.sort((a, b) => compareKeys(keyValue(keys[a]), keyValue(keys[b])));
  return order.sort((a, b) => sortKeys(keyText(keys[a]), keyText(keys[b])));
}

// Small random changes to a text, aimed at the places where YAML's rules are finest.

const INDICATORS = [..."-?:,[]{}#&*!|>'\"%@`\\+"];
const WHITE_SPACE = [" ", " ", "  ", "\t", "\n", "\n", "\n ", "\n\n", "\r", "\r\n"];
const PHRASES = [
  "- ",
  "? ",
  ": ",
  " #",
  "a",
  "1",
  "0",
  "a: ",
  "&a ",
  "*a ",
  "!t ",
  "!e!",
  "!<t>",
  "|\n",
  ">+\n",
  "|1",
  "!!",
  "%41",
  "[]",
  "{}",
  '""',
];
const LINES = [
  "---",
  "--- ",
  "...",
  "%YAML 1.1",
  "%TAG !e! x",
  "# c",
  " # c",
  "",
  " ",
  "   ",
  "\t",
  " \t",
  "]",
  "\uFEFF",
];
const RARE_CHARACTERS = [..."\0\x07\x1B\x7F\x80\x85\xA0\u2028\uFEFF\uFFFD\uFFFE😀", "\uD83D", "\uDE00"];

const fragment = (random) => random.pick(random.pick([INDICATORS, INDICATORS, WHITE_SPACE, PHRASES]));

/** A change that replaces `length` characters, somewhere, by what `make` gives for them. */
const inText = (length, make) => (text, random) => {
  const start = random.int(text.length + 1);
  const end = start + length(random);
  return text.slice(0, start) + make(random, text.slice(start, end)) + text.slice(end);
};

/** A change that replaces one line by the lines that `make` gives for it. */
const inLines = (make) => (text, random) => {
  const lines = text.split("\n");
  const index = random.int(lines.length);
  return lines.toSpliced(index, 1, ...make(lines[index], random, lines)).join("\n");
};

const none = () => 0;
const one = () => 1;
const few = (random) => 2 + random.int(5);

const CHANGES = [
  inText(none, fragment),
  inText(none, fragment),
  inText(one, fragment),
  inText(none, (random) => random.pick(WHITE_SPACE)),
  inText(none, (random) => random.pick(RARE_CHARACTERS)),
  // About as long as an implicit key may be.
  inText(none, (random) => (random.chance(0.1) ? random.pick("k ").repeat(1016 + random.int(10)) : "k")),
  inText(one, () => ""),
  inText(few, () => ""),
  inText(few, (_, old) => old + old),
  inText(few, (_, old) => old.slice(1) + old.slice(0, 1)),
  (text, random) => text.slice(0, random.int(text.length + 1)),
  (text, random) => text.slice(random.int(text.length + 1)),
  inLines(() => []),
  inLines((line) => [` ${line}`]),
  inLines((line) => [line.replace(/^ /, "")]),
  inLines((line, random) => [line.replace(/^( *) /, random.pick(["$1\t", "\t$1", "$1 \t"]))]),
  inLines((line, random) => [line.replace(/^ */, (indent) => indent + fragment(random))]),
  inLines((line, random) => [line + fragment(random)]),
  inLines((line, random) => [random.pick(LINES), line]),
  inLines((line, random, lines) => [random.pick(lines), line]),
];

/** A few fragments of syntax in any order, which reach corners that lie far from every sensible document. */
export const scramble = (random) =>
  Array.from({ length: 1 + random.int(10) }, () => (random.chance(0.1) ? random.pick(LINES) : fragment(random))).join(
    "",
  );

/** The text after one to three small changes. It may or may not still be YAML. */
export function mutate(text, random) {
  let changed = text;
  for (let count = random.pick([1, 1, 1, 2, 2, 3]); count > 0; count--) changed = random.pick(CHANGES)(changed, random);
  return changed;
}

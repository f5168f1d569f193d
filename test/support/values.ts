import fc from "fast-check";

const PIECES = [
  ...[
    " ",
    "  ",
    "\n",
    "\n\n",
    "\t",
    "\r",
    ": ",
    " #",
    "- ",
    "? ",
    "'",
    '"',
    "\\",
    ",",
    "[",
    "}",
    "&",
    "*",
    "!",
    "|",
    ">",
    "%",
  ],
  ...[
    "---",
    "...",
    "~",
    "<<",
    "=",
    "null",
    "yes",
    "No",
    "on",
    "e",
    "E",
    "x",
    "0",
    "1",
    "59",
    "0x",
    "0o",
    "0b",
    "_",
    ".",
    ":",
    "+",
    "-",
  ],
  ...[
    "2001-12-14",
    "T21:59:43",
    ".inf",
    "word",
    "a longer run of words",
    "é",
    "日本",
    "🌵",
    "\x85",
    "\xa0",
    "\u2028",
    "\ufeff",
    "\0",
    "\x7f",
  ],
  ...["__proto__", "constructor"],
];

/** Strings made of the pieces that trip writers up, and some of any characters at all. */
export const trickyString = fc.oneof(
  { weight: 4, arbitrary: fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join("")) },
  {
    weight: 2,
    arbitrary: fc.array(fc.constantFrom(...PIECES), { maxLength: 40, size: "max" }).map((pieces) => pieces.join("")),
  },
  {
    weight: 2,
    arbitrary: fc
      .array(fc.constantFrom("word", " ", " ", "\n", "-", "🌵"), { maxLength: 90, size: "max" })
      .map((pieces) => pieces.join("")),
  },
  { weight: 1, arbitrary: fc.string({ unit: "binary" }) },
);

/** Plain data: what JSON holds, and the numbers that it does not. */
export const plainValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(trickyString, trickyString, fc.double(), fc.integer(), fc.boolean(), fc.constant(null)),
    tie("list"),
    tie("object"),
  ),
  list: fc.array(tie("value"), { maxLength: 4 }),
  object: fc.array(fc.tuple(trickyString, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
})).value;

/** Any mix of the options that change the layout. */
export const dumpOptions = fc.record(
  {
    preset: fc.constantFrom("go-v2", "go-v3", "go-v4"),
    indent: fc.integer({ min: 2, max: 9 }),
    compactSeqIndent: fc.boolean(),
    lineWidth: fc.constantFrom(-1, 0, 5, 19, 40, Infinity),
    quote: fc.constantFrom("single", "double", "legacy"),
    unicode: fc.boolean(),
    canonical: fc.constantFrom(false, false, false, true),
    lineBreak: fc.constantFrom("\n", "\r\n", "\r"),
    explicitStart: fc.boolean(),
    explicitEnd: fc.boolean(),
    flowSimpleCollections: fc.boolean(),
    flow: fc.constantFrom(false, false, false, true),
    sortKeys: fc.boolean(),
    aliases: fc.constantFrom("cycles", "shared", "never"),
  },
  { requiredKeys: [] },
);

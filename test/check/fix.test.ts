import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { dump, loadAll, t } from "yamlwright";
import { check, fix, jsonSchema } from "yamlwright/check";
import { z } from "zod";
import { cases, corpus } from "../support/data.js";
import { runs, SEED } from "../support/fuzz.js";
import { generateYaml } from "../support/generate.js";
import { mutate } from "../support/mutate.js";
import { seeded } from "../support/random.js";
import { linesOf } from "../support/slips.js";
import { SMALL_SLIPS } from "../support/small-slips.js";

function valuesOf(text) {
  try {
    return loadAll(text);
  } catch {
    return undefined;
  }
}

test.each([
  ["# ports\r\nhost: a\r\nport:80 # why\r\n", "# ports\r\nhost: a\r\nport: 80 # why\r\n"],
  ["a:\n\tb: 1\n\tc:\n\t\td: 2\n", "a:\n  b: 1\n  c:\n    d: 2\n"],
  ["- one\n-two\n- three\n", "- one\n- two\n- three\n"],
  ['a: "x\nb: [1, 2\nz: 0\nc:\u00a03\ny: 0\nd\n  e: 1\n', 'a: "x"\nb: [1, 2]\nz: 0\nc: 3\ny: 0\nd:\n  e: 1\n'],
  ["```yaml\na: 1\n```\n", "a: 1\n"],
  ["```yaml\na: 1\nport:80\nb: 2\n```\n", "a: 1\nport: 80\nb: 2\n"],
  ['a: "C:\\Users\\me"\nb: @x\n', 'a: "C:\\\\Users\\\\me"\nb: "@x"\n'],
  ["a: 1\nb: 2\na: 1\n", "a: 1\nb: 2\n"],
  ["version: 1.10\npassword: !Tr0ub4dor\n", 'version: "1.10"\npassword: "!Tr0ub4dor"\n'],
])("%j is safely fixed", (text, expected) => {
  expect(fix(text)).toMatchObject({ text: expected, remaining: [] });
});

test.each([
  ["a:\n  b:\n    c: 1\n   d: 2\n", "a:\n  b:\n    c: 1\n    d: 2\n"],
  ["country: no\n", 'country: "no"\n'],
  ["run: |\n\tall:\n\t\tcc x.c\n", "run: |\n  all:\n  \tcc x.c\n"],
  ["a:\n\tb:\n\t\timage:x\n\t\tports:\n\t\t\t- 80\n", "a:\n  b:\n    image: x\n    ports:\n      - 80\n"],
  [
    "a: 3,\nb:\n  – c\n  – d\nports:\n  -80:80\npassword: #hunter2\n",
    'a: 3\nb:\n  - c\n  - d\nports:\n  - 80:80\npassword: "#hunter2"\n',
  ],
  ['run: "$HOME/x" --flag "a"\n', `run: '"$HOME/x" --flag "a"'\n`],
  ["args:\n  - a\n  --verbose\n", "args:\n  - a\n  - --verbose\n"],
  ["Here is your file:\n```yaml\na: 1\n```\nLet me know.\n", "# Here is your file:\na: 1\n# Let me know.\n"],
  ["unit_conversion: 2.50\n", "unit_conversion: 2.50\n"],
  ["title: Note: this\n", 'title: "Note: this"\n'],
  ["a: {{ b }}\n", 'a: "{{ b }}"\n'],
  ["a: &base 1\nb: *bsae\n", "a: &base 1\nb: *base\n"],
  ["a: 1\na: 2\n", "a: 1\na: 2\n"],
  ["a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n", "a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n"],
])("%j is changed only on a guess, to %j", (text, expected) => {
  expect([fix(text).text, fix(text, { guess: true }).text]).toEqual([text, expected]);
});

test("a guess keeps the types of a resource that passes its schema", () => {
  const options = { guess: true, schemas: [jsonSchema({ required: ["kind"] })] };
  expect(fix("kind: Pod\na: yes\nb: 0644\n", options).text).toBe("kind: Pod\na: true\nb: 420\n");
});

test("a value gets the quotes that its schema wants", () => {
  const properties = { a: { type: "string" }, b: { type: "integer" }, c: { type: "integer" }, d: { const: "apps/v1" } };
  const [text, options] = [
    "a: 80\nb: '80'\nc: '010'\nd: extensions/v1beta1\n",
    { schemas: [jsonSchema({ properties })] },
  ];
  expect(fix(text, options).text).toBe(`a: "80"\nb: 80\nc: '010'\nd: extensions/v1beta1\n`);
  expect(fix(text, { ...options, guess: true }).text).toContain("d: apps/v1");
});

const Level = { enum: ["debug", "info"] };

test.each([
  [
    "a JSON Schema",
    jsonSchema(
      { properties: { maxSize: {}, level: { $ref: "level.json" } }, additionalProperties: false },
      { refs: { "level.json": Level } },
    ),
  ],
  ["a type", t.struct({ maxSize: t.int().optional(), level: t.enum(Level.enum) })],
])("under %s, a misspelt key and value are mended", (_name, schema) => {
  const [text, options] = ["max_size: 1\nlevel: 'inof'\n", { schemas: [schema] }];
  expect(fix(text, options).text).toBe("maxSize: 1\nlevel: 'inof'\n");
  expect(fix(text, { ...options, guess: true })).toMatchObject({ text: "maxSize: 1\nlevel: 'info'\n", remaining: [] });
});

test("a problem is plain data, and a schema's errors stand beside a syntax error", () => {
  const problems = check("name: 1\nport:80\nb: no\n", {
    filename: "f",
    disable: ["ambiguous-boolean"],
    schemas: [z.object({ name: z.array(z.string()), host: z.string() })],
  });
  expect(JSON.parse(JSON.stringify(problems))).toStrictEqual(problems);
  expect(problems).toMatchObject([
    { filename: "f", line: 1, severity: "error", path: "$.name", fixes: [] },
    {
      line: 2,
      column: 5,
      code: "missing-space-after-colon",
      fixes: [{ edits: [{ start: 13, end: 13, text: " " }], safe: true }],
    },
  ]);
});

test.each([
  [() => check("", { schemas: [{ type: "object" }] }), /jsonSchema/],
  [() => check("", { guess: true }), /does not apply/],
  [() => fix("", { disable: ["nope"] }), /codes of warnings/],
  [() => check("", { scheams: [] }), /Unknown option/],
  [() => jsonSchema({ $ref: "other.json" }), /other\.json/],
])("%s throws", (call, message) => expect(call).toThrow(message));

test("the reported mistakes get no wrong safe fix, and most of them the right guess", () => {
  const rows = cases("fixes");
  for (const { yaml, meant } of rows) expect(valuesOf(fix(yaml).text) ?? meant, yaml).toEqual(meant);
  const known = rows.filter(({ meant }) => meant !== null);
  const missed = known.filter(
    ({ yaml, meant }) => !isDeepStrictEqual(valuesOf(fix(yaml, { guess: true }).text), meant),
  );
  expect(missed.map(({ id }) => id)).toEqual([]);
});

test("of one slip in a file, safe fixes are never wrong and mend 40%, and guesses 92%", () => {
  const random = seeded(SEED);
  const word = () => random.pick(["oak", "elm", "ash", "fir", "yew"]) + random.int(30);
  const scalar = () =>
    random.pick([word(), random.int(999), true, `${word()} ${word()}`, `${word()}: ${word()}`, "1.5"]);
  const some = (make) => Array.from({ length: 1 + random.int(4) }, make);
  const mapping = (depth) => Object.fromEntries(some(() => [word(), any(depth - 1)]));
  const any = (depth) =>
    depth > 0 && random.chance(0.6)
      ? random.pick([() => mapping(depth), () => some(scalar), () => some(() => mapping(depth))])()
      : scalar();
  const layout = () => ({
    indent: random.pick([2, 4]),
    compactSeqIndent: random.chance(0.5),
    flowSimpleCollections: random.chance(0.3),
    quote: random.pick(["single", "double"]),
  });
  const files = [...Array.from({ length: 200 }, () => dump(mapping(3), layout())), ...corpus().map(({ text }) => text)]
    .filter((text) => text.length < 6000 && check(text).length === 0)
    .map((text) => ({ rows: linesOf(text), values: loadAll(text) }));
  const counts = { all: 0, safe: 0, guessed: 0 };
  while (counts.all < runs(1200)) {
    const { rows, values } = random.pick(files);
    const row = random.pick(rows);
    const line = random.pick(Object.values(SMALL_SLIPS))(row, random);
    const text = line && rows.map((each) => (each === row ? line : each.line)).join("\n");
    if (!text || valuesOf(text) !== undefined) continue;
    const safe = valuesOf(fix(text).text);
    expect(safe ?? values, `line ${row.index + 1} of\n${text}`).toEqual(values);
    counts.all++;
    counts.safe += Number(safe !== undefined);
    counts.guessed += Number(isDeepStrictEqual(valuesOf(fix(text, { guess: true }).text), values));
  }
  expect(counts.safe / counts.all).toBeGreaterThan(0.4);
  expect(counts.guessed / counts.all).toBeGreaterThan(0.92);
});

test("on any text, each fix has its edits in order and inside the text, and fix ends", () => {
  for (let seed = SEED; seed < SEED + runs(600); seed++) {
    const random = seeded(seed);
    const text = mutate(mutate(generateYaml(random), random), random);
    for (const { edits } of check(text).flatMap(({ fixes }) => fixes)) {
      const offsets = [0, ...edits.flatMap(({ start, end }) => [start, end]), text.length];
      expect(offsets, JSON.stringify(text)).toEqual(offsets.toSorted((a, b) => a - b));
    }
    const { text: mended, remaining } = fix(text, { guess: true });
    expect(remaining.map(({ code }) => code).slice(0, 50)).toEqual(
      check(mended)
        .map(({ code }) => code)
        .slice(0, 50),
    );
  }
});

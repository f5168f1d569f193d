// biome-ignore-all lint/suspicious/noThenProperty: `then` is a keyword of JSON Schema.
import { describe, expect, test } from "vitest";
import { check, jsonSchema } from "yamlwright/check";
import { compilePattern } from "../../src/json-schema/patterns.js";
import { seeded } from "../support/random.js";

const reasons = (schema, text) =>
  check(text, { schemas: [jsonSchema(schema)] })
    .filter(({ severity }) => severity === "error")
    .map(({ reason }) => reason);
const withA = (a) => ({ properties: { a } });
const [STRING, INTEGER] = [{ type: "string" }, { type: "integer" }];
const MODERN = "https://json-schema.org/draft/2020-12/schema";

describe("a tagged value stands for anything", () => {
  test.each([
    [withA(INTEGER), "a: !include x"],
    [withA({ enum: [1], required: ["b"] }), "a: !include {c: 1}"],
    [withA({ not: STRING }), "a: !include x"],
    [{ not: withA(STRING) }, "a: !include x"],
    [{ not: { not: withA(STRING) } }, "a: !include x"],
    [{ oneOf: [withA(STRING), withA(INTEGER)] }, "a: !include x"],
    [{ if: withA(STRING), then: { required: ["b"] }, else: { required: ["c"] } }, "a: !include x"],
    [
      { definitions: { a: withA(STRING) }, allOf: [{ $ref: "#/definitions/a" }], not: { $ref: "#/definitions/a" } },
      "a: !include x",
    ],
    [{ uniqueItems: true }, "[!include x, !include z]"],
    [{ uniqueItems: true }, "[{a: !include x}, {a: !include z}]"],
    [{ contains: INTEGER }, "[!include x]"],
    [{ $schema: MODERN, contains: INTEGER, maxContains: 1 }, "[1, !include x]"],
    [{ const: { a: 1 } }, "a: !include x"],
    [{ enum: [[1, 2]] }, "[1, !include x]"],
    [{ not: { const: { a: 1 } } }, "a: !include x"],
    [
      { $schema: MODERN, if: withA(STRING), then: { properties: { b: {} } }, unevaluatedProperties: false },
      "a: !include x\nb: 1",
    ],
  ])("%j takes %j", (schema, text) => expect(reasons(schema, text)).toEqual([]));

  test.each([
    [{ properties: { a: STRING, b: INTEGER } }, "a: !include x\nb: z"],
    [{ additionalProperties: false }, "a: !include x"],
    [{ if: { ...withA(STRING), required: ["b"] }, else: { required: ["c"] } }, "a: !include x"],
  ])("%j still refuses %j", (schema, text) => expect(reasons(schema, text)).toHaveLength(1));
});

test.each([
  [{ maximum: 2 ** 53 }, "9007199254740992", true],
  [{ maximum: 2 ** 53 }, "9007199254740993", false],
  [{ const: 2 ** 53 }, "9007199254740993", false],
  [{ enum: [9007199254740993n] }, "9007199254740993", true],
  [{ multipleOf: 2 }, "9007199254740993", false],
  [{ multipleOf: 3 }, "9007199254740993", true],
  [{ uniqueItems: true }, "[9007199254740992, 9007199254740993]", true],
  [{ uniqueItems: true }, "[100000000000000000000, 1.0e+20]", false],
  [INTEGER, "123456789012345678901234567890", true],
])("a large integer is exact: %o, %s", (schema, text, isValid) =>
  expect(reasons(withA(schema), `a: ${text}`).length === 0).toBe(isValid),
);

test.each([
  ["http://localhost:8080/a", true],
  ["http://127.0.0.1", true],
  ["https://192.168.1.1/?a=b", true],
  ["http://[::1]:80", true],
  ["redis://cache:6379", true],
  ["localhost:8080", false],
  ["http://a b", false],
  ["/a", false],
])("format url: %s", (url, isValid) =>
  expect(reasons(withA({ format: "url" }), `a: "${url}"`).length === 0).toBe(isValid),
);

test.each([
  { $ref: "#" },
  { allOf: [{ $ref: "#" }] },
  { anyOf: [STRING, { $ref: "#" }] },
  { not: { $ref: "#" } },
  { if: { $ref: "#" }, else: STRING },
  {
    ...withA({ $ref: "#/definitions/b" }),
    definitions: { b: { $ref: "#/definitions/c" }, c: { $ref: "#/definitions/b" } },
  },
])("a loop of references is a bad schema: %j", (schema) =>
  expect(() => reasons(schema, "a: 1")).toThrow(
    new TypeError("This JSON Schema cannot be used: its references go round in a loop."),
  ),
);

describe("a pattern", () => {
  const many = "a".repeat(200);
  test.each([
    ["^(a+-?)*$", `${many}!`, false],
    ["^(a+-?)*$", many, true],
    ["^(a|aa)+$", `${many}!`, false],
    ["^(?:(a*)*b|a*!)$", `${many}!`, true],
    ["^(?=(a+)+$)", `${many}!`, false],
    ["^(?!(a+)+$)", `${many}!`, true],
    ["^(a?){40}a{40}$", "a".repeat(40), true],
    ["a*a*a*a*a*a*a*a*b", many, false],
    [`^${"(?:a|a)".repeat(40)}b`, many, false],
  ])("that backtracks ends: %s", (pattern, text, isValid) =>
    expect(reasons(withA({ pattern }), `a: ${text}`).length === 0).toBe(isValid),
  );

  test("has the answer that RegExp gives", () => {
    const { int, pick, chance } = seeded(1);
    const some = (most, make) => Array.from({ length: int(most + 1) }, make).join("");
    const count = () => pick(["", "", "", "*", "+", "?", "{2}", "{0,2}", "{1,}", "*?"]);
    const atom = () => pick(["a", "b", "-", ".", "[ab]", "[^a]", "\\w", "\\S", "\\x61", "😀", "\\p{L}"]) + count();
    const group = (depth) =>
      chance(0.3)
        ? `${pick(["(?=", "(?!", "(?<=", "(?<!"])}${choice(depth)})`
        : `${pick(["(", "(?:"])}${choice(depth)})${count()}`;
    const part = (depth) =>
      depth > 0 && chance(0.3) ? group(depth - 1) : chance(0.2) ? pick(["^", "$", "\\b"]) : atom();
    const choice = (depth) => some(3, () => part(depth)) + (chance(0.3) ? `|${some(3, () => part(depth))}` : "");
    for (let round = 0; round < 3000; round++) {
      // The repeated choice, which matches nothing here, keeps the pattern from the runtime's matcher.
      const source = `^(?:x|z)*(?:${choice(2)})${pick(["", "$"])}|q${choice(1)}`;
      const [own, theirs] = [compilePattern(source), new RegExp(source, "u")];
      for (let each = 0; each < 5; each++) {
        const text = some(6, () => pick(["a", "a", "b", "-", " ", "q", "😀"]));
        expect(own(text), `${source} on ${text}`).toBe(theirs.test(text));
      }
    }
  });
});

test.each([
  ["1", []],
  ["x", ["must be integer or object"]],
])("a recursive oneOf that is 30 deep ends: %s", (leaf, expected) => {
  const branch = (key) => ({ type: "object", properties: { a: { $ref: "#" } }, required: [key] });
  const text = `${"{b: 1, a: ".repeat(30)}${leaf}${"}".repeat(30)}`;
  expect(reasons({ oneOf: [INTEGER, branch("b"), branch("c"), branch("d")] }, text)).toEqual(expected);
});

test.each([
  [[STRING, { type: "array" }], "1", "must be string or array"],
  [[{ const: "auto" }, INTEGER], "x", 'must be "auto" or integer'],
  [[{ enum: ["p", "q"] }, { type: "boolean" }], "[]", 'must be "p" or "q" or boolean'],
  [[{ ...STRING, pattern: "^v" }, INTEGER], "x", 'must match pattern "^v", or be integer'],
  [[{ anyOf: [STRING, INTEGER] }, { type: "null" }], "[]", "must be string or integer or null"],
  [[{ required: ["run"] }, { required: ["uses"] }], "{}", 'needs the keys of one of its forms: "run" or "uses"'],
  [["p", "q"].map((name) => ({ properties: { kind: { const: name } } })), "{kind: z}", 'must be "p" or "q"'],
])("when no branch fits, the message names each form: %j", (branches, text, message) => {
  for (const keyword of ["anyOf", "oneOf"])
    expect(reasons(withA({ [keyword]: branches }), `a: ${text}`)).toEqual([message]);
});

import { readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import * as api from "yamlwright";
import { thrownBy } from "../support/errors.js";

const { annotate, decode, dump, formatError, highlight, load, parseDocument, t } = api;
/** Shows each coloured stretch as <code>text</>. */
const marked = (text) => text.replaceAll("\x1b[0m", "</>").replace(/\x1b\[([\d;]+)m/g, "<$1>");

describe("formatError", () => {
  const error = thrownBy(() => load("a: 1\na: 'x'\n", { filename: "f.yaml" }));

  test("gives the message, with the values that a log must not show", () =>
    expect(formatError(error)).toBe(error.message.replace("a: ***", "a: 1")));

  test("can leave out the source", () => {
    expect(formatError(error, { source: false }).split("\n")).toEqual([
      'f.yaml:2:1: the key "a" appears twice in this mapping',
      "Remove one of the two, or join their values.",
      "f.yaml:1:1: it is first used here",
    ]);
  });

  test("colours the reason, the gutter and the tokens", () => {
    const lines = marked(formatError(error, { color: true })).split("\n");
    expect(lines[0]).toBe('<91>f.yaml:2:1: the key "a" appears twice in this mapping</>');
    expect(lines[3]).toBe("<2>>  2 | </><36>a</>: <32>'x'</>");
  });

  test.each([
    "a:\n\tb: 1\n",
    `a: [${"日本, ".repeat(90)}"x" "y", ${"1, ".repeat(90)}]`,
    "\ufeffa: \x1b[31m\r\n",
    "a: [",
  ])("colour changes nothing else for %j", (text) => {
    const each = thrownBy(() => load(text));
    expect(stripVTControlCharacters(formatError(each, { color: true }))).toBe(formatError(each));
  });

  test("gives every error of a list", () => {
    const failure = thrownBy(() => decode("a: x\nb: y\n", t.struct({ a: t.int(), b: t.int() })));
    expect(formatError(failure)).toBe(failure.errors.map((each) => formatError(each)).join("\n\n"));
    expect(formatError(parseDocument("a: 1", { recover: true }))).toBe("");
  });

  test("takes a warning, an error with no place, and any other error", () => {
    const [warning] = parseDocument("a: no").warnings;
    expect(formatError(warning)).toBe(warning.message);
    const placeless = thrownBy(() => dump({ a: Symbol() }));
    expect(formatError(placeless)).toBe(placeless.message);
    expect(formatError(new RangeError("no\x07"))).toBe("no\\x07");
  });

  test("takes a list", () => {
    const { warnings } = parseDocument("a: no\nb: 0644\n");
    expect(formatError(warnings)).toBe(`${formatError(warnings[0])}\n\n${formatError(warnings[1])}`);
    expect(formatError([error, new Error("x"), "y", { message: "z" }])).toBe(`${formatError(error)}\n\nx\n\ny\n\nz`);
    expect(formatError([])).toBe("");
  });

  test.each([[{}], [[{}]], [Object.create(null)], [{ errors: [1] }]])("refuses %j", (value) => {
    expect(() => formatError(value)).toThrow(/^formatError takes/);
  });

  test("checks its options", () => expect(() => formatError(error, { colour: true })).toThrow(TypeError));
});

describe("highlight", () => {
  test.each([
    ["a: &x 1 # c\nb: [*x, ~, no]", "<36>a</>: <1;34>&x</> <35>1</> <90># c</>\n<36>b</>: [<1;34>*x</>, ~, <32>no</>]"],
    ["a: |\r\n  x\r\n  y\r\n", "<36>a</>: |\r\n<32>  x</>\r\n<32>  y</>\r\n"],
    ["a: 1\nhalf\nb:\t\x1b[2J", "<36>a</>: <35>1</>\nhalf\n<36>b</>:\t<32>\\x1B[2J</>"],
    ["", ""],
  ])("%j", (text, expected) => expect(marked(highlight(text))).toBe(expected));

  test("numbers lines in one width", () => {
    expect(marked(highlight("a\n\n", { lineNumbers: true }))).toBe("<2> 1 | </><32>a</>\n<2> 2 | </>\n");
    expect(stripVTControlCharacters(highlight("- a\n".repeat(100), { lineNumbers: true }))).toMatch(/^ {2}1 \| - a\n/);
  });
});

describe("annotate", () => {
  const text = "a:\n  b: 1\n---\nc: [x]\n";

  test.each([
    ["a.b", {}, "   1 | a:\n>  2 |   b: 1\n            ^"],
    ["a.b", { message: "too small", filename: "f" }, "f:2:6: too small\n   1 | a:\n>  2 |   b: 1\n            ^"],
    [["c", 0], { message: "odd" }, "4:5: odd\n   3 | ---\n>  4 | c: [x]\n           ^"],
  ])("%j with %j", (path, options, expected) => {
    expect(annotate(text, path, options)).toBe(expected);
    expect(stripVTControlCharacters(annotate(text, path, { ...options, color: true }))).toBe(expected);
  });

  test("takes a document, and points into the whole text", () => {
    const [, doc] = api.parseDocuments("a: 1\n---\na: 2\n", { filename: "f" });
    expect(annotate(doc, "a", { message: "odd" })).toMatch(/^f:3:4: odd\n.*> {2}3 \| a: 2/s);
    expect(annotate(doc, "a", { message: "odd", filename: "g" })).toMatch(/^g:3:4: odd/);
  });

  test("reads past mistakes only when asked", () => {
    const broken = "a: b: c\nd: 1\n";
    expect(thrownBy(() => annotate(broken, "d")).code).toBe("unquoted-colon");
    expect(annotate(broken, "d", { message: "odd", recover: true })).toMatch(/^2:4: odd/);
    expect(annotate(parseDocument(broken, { recover: true }), "d", { message: "odd" })).toMatch(/^2:4: odd/);
  });

  test.each([text, ""])("a missing path is an error in %j", (input) => {
    expect(thrownBy(() => annotate(input, "a.z")).code).toBe("path-not-found");
  });
});

describe("the manual's list of codes", () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  const declared = (path) => [...read(path).matchAll(/[|=] "([a-z-]+)"/g)].map((match) => match[1]).sort();
  const rowsOf = (text) =>
    [...text.matchAll(/^\| `([a-z]+(?:-[a-z]+)*)` +\| `(\w+\(.*?\))` +\|/gm)].map(([, code, call]) => [
      code,
      call.replaceAll("\\|", "|"),
    ]);
  const [errors, warnings] = read("docs/errors.md").split("\n## Warnings\n").map(rowsOf);
  const run = (call) => new Function(...Object.keys(api), `return ${call}`)(...Object.values(api));

  test("is complete", () => {
    // These need files, so the tests of files bring them about.
    const ofFiles = read("docs/errors.md").match(/(?<=^\| `)file-[a-z]+/gm);
    expect([...errors.map(([code]) => code), ...ofFiles].sort()).toEqual(declared("src/errors/codes.ts"));
    expect(warnings.map(([code]) => code).sort()).toEqual(declared("src/report/warning.ts"));
  });

  test.each(errors)("%s is the error of %s", (code, call) => {
    const error = thrownBy(() => run(call));
    expect([error, ...(error.errors ?? [])].map((each) => each.code)).toContain(code);
  });

  test.each(warnings)("%s is the warning of %s", (code, call) => {
    expect(run(call).warnings.map((warning) => warning.code)).toEqual([code]);
  });
});

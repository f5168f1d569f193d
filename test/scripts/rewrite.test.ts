import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { parse } from "@babel/parser";
import { describe, expect, test } from "vitest";
import { rewriteBundle } from "../../scripts/rewrite.js";
import { ROOT } from "../support/cli.js";

const inOneLine = (code) => code.replace(/\s+/g, " ").trim();

/** The value of a script's last statement, as JSON. */
const resultOf = (code) => JSON.stringify(runInNewContext(code));

describe("top-level bindings", () => {
  test.each([
    ["a var", "var a = 1, b = 2;", "const a = 1, b = 2;"],
    ["a pattern", "var { a, b: [c = 1], ...d } = x;", "const { a, b: [c = 1], ...d } = x;"],
    ["a name with $", "function $a() {}", "const $a = function() { };"],
    ["an async generator", "async function* a() {}", "const a = async function* () { };"],
    [
      "functions, which go first and stay in order",
      "x(); function a() {} var b = a(); function c() {}",
      "const a = function() { }; const c = function() { }; x(); const b = a();",
    ],
    [
      "functions before and after the first statement",
      "function a() {}x();function b() {}function c() {}",
      "const a = function() { }; const b = function() { }; const c = function() { }; x();",
    ],
    [
      "a function, below the shebang and the directive",
      '#!/bin/node\n"use strict";\nx();\nfunction a() {}',
      '#!/bin/node "use strict"; const a = function() { }; x();',
    ],
    [
      "a chunk's exports, below its imports",
      'import { x } from "./x.js";\nvar a = x;\nfunction b() {}\nexport { a, b };',
      'import { x } from "./x.js"; const b = function() { }; const a = x; export { a, b };',
    ],
    ["a var whose property is assigned", "var a = {}; a.a = 1; x.a++;", "const a = {}; a.a = 1; x.a++;"],
    ["a var named as a property before it", "x.a({ a: 1 }); var a = x.a;", "x.a({ a: 1 }); const a = x.a;"],
    ["a var that a function above it reads", "x(() => a); var a = () => a;", "x(() => a); const a = () => a;"],
    ["nothing", "", ""],
  ])("become constants: %s", (_name, before, after) => {
    expect(inOneLine(rewriteBundle(before))).toBe(after);
  });

  test.each([
    "var a;",
    "var a = 1; a = 2;",
    "var a = 1; x(() => a++);",
    "var a = 1; [{ b: a = 1 }] = x;",
    "var a = 1; [...a] = x;",
    "var a = 1; for (a of x) x();",
    "var a = 1; var a = 2;",
    "var a = 1; if (x) { var a = 2; }",
    "x(a); var a = 1;",
    "var E = x(E || {});",
    "function a() { } a = x;",
    "x(() => { var a = 1; function b() { } });",
  ])("stay as they are where a constant would differ, or in a function: %s", (code) => {
    expect(inOneLine(rewriteBundle(code))).toBe(code);
  });

  test("an annotation moves with its function", () => {
    const code = rewriteBundle("x();\n// @__NO_SIDE_EFFECTS__\nfunction a() {}\nvar b = () => x();");
    expect(code.slice(code.indexOf("x();"))).toBe("x();\nconst b = () => x();\n");
  });
});

test.each([
  ["var A = class _A { static a = new _A(); }; [A.name, A.a instanceof A]", ["A", true]],
  ["var A; A = class _A { static a = _A.name; }; A.a", "A"],
  ["var Utf8 = class _Utf8 {}; Utf8.name", "Utf8"],
  ["var A = 1, A2 = class _A { static a = _A.name; }; [A, A2.a]", [1, "A"]],
  ["var A = 1, A2 = class _A { static a = [A, typeof _A]; }; A2.a", [1, "function"]],
  ["var A = class _A { static a(A) { return [A, typeof _A]; } }; A.a(1)", [1, "function"]],
  ["var A = class _A { static a = { _A }; }; [Object.keys(A.a), A.name]", [["_A"], "A"]],
  ["var A = class _A { static _A = 1; static #_A = 2; static a = _A._A + _A.#_A; }; [A._A, A.a]", [1, 3]],
  ["var A = class _A { static a = ['_A', `_A ${_A.name}`, /_A/.source]; }; A.a", ["_A", "_A A", "_A"]],
  ["var A = class _A {}, _A = 1; [A.name, _A]", ["A", 1]],
  ["var B = class _A {}; B.name", "_A"],
])("class names: %s gives %j", (code, result) => {
  expect(resultOf(rewriteBundle(code))).toBe(JSON.stringify(result));
});

test.each([
  ["a var in a template", "var a = `\nvar b = 1;\n`; a"],
  ["a function in a template", "var a = `\nfunction b() {\n}\n`; a"],
  ["a brace in column 0 of a template", "var b = 1;\nfunction a() {\n  return `\n}\n`;\n}\na()"],
  ["a var in a continued string", 'var a = "\\\nvar b"; a'],
  ["a function in a comment", "/*\nfunction a() {\n*/\nvar a = {\n}\na"],
  ["a class in a string", 'var _A = "A = class _A"; _A'],
  ["a class in a pattern", "/A = class _A/.source"],
  ["a call above its function", "var a = b();\nfunction b() { return c(); }\nfunction c() { return 1; }\na"],
  ["a function's name", "function a() {}\na.name"],
  ["a parenthesis after a function", "function a() { return 1; }\n(2)"],
  ["wide strings", '["é😀", "\\é", "\\\\é", `é${1}\\é`, "\u2028"]'],
  ["wide names", "var é = { ü: 1 }; function ñ() { return é.ü; } [é, ñ(), ñ.name]"],
  ["wide patterns", '[/^é$/.test("é"), /^[à-ü]$/.test("é"), /(?<é>a)\\k<é>/.exec("aa").groups]'],
  ["a backslash before a wide character", '[/^\\é$/.test("é"), /^\\\\é$/.test("\\\\é"), /^\\\\\\é$/.test("\\\\é")]'],
  ["astral patterns", '[/^😀{2}$/u.test("😀😀"), /^[😀-😎]$/u.test("😃"), /^[😀]$/.test("😀"), /^\\😀$/.test("😀")]'],
  ["wide comments", "/*! © é */ var a = class {\n  /** §7 */\n  b = 1;\n}; // é\nnew a()"],
  ["a division that looks like a pattern", "var é = 4; 8 / é / 2"],
  ["a raw template with an escape", "String.raw`\\u00e9`"],
])("the result stays, in ASCII: %s", (_name, code) => {
  const rewritten = rewriteBundle(code);
  expect(resultOf(rewritten)).toBe(resultOf(code));
  expect(rewritten).toMatch(/^[\0-\x7f]*$/);
});

test("a wide character in a tagged template is refused", () => {
  expect(() => rewriteBundle("String.raw`é`")).toThrow("cannot be written in ASCII: String.raw`é`");
});

describe("in dist/", () => {
  const bundles = readdirSync(join(ROOT, "dist"), { recursive: true }).filter((name) =>
    /^(?:whole|cjs).(?!check).*\.js$/.test(name),
  );

  test.each(bundles)("%s is ASCII, and has only constants at its top level", (name) => {
    const text = readFileSync(join(ROOT, "dist", name), "utf8");
    const { body } = parse(text, { sourceType: "unambiguous" }).program;
    const changing = body.filter(({ type, kind = "const" }) => type === "FunctionDeclaration" || kind !== "const");
    expect(changing.map(({ start }) => text.slice(start, start + 60))).toEqual([]);
    expect(text.match(/[^\0-\x7f]/g)).toBeNull();
  });

  test.each(["whole", "cjs"])("each class of the %s build has the name that it is exported by", async (format) => {
    const entry = await import(join(ROOT, "dist", format, "index.js"));
    const classes = Object.entries(entry).filter(([name]) => /^[A-Z]/.test(name));
    expect(classes.length).toBeGreaterThan(0);
    expect(classes.map(([, value]) => value.name)).toEqual(classes.map(([name]) => name));
  });
});

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import { describe, expect, test } from "vitest";
import { entriesOf, readApi } from "../../scripts/declarations.js";
import { referenceOf } from "../../scripts/reference.js";
import { TOPICS } from "../../scripts/topics.js";
import { folderWith, ROOT } from "../support/cli.js";

describe("docs/api.md", () => {
  const page = readFileSync(join(ROOT, "docs/api.md"), "utf8");
  const sections = new Map(page.split("\n### ").map((section) => [section.split("`")[1], section]));

  test("is current: if this fails, run `npm run docs`", () => {
    expect(page).toBe(referenceOf(readApi(entriesOf(ROOT)), TOPICS));
  });

  // These read src/ itself, so that they do not share a fault with the generator.
  const statementsOf = (file) =>
    parse(readFileSync(join(ROOT, "src", file), "utf8"), { sourceType: "module", plugins: ["typescript"] }).program
      .body;
  const exported = ["index.ts", "node/index.ts", "check/entry.ts"]
    .flatMap(statementsOf)
    .filter(({ type }) => type === "ExportNamedDeclaration")
    .flatMap(({ declaration, specifiers }) =>
      declaration ? [declaration.id] : specifiers.map((each) => each.exported),
    )
    .map(({ name }) => name);

  test("has a section for every export, and for nothing else above the supporting types", () => {
    const headings = page.split("\n## Supporting types\n")[0].match(/(?<=^### `)\w+/gm);
    expect(headings.sort()).toEqual([...new Set(exported)].sort());
  });

  const withMembers = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap(statementsOf)
    .map(({ declaration }) => declaration)
    .filter((node) => /^(?:Class|TSInterface)Declaration$/.test(node?.type) && exported.includes(node.id.name));

  test.each(withMembers.map((node) => [node.id.name, node.body.body]))(
    "lists the public members of %s, and no others",
    (name, members) => {
      const listed = sections.get(name).match(/(?<=^- `(?:static )?(?:readonly )?"?)[\w~]+(?="?[?:<(]| =)/gm);
      const isHidden = (member) =>
        member.accessibility === "private" || member.leadingComments?.some(({ value }) => value.includes("@internal"));
      for (const member of members) {
        const key = member.key?.name ?? member.key?.value;
        if (key === undefined || member.computed) continue;
        const isListed =
          key === "constructor" ? sections.get(name).includes(`- \`new ${name}(`) : listed?.includes(key);
        expect([key, isListed ?? false]).toEqual([key, !isHidden(member)]);
      }
    },
  );

  test("links only to headings and pages that exist", () => {
    const headings = page.match(/(?<=^#+ ).*/gm).map((text) => text.replaceAll("`", "").replaceAll(" ", "-"));
    const anchors = headings.map((heading) => `#${heading.toLowerCase()}`);
    const exists = (link) => anchors.includes(link.replace(/-\d$/, "")) || existsSync(join(ROOT, "docs", link));
    expect(page.match(/(?<=\]\()[^)]+/g).filter((link) => !exists(link))).toEqual([]);
  });
});

/** The reference of a package with these declaration files, and one topic that has `names`. */
function referenceFor(files, names = ["A"]) {
  const folder = folderWith(typeof files === "string" ? { "index.d.ts": files } : files);
  const api = readApi([{ name: "pkg", types: join(folder, "index.d.ts") }]);
  return referenceOf(api, [{ title: "Topic", guide: "guide.md", names }]);
}

test.each([
  [
    "a comment's lines",
    "/**\n * One\n * two.\n * @returns three\n */ export declare function A(): 3;",
    "One two. Returns three.",
  ],
  ["a link", "/** As {@link A}. */ export type A = 1;", "As [`A`](#a)."],
  [
    "overloads",
    "/** A. */ export declare function A(): 1; export declare function A(b: 1): 2;",
    "function A(): 1\nfunction A(b: 1): 2",
  ],
  ["words through a hidden type", 'type B = "b" | "c"; /** A. */ export type A = "a" | B;', 'type A = "a" | "b" | "c"'],
  [
    "a hidden type",
    "/** B. */ interface B { b: 1 } /** A. */ export type A = B[];",
    "### `B`\n\n```typescript\ninterface B\n```\n\nB.\n\n- `b: 1`",
  ],
  [
    "accessors",
    "/** A. */ export declare class A { get a(): 1; set a(a: 1); get b(): 2; }",
    "- `a: 1`\n- `readonly b: 2`\n",
  ],
  ["a field that holds a function", "/** A. */ export interface A { a?: () => 1 }", "- `a?: () => 1`"],
  ["a class that is no value", "/** A. */ declare class A {} export type { A };", "A.\n\nOnly its type is exported."],
  ["no private member", "/** A. */ export declare class A { #private; private a; b: 1; }", "A.\n\n- `b: 1`\n"],
  [
    "a hidden base, and an override with its comment",
    "declare class B { /** Gets. */ a(): 1 | 2; b: 1; } /** A. */ export declare class A extends B { a(): 1; }",
    "class A\n```\n\nA.\n\n- `a(): 1` — Gets.\n- `b: 1`\n",
  ],
  [
    "a member that names a function",
    "/** Makes. */ declare function b(c: 1): 2; /** A. */ export declare const A: { a: typeof b };",
    "- `a(c: 1): 2` — Makes.",
  ],
  ["a signature with no inner comment", "/** A. */ export type A = {\n  /** B. */\n  b: 1;\n};", "type A = { b: 1 }"],
  [
    "an example with a result, as a module",
    '/** A.\n * @example const a = A("; //"); a + 1 // 2\n */ export declare function A(b: string): 1;',
    '```ts\nimport { A } from "pkg";\n\nconst a = A("; //");\na + 1; // => 2\n```',
  ],
  [
    "another example, as it is",
    "/** A.\n * @example A(b);\n */ export declare function A(b: 1): 1;",
    "```typescript\nA(b);\n```",
  ],
])("the generator shows %s", (_name, declarations, text) => {
  expect(referenceFor(declarations)).toContain(text);
});

test("the page does not depend on which file a declaration is in", () => {
  const [a, b] = ["/** A. */ export type A = B[];", "/** B. */ interface B { b: 1 }"];
  const apart = {
    "index.d.ts": 'export type { A } from "./x/y/a.js";',
    "x/y/a.d.ts": `import type { B } from "../b.js"; ${a}`,
    "x/b.d.ts": `${b} export type { B };`,
  };
  expect(referenceFor(apart)).toBe(referenceFor(`${a} ${b}`));
});

test.each([
  ["export type A = 1;", ["A"], "A has no doc comment."],
  ["// A.\nexport declare const A: 1;", ["A"], "A has no doc comment."],
  ["/** A. */ export type A = 1;", [], "A needs a place"],
  ["/** A. */ export type A = 1;", ["A", "A"], "lists A twice"],
  ["/** A. */ export type A = 1;", ["A", "B"], "lists B, which is no export"],
  ["/** As {@link B}. */ export type A = 1;", ["A"], "links to B, which is not public"],
  ['export * from "./b.js";', [], "must export by name"],
  [
    {
      "index.d.ts": 'import type { C } from "./c.js"; type B = 1; /** A. */ export type A = B | C;',
      "c.d.ts": "type B = 2; export type C = B;",
    },
    ["A"],
    "Two public types are named B",
  ],
])("the generator refuses %j with the names %j", (files, names, message) => {
  expect(() => referenceFor(files, names)).toThrow(message);
});

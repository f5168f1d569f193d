// Splits a bundle into a small entry and parts that it reads on first use, synchronously. This is the whole mechanism
// of lazy loading: the source knows nothing of it.
//
// Each top-level binding goes to the part of its folder, as parts.js says. Exports stay in the entry,
// with whatever they need in order to be defined, so they are the real functions and classes. A use of a binding that
// lies in another part is rewritten from `name` to `part$dump().name`.
import { parse } from "@babel/parser";
import { transformSync } from "esbuild";
import MagicString from "magic-string";
import { rewriteBundle } from "./rewrite.js";
import { nodesOf, variablesIn } from "./syntax.js";

const SHORTEST_MOVED = 80;
const COMMON = "common";

/** Whether the code inside a node runs when the node itself does. */
const runsAtOnce = (node) => node.params === undefined && (!/^Class\w*Property$/.test(node.type) || node.static);

/** The bundle's top-level bindings and other statements, each with the file that esbuild's comment above it names. */
function unitsOf({ body }, comments) {
  const files = comments.filter(({ value }) => /^ \S+\.[jt]s$/.test(value));
  return body.flatMap((statement) => {
    const file = files.findLast(({ start }) => start < statement.start)?.value.trim() ?? "";
    if (statement.type === "ExportNamedDeclaration") return [];
    if (statement.type === "ImportDeclaration")
      return statement.specifiers.map(({ local, imported }) => ({
        name: local.name,
        from: statement.source.value,
        imported,
      }));
    if (statement.type !== "VariableDeclaration")
      return [{ name: statement.id?.name, node: statement, statement, file }];
    if (statement.declarations.some(({ id }) => id.type !== "Identifier"))
      throw new Error(`${file} takes a value apart at its top level, and so cannot be split.`);
    return statement.declarations.map((node) => ({ name: node.id.name, node, statement, file, keyword: "var " }));
  });
}

/** Joins the strings that esbuild has continued on the next line. A bundler that indents the code would change them. */
function withWholeStrings(text) {
  const code = new MagicString(text);
  for (const { type, start, end } of nodesOf(parse(text, { sourceType: "module" }).program)) {
    if (type !== "StringLiteral" && type !== "TemplateElement") continue;
    for (const { 0: pair, index } of text.slice(start, end).matchAll(/\\./gs))
      if (pair === "\\\n") code.remove(start + index, start + index + pair.length);
  }
  return code.toString();
}

/** Short lines with short local names, which the runtime scans sooner. Functions, classes and methods keep their names. */
function compact(text) {
  const code = new MagicString(rewriteBundle(text));
  // In `const Name = class Name {}` the second name is a local one, and would be shortened.
  for (const { start, declarations: [{ id, init } = {}] = [] } of parse(code.original, { sourceType: "module" }).program
    .body)
    if (init?.type === "ClassExpression" && init.id?.name === id.name) code.remove(start, init.start);
  const options = { minifyWhitespace: true, minifyIdentifiers: true, lineLimit: 200, charset: "ascii" };
  return withWholeStrings(transformSync(code.toString(), options).code);
}

const requireOf = ({ name, from, imported }) =>
  `var ${name} = require(${JSON.stringify(from)})${imported ? `.${imported.name}` : ""};`;

/**
 * Runs a `require` with the `fs` functions that were there at import. Node reads modules through them, and a test that
 * stubs them for its own files would have its text run as a part.
 */
const UNSTUBBED = `const fs$ = globalThis.process?.getBuiltinModule?.("fs") ?? {};
const readers$ = { readFileSync: fs$.readFileSync, realpathSync: fs$.realpathSync };
function unstubbed$(read) {
  const stubs = Object.keys(readers$).filter((name) => fs$[name] !== readers$[name]).map((name) => [name, fs$[name]]);
  for (const [name] of stubs) Reflect.set(fs$, name, readers$[name]);
  try { return read(); } finally { for (const [name, stub] of stubs) Reflect.set(fs$, name, stub); }
}`;

/**
 * The code that reads a part. A bundler that is given the entry follows the literal `require`, and the bundle then uses
 * that. An ES module that is still in its place has no `require`, and makes one in the form that file tracers know.
 */
function loaderOf(names, shared, moduleName) {
  const read = (file) =>
    moduleName === undefined
      ? `() => require("${file}")`
      : `isInPlace$ ? () => { const require = createRequire(import.meta.url); return require("${file}"); } : () => require("${file}")`;
  return [
    moduleName === undefined
      ? '"use strict";'
      : `import { createRequire } from "node:module";
      const isInPlace$ = typeof require !== "function" || import.meta.url?.includes("/${moduleName}");`,
    UNSTUBBED,
    `const parts$ = { ${names.map((name) => `${name}: void 0`)} };`,
    `function shared$() { return { ${[...shared]} }; }`,
    ...names.map(
      (name) =>
        `function part$${name}() { return parts$.${name} ??= unstubbed$(${read(`./${name}.cjs`)})(shared$()); }`,
    ),
  ].join("\n");
}

/** The units of a bundle, each with its `part`. One that belongs to a part but has to be in the entry `isPulled`. */
function assign(bundle, { roots, stops = [], parts }) {
  const { program, comments } = parse(bundle, { sourceType: "module", attachComment: false });
  const units = unitsOf(program, comments);
  const byName = new Map(units.map((unit) => [unit.name, unit]));
  const own = units.filter(({ node }) => node !== undefined);
  const exported = program.body.flatMap((statement) =>
    statement.type === "ExportNamedDeclaration" ? statement.specifiers : [],
  );

  const hasFile = (file) => (folder) => file.startsWith(`src/${folder}/`);
  for (const unit of own) unit.part = Object.keys(parts).find((part) => parts[part].some(hasFile(unit.file))) ?? COMMON;
  const reached = new Set(roots.map((name) => byName.get(name)));
  for (const unit of reached) {
    unit.part = undefined;
    for (const { name } of variablesIn(unit.node))
      if (byName.get(name)?.part === COMMON && !stops.includes(name)) reached.add(byName.get(name));
  }
  const inEntry = new Set([
    ...exported.map(({ local }) => byName.get(local.name)),
    ...own.filter(({ name, part }) => !name || !part),
  ]);
  for (const unit of inEntry) {
    unit.isPulled = unit.part !== undefined;
    unit.part = undefined;
    for (const { name } of variablesIn(unit.node, runsAtOnce)) if (byName.has(name)) inEntry.add(byName.get(name));
  }
  return { own, byName, exported };
}

/** Moves the longer bodies of the functions and methods that were pulled into the entry back to their own parts. */
function withoutBodies(bundle, layout) {
  const code = new MagicString(bundle);
  const needsItsPlace = ({ type }) => type === "Super" || type === "PrivateName";
  const inEntry = assign(bundle, layout).own.filter(({ part }) => part === undefined);
  // No part can be read until the entry has run, so what it calls meanwhile stays whole.
  const called = new Set(inEntry.flatMap(({ node }) => nodesOf(node, runsAtOnce).map(({ callee }) => callee?.name)));
  for (const unit of inEntry.filter(({ isPulled, name }) => isPulled && !called.has(name))) {
    // A class calls itself by a name of its own, which is not known outside it.
    const innerName = unit.node.init?.id?.name;
    for (const [index, node] of nodesOf(unit.node, runsAtOnce).entries()) {
      const { params, body, kind } = node;
      if (!params || body.end - body.start < SHORTEST_MOVED || kind === "constructor" || node.async || node.generator)
        continue;
      if (node.type === "ArrowFunctionExpression" || nodesOf(node).some(needsItsPlace)) continue;
      for (const { name, start, end } of variablesIn(body)) if (name === innerName) code.update(start, end, unit.name);
      const name = `${unit.name}$${node.key?.name ?? index}`;
      const list = params.length === 0 ? "" : code.slice(params[0].start, params.at(-1).end);
      code.appendLeft(unit.statement.end, `\nfunction ${name}(${list}) ${code.slice(body.start, body.end)}`);
      // A setter must have one parameter.
      if (params.length > 0) code.update(params[0].start, params.at(-1).end, kind === "set" ? "_" : " ");
      code.update(body.start, body.end, `{ return ${name}.apply(this, arguments); }`);
    }
  }
  return code.toString();
}

/**
 * Takes an ES module from esbuild, and a layout from parts.js. Gives the text of each part, and
 * `entry(moduleName?)`, the entry as the ES module whose path ends so, or else as CommonJS.
 */
export function splitBundle(whole, layout) {
  const bundle = withoutBodies(whole, layout);
  const { own, byName, exported } = assign(bundle, layout);
  const code = new MagicString(bundle);
  const names = [...Object.keys(layout.parts), COMMON].filter((name) => own.some(({ part }) => part === name));
  const files = new Map(
    [undefined, ...names].map((name) => [
      name,
      { gives: new Set(), takes: new Set(), takesAtOnce: new Set(), requires: new Set() },
    ]),
  );
  for (const unit of own) {
    const file = files.get(unit.part);
    const shorthands = new Set(nodesOf(unit.node).flatMap((node) => (node.shorthand ? [node.start] : [])));
    for (const { name, start, end } of variablesIn(unit.node)) {
      const used = byName.get(name);
      if (used?.from !== undefined) file.requires.add(used);
      if (used?.node === undefined || used.part === unit.part) continue;
      if (unit.part !== undefined) file.takes.add(used.part === undefined ? name : `part$${used.part}`);
      if (used.part === undefined) continue;
      files.get(used.part).gives.add(name);
      if (used.part === COMMON && layout.needCommon.includes(unit.part)) {
        file.takesAtOnce.add(name);
        continue;
      }
      code.update(start, end, `${shorthands.has(start) ? `${name}: ` : ""}(part$${used.part}().${name})`);
    }
  }

  const textOf = (name) =>
    [
      ...[...files.get(name).requires].map(requireOf),
      ...own
        .filter(({ part }) => part === name)
        .map(({ node, keyword = "" }) => `${keyword}${code.slice(node.start, node.end)};`),
    ].join("\n");
  const partOf = (name) => {
    const { takes, takesAtOnce, gives } = files.get(name);
    // The parentheses make the runtime compile the function at once, rather than scan it twice.
    return [
      '"use strict";',
      "module.exports = (function (entry) {",
      `const { ${[...takes].join(", ")} } = entry;`,
      takesAtOnce.size > 0 ? `const { ${[...takesAtOnce].join(", ")} } = part$${COMMON}();` : "",
      `${compact(textOf(name))}return { ${[...gives].join(", ")} };`,
      "});\n",
    ].join("\n");
  };
  const shared = new Set(names.flatMap((name) => [...files.get(name).takes]));
  const exportsOf = (moduleName) =>
    moduleName === undefined
      ? `module.exports = { ${exported.map(({ local, exported }) => `${exported.name}: ${local.name}`)} };
         Object.defineProperty(module.exports, "__esModule", { value: true });`
      : `export { ${exported.map(({ local, exported }) => `${local.name} as ${exported.name}`)} };`;
  return {
    parts: new Map(names.map((name) => [name, partOf(name)])),
    entry: (moduleName) =>
      [loaderOf(names, shared, moduleName), compact(textOf(undefined)), exportsOf(moduleName)].join("\n"),
  };
}

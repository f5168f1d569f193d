// A program written against a release must keep working, so a change to this snapshot may only add to it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as main from "yamlwright";
import * as node from "yamlwright/node";

const dist = join(import.meta.dirname, "../dist/esm");
const DECLARED = /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|function|const(?: enum)?) (\w+)/;

/** A declaration file's own declarations by name, and the files that its other names come from. */
function readDeclarations(file) {
  const text = readFileSync(file, "utf8")
    .replace(/\/\*\*.*?\*\/\s*/gs, "")
    .replace(/^ *(?:private|#private).*\n/gm, "");
  const own = new Map();
  const imported = new Map();
  for (const statement of text.split(/\n(?=[a-z])/)) {
    const [, names, from] = /^(?:import|export)(?: type)? \{(.*)\} from "(.*)\.js"/s.exec(statement) ?? [];
    for (const name of names?.match(/\w+(?=\s*(?:,|$))/g) ?? [])
      imported.set(name, join(dirname(file), `${from}.d.ts`));
    const name = DECLARED.exec(statement)?.[1];
    if (name)
      own.set(
        name,
        [own.get(name), statement.trim().replace(/^(?:export )?(?:declare )?/, "")].filter(Boolean).join("\n"),
      );
  }
  return { own, imported };
}

/** The declarations of an entry's exports, and of every type that those mention. */
function declarationsOf(entries) {
  const found = new Set();
  const follow = (file, name) => {
    const { own, imported } = readDeclarations(file);
    if (imported.has(name)) return follow(imported.get(name), name);
    if (!own.has(name) || found.has(own.get(name))) return;
    found.add(own.get(name));
    for (const mentioned of new Set(own.get(name).match(/\b[A-Z]\w+/g))) follow(file, mentioned);
  };
  const exported = entries.map((entry) => {
    const file = join(dist, "types", entry);
    const { own, imported } = readDeclarations(file);
    const names = [...own.keys(), ...imported.keys()].sort();
    for (const name of names) follow(file, name);
    return `// ${entry} exports:\n${names.map((name) => `//   ${name}`).join("\n")}`;
  });
  return [...exported, ...[...found].sort()].join("\n\n");
}

test("the public types", async () => {
  const text = declarationsOf(["index.d.ts", "node/index.d.ts"]);
  expect(text).not.toMatch(/[:<|] ?any\b/);
  await expect(`${text}\n`).toMatchFileSnapshot("api/types.txt");
});

test("the names that the entries export", async () => {
  const names = [main, node].map((entry) => Object.keys(entry).sort().join("\n"));
  await expect(`${names.join("\n\n")}\n`).toMatchFileSnapshot("api/names.txt");
});

test("the commands and their flags", async () => {
  const help = (...args) =>
    execFileSync(process.execPath, [join(dist, "yamlwright.js"), ...args, "--help"], { encoding: "utf8" });
  const commands = [
    "json",
    "yaml",
    "get",
    "set",
    "delete",
    "merge",
    "fmt",
    "check",
    "cat",
    "tokens",
    "events",
    "nodes",
  ];
  const lines = commands.map(
    (command) =>
      `${command}: ${help(command)
        .match(/(?<=^ +)(?:-\w, )?--[\w-]+/gm)
        .join("; ")}\n`,
  );
  await expect(lines.join("")).toMatchFileSnapshot("api/commands.txt");
});

// Runs every ```ts block of the README and the manual. `// => value` and `// throws CODE` comments become checks.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { examples } from "./support/examples";

const root = resolve(import.meta.dirname, "..");
// The modules are written inside the project, so that their imports resolve as the tests' own do.
const modules = mkdtempSync(join(root, "test", ".examples-"));
const scratch = mkdtempSync(join(tmpdir(), "yamlwright-docs-"));
afterAll(() => {
  process.chdir(root);
  for (const folder of [modules, scratch]) rmSync(folder, { recursive: true, force: true });
});

/** The index of the first line of the statement that ends on line `last`. */
function statementStart(lines, last) {
  const indent = lines[last].search(/\S/);
  let first = last;
  while (
    first > 0 &&
    (/^\s*[)\]}.`]/.test(lines[first]) ||
      lines[first].search(/\S/) > indent ||
      !/^$|[;{}]$|^\s*\/\//.test(lines[first - 1].replace(/; *\/\/.*/, ";")))
  )
    first--;
  return first;
}

function withChecks(code) {
  const lines = code.replace(/; +(\/\/ (?:=>|throws) )/g, ";\n$1").split("\n");
  const out = [];
  for (let index = 0; index < lines.length; index++) {
    const [, kind, first] = /^\s*\/\/ (=>|throws)(?: |$)(.*)/.exec(lines[index]) ?? [];
    if (kind === undefined) {
      out.push(lines[index]);
      continue;
    }
    let expected = first;
    while (kind === "=>" && /^\s*\/\/(?: |$)/.test(lines[index + 1] ?? ""))
      expected += `\n${lines[++index].replace(/^\s*\/\/ ?/, "")}`;
    const statement = out
      .splice(statementStart(out, out.length - 1))
      .join("\n")
      .replace(/;$/, "");
    const [, name] = /^\s*(?:const|let) (\w+)/.exec(statement) ?? [];
    if (kind === "throws")
      out.push(`await __throws(async () => { ${statement}; }, ${JSON.stringify(expected.split(/[\s:,]/)[0])});`);
    else if (name) out.push(`${statement};`, `__expect(${name}).toEqual(${expected}\n);`);
    else out.push(`__expect(${statement}).toEqual(${expected}\n);`);
  }
  return `import { expect as __expect } from "vitest";
const __throws = (run, code) => run().then(() => __expect.fail("nothing was thrown"), (error) => __expect([error.code, error.name]).toContain(code));
${out.join("\n")}`;
}

test.each(examples)("the example at $page:$line runs", async ({ page, line, code }) => {
  const name = `${page.replace(/\W/g, "-")}-${line}`;
  writeFileSync(join(modules, `${name}.ts`), withChecks(code));
  mkdirSync(join(scratch, name));
  process.chdir(join(scratch, name));
  await expect(import(join(modules, `${name}.ts`))).resolves.toBeDefined();
});

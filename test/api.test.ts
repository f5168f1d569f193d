// A change to the public API must be a deliberate one. `npm run docs` updates the reports, and `vitest -u` the help.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { entriesOf, readApi, textOf } from "../scripts/declarations.js";
import { nodesOf } from "../scripts/syntax.js";
import { ROOT, run } from "./support/cli.js";

test("the types are as api/ reports them", () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["scripts/api-report.js"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(status, stdout + stderr).toBe(0);
});

test("the commands and their flags are as api/help.txt has them", async () => {
  const help = run(["--help"]).stdout;
  const commands = help.match(/(?<=^ {2})[a-z][a-z\d]*\b/gm);
  expect(commands).toContain("merge3");
  const texts = [help, run(["-o", "help"]).stdout, ...commands.map((name) => run([name, "--help"]).stdout)];
  await expect(texts.join("\n")).toMatchFileSnapshot("../api/help.txt");
});

test("no public type is any", () => {
  const loose = [...readApi(entriesOf(ROOT)).declarations.values()].filter(({ nodes }) =>
    nodesOf(nodes).some(({ type }) => type === "TSAnyKeyword"),
  );
  expect(loose.map((declaration) => textOf(declaration, declaration.nodes[0]))).toEqual([]);
});

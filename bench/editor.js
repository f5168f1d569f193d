// The language server against yaml-language-server, each in a new process and over the real protocol.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { median, printTable } from "./measure.js";

const ROUNDS = 7;
const KEYSTROKES = "kilns";
const SERVERS = [
  ["dist/bin/yamlwright.cjs", "lsp"],
  ["node_modules/yaml-language-server/bin/yaml-language-server", "--stdio"],
];
/** Keeps yaml-language-server off the network. */
const SETTINGS = {
  validate: true,
  completion: true,
  schemaStore: { enable: false },
  kubernetesCRDStore: { enable: false },
};

async function session([program, word], folder, text, hasSchema) {
  const child = spawn(process.execPath, [join(import.meta.dirname, "..", program), word], { cwd: folder });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const uri = pathToFileURL(join(folder, "lockfile.yaml")).href;
  connection.onRequest((method, { items } = {}) =>
    method === "workspace/configuration" ? items.map(({ section }) => (section === "yaml" ? SETTINGS : {})) : null,
  );
  const published = new Promise((resolve) => connection.onNotification("textDocument/publishDiagnostics", resolve));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: { workspace: { configuration: true } },
  });
  await connection.sendNotification("initialized", {});
  await new Promise((resolve) => setTimeout(resolve, 300));
  const opened = performance.now();
  connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "yaml", version: 1, text } });
  await published;
  const opening = performance.now() - opened;
  const megabytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) / 1024;
  const line = text.split("\n").length - 1;
  const completions = [];
  for (const [character, letter] of [...(hasSchema ? KEYSTROKES : "")].entries()) {
    const typed = performance.now();
    const contentChanges = [{ range: { start: { line, character }, end: { line, character } }, text: letter }];
    connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version: character + 2 },
      contentChanges,
    });
    const found = await connection.sendRequest("textDocument/completion", {
      textDocument: { uri },
      position: { line, character: character + 1 },
    });
    completions.push(performance.now() - typed);
    if (!(found.items ?? found).some(({ label }) => label === "kilnsite"))
      throw new Error(`${program} did not complete the key.`);
  }
  connection.dispose();
  child.kill();
  return [opening, megabytes, median(completions)];
}

/** Measures the language server. Peak memory is read from Linux's /proc. */
export async function benchEditor(workloads) {
  const lockfile = workloads.find(({ name }) => name.includes("lockfile"));
  if (lockfile === undefined || process.platform !== "linux")
    return console.log("\nSkipped the editor: it needs Linux and the lockfile.");
  const folder = mkdtempSync(join(tmpdir(), "yamlwright-"));
  writeFileSync(join(folder, "s.json"), '{"type": "object", "properties": {"kilnsite": {"type": "string"}}}');
  const rows = [];
  for (const hasSchema of [false, true]) {
    const rounds = [];
    const text = hasSchema ? `# yaml-language-server: $schema=s.json\n${lockfile.texts[0]}` : lockfile.texts[0];
    for (let round = 0; round < ROUNDS; round++)
      rounds.push([
        await session(SERVERS[0], folder, text, hasSchema),
        await session(SERVERS[1], folder, text, hasSchema),
      ]);
    const names = ["opening to diagnostics, ms", "peak memory then, MiB", "a keystroke to completion, ms"].slice(
      0,
      hasSchema ? 3 : 2,
    );
    for (const [column, name] of names.entries()) {
      const sides = [0, 1].map((side) => median(rounds.map((round) => round[side][column])).toFixed(0));
      rows.push([
        `${hasSchema ? "with a schema" : "no schema"}: ${name}`,
        ...sides,
        median(rounds.map(([ours, theirs]) => ours[column] / theirs[column])).toFixed(2),
      ]);
    }
  }
  rmSync(folder, { recursive: true });
  printTable("the language server, on the lockfile", [["", "yamlwright", "yaml-language-server", "ratio"], ...rows]);
}

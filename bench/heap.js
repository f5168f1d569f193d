// What a result keeps in memory, in bytes for each character of input. Each figure is from a process of its own.
import { execFileSync } from "node:child_process";
import { printTable } from "./measure.js";

const LIBRARY = new URL("../dist/whole/index.js", import.meta.url);
const USES = {
  loadAll: "y.loadAll(text)",
  parseDocuments: "y.parseDocuments(text)",
  "every node": "y.parseDocuments(text).map((doc) => (y.visit(doc.root, (node) => void node.comments), doc))",
};
const WORST = {
  "`[1,1,…]`": `[${"1,".repeat(250_000)}]`,
  "`[[[[…]]]]`, repeated": `[${`${"[".repeat(50)}1${"]".repeat(50)},`.repeat(5000)}]`,
  "empty documents": "---\n".repeat(125_000),
};

function keptBy(use, text) {
  const script = `
    import { readFileSync } from "node:fs";
    import * as y from ${JSON.stringify(LIBRARY)};
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const text = readFileSync(0, "utf8");
    y.loadAll(text);
    const before = used();
    globalThis.kept = ${use};
    console.log((used() - before) / text.length);`;
  return Number(execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], { input: text }));
}

export function benchHeap(workloads) {
  const range = (use) => {
    const figures = workloads.map(({ texts }) => keptBy(use, texts[0]));
    return `${Math.min(...figures).toFixed(1)} to ${Math.max(...figures).toFixed(1)}`;
  };
  printTable("memory kept, in bytes for each character", [
    ["input", ...Object.keys(USES)],
    ["the workloads", ...Object.values(USES).map(range)],
    ...Object.entries(WORST).map(([name, text]) => [
      name,
      ...Object.values(USES).map((use) => keptBy(use, text).toFixed(0)),
    ]),
  ]);
}

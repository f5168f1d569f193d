// npm run bench -- [SECTION...] [FILE...]. See docs/benchmark.md.

import { cpus } from "node:os";
import { drawChart } from "./chart.js";
import { benchDecode } from "./decode.js";
import { benchEdit } from "./edit.js";
import { benchEditor } from "./editor.js";
import { benchFirst } from "./first.js";
import { benchMemory, benchSize } from "./footprint.js";
import { benchFormat } from "./format.js";
import { benchHeap } from "./heap.js";
import { benchMerge } from "./merge.js";
import { benchSchemas } from "./schemas.js";
import { benchShare } from "./share.js";
import { benchDump, benchLoad } from "./speed.js";
import { benchStream } from "./stream.js";
import { fileWorkloads, hardWorkloads, smallFiles } from "./workloads.js";

const SECTIONS = {
  first: benchFirst,
  load: (workloads) => benchLoad("load", withHard(workloads)),
  dump: (workloads) => benchDump("dump", withHard(workloads)),
  small() {
    const workloads = smallFiles();
    if (workloads.length === 0) return console.log("\nSkipped the small files: YAML_TEST_DATA has no corpus.");
    benchLoad("load, one small file at a time", workloads);
    benchDump("dump, one small document at a time", workloads);
  },
  share: benchShare,
  edit: benchEdit,
  merge: benchMerge,
  format: benchFormat,
  decode: benchDecode,
  schemas: benchSchemas,
  editor: benchEditor,
  memory: benchMemory,
  heap: benchHeap,
  size: benchSize,
  stream: benchStream,
};

const words = process.argv.slice(2).filter((word) => word !== "--chart");
const given = words.filter((word) => !Object.hasOwn(SECTIONS, word));
const wanted = words.filter((word) => Object.hasOwn(SECTIONS, word));
const workloads = fileWorkloads(given.length > 0 ? given : undefined);
const withHard = (own) => (given.length > 0 ? own : [...own, ...hardWorkloads()]);
if (workloads.length === 0) {
  console.error("Give YAML files to measure, or set YAML_TEST_DATA to a folder that has bench/.");
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const results = {};
for (const name of wanted.length > 0 ? wanted : given.length > 0 ? ["load", "dump"] : Object.keys(SECTIONS)) {
  results[name] = await SECTIONS[name](workloads);
}
if (process.argv.includes("--chart") && results.load && results.dump) {
  drawChart("docs/benchmark.svg", {
    "load, MB of YAML per second": results.load,
    "dump, MB of YAML per second": results.dump,
  });
}

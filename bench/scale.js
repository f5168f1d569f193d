// npm run bench:scale -- [SHAPE...]. Runs each shape at n and 10n in a child process with capped memory and time.
import { spawnSync } from "node:child_process";
import * as yaml from "yamlwright";
import { printTable } from "./measure.js";
import { LINEAR, REFUSED } from "./shapes.js";

const MEMORY_MIB = 1024;
const TIME_MS = 120_000;
/** Ten times the input may take up to this many times as long, to allow for noise and garbage collection. */
const LINEAR_RATIO = 30;
/** A time below this is too short for its ratio to mean anything. */
const NEGLIGIBLE_MS = 150;
const QUICK_MS = 2000;

const Anything = yaml.t.lazy(() =>
  yaml.t.union([yaml.t.string(), yaml.t.array(Anything), yaml.t.record(Anything), yaml.t.unknown()]).nullable(),
);
const BROKEN_END = 'z: "never closed\n';

const STAGES = {
  load: (text) => yaml.loadAll(text),
  documents(text) {
    const docs = yaml.parseDocuments(text);
    yaml.dumpAll(docs);
    docs[0].pathAt(text.length >> 1);
    docs[0].update(docs[0].toJS());
    docs[0].set("$.*", 0, { keepTag: false });
    return docs.flatMap((doc) => doc.warnings);
  },
  tokens: (text) => [...yaml.tokens(text)],
  recovery: (text) => yaml.parseDocuments(text + BROKEN_END, { recover: true }).flatMap((doc) => doc.errors),
  diagnosis: (text) => yaml.loadAll(text + BROKEN_END),
  decode: (text) => yaml.decodeAll(text, Anything),
  dump: (text) => yaml.dumpAll(yaml.loadAll(text)),
};

/** In the child: runs one stage, and prints its time, its peak memory and what it refused. */
async function runStage(name, size, stage) {
  const shape = LINEAR[name] ?? REFUSED[name];
  const text = shape.make?.(size);
  const start = performance.now();
  let refusal;
  try {
    const result = shape.run ? await shape.run(size) : STAGES[stage](text);
    if (stage === "recovery")
      refusal = result.map((error) => error.message).find((message) => message.includes(shape.option));
  } catch (error) {
    if (!(error instanceof yaml.YamlError)) throw error;
    refusal = error.message.slice(0, 2000);
  }
  console.log(JSON.stringify({ ms: performance.now() - start, mib: process.resourceUsage().maxRSS / 1024, refusal }));
}

function measure(name, size, stage) {
  const args = [`--max-old-space-size=${MEMORY_MIB}`, import.meta.filename, "--child", name, size, stage];
  const child = spawnSync(process.execPath, args, { encoding: "utf8", timeout: TIME_MS });
  return child.status === 0
    ? JSON.parse(child.stdout)
    : { crash: child.error?.code ?? child.stderr.match(/^.*Error.*$/m)?.[0] ?? child.signal };
}

/** What is wrong with a stage's results at the two sizes, if anything. */
function faultOf(name, stage, small, large) {
  const shape = LINEAR[name] ?? REFUSED[name];
  if (small.crash || large.crash) return small.crash ?? large.crash;
  if (large.mib > MEMORY_MIB) return `${large.mib.toFixed(0)} MiB`;
  if (name in REFUSED) {
    // No limit applies to tokens, and a syntax error is found before aliases are counted.
    const names =
      stage === "tokens" ||
      (stage === "diagnosis" && large.refusal !== undefined) ||
      [large, ...(shape.fullOnly ? [] : [small])].every(({ refusal }) => refusal?.includes(shape.option));
    return !names ? `no refusal that names ${shape.option}` : large.ms > QUICK_MS ? "slow to refuse" : undefined;
  }
  const mustFail = stage === "diagnosis" || (shape.broken === true && stage !== "tokens" && stage !== "recovery");
  if (mustFail !== (large.refusal !== undefined)) return large.refusal?.split("\n")[0] ?? "not refused";
  // Indentation makes some texts grow with the square of their depth.
  const allowed = shape.squared ? LINEAR_RATIO * 10 : LINEAR_RATIO;
  return large.ms > NEGLIGIBLE_MS && large.ms > allowed * small.ms ? "not linear" : undefined;
}

function runAll(wanted) {
  const faults = [];
  const rows = [["shape", ...Object.keys(STAGES), "peak MiB"]];
  for (const [name, shape] of Object.entries({ ...LINEAR, ...REFUSED })) {
    if (wanted.length > 0 && !wanted.some((word) => name.includes(word))) continue;
    let peak = 0;
    const cells = Object.keys(STAGES).map((stage) => {
      if (shape.run && stage !== "load") return "";
      const [small, large] = [shape.size / 10, shape.size].map((size) => measure(name, size, stage));
      const fault = faultOf(name, stage, small, large);
      if (fault) faults.push(`${name}, ${stage}: ${fault}`);
      peak = Math.max(peak, large.mib ?? 0);
      return `${small.ms?.toFixed(0) ?? "-"} / ${large.ms?.toFixed(0) ?? "-"}`;
    });
    rows.push([name, ...cells, peak.toFixed(0)]);
  }
  printTable("Milliseconds at n / 10n", rows);
  console.log(faults.length === 0 ? "\nEvery shape behaves as it should." : `\n${faults.join("\n")}`);
  process.exitCode = faults.length === 0 ? 0 : 1;
}

const [first, ...rest] = process.argv.slice(2);
if (first === "--child") await runStage(rest[0], Number(rest[1]), rest[2]);
else runAll(process.argv.slice(2));

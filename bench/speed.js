// Load and dump, in MB of YAML per second.
import { geometricMean, printTable, race } from "./measure.js";
import { DUMPERS, flatten, LOADERS, OURS } from "./rivals.js";

const chosen = process.env.BENCH_RIVALS?.split(",");
const runners = (rivals, runner) =>
  Object.fromEntries(
    Object.entries(rivals)
      .filter(([name]) => name === OURS || (chosen?.includes(name) ?? true))
      .map(([name, call]) => [name, runner(call, name)]),
  );

/** The same data as JSON, one text for each document. */
const asJson = (texts) =>
  texts
    .flatMap(LOADERS[OURS])
    .map((value) => JSON.stringify(value, (_, item) => (typeof item === "bigint" ? Number(item) : item)));

function report(title, workloads, runsOf) {
  const times = race(Object.fromEntries(workloads.map(({ name, texts }) => [name, runsOf(texts)])));
  const names = Object.keys(times[workloads[0].name]);
  const speeds = workloads.map(({ name, texts }) => {
    const megabytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;
    return names.map((rival) => (megabytes / times[name][rival]) * 1000);
  });
  const means = names.map((_, column) => geometricMean(speeds.map((row) => row[column])));
  const cells = (row) => [...row.map((speed) => speed.toFixed(speed < 10 ? 1 : 0)), (row[0] / row[1]).toFixed(2)];
  printTable(`${title}, MB/s`, [
    ["workload", ...names, `lead on ${names[1]}`],
    ...workloads.map(({ name }, index) => [name, ...cells(speeds[index])]),
    ["geometric mean", ...cells(means)],
    ["our lead", ...means.map((mean) => (means[0] / mean).toFixed(2)), ""],
  ]);
  return Object.fromEntries(names.map((name, column) => [name, means[column]]));
}

/** Each workload is `{ name, texts }`; its texts are loaded one by one. Gives each rival's geometric mean. */
export function benchLoad(title, workloads) {
  return report(title, workloads, (texts) =>
    runners({ ...LOADERS, JSON: (text) => JSON.parse(text) }, (load, name) => {
      const inputs = name === "JSON" ? asJson(texts) : texts;
      return () => inputs.map(load);
    }),
  );
}

/** Dumps each document of the workloads. The values come from `JSON.parse`, so that no loader's habits help it. */
export function benchDump(title, workloads) {
  return report(title, workloads, (texts) => {
    const values = asJson(texts).map((text) => JSON.parse(text));
    return runners(DUMPERS, (dump) => () => values.map((value) => flatten(dump(value))));
  });
}

// The benchmark's method: rivals take turns in one process, everything is warmed up first, and each figure is a median.

const WARM_UP_MS = 150;
const TURN_MS = 25;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);

/** The mean time of one call, over as many calls as fill `budget` milliseconds. */
function turn(run, budget) {
  const start = performance.now();
  let calls = 0;
  let elapsed;
  do {
    run();
    calls++;
    elapsed = performance.now() - start;
  } while (elapsed < budget);
  return elapsed / calls;
}

/** Given `{ workload: { rival: run } }`, gives the same shape with each run's median time in milliseconds. */
export function race(workloads) {
  const entries = Object.entries(workloads).map(([workload, rivals]) => ({
    workload,
    rivals: Object.entries(rivals).map(([name, run]) => ({ name, run, times: [] })),
  }));
  for (const { rivals } of entries) for (const { run } of rivals) turn(run, WARM_UP_MS);
  for (let round = 0; round < ROUNDS; round++) {
    for (const { rivals } of entries) {
      // The order flips each round, so that no rival always inherits the same one's garbage.
      for (const { run, times } of round % 2 === 0 ? rivals : rivals.toReversed()) times.push(turn(run, TURN_MS));
    }
  }
  return Object.fromEntries(
    entries.map(({ workload, rivals }) => [
      workload,
      Object.fromEntries(rivals.map(({ name, times }) => [name, median(times)])),
    ]),
  );
}

/** Prints rows of cells as a Markdown table. */
export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => String(row[column]).length)));
  const line = (row) =>
    `| ${row.map((cell, column) => String(cell)[column === 0 ? "padEnd" : "padStart"](widths[column])).join(" | ")} |`;
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column === 0 ? "-" : ":"));
  console.log(`\n${title}\n\n${[rows[0], rule, ...rows.slice(1)].map(line).join("\n")}`);
}

// A thread that runs the built commands one after another, since starting Node takes longer than most of them do.
// It has its own `process` and `fs`, in which the standard streams are stood in for.
import fs from "node:fs";
import { createRequire } from "node:module";
import { Readable } from "node:stream";
import { workerData } from "node:worker_threads";

const PIPE_SIZE = 64 * 1024;
const { program, port, ended } = workerData;
const written = new Map();

const { fstatSync, writeSync } = fs;
fs.fstatSync = (descriptor, ...rest) =>
  written.has(descriptor) ? { isFile: () => true } : fstatSync(descriptor, ...rest);
fs.writeSync = (descriptor, bytes, ...rest) => {
  if (!written.has(descriptor)) return writeSync(descriptor, bytes, ...rest);
  written.get(descriptor).push(Buffer.from(bytes));
  return bytes.length;
};

function* piped(input) {
  for (let start = 0; start < input.length; start += PIPE_SIZE)
    yield Buffer.from(input.subarray(start, start + PIPE_SIZE));
}

async function outcomeOf({ args, input, env }) {
  written.set(1, []).set(2, []);
  Object.defineProperty(process, "stdin", { value: Readable.from(piped(input)), configurable: true });
  process.env = env;
  process.exitCode = undefined;
  await createRequire(import.meta.url)(program).main(args);
  return {
    status: process.exitCode ?? 0,
    stdout: Buffer.concat(written.get(1)),
    stderr: Buffer.concat(written.get(2)),
  };
}

function answer(message) {
  port.postMessage(message);
  Atomics.store(ended, 0, 1);
  Atomics.notify(ended, 0);
}

process.on("uncaughtException", (crash) => answer({ crash }));
port.on("message", async (call) => answer(await outcomeOf(call)));

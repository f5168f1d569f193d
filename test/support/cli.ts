// Real files and real processes, for the tests of streams, files and the commands.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";

/** The project's folder. */
export const ROOT = resolve(import.meta.dirname, "../..");

/** The path of a built entry or command, as Node finds it. */
export const built = (name) =>
  join(ROOT, name === "index" || name === "node" ? `dist/lazy/${name}.mjs` : `dist/bin/${name}.cjs`);

/** The bytes of a text in any of YAML's encodings. */
export function encoded(text, encoding) {
  if (encoding === "utf-8") return Buffer.from(text);
  const little = encoding.endsWith("le");
  if (encoding.startsWith("utf-16"))
    return little ? Buffer.from(text, "utf16le") : Buffer.from(text, "utf16le").swap16();
  const bytes = Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);
  return little ? bytes : bytes.swap32();
}

/** A new folder that holds these files, and is removed after the test. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "yamlwright-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The environment of a child, without the colour settings of whoever runs the tests. */
export const environment = (own) => ({ ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, ...own });

/** Runs a command to its end, as a process of its own. */
export function runProcess(args, { input = "", cwd, env, command = "yamlwright", encoding = "utf8" } = {}) {
  const options = { input: Buffer.from(input), cwd, env: environment(env), encoding, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [built(command), ...args], options);
  return { status, stdout, stderr: String(stderr) };
}

const LONGEST_RUN_MS = 120_000;
let thread: ReturnType<typeof startThread> | undefined;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const ended = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("command-thread.js", import.meta.url), {
    workerData: { program: built("main"), port: port2, ended },
    transferList: [port2],
    execArgv: [],
    // A thread has four times the stack of a process by default, which would hide an overflow.
    resourceLimits: { stackSizeMb: 1.2 },
  });
  worker.unref();
  return { worker, port: port1, ended };
}

/** Runs a command to its end. `yamlwright` runs in a thread that is reused, and `ycat` as a process. */
export function run(args, options = {}) {
  const { input = "", cwd = ROOT, env, command, encoding = "utf8" } = options;
  if (command !== undefined) return runProcess(args, options);
  thread ??= startThread();
  const { worker, port, ended } = thread;
  const home = process.cwd();
  process.chdir(cwd);
  Atomics.store(ended, 0, 0);
  port.postMessage({ args: args.map(String), input: Buffer.from(input), env: environment(env) });
  Atomics.wait(ended, 0, 0, LONGEST_RUN_MS);
  process.chdir(home);
  const { status, stdout, stderr, crash } = receiveMessageOnPort(port)?.message ?? {};
  if (status === undefined) {
    worker.terminate();
    thread = undefined;
    throw crash ?? new Error(`yamlwright ${args.join(" ")} did not end.`);
  }
  const output = Buffer.from(stdout);
  return {
    status,
    stdout: encoding === "buffer" ? output : output.toString(encoding),
    stderr: String(Buffer.from(stderr)),
  };
}

/** Starts `yamlwright`, for a test that talks to it while it runs. */
export const start = (args, cwd) =>
  spawn(process.execPath, [built("yamlwright"), ...args], { cwd, env: environment() });

/** Whether util-linux's `script` is there to give a command a terminal. */
export const hasTerminal = /util-linux/.test(spawnSync("script", ["--version"]).stdout);

/** What `yamlwright` shows on a terminal. */
export function runOnTerminal(args, { cwd, env }) {
  const line = [process.execPath, built("yamlwright"), ...args].map((word) => `'${word}'`).join(" ");
  const options = { cwd, env: environment({ TERM: "xterm", ...env }), encoding: "utf8" };
  return spawnSync("script", ["-qec", line, "/dev/null"], options).stdout.replaceAll("\r\n", "\n");
}

/** The arguments that make Node run a module in which `y` is the built package and `files` its node entry. */
export const scriptArguments = (script) => [
  "--input-type=module",
  "-e",
  `import fs from "node:fs";
  import * as y from ${JSON.stringify(pathToFileURL(built("index")))};
  import * as files from ${JSON.stringify(pathToFileURL(built("node")))};
  ${script}`,
];

/** Runs such a module to its end. */
export function runScript(script, { flags = [], ...options } = {}) {
  const all = { cwd: ROOT, encoding: "utf8", env: environment(), ...options };
  return spawnSync(process.execPath, [...flags, ...scriptArguments(script)], all);
}

/** The exit status and output of a child that has been started. */
export async function outcomeOf(child) {
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

// The right file is written, and no edit is lost, whatever else is going on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { load } from "yamlwright";
import * as files from "yamlwright/node";
import { built, folderWith, outcomeOf, ROOT, run, runScript, scriptArguments, start } from "../support/cli.js";

const twins = { ...files };
const read = (...parts) => fs.readFileSync(join(...parts), "utf8");
const fileWith = (content) => join(folderWith({ "a.yaml": content }), "a.yaml");
const beside = (file) => fs.readdirSync(join(file, ".."));
const startScript = (script, cwd) => spawn(process.execPath, scriptArguments(script), { cwd });
const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall });

/** `link/..` is `real`, though by its text it is the folder itself. */
function linked() {
  const folder = folderWith({ "c.yaml": "outer: 1\n", "real/c.yaml": "inner: 1\n", "real/sub/keep": "" });
  fs.symlinkSync("real/sub", join(folder, "link"));
  return folder;
}

afterEach(() => vi.restoreAllMocks());

describe.each(["", "Sync"])("the file functions%s", (suffix) => {
  const dumpFile = async (...args) => twins[`dumpFile${suffix}`](...args);
  const editFile = async (...args) => twins[`editFile${suffix}`](...args);
  /** Makes the first calls of a function of `fs` fail. */
  function failing(name, error, times) {
    const spy = vi.spyOn(fs, name + suffix);
    for (let count = 0; count < times; count++) {
      spy.mockImplementationOnce((...args) => {
        if (suffix) throw error;
        args.at(-1)(error);
      });
    }
  }

  test("follow a link before '..'", async () => {
    const folder = linked();
    await editFile(`${folder}/link/../c.yaml`, (doc) => doc.set("x", 1));
    await dumpFile(`${folder}/link/../new.yaml`, 1);
    fs.symlinkSync("link/../later.yaml", join(folder, "dangling"));
    await dumpFile(join(folder, "dangling"), 2);
    const names = ["c.yaml", "real/c.yaml", "real/new.yaml", "real/later.yaml"];
    expect(names.map((name) => read(folder, name))).toEqual(["outer: 1\n", "inner: 1\nx: 1\n", "1\n", "2\n"]);
    const [{ text }] = await twins[`readReferences${suffix}`]({ dirs: [`${folder}/link/..`] });
    expect(text).toBe("inner: 1\nx: 1\n");
  });

  test("keep to the file of the call when the working folder or a link changes", () => {
    const cwd = linked();
    const script = `
      const home = process.cwd();
      await files.editFile${suffix}("c.yaml", (doc) => (process.chdir("real"), doc.set("x", 1)));
      process.chdir(home);
      fs.symlinkSync("c.yaml", "l");
      await files.editFile${suffix}("l", (doc) => (fs.rmSync("l"), fs.symlinkSync("real/c.yaml", "l"), doc.set("y", 1)));
      const pending = [files.loadFile${suffix}("c.yaml"), files.dumpFile${suffix}("d.yaml", 1)];
      process.chdir("real");
      console.log(JSON.stringify(await Promise.all(pending)));`;
    expect(runScript(script, { cwd }).stdout).toBe('[{"outer":1,"x":1,"y":1},true]\n');
    expect([read(cwd, "real/c.yaml"), read(cwd, "d.yaml")]).toEqual(["inner: 1\n", "1\n"]);
  });

  test.each([
    ["l", "nope/../l", "ENOENT"],
    ["l", "l", "ELOOP"],
    ["l", "new/", "ENOENT"],
    ["new/", "unused", "ENOENT"],
    ["new/.", "unused", "ENOENT"],
    ["a.yaml/", "unused", "ENOTDIR"],
    [".", "unused", "EISDIR"],
  ])("refuse %j where l links to %j", async (path, target, code) => {
    const folder = folderWith({ "a.yaml": "" });
    fs.symlinkSync(target, join(folder, "l"));
    await expect(dumpFile(`${folder}/${path}`, 1)).rejects.toMatchObject({ code });
    expect(fs.readdirSync(folder)).toEqual(["a.yaml", "l"]);
  });

  test("name a missing file as the caller did", async () => {
    const expected = { code: "ENOENT", path: "gone.yaml", message: expect.stringContaining("'gone.yaml'") };
    await expect((async () => twins[`loadFile${suffix}`]("gone.yaml"))()).rejects.toMatchObject(expected);
    await expect(editFile("gone.yaml", () => {})).rejects.toMatchObject(expected);
  });

  test.each(["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"])("write %s between the other output", (path) => {
    const script = `console.log("before"); await files.dumpFile${suffix}("${path}", { a: 1 }); console.log("after");`;
    const log = join(folderWith(), "log");
    const descriptor = fs.openSync(log, "w");
    runScript(script, { stdio: ["ignore", descriptor, "inherit"] });
    fs.closeSync(descriptor);
    expect([read(log), runScript(script).stdout]).toEqual(Array(2).fill("before\na: 1\nafter\n"));
  });

  test.each([
    ["rewritten at the same size", (file) => fs.writeFileSync(file, "a: 9\n"), ["a: 9\n"]],
    ["made longer", (file) => fs.appendFileSync(file, "b: 2\n"), ["a: 1\nb: 2\n"]],
    ["deleted", (file) => fs.rmSync(file), []],
  ])("refuse to write over a file that was %s meanwhile", async (_name, change, left) => {
    const file = fileWith("a: 1\n");
    const edit = (doc) => [change(file), doc.set("a", 2)];
    await expect(editFile(file, edit)).rejects.toMatchObject({ code: "file-changed" });
    expect(beside(file).map((name) => read(file, "..", name))).toEqual(left);
  });

  test("take a new time or mode for no change, and keep the mode", async () => {
    const file = fileWith("a: 1\n");
    await editFile(file, (doc) => [fs.utimesSync(file, 1, 1), fs.chmodSync(file, 0o640), doc.set("a", 2)]);
    expect([read(file), fs.statSync(file).mode & 0o777]).toEqual(["a: 2\n", 0o640]);
  });

  test.each([
    ["win32", "EPERM", 2, true],
    ["win32", "EACCES", 1, true],
    ["win32", "EBUSY", 3, true],
    ["win32", "EBUSY", 20, false],
    ["win32", "EIO", 1, false],
    ["linux", "EPERM", 1, false],
  ])("on %s, a rename that gives %s %i times succeeds: %s", async (value, code, times, succeeds) => {
    const file = fileWith("a: 1\n");
    vi.spyOn(process, "platform", "get").mockReturnValue(value);
    failing("rename", failure(code, "rename"), times);
    expect(await dumpFile(file, 2).catch((error) => error.code)).toBe(succeeds || code);
    expect([read(file), beside(file)]).toEqual([succeeds ? "2\n" : "a: 1\n", ["a.yaml"]]);
  });

  test("write where fsync is not supported", async () => {
    const file = fileWith("a: 1\n");
    failing("fsync", failure("EINVAL", "fsync"), 2);
    expect([await dumpFile(file, 2), read(file)]).toEqual([true, "2\n"]);
  });

  test("name a read-only folder, but only if there is something to write", () => {
    const file = fileWith("a: 1\n");
    const cwd = join(file, "..");
    fs.chmodSync(file, 0o666);
    fs.chmodSync(cwd, 0o555);
    const script = `
      if (process.getuid() === 0) process.setuid(65534);
      console.log(await files.editFile${suffix}("a.yaml", () => {}));
      try { await files.dumpFile${suffix}("a.yaml", 2); } catch (error) { console.log(error.path, error.message); }`;
    const { stdout } = runScript(script, { cwd });
    fs.chmodSync(cwd, 0o755);
    expect(stdout).toContain(`false\n${cwd} EACCES: the folder ${cwd} is read-only`);
  });
});

describe("within a process", () => {
  test("writes happen in call order, by any path and from either build", async () => {
    const file = fileWith("[]\n");
    const link = join(file, "../link");
    fs.symlinkSync("a.yaml", link);
    const other = createRequire(import.meta.url)(join(ROOT, "dist/cjs/node.js"));
    const indexes = Array.from({ length: 30 }, (_, index) => index);
    const append = (index) => async (doc) => doc.append("$", await sleep((index * 7) % 5, index));
    await Promise.all(
      indexes.map((index) => (index % 2 ? files : other).editFile(index % 3 ? file : link, append(index))),
    );
    expect(load(read(file))).toEqual(indexes);

    const failed = files.editFile(file, () => Promise.reject(new Error("no")));
    const writes = [files.dumpFile(file, "x".repeat(5e6)), files.dumpFile(link, [1]), files.editFile(file, append(2))];
    await Promise.all([expect(failed).rejects.toThrow("no"), ...writes]);
    expect([read(file), beside(file)]).toEqual(["- 1\n- 2\n", ["a.yaml", "link"]]);
  });

  test("dumpFileSync wins over earlier writes, however far they have come", async () => {
    const file = fileWith("a: 0\n");
    for (let ticks = 0; ticks < 80; ticks++) {
      const earlier = [files.editFile(file, (doc) => doc.set("a", "edited")), files.dumpFile(file, { a: "dumped" })];
      for (let tick = 0; tick < ticks; tick++) await fs.promises.stat(file);
      // An edit that has not been written by now is lost, and says so.
      const isSure = read(file) !== "a: 0\n";
      files.dumpFileSync(file, { a: 0 });
      const [edit, dump] = await Promise.allSettled(earlier);
      expect(isSure ? [undefined] : ticks === 0 ? ["file-changed"] : [undefined, "file-changed"]).toContain(
        edit.reason?.code,
      );
      expect(dump.status).toBe("fulfilled");
      expect([read(file), beside(file)]).toEqual(["a: 0\n", ["a.yaml"]]);
    }
  });

  test("a write after dumpFileSync still waits for those before it", async () => {
    const file = fileWith("a: 0\n");
    const first = files.editFile(file, async (doc) => doc.set("a", await sleep(20, 1)));
    files.dumpFileSync(file, { b: 1 });
    files.editFileSync(file, (doc) => doc.set("c", 1));
    const last = files.editFile(file, (doc) => doc.set("d", 1));
    await expect(first).rejects.toMatchObject({ code: "file-changed" });
    await last;
    expect(read(file)).toBe("b: 1\nc: 1\nd: 1\n");
  });

  test("editFileSync refuses to go ahead of an earlier write", async () => {
    const file = fileWith("a: 0\n");
    const earlier = files.dumpFile(file, { a: 1 });
    expect(() => files.editFileSync(file, (doc) => doc.set("b", 1))).toThrow(/cannot wait/);
    await earlier;
    expect(read(file)).toBe("a: 1\n");
  });

  test("writes that would wait for each other are refused", async () => {
    const [one, two] = [fileWith("a: 0\n"), fileWith("a: 0\n")];
    await expect(files.editFile(one, () => files.dumpFile(one, 1))).rejects.toMatchObject({ code: "file-busy" });
    expect(() => files.editFileSync(one, () => files.dumpFileSync(one, 1))).toThrow(/waits for this one/);
    const crossed = (outer, inner) => files.editFile(outer, () => sleep(20).then(() => files.dumpFile(inner, 1)));
    const results = await Promise.allSettled([crossed(one, two), crossed(two, one)]);
    expect(results.map(({ reason }) => reason?.code).sort()).toEqual(["file-busy", undefined]);
  });
});

describe("between processes", () => {
  test("commands and programs that edit one file at once all have their way", async () => {
    const cwd = join(fileWith("a: 0\n"), "..");
    const loop = (name, suffix) =>
      `for (let n = 0; n < 25; n++) await files.editFile${suffix}("a.yaml", (doc) => doc.set("${name}" + n, n));`;
    const children = [
      ...[..."bcdefg"].map((key) => start(["set", "-i", key, "1", "a.yaml"], cwd)),
      ...["", "Sync", "", "Sync"].map((suffix, index) => startScript(loop(`p${index}_`, suffix), cwd)),
    ];
    for (const outcome of await Promise.all(children.map(outcomeOf))) expect(outcome).toMatchObject({ status: 0 });
    expect([Object.keys(load(read(cwd, "a.yaml"))).length, fs.readdirSync(cwd)]).toEqual([107, ["a.yaml"]]);
  });

  /** A process that is in the middle of an edit, and goes on when its input ends. */
  async function holder(cwd) {
    const script = `await files.editFile("a.yaml", async (doc) => {
      console.log("editing");
      for await (const _ of process.stdin);
      doc.set("held", 1);
    }).catch((error) => console.error(error.code));`;
    const child = startScript(script, cwd);
    onTestFinished(() => child.kill("SIGKILL"));
    await once(child.stdout, "data");
    return child;
  }

  test.each([true, false])("a killed writer does not hold up the next (reaped: %s)", async (isReaped) => {
    const file = fileWith("a: 0\n");
    const child = await holder(join(file, ".."));
    child.kill("SIGKILL");
    if (isReaped) await once(child, "close");
    // With the clock stopped, no lock is ever old enough to be taken for that reason.
    vi.spyOn(Date, "now").mockReturnValue(Date.now());
    files.editFileSync(file, (doc) => doc.set("b", 1));
    expect([read(file), beside(file)]).toEqual(["a: 0\nb: 1\n", ["a.yaml"]]);
  });

  test("an idle writer loses its turn, and is told so", async () => {
    const file = fileWith("a: 0\n");
    const child = await holder(join(file, ".."));
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
    files.editFileSync(file, (doc) => doc.set("b", 1));
    child.stdin.end();
    expect(await outcomeOf(child)).toMatchObject({ stderr: "file-changed\n" });
    expect([read(file), beside(file)]).toEqual(["a: 0\nb: 1\n", ["a.yaml"]]);
  });

  test("process.exit in an edit leaves no lock", () => {
    const file = fileWith("a: 0\n");
    runScript('await files.editFile("a.yaml", () => process.exit());', { cwd: join(file, "..") });
    expect(beside(file)).toEqual(["a.yaml"]);
  });

  test("what only has a lock's name is left alone", async () => {
    const folder = folderWith({ "a.yaml": "1\n", ".a.yaml.yamlwright-lock/notes": "mine" });
    await expect(files.dumpFile(join(folder, "a.yaml"), 2)).rejects.toMatchObject({ code: "file-busy" });
    expect(read(folder, ".a.yaml.yamlwright-lock/notes")).toBe("mine");
  });
});

describe("the commands", () => {
  test("follow a link before '..'", () => {
    const cwd = linked();
    expect(run(["set", "x", "1", "-i", "link/../c.yaml"], { cwd }).status).toBe(0);
    expect([read(cwd, "c.yaml"), read(cwd, "real/c.yaml")]).toEqual(["outer: 1\n", "inner: 1\nx: 1\n"]);
    fs.writeFileSync(
      join(cwd, "real/s.mjs"),
      'export default { "~standard": { validate: () => ({ issues: [{ message: "no" }] }) } };',
    );
    expect(run(["check", "--schema", "link/../s.mjs", "link/.."], { cwd }).stdout).toMatch(
      /^link\/..\/c.yaml:1:1: no\n.*inner/s,
    );
  });

  test.each([10, 300_000])("refuse a file of %i documents that changes while it is rewritten", (count) => {
    const text = "---\na: 1\n".repeat(count);
    const file = fileWith(text);
    const script = `
      const { fsyncSync } = fs;
      fs.fsyncSync = (descriptor) => (fs.writeFileSync("a.yaml", "b", { flag: "r+" }), fsyncSync(descriptor));
      process.argv = ["node", "yamlwright", "set", "-i", "-o", "single", "a", "2", "a.yaml"];
      await import(${JSON.stringify(built("yamlwright"))});`;
    const { status, stderr } = runScript(script, { cwd: join(file, "..") });
    expect([status, stderr]).toEqual([1, expect.stringContaining("changed by another program")]);
    expect([read(file) === `b${text.slice(1)}`, beside(file)]).toEqual([true, ["a.yaml"]]);
  });
});

test.skipIf(process.platform !== "linux")(
  "a link to a name that is not UTF-8 is refused, and no other file is made",
  async () => {
    const folder = folderWith();
    const target = Buffer.concat([Buffer.from(`${folder}/`), Buffer.from("caf\xe9.yaml", "latin1")]);
    fs.writeFileSync(target, "n: 0\n");
    fs.symlinkSync(target, join(folder, "link.yaml"));
    await expect(files.dumpFile(join(folder, "link.yaml"), { n: 1 })).rejects.toMatchObject({ code: "bad-encoding" });
    expect(fs.readdirSync(folder)).toHaveLength(2);
  },
);

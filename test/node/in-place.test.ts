// Writes that a rename cannot serve, and what is written.
import fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parseDocument } from "yamlwright";
import { dumpFile, dumpFileSync, editFile, editFileSync, loadFileSync } from "yamlwright/node";
import { folderWith, ROOT, run, runScript } from "../support/cli.js";
import { thrownBy } from "../support/errors.js";

const read = (file) => fs.readFileSync(file, "utf8");
const beside = (file) => fs.readdirSync(join(file, ".."));
const fileWith = (text, name = "a.yaml") => join(folderWith({ [name]: text }), name);
const failure = (code) => Object.assign(new Error(code), { code, syscall: "test" });

function linked(text) {
  const file = fileWith(text);
  fs.linkSync(file, join(file, "../b.yaml"));
  return [file, join(file, "../b.yaml")];
}

afterEach(() => vi.restoreAllMocks());

describe("a file with hard links", () => {
  test.each([
    ["editFile", (file) => editFile(file, (doc) => doc.set("a", 2))],
    ["dumpFileSync", (file) => dumpFileSync(file, { a: 2 })],
    ["set -i", (file) => run(["set", "-i", "a", "2", file])],
  ])("keeps them under %s", async (_name, write) => {
    const [file, other] = linked("a: 1000000\n");
    await write(file);
    expect([read(other), beside(file)]).toEqual(["a: 2\n", ["a.yaml", "b.yaml"]]);
  });

  test("gets its old text back if the write fails", () => {
    const [file] = linked("a: 1000000\n");
    vi.spyOn(fs, "ftruncateSync").mockImplementationOnce(() => {
      throw failure("EIO");
    });
    expect(thrownBy(() => dumpFileSync(file, { a: 2 })).code).toBe("EIO");
    expect([read(file), beside(file)]).toEqual(["a: 1000000\n", ["a.yaml", "b.yaml"]]);
  });

  test("leaves a copy if the process is killed, which the next write names", () => {
    const [file] = linked("a: 1000000\n");
    runScript(`fs.ftruncateSync = () => process.kill(process.pid, "SIGKILL");
      files.dumpFileSync(${JSON.stringify(file)}, { a: 2 });`);
    expect(read(join(file, "../.a.yaml.yamlwright-backup"))).toBe("a: 1000000\n");
    const error = thrownBy(() => dumpFileSync(file, { a: 3 }));
    expect([error.code, error.hint]).toEqual(["file-busy", expect.stringContaining("yamlwright-backup")]);
  });
});

test("a mounted file, which cannot be renamed over, is written in place", () => {
  const file = fileWith("a: 1\n");
  const { ino } = fs.statSync(file);
  vi.spyOn(fs, "renameSync").mockImplementation(() => {
    throw failure("EBUSY");
  });
  editFileSync(file, (doc) => doc.set("a", 2));
  expect([read(file), fs.statSync(file).ino, beside(file)]).toEqual(["a: 2\n", ino, ["a.yaml"]]);
});

test.each([
  ["the file", (file) => file],
  ["its folder", (file) => join(file, "../*")],
])("under Node's permission model, it is enough that %s may be written", (_what, allowed) => {
  const file = fileWith("a: 1\n");
  const flags = [
    process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission",
    `--allow-fs-read=${ROOT}/*`,
    `--allow-fs-read=${allowed(file)}`,
    `--allow-fs-write=${allowed(file)}`,
  ];
  const script = `const file = ${JSON.stringify(file)};
    files.dumpFileSync(file, { a: 2 });
    await files.editFile(file, (doc) => doc.set("b", 3));`;
  const { status, stderr } = runScript(script, { flags });
  expect([status, read(file), beside(file)], stderr).toEqual([0, "a: 2\nb: 3\n", ["a.yaml"]]);
});

test("dumpFile refuses undefined", async () => {
  const file = fileWith("a: 1\n");
  await expect(dumpFile(file, undefined)).rejects.toThrow(/undefined/);
  expect(read(file)).toBe("a: 1\n");
});

test.each([
  [undefined, "a:\n    -   0x1F   # c\n"],
  [{ indent: 2 }, "a:\n- 0x1F # c\n"],
])("dumpFile of a document under %j", (options, text) => {
  const file = fileWith("");
  dumpFileSync(file, parseDocument("a:\n    -   0x1F   # c\n"), options);
  expect(read(file)).toBe(text);
});

test.each([
  ["a.yaml", "kind: A\n---\n", "kind: A\nzone: p\n---\n"],
  ["a.yaml", "", "zone: p\n"],
  ["a.md", "---\na: 1\n---\nNote: text\n", "---\na: 1\nzone: p\n---\nNote: text\n"],
])("editFile of %s with %j", (name, text, result) => {
  const file = fileWith(text, name);
  editFileSync(file, (doc) => doc.set("zone", "p"));
  expect(read(file)).toBe(result);
});

test("a Markdown name implies front matter, unless the option says otherwise", () => {
  const file = fileWith("a: 1\n", "a.md");
  expect([loadFileSync(file), loadFileSync(file, { frontMatter: false })]).toEqual([null, { a: 1 }]);
});

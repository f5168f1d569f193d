import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { built, folderWith } from "../support/cli.js";

const hasNeovim = /^NVIM v(?!0\.(?:\d|10)\.)/.test(spawnSync("nvim", ["--version"]).stdout);
if (!hasNeovim) console.warn("Skipped the test in Neovim: put nvim 0.11 or later on the PATH.");

test.runIf(hasNeovim)("Neovim shows one diagnostic, applies its fix, completes a key and formats", () => {
  const cwd = folderWith({
    ".yamlwright.yaml": "schemas: {a.yaml: s.json}\n",
    "s.json": '{"properties": {"name": {}, "port": {"type": "integer"}, "debug": {}}}',
    "a.yaml": "name:    😀\r\nport:80\r\n",
  });
  const args = [
    "--clean",
    "-n",
    "--headless",
    "-l",
    join(import.meta.dirname, "neovim.lua"),
    process.execPath,
    built("yamlwright"),
    "lsp",
    "a.yaml",
  ];
  const { status, stdout, stderr } = spawnSync("nvim", args, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, XDG_STATE_HOME: cwd },
  });
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: "missing-space-after-colon" });
  expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toBe("name: 😀\r\nport: 80\r\ndebug: true\r\n");
});

// What npm runs to make a checkout usable. For `npm install -g` of a git URL, npm hands `--global` on to the install
// that it runs in its own clone. That install leaves out the tools of the build, and links the clone as the package.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));
const { npm_execpath: npm, npm_config_global_prefix: prefix = "", _PACOTE_NO_PREPARE_: inner } = process.env;

if (!existsSync(join(root, "node_modules/esbuild"))) {
  const local = ["--global=false", "--location=project", `--prefix=${root}`];
  const args = ["ci", ...local, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync(process.execPath, [npm, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
}

// npm deletes its clone, so the package would be unpacked through a link that then leads nowhere.
const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/yamlwright");
const isClone = basename(root).startsWith("git-clone");
if (isClone && inner === undefined && existsSync(installed) && realpathSync(installed) === root) {
  unlinkSync(installed);
  mkdirSync(installed);
}

await import("./build.js");

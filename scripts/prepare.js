// What npm runs to make a checkout usable. For `npm install -g` of a git URL, npm hands `--global` on to the install
// that it runs in its clone, so the tools of the build are not there.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) {
  const local = ["--global=false", "--location=project", `--prefix=${root}`];
  const args = ["ci", ...local, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
}
await import("./build.js");

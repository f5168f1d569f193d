import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { run as command, folderWith, ROOT } from "../support/cli.js";

const folder = join(import.meta.dirname, "../../examples/app-config");

/** Runs the example as a program. It is bundled with the source, so that it does not depend on the last build. */
function run(args, env) {
  const { outputFiles } = buildSync({
    entryPoints: [join(folder, "main.js")],
    alias: { yamlwright: join(ROOT, "src/index.ts"), "yamlwright/node": join(ROOT, "src/node/index.ts") },
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  });
  const cwd = folderWith();
  cpSync(folder, cwd, { recursive: true });
  const options = { cwd, env, input: outputFiles[0].text, encoding: "utf8" };
  return { ...spawnSync(process.execPath, ["--input-type=module", "-", ...args], options), cwd };
}

test("the app-config example prints the settings in force", () => {
  const database = "    port: 5432\n    version: '16.10'\n    idle-timeout: 1m30s\n";
  expect(run([], { DB_HOST: "db9.example.com" })).toMatchObject({
    status: 0,
    stdout: `name: shop
admin: ops@example.com
debug: false
log-level: warn
# The largest request body.
max-upload: 10MiB
workers: 1
allowed-hosts: [example.com]
databases:
  primary:
    host: db9.example.com
${database}  replica:
    host: db2.example.com
${database}`,
  });
});

test("it reports every mistake in a broken file", () => {
  const { status, stderr } = run(["broken.yaml"], {});
  expect(status).toBe(1);
  expect(stderr.match(/^broken\.yaml:\d+:\d+/gm)).toEqual(
    ["1:8", "2:1", "3:10", "6:3", "7:11"].map((at) => `broken.yaml:${at}`),
  );
  expect(stderr).toContain('Did you mean "log-level"?');
});

test("it saves one setting, and nothing else changes", () => {
  const { stdout, cwd } = run(["production.yaml", "debug"], { DB_HOST: "secret" });
  const [before, after] = [folder, cwd].map((own) => readFileSync(join(own, "production.yaml"), "utf8"));
  expect([stdout.includes("log-level: debug"), after]).toEqual([true, before.replace("warn", "debug")]);
});

test("the environment and the flags are layers, and their errors name them", () => {
  const { stdout } = run(["--debug", "--log-level", "error"], {
    SHOP_WORKERS: "4",
    SHOP_LOG_LEVEL: "info",
    SHOP_DATABASES__REPLICA__PORT: "6432",
  });
  expect(stdout).toMatch(/debug: true\nlog-level: error\n.*workers: 4\n.*port: 6432/s);
  expect(
    run(["--log-level", "loud"], { SHOP_WORKERS: "0", SHOP_NAEM: "a" }).stderr.match(/^(?:SHOP\w+|the flags):/gm),
  ).toEqual(["SHOP_NAEM:", "SHOP_WORKERS:", "the flags:"]);
});

test("its schema is current, and passes the base file", () => {
  expect(JSON.parse(run(["schema"], {}).stdout)).toEqual(
    JSON.parse(readFileSync(join(folder, "app.schema.json"), "utf8")),
  );
  expect(command(["check", "--strict", "app.yaml"], { cwd: folder })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/1 document was/),
  });
});

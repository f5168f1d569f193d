// `yamlwright schemas`, against servers on loopback.
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, run, start } from "../support/cli.js";
import { dataPath, describeWithData } from "../support/data.js";

const PORT = JSON.stringify({ properties: { port: { type: "integer" } } });
const SECRET = "s3cr3t-in-the-body";

/** A server whose `reply` gives a body for a path, or else answers by itself. */
async function serve(reply) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const body = reply(request.url, response, home);
    if (typeof body === "string") response.end(body);
    else if (body === undefined) response.writeHead(404).end(SECRET);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const home = `http://127.0.0.1:${server.address().port}`;
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  onTestFinished(stop);
  return { home, asked, stop };
}

async function save(cwd, ...args) {
  const child = start(["schemas", ...args], cwd);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

const problems = (cwd, ...args) =>
  JSON.parse(run(["check", "-f", "json", ...args], { cwd }).stdout).map(
    ({ filename, line, code }) => `${filename.replace("./", "")}:${line} ${code}`,
  );

function saved(cwd) {
  const folder = join(cwd, ".yamlwright/schemas");
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

describeWithData("SchemaStore's catalog", () => {
  test("the two commands find slips, ask only for what is needed, and the second needs no server", async () => {
    const { home, asked, stop } = await serve((path, _, own) =>
      path === "/catalog.json"
        ? readFileSync(dataPath("schemastore/catalog.json"), "utf8").replaceAll(
            "https://www.schemastore.org/",
            `${own}/`,
          )
        : readFileSync(dataPath(`schemastore/schemas/json${path}`), "utf8"),
    );
    const cwd = folderWith({
      ".yamlwright.yaml": `catalog: ${home}/catalog.json\n`,
      ".github/workflows/ci.yml":
        "on: push\njobs:\n  a:\n    runs-on: x\n    steps:\n      - run: a\n        shel: bash\n",
      ".github/dependabot.yml":
        "version: 2\nupdates:\n  - package-ecosystem: npm\n    directory: /\n    schedule: {interval: dialy}\n",
      "deploy/kustomization.yaml":
        "apiVersion: kustomize.config.k8s.io/v1beta1\nkind: Kustomization\nresourcs: [a.yaml]\n",
      ".pre-commit-hooks.yaml": "- {id: a, name: a, entry: a, language: node}\n",
      "tasks/cook.yaml": "eggs: 2\n",
      "other.yaml": "a: 1\n",
    });
    const { status, stdout, stderr } = await save(cwd);
    expect({ status, stderr }).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/cook.yaml: the catalog claims it only by a name/),
    });
    expect(stdout).toMatch(/github-workflow.json\n {2}(\.\/)?.github\/workflows\/ci.yml\n/);
    expect(asked.sort().join(" ")).toBe(
      "/catalog.json /dependabot-2.0.json /github-workflow.json /kustomization.json /pre-commit-hooks.json",
    );
    stop();
    expect(problems(cwd, ".")).toEqual([
      ".github/dependabot.yml:5 invalid-value",
      ".github/workflows/ci.yml:7 unknown-key",
      "deploy/kustomization.yaml:3 unknown-key",
    ]);
    expect(run(["check", "."], { cwd }).stderr).toMatch(/4 documents were checked against a schema/);
  });
});

test.each([
  ["slow", (response) => response.write("{"), /took more than 0.5 s/],
  [
    "cut-off",
    (response) => response.writeHead(200, { "content-length": 999 }).write(SECRET, () => response.destroy()),
    /connection failed/,
  ],
  ["oversized", () => " ".repeat(33_000_000), /larger than 32 MB/],
  ["HTML", () => `\n<!doctype html><p>${SECRET}`, /an HTML page/],
  ["broken", () => `{"a": [${SECRET}`, /is not JSON or YAML/],
  ["plain-text", () => SECRET, /must be one mapping/],
  ["missing", () => undefined, /status 404/],
  ["looping", (response) => response.writeHead(302, { location: "/s.json" }).end(), /redirects more than 5 times/],
  [
    "file-redirecting",
    (response) => response.writeHead(302, { location: "file:///s.json" }).end(),
    /only addresses that start with https/,
  ],
  ["file-referring", () => '{"$ref": "file:///s.json"}', /refers to file:/],
])("a %s reply fails, shows no body, and leaves what was saved", async (name, bad, message) => {
  let reply = () => PORT;
  const { home } = await serve((_, response) => reply(response));
  const cwd = folderWith({
    ".yamlwright.yaml": `catalog: false\nschemas: {a.yaml: "${home}/s.json"}\n`,
    "a.yaml": "port: x\n",
  });
  expect((await save(cwd)).status).toBe(0);
  const before = saved(cwd);
  reply = bad;
  const { status, stdout, stderr } = await save(cwd, "--timeout", name === "slow" ? "0.5" : "60");
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(message) });
  expect(stdout + stderr).not.toContain(SECRET);
  expect(saved(cwd)).toEqual(before);
  expect(problems(cwd, ".")).toEqual(["a.yaml:1 invalid-value"]);
});

test("a schema line fails until its schema is saved, and a schema that is no longer needed goes", async () => {
  const { home } = await serve(
    (path) => ({ "/a/s.json": '{"$ref": "../b.yaml"}', "/b.yaml": "properties: {port: {type: integer}}" })[path],
  );
  const cwd = folderWith({
    ".yamlwright.yaml": "catalog: false\n",
    "a.yaml": `# $schema: ${home}/a/s.json\nport: x\n`,
  });
  expect(problems(cwd, ".")).toEqual(["a.yaml:1 schema-not-saved"]);
  expect(problems(cwd, ".", "--no-schema-lines")).toEqual([]);
  await save(cwd);
  expect(problems(cwd, ".")).toEqual(["a.yaml:2 invalid-value"]);
  writeFileSync(join(cwd, "a.yaml"), "port: x\n");
  await save(cwd, "a.yaml");
  expect(Object.keys(saved(cwd))).toHaveLength(3);
  await save(cwd);
  expect(Object.keys(saved(cwd))).toEqual(["index.json"]);
});

test("credentials are not sent, and not shown", async () => {
  const { home, asked } = await serve(() => PORT);
  const cwd = folderWith({
    ".yamlwright.yaml": "catalog: false\n",
    "a.yaml": `# $schema: ${home.replace("//", `//me:${SECRET}@`)}/s.json\na: 1\n`,
  });
  const { status, stderr } = await save(cwd);
  expect([status, asked, stderr.includes(SECRET), run(["check", "."], { cwd }).stdout.includes(SECRET)]).toEqual([
    1,
    [],
    false,
    false,
  ]);
});

test("nothing is written through a link that leads out of the project", async () => {
  const { home } = await serve(() => PORT);
  const [cwd, outside] = [
    folderWith({ ".yamlwright.yaml": "catalog: false\n", "a.yaml": `# $schema: ${home}/s.json\na: 1\n` }),
    folderWith(),
  ];
  mkdirSync(join(cwd, ".git"));
  symlinkSync(outside, join(cwd, ".yamlwright"));
  expect([(await save(cwd)).status, existsSync(join(outside, "schemas"))]).toEqual([1, false]);
});

test.each([
  [[["kiln.yaml"]], "a/kiln.yaml", true],
  [[[".kiln/*.{yml,yaml}"]], "a/.kiln/b.yml", true],
  [[["**/.kiln/**.yaml"]], ".kiln/a/b.yaml", true],
  [[["**/.kiln/!(config).yaml"], ["**/.kiln/config.yaml"]], ".kiln/config.yaml", true],
  [[["kiln.yaml"], ["*.yaml"]], "kiln.yaml", true],
  [[["kiln.yaml"], ["kiln*.yaml"]], "kiln.yaml", false],
  [[["**/tasks/*.yaml"]], "tasks/a.yaml", false],
  [[["config.yaml"]], "config.yaml", false],
  [[["*.yaml"]], "a.yaml", false],
])("under the globs %j, %s has a schema: %s", async (globs, file, hasSchema) => {
  const catalog = JSON.stringify({ schemas: globs.map((fileMatch, index) => ({ url: `${index}.json`, fileMatch })) });
  const { home } = await serve((path) => (path === "/catalog.json" ? catalog : PORT));
  const cwd = folderWith({ ".yamlwright.yaml": `catalog: ${home}/catalog.json\n`, [file]: "port: x\n" });
  const { status, stderr } = await save(cwd);
  expect([status, stderr.includes(`${file}: `), problems(cwd, file).length]).toEqual([
    0,
    !hasSchema,
    Number(hasSchema),
  ]);
});

const INDEX = ".yamlwright/schemas/index.json";
const FILE = `${"0".repeat(32)}.json`;

test.each([
  [
    "version 1",
    { version: 1, schemas: { "https://example.com/s.json": { file: FILE } }, catalogs: {} },
    1,
    /must be integer/,
  ],
  ["a later version", { version: 2 }, 2, /Update yamlwright/],
  [
    "a path for a file",
    { version: 1, schemas: { "https://example.com/s.json": { file: "../../a.yaml" } }, catalogs: {} },
    2,
    /damaged/,
  ],
])("an index with %s", (_, index, status, message) => {
  const cwd = folderWith({
    [INDEX]: JSON.stringify(index),
    [`.yamlwright/schemas/${FILE}`]: PORT,
    "a.yaml": "# $schema: https://example.com/s.json\nport: x\n",
  });
  const result = run(["check", "a.yaml"], { cwd });
  expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(message)]);
});

test("each file uses its nearest config", () => {
  const cwd = folderWith({
    ".yamlwright.yaml": "disable: [lost-zero]\n",
    "a.yaml": "port: 1.10\n",
    "b/.yamlwright.yaml": "exclude: [skip.yaml]\nschemas: {'a.yaml': s.json}\nfmt: {indent: 4}\n",
    "b/s.json": PORT,
    "b/a.yaml": "port: x\nv:\n  w: 1.10\n",
    "b/skip.yaml": "[",
  });
  expect(problems(cwd, ".")).toEqual(["b/a.yaml:1 invalid-value", "b/a.yaml:3 lost-zero"]);
  expect(run(["fmt", "b/a.yaml"], { cwd }).stdout).toBe("port: x\nv:\n    w: 1.10\n");
});

test.each([
  ["apiVersion: v1\nKind: Pod\nmetadata: {name: a}\n", ["a.yaml:2 unknown-key"]],
  ["kind: Pod\nmetadata: {name: a}\n", ["a.yaml:1 missing-key"]],
  ["apiVersion: v2\nname: chart\n", []],
  ["apiVersion: x.io/v1\nkind: Kiln\nmetadata: {name: a}\nheat: x\n", ["a.yaml:4 invalid-value"]],
])("with kubernetes in the config, %j", (text, expected) => {
  const pod = { "x-kubernetes-group-version-kind": [{ group: "", version: "v1", kind: "Pod" }] };
  const schema = "{openAPIV3Schema: {type: object, properties: {heat: {type: integer}}}}";
  const cwd = folderWith({
    ".yamlwright.yaml": "kubernetes: api.json\n",
    "api.json": JSON.stringify({ swagger: "2.0", definitions: { Pod: pod } }),
    "crds/kiln.yaml": `kind: CustomResourceDefinition\nspec: {group: x.io, names: {kind: Kiln}, versions: [{name: v1, schema: ${schema}}]}\n`,
    "a.yaml": text,
  });
  expect(problems(cwd, "a.yaml")).toEqual(expected);
});

// Runs our command for each job of the manual's table, on the files in examples/.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { built, environment, folderWith, ROOT } from "../support/cli.js";

/** What each job prints, or with -i leaves in its file. */
const RESULTS = {
  "Read a value": "1.9",
  "Read an item": "80",
  "Read every item": "app\nproxy\n",
  "Find a key at any depth": "registry.example.com/shop",
  "Pick an item": "registry.example.com/proxy:3.2",
  "Pick documents": "shop",
  "List keys": "repository",
  Count: "2",
  "Print a line for each": "proxy=registry.example.com/proxy:3.2\n",
  "Read with a default": "none",
  "Show where a key is": "$.resources.limits.cpu",
  "Set a value": 'tag: "2.0" # set by the release job',
  "Set from the environment": "home: /",
  "Set several": "b: 2",
  "Set with a comment": 'tag: "2.0" # pinned',
  "Set in some documents": "replicas: 5 # raise this for sales",
  "Delete a key": "limits: {memory: 256Mi}",
  "Delete if it is there": "repository",
  "Drop documents": "kind: Service",
  Append: "- a.example",
  "Append once": "- a.example",
  "Rename a key": 'version: "1.9" # set by the release job',
  "Move an entry": 'tag: "1.9" # set by the release job',
  "Sort keys": "      containers:\n        - image:",
  "Sort a list": '        - name: proxy\n          image: "registry.example.com/proxy:3.2"\n        - name: app',
  "Sort by two values": 'proxy:3.2"\n        - name: app',
  "Merge files": "limits: {cpu: 500m, memory: 256Mi}",
  "To JSON": '"tag": "1.9"',
  "From JSON": "tag: '1.9'",
  "Split documents": "service-shop.yaml",
  "Edit front matter": "draft: false",
};

const jobs = Array.from(
  readFileSync(join(ROOT, "docs/from-yq.md"), "utf8").matchAll(/^\| (.+?) +\| `yq .* `(yamlwright .*)` +\|$/gm),
  ([, job, line]) => ({ job, line }),
);

test("every job has a result", () => {
  expect(jobs.map(({ job }) => job)).toEqual(Object.keys(RESULTS));
  expect(jobs).toHaveLength(31);
});

test.each(jobs)("$job", ({ job, line }) => {
  const [cwd, bin] = [
    folderWith({ "values.json": '{"tag": "1.9"}', "post.md": "---\ndraft: true\n---\nText\n" }),
    folderWith(),
  ];
  cpSync(join(ROOT, "examples"), cwd, { recursive: true });
  symlinkSync(built("yamlwright"), join(bin, "yamlwright"));
  const env = environment({ HOME: cwd, PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter) });
  const { status, stdout, stderr } = spawnSync("sh", ["-c", line], { cwd, env, encoding: "utf8" });
  expect([status, stderr]).toEqual([0, ""]);
  expect(line.includes(" -i ") ? readFileSync(join(cwd, line.split(" ").at(-1)), "utf8") : stdout).toContain(
    RESULTS[job],
  );
});

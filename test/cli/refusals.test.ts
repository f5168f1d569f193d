// Edits that have two likely meanings are refused, and their certain neighbours are made.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, run } from "../support/cli.js";

const deployment = (spec) => `kind: Deployment\nmetadata: {name: d}\nspec: {${spec}}\n`;
const service = (spec = "type: ClusterIP") => `kind: Service\nmetadata: {name: s}\nspec: {${spec}}\n`;
const STREAM = `${deployment("replicas: 1")}---\n${service()}`;
const SCALED = `${deployment("replicas: 3")}---\n${service()}`;
const LABELS = "labels:\n  app.kubernetes.io/name: a\n";
const OVERLAYS = {
  "scale.yaml": deployment("replicas: 3"),
  "stray.yaml": "kind: Job\nmetadata: {name: d}\nspec: {a: 1}\n",
  "all.yaml": "zone: a\n",
  "blank.yaml": "db:\n  # host: x\n",
  "null.yaml": "db: null\n",
  "override.yaml": "db: !override\n  host: b\n",
};

function edited(args, text) {
  const cwd = folderWith({ ...OVERLAYS, "f.yaml": text });
  const { status, stderr } = run([...args, "-i", "f.yaml"], { cwd });
  return { status, stderr, text: readFileSync(join(cwd, "f.yaml"), "utf8") };
}

test.each([
  [["move", "old", "db"], "old: 1\ndb: {host: a}\n", 1, /--force/],
  [["set", "name", "b"], "name: !Sub a\n", 1, /--keep-tag.*--no-keep-tag/s],
  [["set", "pw", "b"], "pw: !vault |\n  6238\n", 1, /--keep-tag/],
  [["set", "title", "[WIP]"], "title: old\n", 2, /--string.*--yaml/s],
  [["set", "title", "Fix: the door"], "title: old\n", 2, /--string/],
  [["append", "notes", "Fix: the door"], "notes: [a]\n", 2, /--string/],
  [["set", "labels.app.kubernetes.io/name", "b"], LABELS, 1, /app\.kubernetes\.io\/name/],
  [["set", "labels.app.kubernetes.io/version", "b"], LABELS, 1, /app\.kubernetes\.io\/version/],
  [["delete", ".", "--where", "knid != 'Service'"], STREAM, 1, /knid, which no document has/],
  [["set", "notes.prometheus.io/scrape", "b"], "notes: {}\n", 1, /notes\['prometheus\.io\/scrape'\]/],
  [["set", "a.notes.prometheus.io/scrape", "b"], "b: 1\n", 1, /a\.notes\['prometheus\.io\/scrape'\]/],
  [["set", "spec.replicas", "3"], STREAM, 1, /--where/],
  [["set", "spec.replicas", "3"], `${service()}---\n${deployment("replicas: 1")}`, 1, /--where/],
  [["merge", ".", "stray.yaml"], STREAM, 1, /no document is "Job\/d"/],
])("%j on %j is refused", (args, text, status, message) => {
  expect(edited(args, text)).toEqual({ status, text, stderr: expect.stringMatching(message) });
});

test.each([
  [["move", "old", "db", "--force"], "old: 1\ndb: {host: a}\n", "db: 1\n"],
  [["move", "old", "db"], "old: 1\ndb:\n", "db: 1\n"],
  [["set", "name", "b", "--keep-tag"], "name: !Sub a\n", "name: !Sub b\n"],
  [["set", "name", "b", "--no-keep-tag"], "name: !Sub a\n", "name: b\n"],
  [["set", "name", "!Ref b"], "name: !Sub a\n", "name: !Ref b\n"],
  [["set", "title", "[WIP]", "--string"], "title: old\n", "title: '[WIP]'\n"],
  [["set", "tags", "[WIP]"], "tags: [a]\n", "tags: [WIP]\n"],
  [["append", "args", "8080"], 'args: ["--port"]\n', 'args: ["--port", "8080"]\n'],
  [["append", "ports", "8080"], "ports: [80]\n", "ports: [80, 8080]\n"],
  [["set", "labels['app.kubernetes.io/name']", "b"], LABELS, "labels:\n  app.kubernetes.io/name: b\n"],
  [["set", "content.application/json", "b"], "a: 1\n", "a: 1\ncontent:\n  application/json: b\n"],
  [["set", "labels.team.name", "b"], LABELS, `${LABELS}  team:\n    name: b\n`],
  [["delete", ".", "--where", "spec.type"], STREAM, deployment("replicas: 1")],
  [["set", "a", "2", "--where", "!skip || skip != true"], "a: 1\n", "a: 2\n"],
  [["set", "spec.replicas", "3", "--where", "kind == 'Deployment'"], STREAM, SCALED],
  [["set", "spec.replicas", "3", "--no-create"], STREAM, SCALED],
  [["set", "metadata.namespace", "n"], STREAM, STREAM.replace(/name: \w/g, "$&, namespace: 'n'")],
  [["merge", ".", "scale.yaml"], STREAM, SCALED],
  [["merge", ".", "all.yaml"], STREAM, STREAM.replace(/spec.*\n/g, "$&zone: a\n")],
  [["merge", ".", "blank.yaml"], "db:\n  host: a\n", "db:\n  host: a\n"],
  [["merge", ".", "null.yaml"], "db:\n  host: a\n", "db: null\n"],
  [["merge", ".", "override.yaml"], "db:\n  host: a\n  port: 1\n", "db: !override\n  host: b\n"],
  [["sort", "b"], "a: &a {x: 1}\nb:\n  z: 5\n  <<: *a\n  x: 2\n", "a: &a {x: 1}\nb:\n  <<: *a\n  x: 2\n  z: 5\n"],
])("%j on %j", (args, before, text) => {
  expect(edited(args, before)).toEqual({ status: 0, stderr: "", text });
});

test.each([
  [["delete", "a", "--and", "delete", "c", "--diff"], "a: 1\nb: 2\n"],
  [["delete", ".", "--where", "knid != 'Service'"], STREAM],
  [["set", "spec.replicas", "3"], STREAM],
])("%j prints nothing", (args, input) => {
  expect(run(args, { input })).toMatchObject({ status: 1, stdout: "" });
});

test("a path that --where compares may be in any file of the input", () => {
  const cwd = folderWith({ "a.yaml": "a: 1\n", "b.yaml": "a: 1\nzone: x\n" });
  expect(run(["set", "-i", "a", "2", "--where", "zone != 'x'", "."], { cwd }).status).toBe(0);
  expect(run(["get", "a", "."], { cwd }).stdout).toBe("2\n1\n");
});

test.each([
  ["kind != 'Deployment'", 1, "on: push\n"],
  ["kind && kind != 'Deployment'", 0, "on: push\n"],
  ["!kind || kind != 'Deployment'", 0, ""],
])("dropping documents by %s among other files", (filter, status, left) => {
  const cwd = folderWith({ "all.yaml": STREAM, "ci.yaml": "on: push\n" });
  expect(run(["delete", "-i", ".", "--where", filter, "."], { cwd }).status).toBe(status);
  const texts = ["all.yaml", "ci.yaml"].map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(texts).toEqual([deployment("replicas: 1"), left]);
});

test.each([
  [["json"], "zip: 08540\n", /loses its first zero/],
  [["split", "page.md"], "", /Markdown page/],
])("%j on %j is refused", (args, input, message) => {
  const cwd = folderWith({ "page.md": "---\ntitle: a\n---\nBody\n" });
  expect(run(args, { cwd, input })).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
});

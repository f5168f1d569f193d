import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { format } from "yamlwright";
import { check } from "yamlwright/check";
import { corpus, describeWithData } from "../support/data.js";
import { runs, SEED } from "../support/fuzz.js";
import { editorIn } from "../support/lsp.js";
import { seeded } from "../support/random.js";

const SCHEMA = `
additionalProperties: false
required: [name]
properties:
  name: {type: string, description: "Its name. <img src=x> [run](command:x)"}
  port: {type: integer}
  debug: {type: boolean}
  level: {enum: [low, "no"]}
  tags: {type: array, items: {enum: [a, b]}}
  steps: {type: array, items: {$ref: "#/$defs/step"}}
$defs:
  step:
    oneOf:
      - {additionalProperties: false, properties: {kind: {const: fire}, heat: {}}}
      - {additionalProperties: false, properties: {kind: {const: cool}, hours: {}}}
`;
const PROJECT = {
  ".yamlwright.yaml": "exclude: [vendor/]\nschemas: {s*.yaml: schema.yml}\n",
  "schema.yml": SCHEMA,
  "chart/Chart.yaml": "",
};
const brief = ({ range: { start }, code }) => `${start.line}:${start.character} ${code}`;

test("diagnostics", async () => {
  const { open } = await editorIn(PROJECT);
  for (const [name, text, expected] of [
    ["a.yaml", "a: 1\nport:80\nb: 2\n", ["1:4 missing-space-after-colon"]],
    ["b.yaml", "a: 1\r\n😀: [😀, no]\r\n", ["1:9 ambiguous-boolean"]],
    ["s.yaml", "name: a\nport: x\ndebug:true\nlevel: low\n", ["1:6 invalid-value", "2:5 missing-space-after-colon"]],
    ["c.yaml", "# $schema: https://example.com/s.json\na: 1\n", ["0:11 schema-not-saved"]],
    ["d.md", "---\na: 1\na: 2\n---\n[text\n", ["2:0 duplicate-key"]],
    ["chart/templates/a.yaml", "{{- if .a }}\na: b: c\n", []],
    ["vendor/a.yaml", "[", []],
  ])
    expect((await open(text, name)).diagnostics.map(brief), name).toEqual(expected);
});

test("only the last of quick changes is checked, and a closed file is let go", async () => {
  const file = await (await editorIn()).open("a: 1\n");
  const published = file.next();
  const range = { start: { line: 0, character: 3 }, end: { line: 0, character: 4 } };
  for (const [index, text] of ["[", "{", "y"].entries())
    file.notify("didChange", {
      textDocument: { uri: file.uri, version: index + 2 },
      contentChanges: [{ range, text }],
    });
  expect((await published).version).toBe(4);
  expect((await file.close()).diagnostics).toEqual([]);
  expect(await file.ask("documentSymbol")).toBe(null);
});

test("code actions", async () => {
  const { open } = await editorIn(PROJECT);
  for (const [index, [text, expected]] of [
    [
      "a: 1\r\n😀:▌80\r\nc: 2\r\nd:\tx\r\n",
      [
        ["quickfix", true, "a: 1\r\n😀: 80\r\nc: 2\r\nd:\tx\r\n"],
        ["source.fixAll.yamlwright", undefined, "a: 1\r\n😀: 80\r\nc: 2\r\nd:\tx\r\n"],
      ],
    ],
    [
      "a:\n  b: n▌o\n",
      [
        ["quickfix", false, 'a:\n  b: "no"\n'],
        ["quickfix", false, "a:\n  b: false\n"],
        ["quickfix", undefined, "a:\n  # yamlwright-ignore: ambiguous-boolean\n  b: no\n"],
      ],
    ],
    ["a: ▌1\n", []],
  ].entries()) {
    const file = await open(text, `${index}.yaml`);
    expect(
      (await file.ask("codeAction")).map(({ kind, isPreferred, edit }) => [kind, isPreferred, file.applied(edit)]),
    ).toEqual(expected);
  }
});

test("completion", async () => {
  const { open } = await editorIn(PROJECT);
  for (const [index, [text, labels, first]] of [
    ["▌", "name port debug level tags steps", "name: "],
    ["name: a\npo▌\nlevel: low\n", "port debug tags steps", "name: a\nport: \nlevel: low\n"],
    ["name: a\r\npo▌x: 1\r\n", "port debug level tags steps", "name: a\r\nport: 1\r\n"],
    ["debug: ▌\n", "true false", "debug: true\n"],
    ["debug:▌\n", "true false", "debug: true\n"],
    ['level: "l▌"\n', "low no", "level: low\n"],
    ["tags: [b, ▌\n", "a b", "tags: [b, a\n"],
    ["tags:\n  - ▌\n", "a b", "tags:\n  - a\n"],
    ["steps:\n- ▌\n", "kind heat hours", "steps:\n- kind: \n"],
    ["steps:\n-▌\n", "kind heat hours", "steps:\n- kind: \n"],
    ["steps:\n- kind: ▌\n", "fire cool", "steps:\n- kind: fire\n"],
    ["name:oops\nsteps:\n  - kind: cool\n    ▌\n", "hours", "name:oops\nsteps:\n  - kind: cool\n    hours: \n"],
    ["steps: [{kind: fire, ▌}]\n", "heat", "steps: [{kind: fire, heat: }]\n"],
    ["x: &old 0\n---\na: &one 1\nb: *▌\nc: &later 2\n", "one", "x: &old 0\n---\na: &one 1\nb: *one\nc: &later 2\n"],
    ["name: a # po▌\n", ""],
    ["name: |\n  po▌\n", ""],
  ].entries()) {
    const file = await open(text, `s${index}.yaml`);
    const items = await file.ask("completion");
    expect([items.map(({ label }) => label).join(" "), items[0] && file.applied([items[0].textEdit])], text).toEqual([
      labels,
      first,
    ]);
  }
});

test("completion at the start of a Kubernetes resource", async () => {
  const kindOf = (group, kind) => ({
    "x-kubernetes-group-version-kind": [{ group, version: "v1", kind }],
    properties: { spec: {} },
  });
  const api = JSON.stringify({
    swagger: "2.0",
    definitions: { a: kindOf("", "Pod"), b: kindOf("apps", "Deployment") },
  });
  const { open } = await editorIn({ ".yamlwright.yaml": "kubernetes: api.json\n", "api.json": api });
  for (const [index, [text, labels]] of [
    ["apiV▌", "apiVersion kind metadata"],
    ["kind: Dep▌", "Pod Deployment"],
    ["kind: Deployment\napiVersion: ▌", "apps/v1"],
    ["apiVersion: v1\nkind: ▌\n", "Pod"],
    ["apiVersion: v1\nkind: Pod\n▌\n", "spec metadata"],
    ["a: 1\nb: 2\n▌\n", ""],
  ].entries())
    expect(
      (await (await open(text, `${index}.yaml`)).ask("completion")).map(({ label }) => label).join(" "),
      text,
    ).toBe(labels);
});

test("hover", async () => {
  const { open } = await editorIn(PROJECT);
  expect((await (await open("na▌me: a\n", "s.yaml")).ask("hover")).contents).toEqual({
    kind: "plaintext",
    value: "Its name. <img src=x> [run](command:x)",
  });
  expect((await (await open("a: &x\n  b: '```'\n  c: 2\nd: *▌x\n")).ask("hover")).contents.value).toBe(
    "````yaml\nb: '```'\nc: 2\n````",
  );
});

test("anchors", async () => {
  const file = await (await editorIn()).open("😀: &x 1\nb: [*▌x, '*x']\nc: &x 2\nd: *x\ne: &y 3\n");
  expect((await file.ask("definition")).range.start).toEqual({ line: 0, character: 5 });
  expect((await file.ask("references")).map(({ range }) => range.start.line)).toEqual([0, 1]);
  expect(file.lines.getText(await file.ask("prepareRename"))).toBe("x");
  expect(file.applied(await file.ask("rename", { newName: "z" }))).toBe(
    "😀: &z 1\nb: [*z, '*x']\nc: &x 2\nd: *x\ne: &y 3\n",
  );
  await expect(file.ask("rename", { newName: "y" })).rejects.toThrow("already has an anchor");
  await expect(file.ask("rename", { newName: "a b" })).rejects.toThrow("letters");
});

test("outline, folding and selection", async () => {
  const file = await (await editorIn()).open("a:\n  - name: b\n    run: |\n      x▌\n\nc: 1\n");
  const names = (symbols) =>
    symbols.map(({ name, detail, children }) => `${name}${detail ? `=${detail}` : ""}(${names(children)})`).join(" ");
  expect(names(await file.ask("documentSymbol"))).toBe("a(0=b(name=b() run=x())) c=1()");
  expect((await file.ask("foldingRange")).map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual([
    "0-3",
    "1-3",
    "2-3",
  ]);
  const [{ range, parent }] = await file.ask("selectionRange");
  expect([range, parent.range].map((each) => file.lines.getText(each).trim())).toEqual([
    "|\n      x",
    "run: |\n      x",
  ]);
});

test("formatting", async () => {
  const { open } = await editorIn({ ...PROJECT, "wide/.yamlwright.yaml": "fmt: {indent: 4}\n" });
  for (const [name, text, method, expected] of [
    ["a.yaml", "a:   1\r\nb:   '{{ x }}'\r\n", "formatting", "a: 1\r\nb: '{{ x }}'\r\n"],
    ["b.yaml", "a:   1\nb:   ▌2\nc:   3\n", "rangeFormatting", "a:   1\nb: 2\nc:   3\n"],
    ["wide/a.yaml", "a:\n  b: ▌1\n  c: 2\nd:\n  e: 3\n", "rangeFormatting", "a:\n    b: 1\n    c: 2\nd:\n  e: 3\n"],
    ["c.yaml", "a:   [\n", "formatting", "a:   [\n"],
    ["chart/templates/a.yaml", "a:   {{ x }}\n", "formatting", "a:   {{ x }}\n"],
  ]) {
    const file = await open(text, name);
    expect(file.applied((await file.ask(method)) ?? []), name).toBe(expected);
  }
  expect((await (await open("a:   1\nb: 2\n", "d.yaml")).ask("formatting")).map(({ newText }) => newText)).toEqual([
    "",
  ]);
});

test("a change to the config or a schema takes effect, and a bad one is told of", async () => {
  const { open, folder } = await editorIn({ "s.json": '{"required": ["b"]}' });
  const file = await open("a: no\n");
  for (const [name, text, expected] of [
    [".yamlwright.yaml", "disable: [ambiguous-boolean]\nschemas: {a.yaml: s.json}\n", ["missing-key"]],
    ["s.json", '{"required": ["a"] }', []],
    [".yamlwright.yaml", "disabel: []\n", ["unknown-key", "ambiguous-boolean"]],
  ]) {
    const published = file.next();
    writeFileSync(join(folder, name), text);
    expect((await published).diagnostics.map(({ code }) => code)).toEqual(expected);
  }
});

test("a schema is fetched only by the action", async () => {
  let asked = 0;
  const server = createServer((_, response) => response.end(`{"required": ["b${++asked}"]}`)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  const text = `# $schema: http://127.0.0.1:${server.address().port}/s.json\na: 1\n`;
  const { open, connection } = await editorIn({ ".yamlwright.yaml": "catalog: false\n", "a.yaml": text });
  const file = await open(text);
  const [{ command }] = await file.ask("codeAction");
  expect(asked).toBe(0);
  const published = file.next();
  await connection.sendRequest("workspace/executeCommand", command);
  expect((await published).diagnostics[0].message).toMatch(/"b1"/);
});

test("the server ends when it is told to", async () => {
  const { connection, child } = await editorIn();
  await connection.sendRequest("shutdown");
  connection.sendNotification("exit");
  expect((await once(child, "exit"))[0]).toBe(0);
});

const REQUESTS =
  "codeAction completion hover definition references prepareRename documentSymbol foldingRange selectionRange rangeFormatting";

describeWithData("half-typed corpus files", () => {
  test("every request is answered at any place, with the problems of check and the text of format", async () => {
    const { int: below } = seeded(SEED);
    const files = corpus().filter(({ text }) => text.length < 20_000);
    const { open, logged } = await editorIn(PROJECT);
    for (let round = 0; round < runs(150); round++) {
      const { text: whole } = files[below(files.length)];
      const at = below(whole.length);
      const text = `${whole.slice(0, at)}${["", "*", ": ", "[", '"', "\n  ", "😀"][below(7)]}▌${whole.slice(at).replace(round % 3 ? /.*/ : /.*/s, "")}`;
      const file = await open(text, `${round % 2 ? "s" : "a"}${round}.yaml`);
      for (const method of REQUESTS.split(" ")) await file.ask(method);
      await file
        .ask("rename", { newName: "z" })
        .catch(({ message }) => expect(message).toMatch(/errors first|already has/));
      const edits = await file.ask("formatting");
      if (edits !== null) expect(file.applied(edits)).toBe(format(file.lines.getText()));
      if (round % 2 === 0 && !text.includes("$schema"))
        expect(file.diagnostics.map(brief), text).toEqual(
          check(file.lines.getText()).map(({ line, column, code }) => `${line - 1}:${column - 1} ${code}`),
        );
      await file.close();
    }
    expect(logged).toEqual([]);
  });
});

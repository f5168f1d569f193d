import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as y from "../../src/index.js";
import * as files from "../../src/node/index.js";
import { encoded, folderWith, run } from "../support/cli.js";
import { thrownBy } from "../support/errors.js";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

const ON = { frontMatter: true };
const BODY = "# Heading\n\n---\nNote: [x\n";
const PAGE = `---\ntitle: A # short\n---\n${BODY}`;
const placeOf = ({ code, line, column, start }) => `${code} ${line}:${column} @${start}`;

test.each([
  [PAGE, { title: "A" }],
  ["\ufeff---\r\na: 1\r\n---\r\n\x07", { a: 1 }],
  ["---\ra: 1\r---\r[", { a: 1 }],
  ["--- \t\na: 1\n---\t \n[", { a: 1 }],
  ["---\na: 1\n...\n[\n---\n", { a: 1 }],
  ["---\na: 1\n---", { a: 1 }],
  ["---\na: |+\n  ---\n\n---\n\n", { a: "---\n\n" }],
  ["---\n---x: 1\nb: x\u2028---\n---\n", { "---x": 1, b: "x\u2028---" }],
  ["---\n---\n[", null],
  ["---\n# c\n---\n[", null],
  ["", null],
  ["a: 1\n", null],
  ["\n---\na: 1\n---\n", null],
  [" ---\na: 1\n---\n", null],
  ["----\na: 1\n----\n", null],
  ["--- a\n---\n", null],
])("%j holds %j", (text, value) => {
  const all = value === null ? [] : [value];
  for (const input of [text, encoded(text, "utf-16le")]) {
    expect([y.load(input, ON), y.loadAll(input, ON)]).toEqual([value, all]);
    expect([y.decode(input, y.t.unknown(), ON) ?? null, y.decodeAll(input, y.t.unknown(), ON)]).toEqual([value, all]);
    for (const doc of [y.parseDocument(input, { ...ON, recover: true }), ...y.parseDocuments(input, ON)]) {
      expect([doc.toJS(), String(doc), y.joinDocuments([doc]), doc.errors]).toEqual([value, text, text, []]);
      expect(doc).toBeInstanceOf(y.YamlDocument);
    }
  }
});

test.each([
  ["---\na: 1\n", "unclosed-front-matter 1:1 @0"],
  ["\ufeff---", "unclosed-front-matter 1:1 @1"],
  ["---\na: 1\n ---\n", "unclosed-front-matter 1:1 @0"],
  ["---\na: 1\n--- b\n---\n", "unclosed-front-matter 3:1 @9"],
  ["---\na: 1\n... # c\n---\n", "unclosed-front-matter 3:1 @9"],
  ["---\na: 1\n\ufeff---\nb\n---\n", "unclosed-front-matter 3:1 @9"],
  ['---\na: "x\n---\n"\n', "unclosed-quote 2:4 @7"],
  ["\ufeff---\r\na: 1\r\na: 2\r\n---\r\n", "duplicate-key 3:1 @12"],
])("%j is refused: %s", (text, place) => {
  const recovered = y.parseDocument(text, { ...ON, recover: true });
  const errors = [
    ...[y.load, y.loadAll, y.parseDocument, y.parseDocuments].map((read) => thrownBy(() => read(text, ON))),
    y.safeDecode(text, y.t.unknown(), ON).errors[0],
    thrownBy(() => y.annotate(text, "a", ON)),
    recovered.errors[0],
    thrownBy(() => recovered.set("z", 1)),
  ];
  expect(errors.map(placeOf)).toEqual(errors.map(() => place));
  expect(String(recovered)).toBe(text);
});

test("places are those of the whole file", () => {
  const text = "---\na: 1\nb: no\n---\nText\n";
  const doc = y.parseDocument(text, ON);
  expect(doc.locate("b").node).toMatchObject({ line: 3, column: 4, start: text.indexOf("no") });
  expect(doc.warnings[0].line).toBe(3);
  expect([0, text.indexOf("no"), text.indexOf("Text")].map((at) => String(doc.pathAt(at)))).toEqual(["$", "$.b", "$"]);
  for (const input of [text, doc]) {
    expect(y.annotate(input, "b", { ...ON, message: "m" })).toMatch(/^3:4: m\n/);
    expect(y.safeDecode(input, y.t.struct({ b: y.t.int() }), ON).errors.map(placeOf)).toEqual(["wrong-type 3:4 @12"]);
  }
  expect(y.decode(doc.root, y.t.struct({ a: y.t.int() }), ON)).toEqual({ a: 1 });
  expect(thrownBy(() => y.load("Text", { ...ON, requireDocument: true })).line).toBe(1);

  const bare = y.parseDocument("\ufeffText\r\n", ON);
  bare.delete("a");
  expect(y.safeDecode(bare, y.t.int()).errors[0].line).toBe(1);
  bare.set("a", "new");
  expect(bare.locate("a").node).toMatchObject({ line: 2, column: 4, start: String(bare).indexOf("new") });
});

test.each([
  [PAGE, (doc) => doc.set("title", "B"), `---\ntitle: B # short\n---\n${BODY}`],
  [PAGE, (doc) => doc.delete("title"), `---\n{}\n---\n${BODY}`],
  ["---\na: 1\n...", (doc) => doc.set("b", "x\n\n"), "---\na: 1\nb: |+\n  x\n\n..."],
  ["---\r\n---\r\nText", (doc) => doc.set("a", [1]), "---\r\na:\r\n- 1\r\n---\r\nText"],
  ["---\n# c\n---\nText", (doc) => doc.set("a", 1), "---\n# c\na: 1\n---\nText"],
  ["", (doc) => doc.set("a", 1), "---\na: 1\n---\n"],
  [BODY, (doc) => doc.set("a", 1) + doc.set("b", 2), `---\na: 1\nb: 2\n---\n${BODY}`],
  ["\ufeffText\r\n", (doc) => doc.update({ a: 1 }), "\ufeff---\r\na: 1\r\n---\r\nText\r\n"],
  ["Text", (doc) => doc.delete("a") + doc.update(null), "Text"],
  ["Text", (doc) => thrownBy(() => doc.set("a", Symbol())), "Text"],
])("%j, edited by %s", (text, edit, expected) => {
  const doc = y.parseDocument(text, ON);
  edit(doc);
  expect(String(doc)).toBe(expected);
});

test.each([0, 400])("no edit leaves a block of %i more entries", (size) => {
  const random = seeded(SEED);
  const words = ["---", "...", "--- a", "a\n---\nb", "\n...\n", "a\r---\r", "\ufeff---", "%YAML 1.2", "x\n\n"];
  const filler = Array.from({ length: size }, (_, index) => `key${index}: value ${index}\n`).join("");
  const styles = ["plain", "single", "double", "literal", "folded"] as const;
  const word = () => random.pick(words);
  const value = () => random.pick([word(), { [word()]: word() }, new y.Scalar(word(), { style: random.pick(styles) })]);
  const edits = [
    (doc) => doc.set(random.pick(["$", "a", "z", "z", [word()]]), value()),
    (doc) => doc.rename("a", word()),
    (doc) => doc.setComment(random.pick(["$", "a", "z"]), { [random.pick(["before", "inline"])]: word() }),
    (doc) => doc.delete(random.pick(["a", "z"])),
    (doc) => doc.merge("$", { [word()]: value() }),
    (doc) => doc.set("$", y.parseDocument("%YAML 1.2\n--- |\nx\n...\n")),
  ];
  for (let round = 0; round < runs(100); round++) {
    const doc = y.parseDocument(`---\na: 1\n${filler}z: 2\n---\n${BODY}`, { ...ON, firstDocument: true });
    for (let step = 0; step < 4; step++) {
      try {
        random.pick(edits)(doc);
      } catch (error) {
        expect(error).toBeInstanceOf(y.YamlError);
      }
    }
    const text = String(doc);
    expect(text.slice(text.search(/\n(?:---|\.\.\.)\s/))).toBe(`\n---\n${BODY}`);
    expect(y.load(text, ON)).toEqual(doc.toJS());
  }
});

test("a large block is edited as the same YAML is on its own, with true places between edits", () => {
  const yaml = Array.from({ length: 500 }, (_, index) => `key${index}:\n  n: ${index} # c\n`).join("");
  const [page, plain] = [y.parseDocument(`---\n${yaml}---\n${BODY}`, ON), y.parseDocument(yaml)];
  for (const doc of [page, plain]) {
    doc.set("key0.m", "x\ny\n");
    doc.delete("key499");
    doc.set("key300.n", "found");
  }
  const text = `---\n${plain}---\n${BODY}`;
  expect(String(page)).toBe(text);
  expect(page.locate("key300.n").node).toMatchObject({ start: text.indexOf("found"), line: 606 });
  expect([page.toJS(), String(page)]).toEqual([plain.toJS(), text]);
});

test.each([
  () => y.loadStream([PAGE], ON),
  () => y.parseStream([PAGE], ON),
  () => y.decodeStream([PAGE], y.t.unknown(), ON),
  () => y.dumpStream([1], ON),
  () => y.dump(1, ON),
  () => y.dumpAll([1], ON),
  () => y.encode(1, y.t.int(), ON),
  () => y.events(PAGE, ON),
  () => y.highlight(PAGE, ON),
  () => y.parseDocument("").toJS(ON),
  () => y.decode(y.parseDocument("a"), y.t.unknown(), ON),
  () => y.decodeAll(y.parseDocument(""), y.t.unknown(), ON),
  () => y.decode(new y.Scalar(1), y.t.unknown(), ON),
  () => y.annotate(y.parseDocument("a"), "$", ON),
  () => y.joinDocuments([y.parseDocument("a"), y.parseDocument(PAGE, ON)]),
  () => y.load(PAGE, { frontMatter: "yes" }),
])("%s refuses the option", (call) => {
  expect(thrownBy(call)).toMatchObject({ name: "TypeError", message: expect.stringContaining("frontMatter") });
});

test("the commands refuse the option", () => {
  const cwd = folderWith({ "options.yaml": "front-matter: true\n" });
  for (const flags of [
    ["-o", "front-matter"],
    ["-C", "options.yaml"],
  ]) {
    expect(run(["json", ...flags], { input: PAGE, cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Unknown option "front-matter"'),
    });
  }
});

test("references are whole texts", () => {
  const options = { ...ON, references: ["---\nx: &x 1\n"] };
  expect(y.parseDocument("---\na: *x\n---\n", options).toJS()).toEqual({ a: 1 });
});

describe("files", () => {
  const fileWith = (content) => join(folderWith(content === undefined ? {} : { "a.md": content }), "a.md");

  test("are read and edited", async () => {
    const path = fileWith(encoded(`\ufeff${PAGE}`, "utf-16be"));
    expect(await files.editFile(path, (doc) => doc.set("title", "B"), ON)).toBe(true);
    expect(readFileSync(path)).toEqual(encoded(`\ufeff${PAGE.replace("A", "B")}`, "utf-16be"));
    expect(files.editFileSync(path, (doc) => doc.delete("none"), ON)).toBe(false);
    expect(await files.loadFile(path, ON)).toEqual({ title: "B" });
    expect(files.decodeFileSync(path, y.t.struct({ title: y.t.string() }), ON)).toEqual({ title: "B" });
  });

  test.each([
    [PAGE, { a: 1 }, {}, `---\na: 1\n---\n${BODY}`],
    [undefined, { a: 1 }, {}, "---\na: 1\n---\n"],
    [undefined, { a: 1 }, { lineBreak: "\r\n" }, "---\r\na: 1\r\n---\r\n"],
    ["\ufeffText\r\nMore\n", { a: 1 }, {}, "\ufeff---\r\na: 1\r\n---\r\nText\r\nMore\n"],
    ["---\nbroken: [\n...\nText", "---", {}, "---\n'---'\n...\nText"],
    [PAGE, { a: 1 }, { explicitStart: true, explicitEnd: true }, `---\na: 1\n---\n${BODY}`],
    [PAGE, y.parseDocument("# c\n---\na: 1\n...\n"), {}, `---\n# c\na: 1\n---\n${BODY}`],
  ])("dumpFile over %j", async (old, value, options, expected) => {
    const path = fileWith(old);
    expect(await files.dumpFile(path, value, { ...ON, ...options })).toBe(true);
    expect(readFileSync(path, "utf8")).toBe(expected);
    expect(files.dumpFileSync(path, value, { ...ON, ...options })).toBe(false);
  });

  test.each([
    ["---\nText\n", 1, "unclosed-front-matter"],
    [Buffer.from("Caf\xe9\n", "latin1"), 1, "bad-encoding"],
    [PAGE, y.parseDocument("%YAML 1.2\n---\na: 1\n"), "unsupported-value"],
  ])("dumpFile leaves %j as it is", (old, value, code) => {
    const path = fileWith(old);
    expect(thrownBy(() => files.dumpFileSync(path, value, ON)).code).toBe(code);
    expect(readFileSync(path)).toEqual(Buffer.from(old));
  });

  test("dumpFile keeps the body that an earlier write left", async () => {
    const path = fileWith("Old\n");
    await Promise.all([files.dumpFile(path, "New", { frontMatter: false }), files.dumpFile(path, { a: 1 }, ON)]);
    expect(readFileSync(path, "utf8")).toBe("---\na: 1\n---\nNew\n");
  });
});

// What a message may show when it lands in a log.
import { describe, expect, test } from "vitest";
import { annotate, decode, formatError, load, parseDocument, t } from "yamlwright";
import { folderWith, hasTerminal, run, runOnTerminal } from "../support/cli.js";
import { thrownBy } from "../support/errors.js";

const logged = (error) =>
  [error, ...(error.errors ?? [])].flatMap((own) => [own.message, own.stack, own.reason, own.hint]).join("\n");

describe("a message", () => {
  test("keeps keys, structure and the caret, and hides the values round the mistake", () => {
    const text = "db:\n  host: oak\n  port: x\n  tags: [a, {b: c}]\n";
    const Config = t.struct({ db: t.struct({ port: t.int() }) });
    expect(thrownBy(() => decode(text, Config)).message.split("\n")).toEqual([
      '3:9: expected an integer, found the string "x"',
      "   1 | db:",
      "   2 |   host: ***",
      ">  3 |   port: x",
      "               ^",
      "   4 |   tags: [***, {b: ***}]",
    ]);
  });

  test.each([
    ["on the line above", "note: hunter2\nport:80\nb: 1\n"],
    ["on the line below", "a: 1\nport:80\nnote: hunter2\n"],
    ["in a comment", "a: 1\n# was hunter2\nport:80\nb: 1\n"],
    ["in a block scalar", "a: |\n  user: hunter2\nport:80\nb: 1\n"],
    ["in a list", "a:\n- hunter2\nport:80\nb: 1\n"],
    ["that touches its colon", "user: a\npassword:hunter2\nport: 1\n"],
    ["that has lost its colon", "user: a\npassword hunter2\nport: 1\n"],
    ["after an equals sign", "user: a\nAPI_KEY=hunter2\nport: 1\n"],
    ["in an open quote", 'token: "hunter2\nport: 1\n'],
    ["that starts with an indicator", "password: @hunter2\n"],
    ["that reads as an alias", "password: *hunter2\n"],
    ["that has a colon", "clientSecret: hunter2: x\n"],
    ["between brackets", "db: {password: hunter2, port: [}\n"],
    ["in an address", "url: pg://u:hunter2@h: x\n"],
    ["under a secret's name", "env:\n- name: DB_PASSWORD\n  value: hunter2: x\n"],
    ["in a Secret's data", "kind: Secret\ndata:\n  a: hunter2: x\n"],
    ["that is repeated", "password: hunter2\npassword: hunter2\n"],
    ["in a file with CRLF", "note: hunter2\r\nport:80\r\nb: 1\r\n"],
  ])("hides a value %s", (_place, text) => {
    const error = thrownBy(() => load(text));
    expect(logged(error)).not.toContain("hunter2");
    expect(formatError(error)).toContain("hunter2");
  });

  test.each([
    ["password: hunter2", t.struct({ password: t.int() })],
    ["credentials:\n  a:\n    b: hunter2", t.struct({ credentials: t.record(t.record(t.boolean())) })],
    ["token: hunter2", t.struct({ token: t.enum(["a", "b"]) })],
  ])("hides the value at fault in %j", (text, type) => {
    expect(logged(thrownBy(() => decode(text, type)))).not.toContain("hunter2");
  });

  test("of a warning or a refused edit hides values too, and annotate hides none", () => {
    const doc = parseDocument("note: hunter2\ncountry: no\n");
    expect(logged(doc.warnings[0]) + logged(thrownBy(() => doc.append("country", 1)))).not.toContain("hunter2");
    expect(annotate(doc, "country")).toContain("hunter2");
  });
});

describe("the commands", () => {
  const files = { "a.yaml": "note: hunter2\npassword:swordfish\nb: 1\n" };

  test.each([[["json"]], [["check"]], [["check", "-f", "json"]], [["check", "-f", "github"]], [["set", "b", "2"]]])(
    "%j shows no value in a log",
    (args) => {
      const { status, stdout, stderr } = run([...args, "a.yaml"], { cwd: folderWith(files) });
      expect([status, /hunter2|swordfish/.test(stdout + stderr)]).toEqual([1, false]);
    },
  );

  test("show them with --show-values", () => {
    expect(run(["check", "--show-values", "a.yaml"], { cwd: folderWith(files) }).stdout).toMatch(/hunter2.*swordfish/s);
  });

  test.skipIf(!hasTerminal)("show them on a terminal", () => {
    const shown = runOnTerminal(["check", "a.yaml"], { cwd: folderWith(files), env: { NO_COLOR: "1" } });
    expect(shown).toMatch(/hunter2.*swordfish/s);
  });

  test.each([[["get", "password"]], [["json"]], [["set", "a", "2", "--diff"]]])("%j hides no data", (args) => {
    expect(run(args, { input: "password: hunter2\na: 1\n" }).stdout).toContain("hunter2");
  });
});

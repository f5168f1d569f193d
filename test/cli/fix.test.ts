import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, run } from "../support/cli.js";

const BROKEN = "# ports\nhost: a\nport:80\nopen: no\n";

test.each([
  [
    ["--fix"],
    0,
    BROKEN.replace(":80", ": 80"),
    /a\.yaml:3:5: fixed missing-space-after-colon.*1 fixed, 0 errors and 1 warning left/s,
  ],
  [["--fix", "--guess"], 0, '# ports\nhost: a\nport: 80\nopen: "no"\n', /guessed ambiguous-boolean/],
  [
    ["--fix", "--guess", "--disable", "ambiguous-boolean"],
    0,
    BROKEN.replace(":80", ": 80"),
    /1 fixed, no problems left/,
  ],
  [["--diff"], 1, BROKEN, /1 to fix/],
  [["--guess"], 2, BROKEN, /goes with --fix/],
])("check %j", (flags, status, after, says) => {
  const cwd = folderWith({ "a.yaml": BROKEN });
  expect(run(["check", ...flags, "a.yaml"], { cwd })).toMatchObject({ status, stderr: expect.stringMatching(says) });
  expect(readFileSync(join(cwd, "a.yaml"), "utf8")).toBe(after);
});

test.each([
  [["--fix", "-q"], BROKEN.replace(":80", ": 80")],
  [["--diff", "-q"], expect.stringContaining("-port:80\n+port: 80\n")],
  [["-f", "line", "-q"], expect.stringMatching(/^[^:]+:3:5: error missing-space-after-colon: [^\n]+\n$/)],
])("check %j on standard input", (flags, stdout) => {
  expect(run(["check", ...flags], { input: BROKEN }).stdout).toEqual(stdout);
});

test("--fix keeps the encoding, and the front matter's text", () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const cwd = folderWith({ "a.yaml": wide("a: é\r\nb:1\r\n"), "b.md": "---\na: 1\nb:2\n---\nc:3\n" });
  expect(run(["check", "--fix", "a.yaml", "b.md"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "a.yaml"))).toEqual(wide("a: é\r\nb: 1\r\n"));
  expect(readFileSync(join(cwd, "b.md"), "utf8")).toBe("---\na: 1\nb: 2\n---\nc:3\n");
});

test("the fixes in a log hold no secret", () => {
  expect(run(["check", "-f", "json"], { input: "password: !Tr0ub4dor\ntoken: @s3cret\n" }).stdout).not.toMatch(
    /Tr0ub4dor|s3cret/,
  );
});

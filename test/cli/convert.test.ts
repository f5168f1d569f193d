// What `json` and `yaml` keep of a value, and what they refuse.
import { expect, test } from "vitest";
import { folderWith, run } from "../support/cli.js";

test.each([
  [["json"], "VpcId: !Ref Vpc\n", '{"VpcId":{"!Ref":"Vpc"}}\n'],
  [["json"], "- !If [a, !Ref b]\n", '[{"!If":["a",{"!Ref":"b"}]}]\n'],
  [["json", "-o", "unknown-tags=ignore"], "a: !Ref b\n", '{"a":"b"}\n'],
  [["json"], "[.inf, -.inf, .nan]\n", '[".inf","-.inf",".nan"]\n'],
  [["json"], "commit: 72e8431\n", '{"commit":"72e8431"}\n'],
  [["json"], "a: 1\n---\n", '{"a":1}\n'],
  [["json"], "a: 1\n---\nnull\n", '{"a":1}\nnull\n'],
  [["json"], "[007, 08, '0644']\n", '[7,8,"0644"]\n'],
  [["json", "-o", "schema=yaml-1.1"], "0644\n", "420\n"],
  [["json", "-o", "schema=core"], "0644\n", "644\n"],
  [["json"], "%YAML 1.1\n---\n[0644, yes, 0000e000]\n", '[420,true,"0000e000"]\n'],
  [["json", "-o", "schema=core"], "%YAML 1.1\n---\nyes\n", '"yes"\n'],
  [["yaml"], "mode: 0644\nbecome: yes\nv: 3.10\nid: 0000e000\n", "mode: 0644\nbecome: yes\nv: 3.10\nid: 0000e000\n"],
  [["yaml"], 'a: "yes"\nb: "0644"\n', "a: 'yes'\nb: '0644'\n"],
  [["yaml", "-o", "schema=yaml-1.1"], "mode: 0644\nbecome: yes\n", "mode: 420\nbecome: true\n"],
  [["yaml", "a.json"], "", "rate: 1.0e-7\n"],
  [["get", "mode"], "mode: 0644\n", "0644\n"],
])("%j of %j", (args, input, stdout) => {
  const cwd = folderWith({ "a.json": '{"rate": 1e-7}\n' });
  expect(run(args, { input, cwd })).toEqual({ status: 0, stdout, stderr: "" });
});

test.each([
  [["json"], "mode: 0644\n", /644.*420.*schema/s],
  [["get", "--json", "mode"], "mode: 0644\n", /schema/],
  [["json"], "!Ref a: 1\n", /tag/],
])("%j of %j is refused", (args, input, message) => {
  expect(run(args, { input })).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
});

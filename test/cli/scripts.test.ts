// The flags that let a script do without glue.
import { expect, test } from "vitest";
import { run } from "../support/cli.js";

test.each([
  ["a: 1", "get b --default none", "none\n"],
  ["a: null", "get a --default none", "null\n"],
  ["", "get b --default none --json", '"none"\n'],
  ["a: 1", "get b --default [] --json", "[]\n"],
  ["a: [", "get b --default none", /never closed|not closed/],
  ["k: a", "get b --default none --where k=='b'", /passes --where/],
  ["- {n: a, p: [1.10]}\n- {n: '{p}', p: [2]}", "get [*] --template {#}={n}:{p[0]}", "1=a:1.10\n2={p}:2\n"],
  ["- a\n- b", "get [*] --template <{.}>", "<a>\n<b>\n"],
  ["- {n: a}", "get [*] --template {p}", /no value at "p"/],
  ['- {n: "a\\nb"}', "get [*] --template {n}", /several lines/],
  ["a: 1\n", "delete b --if-present --and set a 2", "a: 2\n"],
  ["k: a\n", "delete . --if-present --where k=='b'", "k: a\n"],
  ["b: 2\n", "delete . --if-present --where a==1", "b: 2\n"],
  ["b: 2\n", "delete . --if-present --where a!=1", /which no document has/],
  ['{"a":1}{"a":2} [3]', "yaml --lines", "a: 1\n---\na: 2\n---\n- 3\n"],
  ["ERROR lost\n", "yaml --lines", /1:1: this is not JSON/],
  ["l: [a, yes]\n", "append l yes --unique --and append l yes --unique --and append l a --unique", "l: [a, yes]\n"],
  ["l: [3.1]\n", "append l 3.10 --unique --and append l 3.10 --unique", "l: [3.1, 3.10]\n"],
  ["l: ['1']\n", "append l 1 --unique", "l: ['1']\n"],
  ["l: [{a: 1, b: 2}]\n", 'append l {"b":2,"a":1} --unique', "l: [{a: 1, b: 2}]\n"],
  ["a: [x]\nb: [z]\n", "append * x --unique", "a: [x]\nb: [z, x]\n"],
  ["- u: x@1 # v1\n- u: z # v9\n", "set [?@.u=='x@1'].u x@2 --comment v2", "- u: x@2 # v2\n- u: z # v9\n"],
  ["a: 1\n", "set b 2 --comment new", "a: 1\nb: 2 # new\n"],
  ["a: 1 # old\n", "set a 1 --comment=", "a: 1\n"],
  ["- {m: {n: b}}\n- {x: 1}\n- {m: {n: a}}\n", "sort . --by m.n", "- {m: {n: a}}\n- {m: {n: b}}\n- {x: 1}\n"],
  ["- {a.b: 2}\n- {a.b: 1}\n", "sort . --by a.b", "- {a.b: 1}\n- {a.b: 2}\n"],
  [
    "- {a: 2, b: 2}\n- {a: 1, b: 3}\n- {a: 2, b: 1}\n",
    "sort . --by a --by b",
    "- {a: 1, b: 3}\n- {a: 2, b: 1}\n- {a: 2, b: 2}\n",
  ],
  ["- {a: [1]}\n", "sort . --by a[*]", /several values/],
  ['{\r\n  "a": "}\\""\r\n}\r\n[\r\n  1\r\n]\r\n"["\r\n2', "yaml --lines", `a: '}"'\n---\n- 1\n---\n'['\n---\n2\n`],
])("%j | %s", (input, line, expected) => {
  const { status, stdout, stderr } = run(line.split(" "), { input });
  if (expected instanceof RegExp)
    expect([status > 0, stdout, stderr]).toEqual([true, "", expect.stringMatching(expected)]);
  else expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: expected, stderr: "" });
});

import * as prettier from "prettier";
import { describe, expect, test } from "vitest";
import { dump, dumpAll, format, load, loadAll, parseDocuments, tokens } from "../../src/index.js";
import { run } from "../support/cli.js";
import { corpus, describeWithData } from "../support/data.js";
import { runs, SEED } from "../support/fuzz.js";
import { generateYaml } from "../support/generate.js";
import { seeded } from "../support/random.js";

const PRETTIER = { preset: "prettier" };
const LONG = "the kiln has reached its working heat and the door is shut and the log is written";

const prettified = (text) => prettier.format(text, { parser: "yaml" });
const linesOf = (text, isWanted) =>
  [...tokens(text)]
    .flatMap((token) =>
      isWanted(token.type)
        ? token.text
            .split(/\r\n?|\n/)
            .map((line) => line.trim())
            .filter(Boolean)
        : [],
    )
    .sort();

/** Formatting changes no value, comment or scalar's line, and nothing at all the second time. */
function checkFormat(text, maps = "map", kept = /^(?:comment|key|string|number|boolean)$/) {
  const formatted = format(text);
  expect(loadAll(formatted, { maps }), text).toEqual(loadAll(text, { maps }));
  expect(format(formatted), text).toBe(formatted);
  const isKept = (type) => kept.test(type);
  expect(linesOf(formatted, isKept), text).toEqual(linesOf(text, isKept));
}

describe("fmt", () => {
  test.each([
    "name: {{ .Kiln.name }}\n",
    "{{ key }}: {pot_id}\n",
    "a: {x: , y, z: 1}\n",
    "set:\n  ? a\n  ? b\n",
    "limits: {}\n  # cpu: 1\nnext: 1\n",
    "cmd: >\n  test -d out &&\n  echo ready ||\n  mkdir out\n",
    `steps:\n- run: echo "${LONG}" >> "\${{ env.KILN_LOG }}"\n`,
    `text:\n  ${LONG}\n`,
    "plain: one\n  two\n\n  three\n",
    'gap: "a\\u200bb\\u00a0c\\u202e"\n',
    "extra: |\nb: 1\n",
    ">\n...\n# note\n",
    "a: |4-\n      x\nb: !<tag:yaml.org,2002:str> 1\n",
    "--- # note\na: 1\n",
    "---\n# note\n[a]\n",
    "# yamlwright-ignore\nm:   &m [1,0,\n      0,1]\nn: *m\n",
    "- a:    1   # yamlwright-ignore\n",
    "# yamlwright-ignore\n\na:    1\nb:    2\n",
    "a:\n    b:\n        - c: 1\n          d:\n              e: 1\n",
    "a:\n    b:\n        - c: 1\n          d:\n            e: 1\n",
    "-   a: 1\n    b:\n    -   c: 1\n    -   d: 1\n    -   e\n",
    "-\n  a: 1\n-\n  - b\n",
    "- { a: 1, b: [x] }\n- {}\n",
    "a: [x,\n    y]  # why\nb: [\n  x,  # one\n  # two\n]\n",
    "a: 1      # one\nlong: 22  # two\n          # more\nb: 1  # three\n",
    "a:\n  b: 1\n#  c: 2\n  d: 3\n",
    "args:\n  # why\n  -Dfoo\nwhen: # noqa\n  a and\n  b # c\n",
    "pw: !vault |\n          6162\nmotd: |\n  hi\n",
    "---\n\n- name: a\n",
    "-   name: a\n    copy:\n        src: a\n",
    "a: one\n      two\nb:\n  !ref [x]\n",
    "%TAG !u! tag:unity3d.com,2011:\n--- !u!1 &5\nObject:\n  a: 1\n",
    "x: &x k\na: {*x : 1, b: , !t : c}\n",
  ])("leaves %j as it is", (text) => {
    expect(format(text)).toBe(text);
  });

  test.each([
    ["a:\n     b: >\n          x\n          y\n", { indent: 2 }, "a:\n  b: >\n    x\n    y\n"],
    [
      "a:\n      # yamlwright-ignore\n      b:   [1,\n         2]\n      c:   1\n",
      { indent: 2 },
      "a:\n  # yamlwright-ignore\n  b:   [1,\n     2]\n  c: 1\n",
    ],
    ["zone: {}\n  # cpu: 1\nbay: 1\n", { sortKeys: true }, "bay: 1\nzone: {}\n  # cpu: 1\n"],
    [
      "---\n# yaml-language-server: $schema=s\n# of b\nb: 1\n\na: 1\n",
      { sortKeys: true },
      "---\n# yaml-language-server: $schema=s\na: 1\n\n# of b\nb: 1\n",
    ],
    ["#cloud-config\nusers: []\n", { explicitStart: true }, "#cloud-config\n---\nusers: []\n"],
    [
      'a: one two three four\nb: "\\u200b c d e f g h i"\n',
      { lineWidth: 12 },
      'a: one two three\n  four\nb: "\\u200b c d e f g h i"\n',
    ],
    ["a: x\nb: yes\nc: |\n  x\nd: ~\n", { quoteAll: true, emptyNull: true }, "a: 'x'\nb: yes\nc: |\n  x\nd:\n"],
    ["a: 20.0\n", { canonical: true }, '---\n{\n  ? "a"\n  : !!float "20.0",\n}\n'],
    ["a:    1   \nb:\n    -   x\n", {}, "a: 1\nb:\n    - x\n"],
    ["a:\n  - x\nb:\n  - y\nc:\n# why\n- [p,\n   q]\n", {}, "a:\n  - x\nb:\n  - y\nc:\n  # why\n  - [p,\n     q]\n"],
    [
      "a:\n  b: 1\nc:\n  d: 1\ne:\n     f: |\n       x\n     # g\n",
      {},
      "a:\n  b: 1\nc:\n  d: 1\ne:\n  f: |\n    x\n  # g\n",
    ],
    ["- { a: 1 }\n- { a: 2 }\n- {a:   3,b: [1 ,2]}\n", {}, "- { a: 1 }\n- { a: 2 }\n- { a: 3, b: [1, 2] }\n"],
    ["a: 1  # x\nbb: 1  # y\ncccc: 1 # z\n", {}, "a: 1  # x\nbb: 1  # y\ncccc: 1  # z\n"],
    ["a:\n  ports:\n   - 1\n  volumes:\n    - 2\n", {}, "a:\n  ports:\n    - 1\n  volumes:\n    - 2\n"],
    ["a:\n b: 1\nc:\n  d: 1\n", {}, "a:\n  b: 1\nc:\n  d: 1\n"],
    ["a: 1     # x\nb:\n  c: 2 # y\n", {}, "a: 1 # x\nb:\n  c: 2 # y\n"],
    ["b: [\n    x,\n    [\n        y\n    ]\n]\n", { indent: 2 }, "b: [\n  x,\n  [\n    y\n  ]\n]\n"],
    ["a:   [x,\n      y]\n", {}, "a: [x,\n    y]\n"],
    ["a:\n    - { b: 1 }  # c\n", { indent: 2 }, "a:\n  - { b: 1 }  # c\n"],
    ["a:\n    - { b: 1 }  # c\n", { compactSeqIndent: true }, "a:\n- { b: 1 }  # c\n"],
    ["a:\n    - { b: 1 }  # c\n", { commentSpaces: 1 }, "a:\n    - { b: 1 } # c\n"],
    ["a:\n    - { b: 1 }  # c\n", { preset: "go-v4" }, "a:\n- {b: 1} # c\n"],
    ["'a': ['x', 'say \"x\"', y]\n", { quote: "double" }, '"a": ["x", \'say "x"\', y]\n'],
    ["a: '1'\nb: \"x\"\n", { quote: "legacy" }, "a: \"1\"\nb: 'x'\n"],
    ["---\na:   1\n---\nText:   x\n", { frontMatter: true }, "---\na: 1\n---\nText:   x\n"],
    ["\ufeffa:   1\r\n---\r\nb:   2", {}, "\ufeffa: 1\r\n---\r\nb: 2\r\n"],
    ["200: [a, b]\n", { json: true }, '{"200": ["a", "b"]}\n'],
    ["$ANSIBLE_VAULT;1.1\n6238\n", { canonical: true }, "$ANSIBLE_VAULT;1.1\n6238\n"],
  ])("lays out %j under %j", (text, options, formatted) => {
    expect(format(text, options)).toBe(formatted);
  });

  test.each([
    ["$ANSIBLE_VAULT;1.1\n6238\n", { json: true }, /decrypt/],
    ["mode: 0644\n", { json: true }, /420/],
    ["a: 1\n", { aliases: "never" }, /"aliases" does not apply/],
    ["a: 1\n", { json: true, canonical: true }, /"canonical" does not apply/],
    ["a: 1\n", { firstDocument: true }, /"firstDocument" does not apply/],
    ["a: [\n", {}, /never closed/],
  ])("refuses %j under %j", (text, options, message) => expect(() => format(text, options)).toThrow(message));

  test.each([
    ["set", "a", "2", "-o", "json"],
    ["fmt", "-o", "aliases=never"],
  ])("%s %s is a bad call", (...args) => {
    expect(run(args, { input: "a: 1\n" })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/does not apply/),
    });
  });

  test("is what the command does", () => {
    expect(run(["fmt"], { input: "a:   {{ b }}\r\n" }).stdout).toBe("a: {{ b }}\r\n");
    expect(run(["fmt", "-o", "preset=prettier"], { input: "a:\r\n- {x: 'b'}\r\n" }).stdout).toBe(
      'a:\n  - { x: "b" }\n',
    );
  });

  test.each(["$ANSIBLE_VAULT;1.1;AES256\n6238\n1234\n", "token: |\n  abc", "token: >+\n  abc"])(
    "as a command leaves %j as it is",
    (input) => {
      expect(run(["fmt"], { input }).stdout).toBe(input);
    },
  );

  test.each([
    ["prettier", "a: 1\nb:\n  c:\n    # c\n    x: a\n\n---\nc: 1\n"],
    ["flow", "- a\n  # note\n"],
    ["canonical", "- a\n  # note\n"],
    ["flow-simple-coll", "? a\n  b\n: c\n"],
    ["sort-keys", "&a a: &b b\n*b : *a\n"],
    ["explicit", "a: |\n  x\n   "],
  ])("passes its own check under %s", (option, input) => {
    const { stdout, status } = run(["fmt", "-o", option], { input });
    expect([status, run(["fmt", "--check", "-o", option], { input: stdout }).status]).toEqual([0, 0]);
  });

  test("keeps generated texts whole", () => {
    for (let seed = SEED; seed < SEED + runs(1500); seed++) {
      const text = generateYaml(seeded(seed));
      let value: unknown;
      try {
        value = loadAll(text);
      } catch {
        continue;
      }
      expect(loadAll(format(text, PRETTIER)), text).toEqual(value);
      checkFormat(text, "object", /^comment$/);
      const options = seeded(seed).pick([
        { indent: 4 },
        { compactSeqIndent: true },
        { quote: "double" },
        { commentSpaces: 2 },
      ]);
      expect(format(format(text, options), options), text).toBe(format(text, options));
      const imposed = format(text, { preset: "go-v4" });
      expect(format(imposed), text).toBe(imposed);
    }
  });
});

test.each([
  [{ a: 1, b: { c: 1, d: 2 } }, { blankLines: true }, "a: 1\n\nb:\n  c: 1\n  d: 2\n"],
  [{ a: null, b: [null], c: new Map([[null, 1]]) }, { emptyNull: true }, "a:\nb:\n-\nc:\n  null: 1\n"],
  [{ a: [null] }, { emptyNull: true, flow: true }, "{a: [null]}\n"],
  [{ a: "x", b: ["y\nz", 1] }, { quoteAll: true }, "a: 'x'\nb:\n- \"y\\nz\"\n- 1\n"],
  [{ a: "x" }, { quoteAll: true, quote: "double" }, 'a: "x"\n'],
  [parseDocuments("a: 1 # one\nb: # two\n- x\n")[0], { commentSpaces: 2 }, "a: 1  # one\nb:  # two\n- x\n"],
])("dump of %j under %j", (value, options, text) => {
  expect(dump(value, options)).toBe(text);
});

describe("the prettier preset", () => {
  test.each([
    "a: 'it''s'\nb: 'say \"x\"'\nc: 'a\\b'\nd: \"a\\\"b\"\n'e': \"\\n\"\n",
    `a: [${"item, ".repeat(15)}z]\nb: {x: 1, y: [1,2], z: {}}\nc:\n- [{a: ${LONG}}, [a: 1]]\n`,
    "a: [\n  1, # one\n\n  # two\n  2\n]\n",
    "\n# a\n\n\n---\n\n# b\n\nc:\n\n  d: 1\n\n\n\ne: # f\n  x\ng: 1\n  # h\n",
    `a: ${LONG}\n  b\nc:\n  short\n  lines\n`,
    "l:\n-\n  # c\n  k: &a !t x\n- # d\n",
    "a:\n  b: 1\n\n---\nc: 1\n\n---\nd: 1\n\n",
    "# prettier-ignore\n\na:   1\n",
  ])("formats %j as prettier does", async (text) => {
    expect(format(text, PRETTIER)).toBe(await prettified(text));
  });

  test.each([[{}], [{ flow: true }], [{ flowSimpleCollections: true }]])(
    "under %j dumps what prettier leaves alone",
    async (options) => {
      const value = {
        a: [LONG, "1", 'say "x"', "it's: so", " x\ny\n", "x\ny\n", {}, [], null],
        b: { c: [1, 2], ["k".repeat(200)]: { d: true } },
      };
      const text = dump(value, { ...PRETTIER, ...options });
      expect([await prettified(text), load(text)]).toEqual([text, value]);
    },
  );
});

describeWithData("the corpus", () => {
  test("fmt keeps every value, comment and scalar line, and leaves alone what dump writes of a document", () => {
    for (const { text } of corpus()) {
      checkFormat(text);
      // This is the layout that fmt wrote with no options in 0.1.
      const rewritten = dumpAll(parseDocuments(text));
      expect(format(rewritten)).toBe(rewritten);
    }
  });

  test("fmt changes few Ansible files", () => {
    const files = corpus().filter(({ name }) => name.startsWith("ansible"));
    expect(files.filter(({ text }) => format(text) !== text).length).toBeLessThan(files.length * 0.15);
  });

  test("the preset agrees with prettier", async () => {
    const files = corpus();
    const counts = { equal: 0, changed: 0, dumps: 0, unstableDumps: 0 };
    for (const { text } of files) {
      const wanted = await prettified(text);
      counts.equal += Number(format(text, PRETTIER) === wanted);
      counts.changed += Number(format(wanted, PRETTIER) !== wanted);
      if (text.length > 5000 || text.includes("{{")) continue;
      const dumped = dumpAll(loadAll(text), PRETTIER);
      counts.dumps++;
      counts.unstableDumps += Number((await prettified(dumped)) !== dumped);
    }
    expect(counts.equal / files.length).toBeGreaterThan(0.95);
    expect(counts.changed / files.length).toBeLessThan(0.01);
    expect(counts.unstableDumps).toBe(0);
  });
});

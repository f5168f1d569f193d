// Mistakes that look like others where the parser stops, and text that loads but is not what was meant.
import { expect, test } from "vitest";
import { loadAll, parseDocuments } from "yamlwright";
import { check } from "yamlwright/check";
import { thrownBy } from "../support/errors.js";

test.each([
  [
    "missing document separator",
    "apiVersion: v1\nkind: Service\nmetadata:\n  name: pot\nspec:\n  type: ClusterIP\n\n# the second one\napiVersion: apps/v1\nkind: Deployment\nmetadata:\n  name: lid\nspec:\n  replicas: 1\n",
    9,
    /---/,
  ],
  [
    "separator glued to value",
    "apiVersion: mesh/v1\nkind: Rule\nmetadata:\n  name: pot\nspec:\n  share: 40---\napiVersion: mesh/v1\nkind: Rule\nmetadata:\n  name: lid\nspec:\n  share: 60\n",
    6,
    /---/,
  ],
  [
    "service name too deep",
    "services:\n  web:\n    build: .\n    volumes:\n      - .:/src\n\n    store:\n    image: store:9\n    volumes:\n      - ./data:/data\n",
    7,
    /indent/,
  ],
  [
    "env lines without dashes first",
    "services:\n  board:\n    environment:\n      # how to poll\n      POLL_ORDER=stream,log\n      LINK=ws\n      # where to write\n      - DATA_DIR=/srv\n      - PORT=80\n",
    5,
    /dash|"- /,
  ],
  [
    "marker in shell string",
    'jobs:\n  notes:\n    steps:\n      - run: |\n          TEXT="$BODY\n\n---\n\nBuilt at night"\n          echo "$TEXT"\n      - run: make\n',
    7,
    /block/,
  ],
  [
    "script without block header",
    "steps:\n  - name: Count\n    run: node -e \"\n      const all = require('./pots.json');\n      const n = all.length ? all.length : 0;\n      console.log(n);\n      \"\n  - run: make\n",
    3,
    /\||block/,
  ],
  [
    "python without block header",
    '- name: Report\n  shell: python3 -c "\n    import sys\n    for n in sys.argv:\n      print(n)\n    "\n',
    2,
    /\||block/,
  ],
  [
    "jinja lines without block header",
    "- platform: derived\n  sensors:\n    shed_heat:\n          {% set h = reading('shed') %}\n          {% if h < 1 %} cold\n          {% endif %}\n      unit: C\n",
    4,
    />|block/,
  ],
  [
    "bare item with keys under it",
    "type: list\nentities:\n  - sensor.flow_heat\n    name: Flow\n  - entity: sensor.back_heat\n    name: Return\n",
    3,
    /item/,
  ],
  [
    "rendered lines too deep",
    'services:\n  web:\n    depends_on:\n      - queue\n      - cache\n            - store\n          ports:\n      - "81:8081"\n    user: app\n',
    6,
    /indent|[Ll]ine it up/,
  ],
  [
    "value wrapped to margin",
    "title: On glazes\nauthor: Mary\nPotter\nsummary: Short notes\n",
    3,
    /[Ii]ndent|[Jj]oin|line above/,
  ],
  [
    "rest still indented after first fix",
    "apiVersion: v1\nkind: Pod\n metadata:\n   name: pot\n spec:\n   containers:\n   - name: pot\n     image: pot:2\n",
    3,
    /too far/,
  ],
  [
    "merge key into list",
    "x-env: &env\n  - ZONE=north\nweb:\n  image: pot\n  environment:\n    <<: *env\n    - MODE=slow\n",
    6,
    /<<|merge/,
  ],
  [
    "c block comment on top",
    "/*\n * Pot stack\n *\n * Licensed as follows: see the file\n */\nservices:\n  web:\n    image: pot\n",
    1,
    /comment/,
  ],
  [
    "html page saved as yaml",
    '<!DOCTYPE html>\n<html lang="en">\n  <head>\n    <meta charset="utf-8">\n    <title>stack/compose.yml at main</title>\n    <meta name="about" content="Stack: pots and lids">\n  </head>\n</html>\n',
    1,
    /HTML|web page/,
  ],
])("%s", (_name, text, line, mentions) => {
  const error = thrownBy(() => loadAll(text));
  expect([error.line, `${error.reason} ${error.hint}`]).toEqual([line, expect.stringMatching(mentions)]);
  expect(check(text)[0]).toMatchObject({ line, code: error.code });
});

test.each([
  ["steps:\n  - run: make\n    if: startsWith(github.event.head_commit.message, 'Closes ticket #')\n", [3]],
  ["admin:\n  email: a@example.com\n  password: !Tr0ub4dor\n\nflags:\n  open: false\n", [3]],
  ["potter:\n  password: !$6$salt$abc\n", [2]],
  ["user:\n  name: potter\n  pass: #k9$Lw2x\n  domain: example.com\n", [3]],
  ["a: &x 1\nb: &x 2\nc: *x\n", [2]],
  ["size: {type: integer, description: Bytes on disk, rounded up}\n", [1]],
  ['logs: "D:\\tools\\node"\n', [1]],
  ["hosts:\n  -alpha\nport: 1\n", [2]],
  ["password: !secret db\ntoken: !vault\npass: #TODO\n", []],
  ['note: it\'s fine # don\'t\nsize: 5" # a "disk"\n', []],
  ["args:\n  -verbose\nset: {a: b, c, d}\n", []],
  ['dir: "C:\\\\tools"\nline: "a\\tb"\n', []],
])("%j has warnings on the lines %j", (text, lines) => {
  expect(parseDocuments(text).flatMap((doc) => doc.warnings.map(({ line }) => line))).toEqual(lines);
});

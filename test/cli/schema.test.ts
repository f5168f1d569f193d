import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import Ajv2019 from "ajv/dist/2019.js";
import Ajv2020 from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { STANDARD } from "../../src/json-schema/dialect.js";
import { Evaluator } from "../../src/json-schema/evaluator.js";
import { metaUriOf, Registry } from "../../src/json-schema/registry.js";
import { folderWith, ROOT, run } from "../support/cli.js";
import { runs, SEED } from "../support/fuzz.js";
import { seeded } from "../support/random.js";

function check(input, files, ...args) {
  const { stdout, ...rest } = run(["check", "-f", "json", ...args], { input, cwd: folderWith(files) });
  const rows = stdout === "" ? [] : JSON.parse(stdout);
  for (const { reason, hint } of rows) expect(hint).not.toBe(reason);
  return { ...rest, rows, errors: rows.map(({ line, reason }) => `${line} ${reason}`) };
}

const closed = (properties, required = "[]") =>
  `{type: object, additionalProperties: false, properties: ${properties}, required: ${required}}`;
const KINDS = `anyOf: [${closed("{kind: {const: Oven}, racks: {type: integer}}")}, ${closed("{kind: {const: Wheel}, speed: {type: integer}}")}]`;
const STEPS = `items: {anyOf: [${closed("{task: {}, name: {}}", "[task]")}, ${closed("{script: {}, name: {}}", "[script]")}]}`;
const D2020 = "$schema: https://json-schema.org/draft/2020-12/schema\n";

test.each([
  [KINDS, "kind: Wheel\nspeed: fast\n", ["2 must be integer"]],
  [KINDS, "kind: Whel\nspeed: 1\n", ['1 must be "Oven" or "Wheel"']],
  [KINDS, "kind: Oven\nspeed: 1\n", ['2 the key "speed" is not known']],
  [STEPS, "- script: a\n  nmae: b\n", ['2 the key "nmae" is not known']],
  [STEPS, "- name: a\n  scirpt: b\n", ['2 the key "scirpt" is not known']],
  [STEPS, "- name: a\n", ['1 needs the keys of one of its forms: "task" or "script"']],
  ["oneOf: [{required: [a]}, {required: [b]}]", "a: 1\nb: 2\n", ['2 the keys "a" and "b" cannot go together']],
  ["pattern: '^[\\w-.]+$'", "a-b\n", []],
  ["patternProperties: {'^[\\w-.]+$': {type: string}}", "a-b: 1\n", ["1 must be string"]],
  ["pattern: '^\\p{L}+$'", "é\n", []],
  ["{type: string, format: email}", "x\n", ['1 must match format "email"']],
  ["items: {multipleOf: 0.01}", "- 19.99\n- 1234567.89\n- 0.001\n", ["3 must be multiple of 0.01"]],
  ["uniqueItems: true", "- {a: 1, b: 2}\n- {b: 2, a: 1}\n", ["2 must NOT repeat item 0"]],
  [
    "{$schema: 'http://json-schema.org/draft-04/schema#', minimum: 1, exclusiveMinimum: true}",
    "1\n",
    ["1 must be > 1"],
  ],
  ["{type: string, nullable: true}", "null\n", []],
  [
    "{$ref: '#/definitions/a', maxLength: 1, definitions: {a: {type: string}}}",
    "xx\n",
    ["1 must NOT have more than 1 characters"],
  ],
  ["{$ref: '#a', definitions: {b: {$id: '#a', type: string}}}", "1\n", ["1 must be string"]],
  ["$ref: 'http://json-schema.org/draft-07/schema#'", "type: 1\n", [expect.stringMatching(/^1 must be "array"/)]],
  ["$ref: new.yaml", "[x]\n", ["1 must be integer"]],
  [
    `${D2020}$id: https://example.com/strict\n$dynamicAnchor: node\n$ref: tree.yaml\nunevaluatedProperties: false`,
    "children:\n- daat: 1\n",
    ['2 the key "daat" is not known'],
  ],
])("%s on %j", (schema, input, errors) => {
  const files = {
    "s.yaml": schema,
    "new.yaml": `${D2020}prefixItems: [{type: integer}]`,
    "tree.yaml": `${D2020}$dynamicAnchor: node\nproperties: {data: true, children: {items: {$dynamicRef: "#node"}}}`,
  };
  expect(check(input, files, "-s", "s.yaml").errors).toEqual(errors);
});

test.each([
  ["apiVersion: v1\nkind: Thing\n", [], 2, /checks nothing/],
  ["definitions: {a: {type: string}}", [], 2, /FILE#\/definitions\/NAME/],
  ["$ref: https://example.com/s.json", [], 2, /is not saved/],
  ["pattern: '('", [], 2, /cannot be used/],
  ["type: object", ["--where", "a == 2"], 1, /no document passes --where/],
])("%j is not passed in silence", (schema, args, status, says) => {
  expect(check("a: 1\n", { "s.yaml": schema }, "-s", "s.yaml", ...args)).toMatchObject({
    status,
    stderr: expect.stringMatching(says),
  });
});

test("a pointer picks a part of a schema", () => {
  expect(check("1\n", { "s.yaml": "definitions: {a: {type: string}}" }, "-s", "s.yaml#/definitions/a").errors).toEqual([
    "1 must be string",
  ]);
});

describe.each([
  ["3.0", "schema.json"],
  ["3.1", "schema.json"],
  ["3.1", "schema-base.json"],
])("OpenAPI %s's %s", (version, name) => {
  const schema = join(ROOT, `node_modules/@apidevtools/openapi-schemas/schemas/v${version}`, name);
  const valid = `openapi: ${version}.0
info:
  title: Kilns
  version: "1"
paths:
  /kilns/{id}:
    get:
      parameters:
        - name: q
          in: query
          style: form
          schema: {type: string}
        - name: id
          in: path
          required: true
          schema: {$ref: "#/components/schemas/Id"}
      responses:
        "200":
          description: ok
          content:
            application/json:
              schema: {type: object, properties: {heat: {type: integer}}}
components:
  schemas:
    Id: {type: string}
  securitySchemes:
    key:
      type: apiKey
      name: token
      in: header
`;

  test("passes a valid file", () => {
    expect(check(valid, {}, "-s", schema)).toMatchObject({ status: 0, errors: [], stderr: "" });
  });

  test.each([
    ["in: query", "in: querry", 10],
    ["title:", "titel:", 3],
    ['version: "1"', "version: 1", 4],
    ["    get:", "    gett:", 7],
    ["style: form", "style: simple", 11],
    ["required: true", "required: false", 15],
    ["description: ok", "descripton: ok", 19],
    ["          description: ok\n", "", 18],
    ["type: apiKey", "type: apikey", 28],
    ["in: header", "in: body", 30],
    ["  /kilns", "  kilns", 6],
    ["schema: {type: string}", "shema: {type: string}", 12],
    ["      name: token\n", "", 27],
  ])("gives one error for %j as %j", (from, to, line) => {
    expect(check(valid.replace(from, to), {}, "-s", schema).errors).toEqual([expect.stringMatching(`^${line} `)]);
  });
});

describe("a CRD", () => {
  const crd = `apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
spec:
  group: example.com
  names: {kind: Kiln}
  versions:
  - name: v1
    schema:
      openAPIV3Schema:
        type: object
        properties:
          spec:
            type: object
            required: [heat, fuel]
            properties:
              heat: {type: integer, minimum: 0, exclusiveMinimum: true}
              fuel: {type: string, default: gas}
              every: {type: string, format: duration}
              port: {x-kubernetes-int-or-string: true}
              extra: {type: object, x-kubernetes-preserve-unknown-fields: true, properties: {a: {type: string}}}
`;
  const kiln = (spec, version = "v1") =>
    `apiVersion: example.com/${version}\nkind: Kiln\nmetadata: {name: k}\nspec: ${spec}\n`;

  test.each([
    [`${kiln("{heat: 1, port: http, extra: {a: null, b: 1}}")}---\napiVersion: v1\nkind: Pod\nspec: 1\n`, 0, []],
    [kiln("{heat: 1, every: 1h30m}"), 0, []],
    [kiln("{heat: 1}").replace("name: k", "name: k, lables: {}"), 1, ['3 the key "lables" is not known']],
    [kiln("{heat: 0}"), 1, ["4 must be > 0"]],
    [kiln("{heat: 1, prot: 1}"), 1, ['4 the key "prot" is not known']],
    [kiln("{heat: 1}", "v2"), 1, ['1 must be "example.com/v1"']],
    ["kind: Pod\n", 1, []],
  ])("on %j", (input, status, errors) => {
    expect(check(input, { "crd.yaml": crd }, "-s", "crd.yaml")).toMatchObject({ status, errors });
  });
});

test.each([
  [7, Ajv],
  [2019, Ajv2019],
  [2020, Ajv2020],
])("random schemas of draft %i pass what Ajv passes", (draft, Oracle) => {
  const oracle = new Oracle({ strict: false, allErrors: true });
  for (let run = 0; run < runs(400); run++) {
    const random = seeded(SEED + run);
    const some = (make) => Array.from({ length: 1 + random.int(2) }, make);
    const key = () => random.pick(["a", "b", "ab"]);
    const table = (make) => Object.fromEntries(some(() => [key(), make()]));
    const value = (depth = 2) =>
      random.pick([
        () => random.pick([0, 1, 2.5, "a", "ab", true, null]),
        ...(depth > 0 ? [() => some(() => value(depth - 1)), () => table(() => value(depth - 1))] : []),
      ])();
    const schema = (depth) => {
      const inner = () => (random.chance(0.15) ? random.chance(0.5) : schema(depth - 1));
      const leaves = {
        type: () => random.pick(["integer", "number", "string", "array", "object", ["null", "boolean"]]),
        const: () => value(1),
        required: () => [key()],
        minimum: () => 1,
        exclusiveMaximum: () => 1,
        multipleOf: () => 2,
        minLength: () => 2,
        pattern: () => "b",
        maxItems: () => 1,
        minProperties: () => 2,
        uniqueItems: () => true,
        dependentRequired: () => ({ a: ["b"] }),
      };
      const lists = Object.fromEntries(
        ["allOf", "anyOf", "oneOf", "prefixItems"].map((name) => [name, () => some(inner)]),
      );
      const tables = Object.fromEntries(
        ["properties", "patternProperties", "dependencies", "dependentSchemas"].map((name) => [
          name,
          () => table(inner),
        ]),
      );
      const singles = Object.fromEntries(
        ["not", "if", "then", "else", "items", "contains", "additionalProperties", "propertyNames"].map((name) => [
          name,
          inner,
        ]),
      );
      const makers = Object.entries(depth > 0 ? { ...leaves, ...lists, ...tables, ...singles } : leaves);
      return Object.fromEntries(
        [...some(() => random.pick(makers)), random.pick(makers)].map(([name, make]) => [name, make()]),
      );
    };
    const root = schema(2);
    const registry = new Registry();
    const placed = { schema: root, resource: registry.add(root, "s.json", draft) };
    registry.link(placed, () => {});
    const validate = oracle.compile(root);
    // The code that Ajv makes for some schemas throws.
    const canJudge = (data) => {
      try {
        return typeof validate(data) === "boolean";
      } catch {
        return false;
      }
    };
    for (const data of Array.from({ length: 12 }, () => value()).filter(canJudge))
      expect(
        new Evaluator(registry, STANDARD).evaluate(placed, data).length === 0,
        JSON.stringify({ root, data }),
      ).toBe(validate(data));
  }
});

test("each draft's own schema passes itself", () => {
  for (const draft of [4, 6, 7, 2019, 2020]) {
    const registry = new Registry();
    const meta = registry.find(metaUriOf(draft), registry.add({}, "s.json", draft));
    registry.link(meta, () => {});
    const evaluator = new Evaluator(registry, STANDARD);
    expect(evaluator.evaluate(meta, meta.schema)).toEqual([]);
    expect(evaluator.evaluate(meta, { properties: { a: { minLength: -1 } } })).toMatchObject([
      { path: ["properties", "a", "minLength"] },
    ]);
  }
});

test("the package needs nothing else installed", () => {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect([dependencies, peerDependencies]).toEqual([undefined, undefined]);
});

// The verdicts are those of kube-apiserver 1.34.3, under `kubectl create --dry-run=server --validate=strict`.
// `valid` and `invalid` hold the values that it took and refused. An `unchecked` one meets a rule that only it can evaluate.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, jsonSchema } from "yamlwright/check";
import { cases, dataPath, describeWithData } from "../support/data.js";

const { custom, builtIn } = cases("kubernetes");

const errorsOf = (text, schema) => check(text, { schemas: [schema] }).filter(({ severity }) => severity === "error");

const crd = (openAPIV3Schema, { hasStatus = false } = {}) =>
  jsonSchema({
    kind: "CustomResourceDefinition",
    spec: {
      group: "a.example",
      names: { kind: "Thing" },
      versions: [{ name: "v1", schema: { openAPIV3Schema }, subresources: hasStatus ? { status: {} } : {} }],
    },
  });
const withSpec = (spec) => crd({ type: "object", properties: { spec } });
const thing = (spec) => `apiVersion: a.example/v1\nkind: Thing\nmetadata: {name: a}\nspec: ${spec}\n`;

describe("a custom resource", () => {
  // A row has the schema of `spec` and its values, or the schema of the `root` and its entries.
  test.each(custom.map((row) => [JSON.stringify(row.spec ?? row.root), row]))("%s", (_, row) => {
    for (const verdict of ["valid", "invalid", "unchecked"])
      for (const value of row[verdict] ?? []) {
        const schema = row.root ? crd(row.root, row) : withSpec(row.spec);
        const errors = errorsOf(row.root ? `{apiVersion: a.example/v1, kind: Thing, ${value}}` : thing(value), schema);
        expect(errors.length > 0 ? "invalid" : schema.uncheckedRules.size > 0 ? "unchecked" : "valid", value).toBe(
          verdict,
        );
      }
  });

  test("a rule gives its own message, at its own field", () => {
    const rule = { rule: "self.a != 'x'", messageExpression: "'bad ' + self.a", fieldPath: ".a" };
    const schema = withSpec({
      type: "object",
      properties: { a: { type: "string" } },
      "x-kubernetes-validations": [rule],
    });
    expect(errorsOf(thing("\n  a: x"), schema)).toMatchObject([{ reason: "bad x", line: 5 }]);
  });
});

describeWithData("a built-in resource", () => {
  const schema = jsonSchema(JSON.parse(readFileSync(dataPath("kubernetes/openapi-v2.json"), "utf8")));
  test.each(builtIn.valid)("is valid: %s", (text) => expect(errorsOf(text, schema)).toEqual([]));
  test.each(builtIn.invalid)("is invalid: %s", (text) => expect(errorsOf(text, schema)).not.toEqual([]));
});

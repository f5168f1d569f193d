// The public sets: the official suite, SchemaStore's own YAML tests, and real manifests with the API server's verdicts.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, jsonSchema } from "yamlwright/check";
import { STANDARD, WITHOUT_FORMATS } from "../../src/json-schema/dialect.js";
import { Evaluator } from "../../src/json-schema/evaluator.js";
import { Registry } from "../../src/json-schema/registry.js";
import { run } from "../support/cli.js";
import { dataPath, dataSet, describeWithData } from "../support/data.js";

/** The departures that docs/schemas.md states. */
const isDeparture = ({ file, description }) =>
  file === "vocabulary.json" ||
  /^(?:ref overrides any sibling keywords|\$ref prevents a sibling \$?id from changing the base uri)$/.test(
    description,
  );

describeWithData("JSON Schema and Kubernetes on public data", () => {
  test("the official suite", () => {
    const remotes = dataSet("json-schema-remotes");
    const failed = dataSet("json-schema-suite")
      .filter((group) => !isDeparture(group))
      .flatMap(({ draft, file, description, schema, tests }) => {
        const registry = new Registry((uri) => remotes[uri] && { uri, schema: structuredClone(remotes[uri]) });
        const placed = registry.find("", registry.add(schema, "schema:/", Number.parseInt(draft, 10)));
        registry.link(placed, () => {});
        // The suite's required tests take a format for a mere note.
        const evaluator = new Evaluator(registry, /format|content/.test(file) ? WITHOUT_FORMATS : STANDARD);
        return tests
          .filter(({ data, valid }) => (evaluator.evaluate(placed, data).length === 0) !== valid)
          .map((each) => `${draft} ${file}: ${description}: ${each.description}`);
      });
    expect(failed).toEqual([]);
  });

  test.each(["test", "negative_test"])("SchemaStore's %s", (group) => {
    const top = dataPath(`schemastore/${group}`);
    for (const name of readdirSync(top)) {
      const schema = dataPath(`schemastore/schemas/json/${name}.json`);
      const { stdout } = run(["check", "-f", "json", "--no-config", "--no-ignore", "-s", schema, "."], {
        cwd: join(top, name),
      });
      const failing = new Set(
        JSON.parse(stdout).flatMap(({ severity, filename }) =>
          severity === "error" ? filename.replace("./", "") : [],
        ),
      );
      expect([...failing].sort()).toEqual(group === "test" ? [] : readdirSync(join(top, name)).sort());
    }
  });

  test("manifests get the API server's verdict, with one error on the line of the slip", () => {
    const schemas = [jsonSchema(JSON.parse(readFileSync(dataPath("kubernetes/openapi-v2.json"), "utf8")))];
    const wrong = dataSet("kubernetes/manifests").flatMap(({ id, yaml, valid, line }) => {
      const errors = check(yaml, { schemas }).filter(({ severity }) => severity === "error");
      const lines = errors.map((error) => error.line);
      return String(lines) === (valid ? "" : String(line))
        ? []
        : `${id} (${line}): ${errors.map((each) => `${each.line} ${each.reason}`)}`;
    });
    expect(wrong).toEqual([]);
  });
});

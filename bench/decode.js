// Typed decoding, against our own untyped load and against js-yaml 4 followed by Zod.
import { deepStrictEqual } from "node:assert";
import jsYaml4 from "js-yaml";
import { decodeAll, loadAll, t } from "yamlwright";
import { z } from "zod";
import { geometricMean, printTable, race } from "./measure.js";

/** Each schema is written once, against `t` or against these, so that both sides check the same things. */
const ZOD = { ...z, float: z.number, struct: z.object, record: (value) => z.record(z.string(), value) };

const optional = (fields) => Object.fromEntries(Object.entries(fields).map(([name, type]) => [name, type.optional()]));
const all = (names, type) => Object.fromEntries(names.split(" ").map((name) => [name, type]));

function species(k) {
  const [text, number] = [k.string(), k.float()];
  const critical = "critical-temperature critical-pressure critical-molar-volume critical-compressibility";
  const entry = k.struct({
    name: text,
    composition: k.record(number).optional(),
    ...optional({
      thermo: k.struct({
        model: k.enum(["NASA7", "NASA9"]),
        "temperature-ranges": k.array(number),
        data: k.array(k.array(number)),
        note: text.optional(),
      }),
      "descriptive-name": text,
      "molecular-weight": number,
      "critical-parameters": k.struct(optional({ ...all(`${critical} acentric-factor`, number), source: text })),
    }),
  });
  return k.struct({
    ...optional(all("description generator cantera-version date source", text)),
    ...optional({ "input-files": k.union([text, k.array(text)]), units: k.record(text) }),
    species: k.array(entry),
  });
}

function lockfile(k) {
  const [text, flag] = [k.string(), k.boolean()];
  const [texts, byName] = [k.array(text), k.record(text)];
  const wanted = k.record(k.struct({ specifier: text, version: text }));
  const meta = k.record(k.record(flag));
  const published = optional({
    ...all("resolution engines peerDependencies", k.record(k.union([text, flag]))),
    ...all("cpu os bundledDependencies", texts),
    libc: k.union([text, texts]),
    ...all("version deprecated", text),
    hasBin: flag,
    peerDependenciesMeta: meta,
  });
  const snapshot = { ...all("dependencies optionalDependencies", byName), transitivePeerDependencies: texts };
  const importer = { ...all("dependencies devDependencies optionalDependencies", wanted), dependenciesMeta: meta };
  return k.struct({
    lockfileVersion: text,
    ...optional({ settings: k.record(flag), catalogs: k.record(wanted), overrides: byName, pnpmfileChecksum: text }),
    ...optional({ patchedDependencies: k.record(k.unknown()), packageExtensionsChecksum: text }),
    importers: k.record(k.struct(optional({ ...importer, publishDirectory: text }))),
    packages: k.record(k.struct(published)),
    snapshots: k.record(k.struct(optional({ ...snapshot, optional: flag }))),
  });
}

function customResource(k) {
  const [text, flag] = [k.string(), k.boolean()];
  const schema = k.lazy(() => property);
  const property = k.struct(
    optional({
      ...all("type description format pattern x-kubernetes-map-type x-kubernetes-list-type", text),
      ...all("minimum maximum minLength maxLength minItems maxItems minProperties", k.float()),
      ...all("required x-kubernetes-list-map-keys", k.array(text)),
      ...all("nullable x-kubernetes-int-or-string x-kubernetes-preserve-unknown-fields", flag),
      ...all("items additionalProperties", schema),
      properties: k.record(schema),
      anyOf: k.array(schema),
      enum: k.array(k.unknown()),
      default: k.unknown(),
      "x-kubernetes-validations": k.array(k.record(text)),
    }),
  );
  const version = k.struct({
    name: text,
    ...all("served storage", flag),
    ...optional(all("additionalPrinterColumns subresources", k.unknown())),
    schema: k.struct({ openAPIV3Schema: schema }),
  });
  const names = k.record(k.union([text, k.array(text)]));
  return k.struct({
    ...all("apiVersion kind", text),
    metadata: k.struct({ name: text, annotations: k.record(text) }),
    spec: k.struct({ ...all("group scope", text), names, versions: k.array(version) }),
  });
}

function workflow(k) {
  const text = k.string();
  const scalar = k.union([k.float(), text, k.boolean()]);
  const values = k.record(scalar.nullable());
  const oneOrMore = k.union([text, k.array(text)]);
  const shared = { name: text, env: values, permissions: k.union([text, values]), defaults: k.record(values) };
  const step = k.struct(
    optional({
      ...all("name id if uses run shell working-directory", text),
      ...all("with env", values),
      ...all("continue-on-error timeout-minutes", scalar),
    }),
  );
  const job = k.struct(
    optional({
      ...shared,
      ...all("if uses", text),
      ...all("runs-on needs", oneOrMore),
      ...all("with outputs container", values),
      environment: k.union([text, values]),
      strategy: k.struct(optional({ matrix: k.unknown(), ...all("fail-fast max-parallel", scalar) })),
      steps: k.array(step),
    }),
  );
  const on = k.union([text, k.array(text), k.record(k.unknown())]);
  return k.struct({ ...optional({ ...shared, concurrency: values }), on, jobs: k.record(job) });
}

/** Any file has this type, which puts a union at every node. */
function anyData(k) {
  const data = k.lazy(() => k.union([k.float(), k.string(), k.boolean(), k.array(data), k.record(data)]).nullable());
  return data;
}

const SCHEMAS = {
  "crds.yaml": customResource,
  "lockfile.yaml": lockfile,
  "records.yaml": species,
  "workflows.yaml": workflow,
};

function runsOf({ name, texts }) {
  const schemaOf = Object.hasOwn(SCHEMAS, name) ? SCHEMAS[name] : anyData;
  const [type, zod] = [schemaOf(t), schemaOf(ZOD)];
  // A type that passed over part of the file would be quicker for it.
  for (const text of texts) deepStrictEqual(decodeAll(text, type), loadAll(text));
  // Without the core schema js-yaml makes dates, which these schemas do not take.
  const withZod = (text) => jsYaml4.loadAll(text, { schema: jsYaml4.CORE_SCHEMA }).map((value) => zod.parse(value));
  return {
    decode: () => texts.map((text) => decodeAll(text, type)),
    load: () => texts.map((text) => loadAll(text)),
    zod: () => texts.map(withZod),
    decodeZod: () => texts.map((text) => decodeAll(text, zod)),
  };
}

/** Each workload is `{ name, texts }`. Gives the geometric means of decode's time over load's and over the rivals'. */
export function benchDecode(workloads) {
  const times = race(Object.fromEntries(workloads.map((workload) => [workload.name, runsOf(workload)])));
  const ratios = Object.values(times).map(({ decode, load, zod }) => [decode / load, decode / zod]);
  const [overLoad, overZod] = [0, 1].map((column) => geometricMean(ratios.map((row) => row[column])));
  const fixed = (numbers) => numbers.map((number) => number.toFixed(2));
  printTable("decode, ms", [
    [
      "workload",
      "type",
      "decode with t",
      "load",
      "js-yaml 4 + Zod",
      "decode with Zod",
      "t ÷ load",
      "t ÷ js-yaml + Zod",
    ],
    ...Object.entries(times).map(([name, runs], index) => [
      name,
      Object.hasOwn(SCHEMAS, name) ? "its own" : "any data",
      ...fixed([...Object.values(runs), ...ratios[index]]),
    ]),
    ["geometric mean", "", "", "", "", "", ...fixed([overLoad, overZod])],
  ]);
  return { overLoad, overZod };
}

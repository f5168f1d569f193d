// `.yamlwright.yaml`. It comes with a checkout, so it holds only data: nothing in it names code to run.

import { readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { YamlDocument } from "../../document/document.js";
import { parseDocument } from "../../document/parse-document.js";
import { YamlError } from "../../errors/error.js";
import type { YamlNode } from "../../nodes/nodes.js";
import { WARNING_CODES } from "../../report/warning.js";
import type { Options } from "../../represent/parse-options.js";
import type { NodeRef } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { decode } from "../../typed/decode/decode.js";
import { t } from "../../typed/t/t.js";
import { FileError, UsageError } from "../command.js";
import { guardFor } from "../walk/project.js";
import { optionsIn } from "./options.js";
import { isModule, isRemote } from "./schema-names.js";

/** What a config says. */
export interface Config {
  /** The folder that its globs and paths start from. */
  readonly folder: string;
  readonly exclude: readonly string[];
  /** The codes of the warnings that are turned off. */
  readonly disable: readonly string[];
  /** Each glob, and the paths or addresses of the schemas for its files. */
  readonly schemas: readonly (readonly [glob: string, schemas: readonly string[]])[];
  /** The address of a catalog of schemas, if it is not the usual one, or `false` for none. */
  readonly catalog: string | false | undefined;
  /** The path or address of Kubernetes' OpenAPI document. */
  readonly kubernetes: string | undefined;
  /** Whether a file's own `$schema=` line is followed. */
  readonly followsSchemaLines: boolean;
  readonly options: Options;
  readonly fmt: Options;
}

/** The version of the format that this release reads. */
const FORMAT = 1;
/** The options that say how files are read, and so are for every command. */
const READING: readonly string[] = ["schema", "lenient", "unique-keys", "merge", "maps", "integers", "unknown-tags"];

const openApiOf = (release: string): string =>
  `https://raw.githubusercontent.com/kubernetes/kubernetes/release-${release}/api/openapi-spec/swagger.json`;

function mistakeAt(doc: YamlDocument, path: (string | number)[], reason: string, hint?: string): YamlError {
  const { key, node } = doc.locate(path);
  const { tape, node: id } = ((key ?? node) as YamlNode).hidden.origin as NodeRef;
  return new YamlError("invalid-value", reason, { hint, at: tape.spanOf(id) });
}

/** Reads a mapping of options, as `-C` would. */
function optionsAt(doc: YamlDocument, section: string, entries: Readonly<Record<string, unknown>>): Options {
  const options = Object.entries(entries).map(([key, value]) => {
    if (section === "options" && !READING.includes(key)) {
      const hint = didYouMean(key, READING) ?? `They are ${READING.join(", ")}. Those of the layout go under "fmt".`;
      throw mistakeAt(doc, [section, key], `${quoted(key)} is not one of the options for reading`, hint);
    }
    try {
      return optionsIn(JSON.stringify({ [key]: typeof value === "bigint" ? Number(value) : value }), "");
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const [, reason, hint] = /^: (.*?)(?:\. (.*)|\.?)$/s.exec(error.message) as string[];
      throw mistakeAt(doc, [section, key], reason[0].toLowerCase() + reason.slice(1), hint);
    }
  });
  return Object.assign({}, ...options);
}

/** Reads a config. Its mistakes are errors at their lines. */
export function readConfig(filename: string): Config {
  guardFor(dirname(filename))(filename);
  if (!statSync(filename).isFile()) throw new FileError("the config must be an ordinary file");
  const doc = parseDocument(readFileSync(filename), { filename });
  const version = doc.get("version");
  if (typeof version === "number" && version > FORMAT)
    throw mistakeAt(
      doc,
      ["version"],
      `this config is of version ${version}, and only version ${FORMAT} is known`,
      "Update yamlwright.",
    );
  const strings = t.array(t.string());
  const type = t.struct({
    version: t.enum([FORMAT]).optional(),
    exclude: strings.optional(),
    disable: t.array(t.enum(WARNING_CODES)).optional(),
    schemas: t.record(t.union([t.string(), strings])).optional(),
    "schema-lines": t.boolean().optional(),
    catalog: t.union([t.enum([false]), t.string()]).optional(),
    kubernetes: t.string().optional(),
    options: t.record(t.unknown()).optional(),
    fmt: t.record(t.unknown()).optional(),
  });
  const given = doc.toJS() === null ? {} : decode(doc, type, { knownFields: true });
  const folder = resolve(dirname(filename));
  const located = (name: string, ...path: string[]): string => {
    if (isRemote(name)) return name;
    if (!isModule(name)) return isAbsolute(name) ? name : join(dirname(filename), name);
    const hint = "Name a JSON Schema, or pass the module to --schema.";
    throw mistakeAt(doc, path, "a config cannot name a module, since that would be run", hint);
  };
  const schemas = Object.entries(given.schemas ?? {}).map(([glob, names]): [string, string[]] => [
    glob,
    [names].flat().map((name) => located(name, "schemas", glob)),
  ]);
  const { catalog, kubernetes } = given;
  if (typeof catalog === "string" && !isRemote(catalog))
    throw mistakeAt(doc, ["catalog"], "the catalog must be an address that starts with https://, or false");
  const release = /^v?(1\.\d+)(?:\.\d+)?$/.exec(kubernetes ?? "")?.[1];
  if (kubernetes !== undefined && release === undefined && !/\/|\.(?:json|ya?ml)$/.test(kubernetes))
    throw mistakeAt(
      doc,
      ["kubernetes"],
      'this must be a version such as "1.34", or the path or address of an OpenAPI document',
    );
  return {
    folder,
    exclude: given.exclude ?? [],
    disable: given.disable ?? [],
    schemas,
    catalog,
    kubernetes: release === undefined ? kubernetes && located(kubernetes, "kubernetes") : openApiOf(release),
    followsSchemaLines: given["schema-lines"] ?? true,
    options: optionsAt(doc, "options", given.options ?? {}),
    fmt: optionsAt(doc, "fmt", given.fmt ?? {}),
  };
}

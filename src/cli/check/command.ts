import { type Call, type Command, FRONT_MATTER, UsageError, WHERE } from "../command.js";
import { distinctFiles, nameOf, open, STDIN, withFolders } from "../inputs.js";
import { keyOf, problemOf } from "../problems.js";
import { FileDiagnoser } from "./diagnoser.js";
import { fixFile } from "./fix-file.js";
import { Report } from "./report.js";
import { Schemas } from "./schemas.js";

const SCHEMA_OPTIONS = ["path", "knownFields", "emptyAsMissing", "omitEmpty", "looseKeys", "keyNaming"] as const;
/** Progress is shown for more files than this. */
const MANY_FILES = 20;
const PROGRESS_INTERVAL_MS = 100;

/** `yamlwright check` */
export const check: Command = {
  about: "list every error and warning, those against a schema too",
  details: `A document's schema is that of --schema, its schema line, the config, or the catalog that "yamlwright schemas" saved.
--schema takes a JSON Schema in JSON or YAML; Kubernetes' CRDs or OpenAPI document, or a folder of them; or a JavaScript
module that exports a Standard Schema or a t type. FILE#/POINTER picks a part of a JSON Schema, and FILE#NAME an export.
A "# yamlwright-ignore" comment silences the warnings of its entry.`,
  flags: {
    schema: { short: "s", value: "FILE", repeats: true, about: "check each document against this schema" },
    "schema-lines": { about: 'follow "# yaml-language-server: $schema=" lines, whatever the config says' },
    "no-schema-lines": { about: "do not follow them" },
    fix: { about: "mend what has only one likely meaning, and write the files back" },
    guess: { about: "with --fix or --diff, apply the likeliest fix of every other problem too" },
    diff: { about: "show what --fix would change, and write nothing" },
    disable: { value: "CODES", repeats: true, about: "turn these warnings off" },
    "front-matter": FRONT_MATTER,
    where: { ...WHERE, about: "apply the schema only to documents that pass this filter" },
    format: { short: "f", value: "NAME", about: "pretty (the default), json, github or line" },
    strict: { about: "fail on warnings too" },
    quiet: { short: "q", about: "print only what makes the check fail" },
  },
  examples: [".", "--fix config/", "--schema config.schema.json config/", "--format github .github/workflows"],
  async run(call: Call): Promise<void> {
    const isFixing = call.flags.has("fix") || call.flags.has("diff");
    if (call.flags.has("guess") && !isFixing) throw new UsageError("--guess goes with --fix or --diff.");
    const report = new Report(call, call.flags.has("diff") || (isFixing && call.files.includes(STDIN)));
    const hasSchemas =
      call.flags.has("schema") ||
      call.flags.has("schema-lines") ||
      Boolean(call.config?.schemas.length || call.config?.kubernetes);
    if (!hasSchemas && call.flags.has("where")) throw new UsageError("--where picks documents for a --schema.");
    const idle = hasSchemas ? undefined : SCHEMA_OPTIONS.find((name) => call.options[name]);
    if (idle !== undefined) throw new UsageError(`-o ${keyOf(idle)} is for a --schema.`);
    const schemas = new Schemas(call);
    await schemas.prepare();
    const found = withFolders(call, (error, name) => report.add(problemOf(error, name)));
    const files = isFixing ? distinctFiles(found) : [...new Set(found)];
    const diagnoser = new FileDiagnoser(call, schemas, report.disabled);
    let shownAt = 0;
    for (const [index, file] of files.entries()) {
      if (files.length > MANY_FILES && Date.now() - shownAt > PROGRESS_INTERVAL_MS) {
        report.showProgress(index, files.length);
        shownAt = Date.now();
      }
      try {
        if (isFixing) await fixFile(call, file, diagnoser, report);
        else await diagnoser.diagnose(file, open(file), (problem) => report.add(problem));
      } catch (error) {
        report.add(problemOf(error, nameOf(file, call)));
      }
    }
    schemas.finish(files);
    report.finish(files.length, schemas.checked);
    if (!process.exitCode) call.where?.finish();
  },
};

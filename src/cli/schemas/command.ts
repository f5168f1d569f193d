import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { YamlError } from "../../errors/error.js";
import { cached } from "../../input/cached.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { documentsIn } from "../../stream/read.js";
import { printable } from "../../text/display.js";
import { USUAL_CATALOG } from "../check/catalog.js";
import { type Finding, SchemaFinder, storeRootOf } from "../check/finder.js";
import { type CatalogEntry, SAVED_FOLDER, type SchemaText } from "../check/saved.js";
import { readSchemaSet } from "../check/schema-files.js";
import { type Call, type Command, counted, UsageError } from "../command.js";
import { CONFIG_NAME } from "../configs.js";
import { callFor, eachFile, eachPiece, isWholeFile, reportFailure, STDIN } from "../inputs.js";
import { describe, problemOf } from "../problems.js";
import { shownAddress } from "../setup/schema-names.js";
import { Downloads } from "./download.js";
import { FetchedSchemas } from "./fetched.js";
import { saveSchemas } from "./save.js";

const USUAL_SECONDS = 60;

/** What the files of a project need. */
class Survey {
  /** The files of each schema that can be used. */
  readonly files = new Map<string, Set<string>>();
  readonly entries = new Map<string, Set<CatalogEntry>>();
  /** By what is to be said, so that each thing is said once. */
  readonly failures = new Set<string>();
  readonly doubts = new Set<string>();
  /** The Kubernetes resources whose config names no version. */
  resources = 0;

  note({ schemas, claims, isResource }: Finding, file: string, { config, terminal }: Call): void {
    for (const { name, set, error } of schemas) {
      if (set !== undefined) cached(this.files, name, () => new Set()).add(file);
      else
        this.failures.add(
          describe(terminal, problemOf(error, shownAddress(name))).replace(/^.*?: (?=cannot download)/, "yamlwright: "),
        );
    }
    if (isResource && schemas.length === 0 && config?.kubernetes === undefined) this.resources++;
    if (claims === undefined || claims.entries.length === 0 || schemas.some(({ set }) => set === undefined)) return;
    // Rival entries are kept too, so that `check` comes to the same result.
    const kept = cached(this.entries, config?.catalog || USUAL_CATALOG, () => new Set());
    for (const entry of claims.entries) kept.add(entry);
    if (claims.certain !== undefined) cached(this.files, claims.certain, () => new Set());
    else if (!isResource) {
      const urls = [...new Set(claims.entries.map(({ url }) => shownAddress(url)))];
      const why =
        urls.length > 1
          ? "several entries of the catalog claim it"
          : "the catalog claims it only by a name that any file may have";
      this.doubts.add(`${printable(file)}: ${why}: ${urls.join(", ")}`);
    }
  }
}

/** The remote texts that some schemas are made of. */
function textsOf(names: Iterable<string>, store: FetchedSchemas): Map<string, SchemaText> {
  const texts = new Map<string, SchemaText>();
  const textOf = (address: string): SchemaText | undefined => {
    const text = store.textOf(address);
    if (text !== undefined) texts.set(address, text);
    return text;
  };
  for (const name of names) readSchemaSet(name, undefined, { root: store.root, textOf, entriesOf: () => [] });
  return texts;
}

/** Saves the schemas that the call's files need, or with no files those that the whole project needs. */
async function saveNeeded(given: Call): Promise<void> {
  const { terminal, flags } = given;
  const seconds = Number(flags.get("timeout")?.[0] ?? USUAL_SECONDS);
  if (!(seconds >= 0.001 && seconds <= 86_400)) throw new UsageError("--timeout takes a number of seconds.");
  if (given.files.includes(STDIN))
    throw new UsageError("Name files or folders, since their paths decide their schemas.");
  const root = storeRootOf(".");
  const call = given.files.length > 0 ? given : { ...given, files: [relative(".", root) || "."] };
  const store = new FetchedSchemas(
    root,
    new Downloads(Math.round(seconds * 1000) / 1000, (line) => terminal.progress(line)),
  );
  const [finder, survey] = [new SchemaFinder(store), new Survey()];
  await eachFile(call, async (file) => {
    const own = await callFor(call, file);
    await eachPiece(own, file, "text", async (piece, carry) => {
      const docs = documentsIn(piece, carry, true);
      for (const doc of docs)
        if (!isEmptyDocument(doc["~parsed"].tape) || (isWholeFile(piece) && docs.length === 1))
          survey.note(await finder.find(doc, file, own), file, own);
    }).catch((error) => {
      // A file's own mistakes are for `check` to tell.
      if (!(error instanceof YamlError)) throw error;
    });
  });
  for (const failure of [...store.failures.map((each) => `yamlwright: ${each}`), ...survey.failures])
    terminal.fail(failure);
  const texts = textsOf(survey.files.keys(), store);
  const isAll = !process.exitCode && !flags.has("exclude") && call.files.some((path) => relative(path, root) === "");
  const place = relative(".", join(root, SAVED_FOLDER));
  try {
    if (texts.size > 0 || (isAll && existsSync(place)))
      await saveSchemas(root, { texts, entries: survey.entries, isAll });
  } catch (error) {
    return reportFailure(call, error, place);
  }
  for (const [name, files] of survey.files)
    if (files.size > 0) terminal.print(`${[shownAddress(name), ...[...files].map(printable)].join("\n  ")}\n`);
  for (const doubt of survey.doubts) terminal.tell(doubt);
  if (survey.doubts.size > 0)
    terminal.tell(`Such a file gets no schema until "schemas" in ${CONFIG_NAME} gives it an address, or [] for none.`);
  if (survey.resources > 0)
    terminal.tell(
      `To check ${counted(survey.resources, "Kubernetes resource")}, add your version to ${CONFIG_NAME}, as in kubernetes: "1.34"`,
    );
  terminal.tell(
    texts.size === 0 ? "Saved no schema." : `Saved ${counted(texts.size, "schema")} in ${printable(place)}.`,
  );
}

/** `yamlwright schemas` */
export const schemas: Command = {
  about: "download the schemas that a project's files need, for check and lsp",
  details: `It goes by schema lines, .yamlwright.yaml and SchemaStore's catalog, saves the schemas in .yamlwright/schemas, and
lists the files of each. With no files, it takes the whole project. No other command uses the network.`,
  filesUsage: "[FILE|FOLDER...]",
  flags: { timeout: { value: "SECONDS", about: `the time for one download (${USUAL_SECONDS})` } },
  examples: ["", "--timeout 300 deploy/"],
  run: saveNeeded,
};

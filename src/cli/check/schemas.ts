// Which schemas a document is checked against: those of `--schema`, or else the one that it names, or the config's.

import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import type { Validate } from "../../check/index.js";
import type { YamlDocument } from "../../document/document.js";
import { YamlError } from "../../errors/error.js";
import { printable, quoted } from "../../text/display.js";
import { tokens } from "../../tree/tokens.js";
import { type Call, counted, followsSchemaLines, picks } from "../command.js";
import { STDIN } from "../inputs.js";
import { describe, problemOf, readForCall } from "../problems.js";
import { globsFrom } from "../walk/folders.js";
import type { Patterns } from "../walk/ignored.js";
import { guardFor, workTreeOf } from "../walk/project.js";
import { isRemote, readSchema } from "./read-schema.js";

const SCHEMA_LINE = /^#\s*yaml-language-server\s*:.*?\$schema=(\S+)/d;

/** The schemas of one call. */
export class Schemas {
  private readonly given: { readonly name: string; readonly validate: Validate; isUsed: boolean }[] = [];
  private readonly byGlob: { readonly glob: string; readonly patterns: Patterns; readonly validate: Validate }[] = [];
  /** Each schema that a config or a document has named, or why it cannot be read. */
  private readonly read = new Map<string, Promise<Validate>>();
  /** How many documents name each remote schema. */
  private readonly skipped = new Map<string, number>();
  private isAnyPicked = false;

  constructor(private readonly call: Call) {}

  /** Reads the schemas of the flags or, without any, of the config. */
  async prepare(): Promise<void> {
    const { flags, options, config } = this.call;
    for (const name of flags.get("schema") ?? [])
      this.given.push({
        name,
        validate: await readForCall(name, (file) => readSchema(file, options)),
        isUsed: false,
      });
    if (config === undefined || this.given.length > 0) return;
    for (const [glob, name] of config.schemas)
      this.byGlob.push({
        glob,
        patterns: globsFrom(config.folder, [glob]),
        validate: await readForCall(name, (file) => this.named(file, config.folder)),
      });
  }

  /** A schema that a file in `folder` names. */
  private named(name: string, folder: string): Promise<Validate> {
    // A schema is read once for each project, since the project decides what it may refer to.
    const key = `${workTreeOf(folder)}\0${name}`;
    if (!this.read.has(key)) this.read.set(key, readSchema(name, this.call.options, guardFor(folder, this.call.files)));
    return this.read.get(key) as Promise<Validate>;
  }

  /** The schemas of a document's `$schema=` line, if it has one and those are followed. */
  private async ownSchemas(doc: YamlDocument, file: string): Promise<Validate[] | undefined> {
    const { source } = doc["~parsed"];
    if (!followsSchemaLines(this.call) || !source.text.includes("$schema=")) return undefined;
    for (const { type, text, start } of tokens(source.text)) {
      const match = type === "comment" ? SCHEMA_LINE.exec(text) : null;
      if (match === null) continue;
      const name = match[1];
      if (name === "none") return [];
      if (isRemote(name)) {
        this.skipped.set(name, (this.skipped.get(name) ?? 0) + 1);
        return undefined;
      }
      const path = name.startsWith("file:///")
        ? fileURLToPath(name)
        : isAbsolute(name) || file === STDIN
          ? name
          : join(dirname(file), name);
      try {
        return [await this.named(path, file === STDIN ? "." : dirname(file))];
      } catch (error) {
        const [from, to] = (match.indices as RegExpIndicesArray)[1] as [number, number];
        const [cause] = stripVTControlCharacters(
          describe(this.call.terminal, problemOf(error, path), this.call.terminal.output),
        ).split("\n");
        const at = { source, start: start + from, end: start + to };
        return [(): YamlError[] => [new YamlError("invalid-value", "this schema cannot be used", { hint: cause, at })]];
      }
    }
    return undefined;
  }

  /** The schemas of a document. */
  async schemasOf(doc: YamlDocument, file: string): Promise<readonly Validate[]> {
    if (!picks(this.call, doc["~parsed"])) return [];
    this.isAnyPicked ||= doc.errors.length === 0;
    if (this.given.length > 0) {
      return this.given.map((schema) => (): readonly YamlError[] | undefined => {
        const errors = schema.validate(doc);
        schema.isUsed ||= errors !== undefined;
        return errors;
      });
    }
    const path = resolve(file === STDIN ? (this.call.options.filename ?? STDIN) : file);
    return (
      (await this.ownSchemas(doc, file)) ??
      this.byGlob.filter(({ patterns }) => patterns.test(path)).map(({ validate }) => validate)
    );
  }

  /** The config's globs that match none of the files, if those are all the YAML in the config's folder. */
  private unmatchedGlobs(files: readonly string[]): Set<string> {
    const { config, flags, files: named } = this.call;
    const isWhole = named.some((path) => resolve(path) === config?.folder);
    if (!isWhole || flags.has("exclude") || flags.has("front-matter")) return new Set();
    const unmatched = this.byGlob.filter(({ patterns }) => !files.some((file) => patterns.test(resolve(file))));
    return new Set(unmatched.map(({ glob }) => glob));
  }

  /** Tells of what was not checked, so that it does not pass for checked. */
  finish(files: readonly string[]): void {
    const { terminal, flags } = this.call;
    for (const glob of flags.has("quiet") ? [] : this.unmatchedGlobs(files))
      terminal.tell(`No file matches ${quoted(glob)} under "schemas" in the config.`);
    for (const [name, count] of flags.has("quiet") ? [] : this.skipped)
      terminal.tell(`Skipped the remote schema of ${counted(count, "document")}: ${printable(name)}`);
    if (flags.has("where") && !this.isAnyPicked)
      terminal.fail("yamlwright: no document passes --where, so none was checked against a schema");
    for (const { name } of this.isAnyPicked ? this.given.filter(({ isUsed }) => !isUsed) : [])
      terminal.fail(`yamlwright: no document is of a kind that ${printable(name)} defines`);
  }
}

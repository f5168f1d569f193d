// Applies each document's schemas, and keeps count so that nothing unchecked passes for checked.

import { isAbsolute, relative, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { asDiagnostic, type Diagnostic, type Validate, validatorOfSchema, validatorOfType } from "../../check/index.js";
import type { YamlDocument } from "../../document/document.js";
import { YamlError } from "../../errors/error.js";
import { Resources, SchemaError, type SchemaSet } from "../../json-schema/index.js";
import { Path } from "../../path/path.js";
import { printable, quoted } from "../../text/display.js";
import type { DecodeOptions } from "../../typed/decode/options.js";
import { type Call, counted, FileError, picks } from "../command.js";
import { CONFIG_NAME } from "../configs.js";
import { asBadFile, describe, problemOf, readForCall } from "../problems.js";
import type { Config } from "../setup/config.js";
import { isRemote, MODULE } from "../setup/schema-names.js";
import { type Found, SchemaFinder } from "./finder.js";
import { NotSaved } from "./saved.js";
import { firstLine, importType } from "./schema-module.js";

/** A schema of `--schema`. */
interface Given {
  readonly name: string;
  readonly validatorUnder: (options: DecodeOptions) => Validate;
  isUsed?: boolean;
}

/** What a document is checked with, and the problems of those schemas that it cannot be checked with. */
export interface Applicable {
  readonly validators: readonly Validate[];
  readonly problems: readonly Diagnostic[];
}

const givenOf = (name: string, set: SchemaSet): Given => ({
  name,
  validatorUnder: (options) => validatorOfSchema(set, options),
});

/** Why a schema cannot be used, as a problem of the document. A local one of a config is a bad call. */
function problemWith({ name, at, error }: Found, { terminal }: Call): Diagnostic {
  if (error instanceof NotSaved) {
    const hint = 'Run "yamlwright schemas" to save it.';
    return { ...asDiagnostic(new YamlError("invalid-value", error.message, { hint, at })), code: "schema-not-saved" };
  }
  if (at === undefined) throw asBadFile(error, name);
  const [hint] = stripVTControlCharacters(describe(terminal, problemOf(error, name), terminal.output)).split("\n");
  return asDiagnostic(new YamlError("invalid-value", "this schema cannot be used", { hint, at }));
}

/** The schemas of one call. */
export class Schemas {
  private readonly given: Given[] = [];
  private readonly sets = new Set<SchemaSet>();
  /** The documents that were checked against a schema, or `undefined` while none had one. */
  checked: number | undefined = undefined;
  private isAnyPicked = false;

  constructor(
    private readonly call: Call,
    private readonly finder: SchemaFinder = new SchemaFinder(),
  ) {}

  /** Reads the schemas of the flags or, without any, the local ones of the config. */
  async prepare(): Promise<void> {
    const { call, given } = this;
    const resources: [string, Resources][] = [];
    for (const name of call.flags.get("schema") ?? []) {
      const [, module, exported] = (isRemote(name) ? undefined : MODULE.exec(name)) ?? [];
      if (module !== undefined) {
        const type = await readForCall(name, () => importType(module, exported));
        given.push({ name, validatorUnder: (options) => validatorOfType(type, options) });
        continue;
      }
      const { set, error } = await this.finder.named(name, call);
      const advice = ` Name it under "schemas" in ${CONFIG_NAME}, and run "yamlwright schemas".`;
      if (set === undefined)
        throw asBadFile(error instanceof NotSaved ? new FileError(`${error.message}.${advice}`) : error, name);
      if (set instanceof Resources) resources.push([name, set]);
      else given.push(givenOf(name, set));
    }
    if (resources.length > 0) {
      const all = new Resources(resources.flatMap(([, set]) => set.definitions));
      this.sets.add(all);
      given.push(givenOf(resources.map(([name]) => name).join(" or "), all));
    }
    for (const name of given.length > 0 ? [] : (call.config?.schemas.flatMap(([, names]) => names) ?? [])) {
      const found = isRemote(name) ? undefined : await this.finder.named(name, call, call.config?.folder);
      if (found !== undefined && found.set === undefined) problemWith(found, call);
    }
  }

  /** The schemas of a document of the file `name`, whose own call is given. */
  async applicableTo(doc: YamlDocument, name: string, call: Call): Promise<Applicable> {
    if (!picks(call, doc["~parsed"])) return { validators: [], problems: [] };
    this.isAnyPicked ||= doc.errors.length === 0;
    const found = this.given.length > 0 ? [] : (await this.finder.find(doc, name, call)).schemas;
    for (const { set } of found) if (set !== undefined) this.sets.add(set);
    const own = [...this.given, ...found.flatMap((each) => (each.set ? givenOf(each.name, each.set) : []))];
    if (own.length > 0) this.checked ??= 0;
    const { path } = call.options;
    let isCounted = false;
    const validators = own.map((schema) => (whole: YamlDocument): readonly YamlError[] | undefined => {
      try {
        const errors = schema.validatorUnder({
          ...call.options,
          path: path === undefined ? undefined : Path.parse(path),
        })(whole);
        if (errors === undefined) return undefined;
        this.checked = (this.checked ?? 0) + Number(!isCounted);
        [schema.isUsed, isCounted] = [true, true];
        return errors;
      } catch (error) {
        if (error instanceof SchemaError)
          throw asBadFile(new FileError(`this JSON Schema cannot be used: ${error.message}`), schema.name);
        // A module's code may throw anything.
        throw error instanceof YamlError
          ? error
          : new FileError(`the schema could not check this file: ${firstLine(error)}`);
      }
    });
    return {
      validators,
      problems: found.filter(({ set }) => set === undefined).map((each) => problemWith(each, call)),
    };
  }

  /** The config's globs that match none of the files, if those are all the YAML in the config's folder. */
  private unmatchedGlobs(config: Config, files: readonly string[]): string[] {
    const { flags, files: named } = this.call;
    const isWhole = named
      .map((path) => relative(path, config.folder))
      .some((path) => !path.startsWith("..") && !isAbsolute(path));
    if (!isWhole || ["exclude", "front-matter", "schema"].some((flag) => flags.has(flag))) return [];
    const isUsed = this.finder.patternsOf(config).map((patterns) => files.some((file) => patterns.test(resolve(file))));
    return config.schemas.filter(([, names], index) => names.length > 0 && !isUsed[index]).map(([glob]) => glob);
  }

  /** Tells of what was not checked. */
  finish(files: readonly string[]): void {
    const { terminal, flags, config, configOf } = this.call;
    for (const own of new Set([config, ...files.map(configOf)]))
      for (const glob of own === undefined ? [] : this.unmatchedGlobs(own, files))
        terminal.fail(
          `yamlwright: no file matches ${quoted(glob)} under "schemas" in ${printable(relative(".", resolve(own?.folder ?? "", CONFIG_NAME)))}`,
        );
    if (flags.has("where") && !this.isAnyPicked)
      terminal.fail("yamlwright: no document passes --where, so none was checked against a schema");
    for (const { name } of this.isAnyPicked ? this.given.filter(({ isUsed }) => !isUsed) : [])
      terminal.fail(`yamlwright: no document is of a kind that ${printable(name)} defines`);
    const rules = new Set([...this.sets].flatMap((set) => [...set.uncheckedRules])).size;
    if (rules > 0 && !flags.has("quiet"))
      terminal.tell(`${counted(rules, "CEL rule")} could not be evaluated offline.`);
  }
}

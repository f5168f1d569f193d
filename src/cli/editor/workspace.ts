// Gives an editor's files the configs and schemas that `check` and `fmt` would give them.

import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Diagnostic } from "../../check/index.js";
import { parseDocuments } from "../../document/parse-document.js";
import { format } from "../../format/format.js";
import type { FileRules, Workspace } from "../../lsp/index.js";
import { MARKDOWN_NAMES } from "../../node/paths.js";
import { printable } from "../../text/display.js";
import { FileDiagnoser } from "../check/diagnoser.js";
import { SchemaFinder, storeRootOf } from "../check/finder.js";
import { INDEX_NAME, SAVED_FOLDER } from "../check/saved.js";
import { Schemas } from "../check/schemas.js";
import type { Call } from "../command.js";
import { CONFIG_NAME, Configs } from "../configs.js";
import { callFor } from "../inputs.js";
import { BadFile, problemOf } from "../problems.js";
import { Walker } from "../walk/folders.js";

/** What a text with no path is called. */
const UNTITLED = "untitled";

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return "";
  }
}

/** The problem of a config or a schema, as one of a file that depends on it. */
function asOwn({ filename = "", line, reason, hint, code }: Diagnostic): Diagnostic {
  return {
    severity: "error",
    code,
    reason: `${printable(filename)}${line === undefined ? "" : `:${line}`}: ${reason}`,
    hint,
  };
}

/** The files of this machine. */
export class LocalWorkspace implements Workspace {
  private folders: readonly string[] = [];
  /** The state that each config and schema had when it was read, or looked for. */
  private readonly stamps = new Map<string, string>();
  private configs = new Configs();
  private finder = this.newFinder();

  constructor(private readonly call: Call) {}

  private newFinder(): SchemaFinder {
    return new SchemaFinder(undefined, (path) => this.watch(path));
  }

  private watch(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  open(folders: readonly string[]): void {
    this.folders = folders;
  }

  isStale(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  forget(): void {
    this.stamps.clear();
    [this.configs, this.finder] = [new Configs(), this.newFinder()];
  }

  async rulesFor(path: string | undefined): Promise<FileRules> {
    const file = path ?? join(this.folders[0] ?? resolve(), UNTITLED);
    for (let [folder, last] = [dirname(file), ""]; folder !== last; [folder, last] = [dirname(folder), folder])
      for (const name of [CONFIG_NAME, join(SAVED_FOLDER, INDEX_NAME)]) this.watch(join(folder, name));
    const { configs, finder } = this;
    const bare: Call = {
      ...this.call,
      files: this.folders,
      takesFrontMatter: true,
      config: undefined,
      configOf: () => undefined,
      options: await this.call.optionsUnder(undefined),
    };
    const configured: Call = this.call.flags.has("no-config")
      ? bare
      : { ...bare, configOf: (each) => configs.at(dirname(each)) };
    const call = await callFor(configured, file).catch(() => undefined);
    const options = { ...(call ?? bare).options, frontMatter: MARKDOWN_NAMES.test(file) };
    const diagnoser = (own: Call, schemas?: Schemas): FileDiagnoser => new FileDiagnoser(own, schemas, []);
    /** A config or a schema that cannot be used is a problem, and the file is checked without it. */
    const guarded = async <T>(run: (own: FileDiagnoser) => Promise<T>, faults: Diagnostic[] = []): Promise<T> => {
      try {
        return await run(diagnoser(configured, new Schemas(configured, finder)));
      } catch (error) {
        if (!(error instanceof BadFile)) throw error;
        faults.push(...error.problems);
        return run(diagnoser(call ?? bare));
      }
    };
    return {
      isExcluded: new Walker(call ?? bare).isExcluded(file),
      parse: (text) => parseDocuments(text, { ...options, recover: true }),
      schemasOf: (doc) => finder.setsWhileTyping(doc, file, call ?? bare).catch(() => []),
      fixed: async (text) => (await guarded((own) => own.mended(file, text, false))).text,
      // The config may ask for another layout than the one that is known without it.
      formatted: (text) => (call === undefined ? text : format(text, options)),
      async problemsOf(text: string): Promise<Diagnostic[]> {
        const faults: Diagnostic[] = [];
        const found = await guarded((own) => own.problemsOf(file, text), faults).catch((error) => [
          problemOf(error, file),
        ]);
        const isHere = ({ filename = "", at }: Diagnostic): boolean =>
          resolve(filename) === file && at?.source.text === text;
        // An open config has its own syntax errors already, and those of its saved text may be out of date.
        const others = faults.flatMap((each) =>
          resolve(each.filename ?? "") !== file ? asOwn(each) : isHere(each) && found.length === 0 ? each : [],
        );
        return [...others, ...found];
      },
    };
  }

  saveSchemas(path: string): Promise<{ isDone: boolean; message: string }> {
    return new Promise((done) => {
      execFile(
        process.execPath,
        [process.argv[1], "schemas", "--no-color"],
        { cwd: storeRootOf(dirname(path)), maxBuffer: Infinity },
        (error, _, said) => done({ isDone: error === null, message: said.trim() || String(error?.message) }),
      );
    });
  }
}

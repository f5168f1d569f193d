// A document's schemas: those of its schema line, or else of its config, of Kubernetes, or of the catalog.

import { dirname, join, resolve } from "node:path";
import { identityOf } from "../../check/index.js";
import type { YamlDocument } from "../../document/document.js";
import { cached } from "../../input/cached.js";
import { Resources, type SchemaSet } from "../../json-schema/index.js";
import type { Span } from "../../text/source.js";
import { type Call, FileError } from "../command.js";
import { CONFIG_NAME } from "../configs.js";
import { folderWith } from "../folder-with.js";
import type { Config } from "../setup/config.js";
import { isModule, isRemote } from "../setup/schema-names.js";
import { globsFrom, Walker } from "../walk/folders.js";
import type { Patterns } from "../walk/ignored.js";
import { guardFor, type PathGuard, workTreeOf } from "../walk/project.js";
import { Catalog, type Claims, USUAL_CATALOG } from "./catalog.js";
import { INDEX_NAME, NotSaved, SAVED_FOLDER, SavedSchemas, type SchemaStore } from "./saved.js";
import { definitionsInFiles, readSchemaSet } from "./schema-files.js";
import { schemaLineOf } from "./schema-line.js";

/** A schema that a document has. It has a `set`, or else the `error` of reading it. */
export interface Found {
  readonly name: string;
  /** The schema line that names it. */
  readonly at?: Span;
  readonly set?: SchemaSet;
  readonly error?: unknown;
}

/** A document's schemas. */
export interface Finding {
  readonly schemas: readonly Found[];
  /** What the catalog says of its file, if it came to that. */
  readonly claims?: Claims;
  /** Whether it has an `apiVersion` and a `kind`, if it came to that. */
  readonly isResource?: boolean;
}

/** The folder whose saved schemas are for the files of a folder. */
export function storeRootOf(folder: string): string {
  const [saved, top] = [folderWith(join(SAVED_FOLDER, INDEX_NAME), folder), workTreeOf(folder)];
  return saved !== undefined && (top === undefined || workTreeOf(saved) === top)
    ? saved
    : (top ?? folderWith(CONFIG_NAME, folder) ?? resolve(folder));
}

/** Finds schemas, and reads each once. */
export class SchemaFinder {
  private readonly byName = new Map<string, Promise<Found>>();
  private readonly globs = new Map<Config, Patterns[]>();
  private readonly clusters = new Map<Config, Promise<Found>>();
  private readonly roots = new Map<string, string>();
  private readonly stores = new Map<string, SchemaStore>();
  private readonly catalogs = new Map<string, Promise<Catalog>>();

  /** With a `store`, the saved schemas are not used. `onRead` is told of each local file that a schema is read from. */
  constructor(
    private readonly store?: SchemaStore,
    private readonly onRead?: (path: string) => void,
  ) {}

  private storeAt(folder: string): SchemaStore {
    const root = cached(this.roots, folder, () => storeRootOf(folder));
    return this.store ?? cached(this.stores, root, () => new SavedSchemas(root));
  }

  private async read(name: string, guard: PathGuard | undefined, store: SchemaStore): Promise<SchemaSet> {
    if (isModule(name) && !isRemote(name)) throw new FileError("a module is run only if --schema names it");
    for (;;) {
      try {
        return readSchemaSet(name, guard, store, this.onRead);
      } catch (error) {
        if (!(error instanceof NotSaved) || store.obtain === undefined) throw error;
        await store.obtain(error);
      }
    }
  }

  /** The schema of a name that is written in `folder`, or else on the command line. */
  named(name: string, { files }: Call, folder?: string): Promise<Found> {
    const store = this.storeAt(folder ?? ".");
    // A schema is read once for each project, since the project decides what it may refer to.
    const project = folder === undefined ? "" : this.roots.get(folder);
    return cached(this.byName, `${isRemote(name) ? store.root : project}\0${name}`, () =>
      this.read(name, folder === undefined ? undefined : guardFor(folder, files), store).then(
        (set) => ({ name, set }),
        (error) => ({ name, error }),
      ),
    );
  }

  /** The patterns of each of a config's `schemas`. */
  patternsOf(config: Config): readonly Patterns[] {
    return cached(this.globs, config, () => config.schemas.map(([glob]) => globsFrom(config.folder, [glob])));
  }

  /** The built-in kinds, with those of the CRDs in the config's folder. */
  private async clusterOf(call: Call, config: Config): Promise<Found> {
    const { name, set, error } = await this.named(config.kubernetes as string, call, config.folder);
    if (!(set instanceof Resources))
      return { name, error: error ?? new FileError("this is not an OpenAPI document of Kubernetes") };
    const files = new Walker({ ...call, flags: new Map() }).filesIfAny(config.folder, () => {});
    return { name, set: new Resources([...definitionsInFiles(files, this.onRead), ...set.definitions]) };
  }

  private clusterFor(call: Call, config: Config): Promise<Found> {
    return cached(this.clusters, config, () => this.clusterOf(call, config));
  }

  /** The schemas of a document that is being typed. One with no other schema may be the start of a resource. */
  async setsWhileTyping(doc: YamlDocument, name: string, call: Call): Promise<SchemaSet[]> {
    const { schemas } = await this.find(doc, name, call);
    const { config } = call;
    const others = (): string[] =>
      ((identityOf(doc).keys ?? []) as string[]).filter((key) => !/^(?:apiVersion|kind|metadata|spec)$/.test(key));
    const mayBeResource = schemas.length === 0 && config?.kubernetes !== undefined && others().length <= 1;
    return (mayBeResource ? [await this.clusterFor(call, config)] : schemas).flatMap(({ set }) => set ?? []);
  }

  private catalogAt(folder: string, address: string): Promise<Catalog> {
    const store = this.storeAt(folder);
    return cached(
      this.catalogs,
      `${store.root}\0${address}`,
      async () => new Catalog(store.root, await store.entriesOf(address)),
    );
  }

  /** The schemas of a document of the file `name`, whose own call is given. */
  async find(doc: YamlDocument, name: string, call: Call): Promise<Finding> {
    const { config, flags } = call;
    const [path, folder] = [resolve(name), dirname(name)];
    const followsLines =
      flags.has("schema-lines") || (config?.followsSchemaLines !== false && !flags.has("no-schema-lines"));
    const line = followsLines ? schemaLineOf(doc["~parsed"].source, name) : undefined;
    if (line !== undefined)
      return { schemas: line.name === "none" ? [] : [{ ...(await this.named(line.name, call, folder)), at: line.at }] };
    const matched = config?.schemas.filter((_, index) => this.patternsOf(config)[index].test(path)) ?? [];
    if (matched.length > 0) {
      const schemas: Found[] = [];
      for (const each of matched.flatMap(([, names]) => names))
        schemas.push(await this.named(each, call, config?.folder));
      return { schemas };
    }
    const identity = doc["~parsed"].source.text.search(/apiVersion|\bkind\b/) >= 0 ? identityOf(doc) : {};
    const isResource = typeof identity.apiVersion === "string" && typeof identity.kind === "string";
    if ((identity.apiVersion ?? identity.kind) !== undefined && config?.kubernetes !== undefined) {
      const cluster = await this.clusterFor(call, config);
      if (cluster.set === undefined ? isResource : cluster.set.schemaFor(identity) !== undefined)
        return { schemas: [cluster] };
    }
    if (config?.catalog === false) return { schemas: [], isResource };
    const claims = (await this.catalogAt(folder, config?.catalog ?? USUAL_CATALOG)).claimsOn(path);
    const own = claims.certain === undefined ? [] : [await this.named(claims.certain, call, folder)];
    // The manifests that deploy a tool are often named as its config is.
    return { schemas: own.filter(({ set }) => !isResource || (set?.speaksOfKinds ?? true)), claims, isResource };
  }
}

// The schemas and catalogs of one run, each fetched when it is first needed.

import { cached } from "../../input/cached.js";
import { isKeywords } from "../../json-schema/index.js";
import type { CatalogEntry, NotSaved, SchemaStore, SchemaText } from "../check/saved.js";
import { FileError } from "../command.js";
import { isRemote, shownAddress } from "../setup/schema-names.js";
import { type Downloads, isLoopback } from "./download.js";

/** The globs that no YAML file can match. */
const OTHER_FILES = /\.(?:json[5cl]?|toml)$/;

/** Schemas from the network. */
export class FetchedSchemas implements SchemaStore {
  /** By address. */
  readonly texts = new Map<string, SchemaText>();
  /** Why each catalog that could not be read could not. */
  readonly failures: string[] = [];
  private readonly downloads = new Map<string, Promise<SchemaText>>();
  /** The addresses that a remote catalog gave. */
  private readonly foreign = new Set<string>();

  constructor(
    readonly root: string,
    private readonly network: Downloads,
  ) {}

  textOf(address: string): SchemaText | undefined {
    return this.texts.get(address);
  }

  async obtain({ address, homes }: NotSaved): Promise<void> {
    const remote = [...homes].filter(([, from]) => isRemote(from));
    const mayBeLocal = !this.foreign.has(address) && remote.every(([, from]) => isLoopback(from));
    const get = (url: string): Promise<SchemaText> =>
      cached(this.downloads, url, () => this.network.get(url, mayBeLocal));
    // A schema that came from a mirror has its neighbours there, whatever its `$id` says.
    const [home, from] = remote.find(([own]) => own !== "" && address.startsWith(own)) ?? [];
    const mirrored = home === undefined ? address : new URL(`./${address.slice(home.length)}`, from).href;
    this.texts.set(
      address,
      await get(mirrored).catch((error) => (isLoopback(mirrored) ? Promise.reject(error) : get(address))),
    );
  }

  async entriesOf(catalog: string): Promise<readonly CatalogEntry[]> {
    try {
      const { bytes, from } = await this.network.get(catalog, true);
      const { schemas } = { ...JSON.parse(new TextDecoder().decode(bytes)) };
      if (!Array.isArray(schemas)) throw new SyntaxError();
      return schemas.filter(isKeywords).flatMap(({ url, fileMatch }) => {
        if (typeof url !== "string" || !URL.canParse(url, from) || !Array.isArray(fileMatch)) return [];
        const { href } = new URL(url, from);
        if (!isLoopback(from)) this.foreign.add(href.split("#")[0]);
        const globs = fileMatch.filter((glob) => typeof glob === "string" && !OTHER_FILES.test(glob));
        return globs.length > 0 && isRemote(href) ? { url: href, fileMatch: globs } : [];
      });
    } catch (error) {
      if (!(error instanceof FileError || error instanceof SyntaxError)) throw error;
      this.failures.push(
        error instanceof FileError ? error.message : `${shownAddress(catalog)} is not a catalog of schemas`,
      );
      return [];
    }
  }
}

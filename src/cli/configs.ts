// Which config a file has.

import { join, relative } from "node:path";
import { cached } from "../input/cached.js";
import { folderWith } from "./folder-with.js";
import { asBadFile } from "./problems.js";
import { type Config, readConfig } from "./setup/config.js";

/** The name of a config. */
export const CONFIG_NAME = ".yamlwright.yaml";

/** Reads each config once. */
export class Configs {
  private readonly homes = new Map<string, string | undefined>();
  private readonly byHome = new Map<string, Config>();

  /** The nearest config, from a folder up. One that cannot be read is a `BadFile`. */
  at(folder: string): Config | undefined {
    const home = cached(this.homes, folder, () => folderWith(CONFIG_NAME, folder));
    if (home === undefined) return undefined;
    const file = relative(".", join(home, CONFIG_NAME));
    try {
      return cached(this.byHome, home, () => readConfig(file));
    } catch (error) {
      throw asBadFile(error, file);
    }
  }
}

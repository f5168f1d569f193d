import type { Reader } from "../assist/index.js";
import type { Diagnostic } from "../check/index.js";

/** How one file is read, checked and formatted. */
export interface FileRules extends Reader {
  /** Whether it is one that `check` and `fmt` leave out. */
  readonly isExcluded: boolean;
  problemsOf(text: string): Promise<Diagnostic[]>;
  /** The text with every safe fix. */
  fixed(text: string): Promise<string>;
  formatted(text: string): string;
}

/** What the server needs from the machine. */
export interface Workspace {
  /** Takes the paths of the folders that the editor has open. */
  open(folders: readonly string[]): void;
  /** The rules for a path, or for a text that has none. */
  rulesFor(path: string | undefined): Promise<FileRules>;
  /** Whether a config or a schema has changed since it was read. */
  isStale(): boolean;
  /** Lets go of the configs and schemas. */
  forget(): void;
  /** Saves the schemas of a file's project, and gives what there is to tell. */
  saveSchemas(path: string): Promise<{ readonly isDone: boolean; readonly message: string }>;
}

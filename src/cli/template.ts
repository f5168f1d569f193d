// A text in which `{PATH}` stands for a value and `{#}` for a number.

import { Path } from "../path/path.js";

const PLACEHOLDER = /\{([^{}]+)\}/g;

/** A template, whose paths are checked at once. */
export class Template {
  private readonly paths = new Map<string, Path>();

  constructor(private readonly text: string) {
    for (const [, path] of text.matchAll(PLACEHOLDER)) if (path !== "#") this.paths.set(path, Path.parse(path));
  }

  /** The text with `number`, and with what `textAt` gives for each path. */
  filled(number: number, textAt: (path: Path, written: string) => string): string {
    return this.text.replace(PLACEHOLDER, (_, path: string) =>
      path === "#" ? String(number) : textAt(this.paths.get(path) as Path, path),
    );
  }
}

// Which files git ignores.

import { existsSync, lstatSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { git } from "./git.js";
import { workTreeOf } from "./project.js";

/** Whether a file or a folder, given by its absolute path, is ignored. */
export type IsIgnored = (path: string, isFolder: boolean) => boolean;

/** A path from a folder, with git's separators, if it is below that folder. */
function within(home: string, path: string): string | undefined {
  const own = relative(home, path);
  return own === "" || own.split(sep)[0] === ".." || isAbsolute(own) ? undefined : own.replaceAll(sep, "/");
}

/** Patterns in the syntax of `.gitignore`, and the folder that they start from. */
export class Patterns {
  private readonly rules: Ignore;

  constructor(
    private readonly home: string,
    private readonly lines: readonly string[],
  ) {
    this.rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(lines);
  }

  /** Whether the last pattern to match a path takes it in, or `undefined` if none matches. */
  test(path: string, isFolder = false): boolean | undefined {
    const own = within(this.home, path);
    if (own === undefined) return undefined;
    const { ignored, unignored } = this.rules.test(own + (isFolder ? "/" : ""));
    return ignored || unignored ? ignored : undefined;
  }

  /** The patterns for the inside of a folder that is taken, whatever these say of the folder and those above it. */
  inside(folder: string): Patterns {
    if (!this.test(folder, true)) return this;
    const steps = (within(this.home, folder) as string).replace(/[\\*?[\] ]/g, "\\$&").split("/");
    return new Patterns(this.home, [...this.lines, ...steps.map((_, at) => `!/${steps.slice(0, at + 1).join("/")}/`)]);
  }
}

/** Git's own verdicts under a folder, which heed its index and the user's own patterns too. */
function byGit(root: string): IsIgnored | undefined {
  const listed = git(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"])?.toString();
  if (listed === undefined) return undefined;
  const kept = new Set<string>();
  for (const name of listed.split("\0"))
    for (let path = join(root, name, "."); path.length > root.length && !kept.has(path); path = dirname(path))
      kept.add(path);
  /** The verdicts in each folder. A repository inside this one has its own. */
  const rules = new Map<string, IsIgnored>([[root, (path: string): boolean => !kept.has(path)]]);
  const rulesIn = (folder: string): IsIgnored => {
    if (!rules.has(folder))
      rules.set(folder, existsSync(join(folder, ".git")) ? ignoredUnder(folder) : rulesIn(dirname(folder)));
    return rules.get(folder) as IsIgnored;
  };
  return (path: string, isFolder: boolean): boolean => rulesIn(dirname(path))(path, isFolder);
}

/** The verdicts of the `.gitignore` files alone. */
function byPatterns(root: string): IsIgnored {
  const known = new Map<string, Patterns[]>();
  /** The patterns that bear on what is in a folder, nearest first, up to the top of its repository. */
  const patternsIn = (folder: string): Patterns[] => {
    if (known.has(folder)) return known.get(folder) as Patterns[];
    const isTop = existsSync(join(folder, ".git"));
    const files = [".gitignore", ...(isTop ? [".git/info/exclude"] : [])].map((name) => join(folder, name));
    // As in git, a link is not followed.
    const own = files
      .filter((file) => existsSync(file) && lstatSync(file).isFile())
      .map((file) => new Patterns(folder, readFileSync(file, "utf8").split(/\r?\n/)));
    const above = isTop || dirname(folder) === folder ? [] : patternsIn(dirname(folder));
    // Patterns that leave out the folder that was named may be about all that is in it, as `*` is.
    const all = [
      ...own,
      ...above.flatMap((each) => (folder === root && each.test(root, true) ? [] : each.inside(folder))),
    ];
    known.set(folder, all);
    return all;
  };
  return (path: string, isFolder: boolean): boolean =>
    patternsIn(dirname(path))
      .map((patterns) => patterns.test(path, isFolder))
      .find((verdict) => verdict !== undefined) === true;
}

/** What is ignored under a folder. Git has no answer outside a repository, or for a folder that it ignores whole. */
export function ignoredUnder(root: string): IsIgnored {
  const asksGit = workTreeOf(root) !== undefined && git(root, ["check-ignore", "-q", "--no-index", "."]) === undefined;
  return (asksGit ? byGit(root) : undefined) ?? byPatterns(root);
}

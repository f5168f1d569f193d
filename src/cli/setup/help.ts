import { flagsOf } from "../arguments.js";
import type { Command } from "../command.js";

/** Rows of a name and what it is for, lined up. */
export function columns(rows: readonly (readonly string[])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, about]) => `  ${name.padEnd(width)}  ${about}\n`).join("");
}

const operandsOf = ({ operands = [], filesUsage }: Command): string =>
  [...operands, filesUsage ?? []]
    .flat()
    .map((word) => ` ${word}`)
    .join("");

/** The help of the program. */
export function programHelp(commands: Readonly<Record<string, () => Command>>): string {
  const rows = Object.entries(commands).map(([name, command]) => [name + operandsOf(command()), command().about]);
  return `Usage: yamlwright COMMAND [FLAGS] [FILE...]

Each command reads its files, the YAML files under its folders, or standard input, and handles every document of each.

Commands:
${columns(rows)}
Examples:
  yamlwright json deployment.yaml
  yamlwright set -i image.tag 2.1 values.yaml
  yamlwright check .github/workflows

Run "yamlwright COMMAND --help" for a command's flags, or "yamlwright --version".
Exit status: 0; 1 for a bad file, or a path that matched nothing; 2 for a bad call.
`;
}

/** The help of one command, which is called as `called`. */
export function commandHelp(called: string, command: Command): string {
  const rows = Object.entries(flagsOf(command)).map(([name, { short, value, about }]) => [
    `${short ? `-${short},` : "   "} --${name}${value ? ` ${value}` : ""}`,
    about,
  ]);
  const about = `${command.about[0].toUpperCase()}${command.about.slice(1)}.`;
  return `Usage: ${called} [FLAGS]${operandsOf(command)}${command.takesNoFiles || command.filesUsage ? "" : " [FILE...]"}

${command.details === undefined ? about : `${about}\n${command.details}`}

Flags:
${columns(rows)}
Examples:
${command.examples.map((example) => `  ${called} ${example}\n`).join("")}`;
}

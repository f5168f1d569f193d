// The texts that the benchmark runs on. All are real files from YAML_TEST_DATA, or are made by joining and cutting them.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { LOADERS } from "./rivals.js";

const data = process.env.YAML_TEST_DATA ?? "../shared/data";
const SMALL_FILE = 20_000;
const COMMENT_LINE = /^ *#.*/gm;

const read = (file) => readFileSync(file, "utf8");

function filesUnder(name) {
  const folder = join(data, name);
  if (!existsSync(folder)) return [];
  const files = readdirSync(folder, { recursive: true }).map((file) => join(folder, file));
  return files.filter((file) => statSync(file).isFile()).sort();
}

function everyRivalLoads(text) {
  try {
    for (const load of Object.values(LOADERS)) load(text);
    return true;
  } catch {
    return false;
  }
}

/** A workload for each file, by default those of bench/. */
export const fileWorkloads = (files = filesUnder("bench")) =>
  files.map((file) => ({ name: basename(file), texts: [read(file)] }));

/** The name and the text of each file of the corpus. */
export const corpusFiles = () => filesUnder("corpus").map((file) => ({ file, text: read(file) }));

/** The corpus's files that pass a test and that every rival accepts, as one workload. */
function corpusWorkload(kind, passes) {
  const texts = filesUnder("corpus").map(read).filter(passes).filter(everyRivalLoads);
  return texts.length === 0 ? [] : [{ name: `${texts.length} ${kind}`, texts }];
}

export const smallFiles = () => corpusWorkload("small files", (text) => text.length < SMALL_FILE);

/** How much of a text a pattern matches, from 0 to 1. */
const share = (text, pattern) => 1 - text.replace(pattern, "").length / text.length;

/** The kinds of file on which the lead is smallest. */
export const hardWorkloads = () => [
  ...corpusWorkload("mostly comments", (text) => text.length > 2000 && share(text, COMMENT_LINE) > 0.5),
  ...corpusWorkload("with a few wide characters", (text) => {
    const wide = share(text, /[^\0-\xff]/g);
    return text.length > 2000 && wide > 0 && wide < 0.01;
  }),
  ...corpusWorkload(
    "with long quoted text",
    (text) => text.length > 2000 && share(text, /(?<=[:-] )(["']).{50,}\1$/gm) > 0.1,
  ),
];

/** Documents as the values of numbered keys, over and over until the text is this long. */
export function underKeys(texts, length) {
  const nested = texts
    .flatMap((text) => text.split(/^---.*\n/m))
    .filter((text) => !/^(?:%|\.\.\.)/m.test(text))
    .map((text) => text.replace(/^(?=.)/gm, "  "));
  let joined = "";
  for (let count = 0; joined.length < length; count++) joined += `part${count}:\n${nested[count % nested.length]}\n`;
  return joined;
}

/** The start of a text, up to the last empty line before `length`. */
const cut = (text, length) => text.slice(0, text.lastIndexOf("\n\n", length) + 1);

/** One document of each kind and size that a program reads at its start. */
export function firstCallFiles() {
  const [workflow] = filesUnder("corpus/github")
    .map(read)
    .filter((text) => Math.abs(text.length - 3000) < 200 && /^jobs:/m.test(text));
  const bench = Object.fromEntries(fileWorkloads().map(({ name, texts }) => [name, texts[0]]));
  if (workflow === undefined || bench["lockfile.yaml"] === undefined) return [];
  const helm = filesUnder("corpus/helm")
    .map(read)
    .filter((text) => share(text, COMMENT_LINE) > 0.6 && everyRivalLoads(text));
  const texts = {
    workflow,
    "commented Helm values": underKeys(helm, 175_000),
    lockfile: cut(bench["lockfile.yaml"], 358_000),
    OpenAPI: underKeys([bench["openapi.yaml"]], 2_700_000),
  };
  return Object.entries(texts).map(([kind, text]) => ({ name: `${Math.round(text.length / 1000)} kB ${kind}`, text }));
}

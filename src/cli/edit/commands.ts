// The lossless edits.

import type { YamlDocument } from "../../document/document.js";
import { parseDocument } from "../../document/parse-document.js";
import type { PatchOperation } from "../../document/patch.js";
import type { MergeOptions } from "../../edit/merge.js";
import type { Placement } from "../../edit/placement.js";
import { valueAt } from "../../load/load.js";
import type { YamlNode } from "../../nodes/nodes.js";
import { Path } from "../../path/path.js";
import { layoutIn } from "../../represent/dump-options.js";
import type { Piece } from "../../stream/pieces.js";
import { Layout } from "../../tape/tape.js";
import { printable, quoted } from "../../text/display.js";
import { NodeTree } from "../../tree/node-tree.js";
import {
  type Call,
  type Command,
  DIFF,
  type Edit,
  FileError,
  type Flag,
  FRONT_MATTER,
  IN_PLACE,
  refuseBoth,
  type Survey,
  UsageError,
  WHERE,
} from "../command.js";
import { bytesOf, checkOneInput, eachDocument, isFolder, isWholeFile, nameOf } from "../inputs.js";
import { readForCall } from "../problems.js";
import { dropsDocuments, editFiles } from "./edit-files.js";
import { kindSurveys, Pairing } from "./resources.js";
import { appendValue, readValue, setValue, valueSurveys, withSpellings } from "./value.js";

type Flags = Readonly<Record<string, Flag>>;

const EDIT_FLAGS: Flags = {
  "in-place": IN_PLACE,
  diff: DIFF,
  where: WHERE,
  "front-matter": FRONT_MATTER,
  and: { value: "EDIT", about: "make another edit in the same pass; all are kept, or none" },
};
const VALUE_FLAGS: Flags = {
  string: { short: "s", about: "VALUE is text, exactly as given" },
  yaml: { short: "y", about: "VALUE is YAML, whatever it replaces" },
};
const PLACEMENT_FLAGS: Flags = {
  before: { value: "KEY", about: "put a new key before this one" },
  after: { value: "KEY", about: "put a new key after this one" },
  sorted: { about: "put a new key in sorted order" },
};
const NO_CREATE: Flag = { about: "change only what exists" };

function placementOf(call: Call): Placement {
  const { flags } = call;
  refuseBoth(call, "before", "after");
  for (const name of ["before", "after"]) refuseBoth(call, name, "sorted");
  return {
    before: flags.get("before")?.at(-1),
    after: flags.get("after")?.at(-1),
    sorted: flags.has("sorted") || undefined,
  };
}

/** An edit of a path. A place that needs no change is matched all the same. */
function atPath(path: Path, edit: (doc: YamlDocument, piece: Piece) => number, surveys?: readonly Survey[]): Edit {
  return { apply: (doc: YamlDocument, piece: Piece): boolean => edit(doc, piece) > 0 || doc.has(path), surveys };
}

const pathOf = ({ operands }: Call): Path => Path.parse(operands[0]);

/** `yamlwright set` */
export const set: Command = {
  about: "set a value, and leave every other byte as it is",
  details: "VALUE is read as YAML, but a scalar that replaces a string stays a string. Missing keys are created.",
  operands: ["PATH", "VALUE"],
  flags: {
    ...EDIT_FLAGS,
    ...VALUE_FLAGS,
    ...PLACEMENT_FLAGS,
    "no-create": NO_CREATE,
    "keep-tag": { about: "keep the old value's tag, such as !Sub" },
    "no-keep-tag": { about: "drop it" },
    comment: { value: "TEXT", about: "put this comment beside the value, in place of any other; '' removes it" },
  },
  examples: [
    "-i image.tag 1.10 values.yaml",
    `spec.replicas 3 --where "kind == 'Deployment'" manifests.yaml`,
    "-i version 2.0.0 --and delete deprecated Chart.yaml",
  ],
  prepare(call: Call): Edit {
    const { flags } = call;
    refuseBoth(call, "keep-tag", "no-keep-tag");
    const [path, value] = [pathOf(call), readValue(call.operands[1], call)];
    const keepTag = flags.has("keep-tag") || (flags.has("no-keep-tag") ? false : undefined);
    const options = { ...placementOf(call), ...layoutIn(call.options), create: !flags.has("no-create"), keepTag };
    const surveys = [...valueSurveys(value, path, "set"), ...kindSurveys(call, path)];
    const comment = flags.get("comment")?.at(-1);
    const edit = (doc: YamlDocument): number => {
      // A filter may pick a place by the value that is about to change.
      const places = comment === undefined ? [] : doc.select(path).map((match) => match.path);
      const count = setValue(doc, path, value, options);
      for (const place of comment === undefined ? [] : [...places, path])
        if (doc.has(place)) doc.setComment(place, { inline: comment?.replace(/^# /, "") || null });
      return count + places.length;
    };
    return atPath(path, edit, surveys);
  },
  run: editFiles,
};

/** `yamlwright delete` */
export const remove: Command = {
  about: "remove entries with their comments, or whole documents",
  details: 'With --where, the path "$" drops the documents that pass.',
  operands: ["PATH"],
  flags: { ...EDIT_FLAGS, "if-present": { about: "do not fail if nothing matches" } },
  examples: [
    "-i metadata.annotations deployment.yaml",
    `"spec.ports[?@.port == 80]" service.yaml`,
    `'$' --where "kind == 'Secret'" all.yaml`,
  ],
  prepare(call: Call): Edit {
    const path = pathOf(call);
    const isOptional = call.flags.has("if-present");
    if (!dropsDocuments(call)) return { ...atPath(path, (doc) => doc.delete(path)), isOptional };
    return {
      isOptional,
      apply(doc: YamlDocument, piece: Piece): "drop" {
        // Among many files, one that is about something else passes any test with `!=`.
        const lacked =
          isWholeFile(piece) && call.files.length + Number(call.files.some(isFolder)) > 1
            ? call.where?.unrelatedPath(doc["~parsed"])
            : undefined;
        if (lacked === undefined) return "drop";
        const key = printable(lacked.replace(/^\$\.?/, ""));
        throw new FileError(
          `this file has no ${key}, and would be emptied. In --where, write "${key} && …" to keep such files, or "!${key} || …" to empty them.`,
        );
      },
    };
  },
  run: editFiles,
};

/** `yamlwright append` */
export const append: Command = {
  about: "add an item at the end of a list",
  details: "VALUE is read as for set, and is a string in a list of strings. A missing list is created.",
  operands: ["PATH", "VALUE"],
  flags: { ...EDIT_FLAGS, ...VALUE_FLAGS, unique: { about: "leave a list as it is if it has the item already" } },
  examples: ["-i on.push.branches next ci.yaml", "spec.ports '{name: metrics, port: 9090}' service.yaml"],
  prepare(call: Call): Edit {
    const [path, value] = [pathOf(call), readValue(call.operands[1], call)];
    const surveys = [...valueSurveys(value, path, "append"), ...kindSurveys(call, path)];
    return atPath(
      path,
      (doc) => appendValue(doc, path, value, layoutIn(call.options), call.flags.has("unique")),
      surveys,
    );
  },
  run: editFiles,
};

/** `yamlwright rename` */
export const rename: Command = {
  about: "give an entry another key, in its old place",
  operands: ["PATH", "KEY"],
  flags: EDIT_FLAGS,
  examples: ["-i image.name repository values.yaml"],
  prepare(call: Call): Edit {
    const path = pathOf(call);
    return atPath(path, (doc) => doc.rename(path, call.operands[1]));
  },
  run: editFiles,
};

/** `yamlwright move` */
export const move: Command = {
  about: "move an entry, with its comments and as it is written",
  details: "TO is the path that the entry is to have.",
  operands: ["FROM", "TO"],
  flags: { ...EDIT_FLAGS, ...PLACEMENT_FLAGS, force: { about: "replace the value that TO has" } },
  examples: ["-i tag image.tag values.yaml", "'steps[3]' 'steps[0]' action.yaml", "name name --before on ci.yaml"],
  prepare(call: Call): Edit {
    const [from, to] = [pathOf(call), Path.parse(call.operands[1])];
    const options = { ...placementOf(call), overwrite: call.flags.has("force") };
    return atPath(from, (doc) => (doc.has(from) ? doc.move(from, to, options) : 0));
  },
  run: editFiles,
};

/** `yamlwright sort` */
export const sort: Command = {
  about: "sort a mapping's keys or a list's items, with their comments",
  operands: ["PATH"],
  flags: {
    ...EDIT_FLAGS,
    by: { value: "PATH", repeats: true, about: "sort the items by their values here; a later --by settles ties" },
    deep: { about: "sort the keys of every mapping below too" },
  },
  examples: ["-i --deep . en.yaml", "--by name dependencies Chart.yaml"],
  prepare(call: Call): Edit {
    const options = { by: call.flags.get("by"), deep: call.flags.has("deep") };
    const path = pathOf(call);
    return atPath(path, (doc) => doc.sort(path, options));
  },
  run: editFiles,
};

function listsOf({ flags }: Call): MergeOptions["lists"] {
  const given = flags.get("lists")?.at(-1);
  if (given === undefined || given === "replace" || given === "append") return given;
  if (given.startsWith("by=")) return { by: given.slice("by=".length) };
  throw new UsageError(`--lists takes replace, append or by=KEY, not ${quoted(given)}.`);
}

/** `yamlwright merge` */
export const merge: Command = {
  about: "merge a file's mapping, or append its list, at a path",
  details:
    'Each document of the first FILE, and then of each --with, is merged in turn. The whole document\'s path is ".",\nand there a document with a kind or a name is merged only into those that have the same.',
  operands: ["PATH", "FILE"],
  flags: {
    ...EDIT_FLAGS,
    with: { short: "w", value: "FILE", repeats: true, about: "merge this file too, after FILE; may be repeated" },
    shallow: { about: "replace the values of the top keys, rather than merge into them" },
    lists: { value: "HOW", about: "replace inner lists (the default), append to them, or pair their items by=KEY" },
    "no-create": NO_CREATE,
  },
  examples: [
    ". production.yaml values.yaml",
    ". staging.yaml --with local.yaml base.yaml",
    "-i metadata.labels labels.yaml manifests.yaml",
  ],
  async prepare(call: Call): Promise<Edit> {
    const files = [call.operands[1], ...(call.flags.get("with") ?? [])];
    checkOneInput([...files, ...new Set(call.files)]);
    const options = {
      ...layoutIn(call.options),
      deep: !call.flags.has("shallow"),
      lists: listsOf(call),
      create: !call.flags.has("no-create"),
    };
    const path = pathOf(call);
    const hasOneFile = call.files.length === 1 && !isFolder(call.files[0]);
    const layers: { readonly root: YamlNode; readonly pairing: Pairing | undefined }[] = [];
    await eachDocument({ ...call, files, flags: new Map(), where: undefined }, (tape, parsed) => {
      if (valueAt(tape, Layout.Root, parsed.settings) === null) return;
      const pairing = path.segments.length === 0 ? new Pairing(parsed, hasOneFile) : undefined;
      layers.push({ root: new NodeTree(parsed.settings).nodeAt(tape, Layout.Root), pairing });
    });
    const mergeAll = (doc: YamlDocument, piece: Piece): number =>
      layers
        .filter(({ pairing }) => pairing?.appliesTo(doc["~parsed"], piece) ?? true)
        .reduce((count, { root }) => count + doc.merge(path, root, options), 0);
    return atPath(path, mergeAll, [...layers.flatMap(({ pairing }) => pairing ?? []), ...kindSurveys(call, path)]);
  },
  run: editFiles,
};

/** `yamlwright patch` */
export const patch: Command = {
  about: "apply a JSON Patch, which may be written in YAML",
  operands: ["FILE"],
  flags: EDIT_FLAGS,
  examples: ["-i changes.json values.yaml", `changes.yaml --where "kind == 'Deployment'" all.yaml`],
  async prepare(call: Call): Promise<Edit> {
    const [file] = call.operands;
    checkOneInput([file, ...new Set(call.files)]);
    const operations = await readForCall(nameOf(file, call), async (filename) => {
      const doc = parseDocument(await bytesOf(file), { filename, schema: call.options.schema });
      const list = doc.toJS();
      if (Array.isArray(list)) {
        const spelled = withSpellings(list, doc.root as YamlNode) as PatchOperation[];
        return (list as PatchOperation[]).map((own, index) =>
          own?.op === "add" || own?.op === "replace" ? spelled[index] : own,
        );
      }
      throw new FileError("a JSON Patch is a list of operations. To lay a mapping over a file, use merge.");
    });
    return {
      apply(doc: YamlDocument): boolean {
        doc.patch(operations);
        return true;
      },
    };
  },
  run: editFiles,
};

// The folders of src/ that each lazily read part holds. See split.js.

const PATH_NAMES = ["indexOfName", "isNameCharacter"];
const COMMON_FLAGS = ["WHERE", "FRONT_MATTER", "JSON_FLAGS", "refuseBoth"];

/**
 * The entry has what its `roots` need from the folders that no part has, short of the `stops`. The rest of those folders,
 * the parser above all, is the part "common". A part in `needCommon` reads that at once, and so uses it at no cost.
 */
export const LIBRARY = {
  roots: ["load", "loadAll", "parsedOf", "isNode", ...PATH_NAMES],
  stops: ["parseValues"],
  parts: {
    errors: ["errors"],
    diagnose: ["diagnose"],
    variables: ["variables"],
    dump: ["represent", "dump", "write"],
    format: ["format"],
    recover: ["recover", "report"],
    compare: ["compare"],
    merge: ["merge"],
    edit: ["edit"],
    typed: ["typed"],
    stream: ["stream"],
    tree: ["tree", "path", "document"],
  },
  needCommon: ["diagnose", "format", "recover", "compare", "merge", "edit", "typed", "tree"],
};

const SCHEMA_PARTS = { cel: ["json-schema/cel"], re2: ["json-schema/re2"], schema: ["json-schema"] };
const COMMAND_FOLDERS = [
  "editor",
  "schemas",
  "setup",
  "walk",
  "convert",
  "edit",
  "rewrite",
  "compare",
  "check",
  "inspect",
];

/** Each command reads documents in chunks, and most of them take a path. */
export const COMMANDS = {
  roots: ["main", "eachDocument", "TapeModel", "Path", "MARKDOWN_NAMES", ...PATH_NAMES, ...COMMON_FLAGS],
  parts: {
    ...Object.fromEntries(Object.entries(LIBRARY.parts).filter(([name]) => name !== "stream")),
    scan: ["scan", "read"],
    tree: ["tree", "document"],
    files: ["node"],
    ...SCHEMA_PARTS,
    check: ["check"],
    assist: ["assist"],
    lsp: ["lsp"],
    fix: ["fix"],
    ...Object.fromEntries(COMMAND_FOLDERS.map((name) => [`cli_${name}`, [`cli/${name}`]])),
  },
  needCommon: [],
};

/** `yamlwright/check` always needs the parser and documents. */
export const CHECK = {
  roots: ["check", "readDocuments", "Parser"],
  parts: { ...LIBRARY.parts, scan: ["scan", "read"], ...SCHEMA_PARTS, fix: ["fix"] },
  needCommon: [],
};

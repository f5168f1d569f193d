// The folders of src/ that each lazily read part holds. See split.js.

/** The entry has what its `roots` need from the folders that no part has. The rest of those is the part "common". */
export const LIBRARY = {
  roots: ["load", "loadAll"],
  parts: {
    diagnose: ["errors", "diagnose"],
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
};

const COMMAND_FOLDERS = ["setup", "walk", "convert", "edit", "rewrite", "compare", "check", "inspect"];

/** Each command reads documents in chunks, and most of them take a path. */
export const COMMANDS = {
  roots: ["main", "eachDocument", "TapeModel", "Path"],
  parts: {
    ...Object.fromEntries(Object.entries(LIBRARY.parts).filter(([name]) => name !== "stream")),
    tree: ["tree", "document"],
    files: ["node"],
    schema: ["json-schema"],
    check: ["check"],
    ...Object.fromEntries(COMMAND_FOLDERS.map((name) => [`cli_${name}`, [`cli/${name}`]])),
  },
};

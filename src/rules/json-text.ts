import { Layout, Style, type Tape } from "../tape/tape.js";

/** Whether the root is in brackets, and every string in the document has double quotes. */
export function isJson(tape: Tape): boolean {
  if (tape.styleOf(Layout.Root) !== Style.Flow) return false;
  let quoted = false;
  for (const node of tape.nodesIn()) {
    if (tape.styleOf(node) === Style.Double) quoted = true;
    else if (tape.styleOf(node) !== Style.Flow && !/^(?:true|false|null|-?\d[\d.eE+-]*)$/.test(tape.textOf(node)))
      return false;
  }
  return quoted;
}

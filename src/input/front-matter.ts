// Front matter: a block of YAML between two marker lines at the very top of a text that is otherwise not YAML.

import { YamlError } from "../errors/error.js";
import { firstLineBreak } from "../text/line-breaks.js";
import { type Source, sourceOf } from "../text/source.js";

const OPENER = /^\ufeff?---[ \t]*(?:\r\n?|\n|$)/;
/** A line at which the parser would end a document. */
const MARKER = /(?<![^\r\n])\ufeff*(?:---|\.\.\.)(?![^ \t\r\n])[^\r\n]*/;
const CLOSER = /^(?:---|\.\.\.)[ \t]*$/;

/** A text, divided round its front matter. */
export interface FrontMatter {
  /** The lines between the markers, at their place in the text. Without a block it is empty, and at the top. */
  readonly yaml: Source;
  readonly hasBlock: boolean;
  /** What stands before and after the YAML. Without a block, they include the markers that a new one gets. */
  readonly head: string;
  readonly tail: string;
  /** The line break of the text's first line. */
  readonly lineBreak: string;
  /** The whole text. */
  readonly text: string;
}

/** A text as one that has no front matter. */
export function withoutBlock({ text, filename }: Source): FrontMatter {
  const lineBreak = firstLineBreak(text) ?? "\n";
  const top = text.startsWith("\ufeff") ? 1 : 0;
  const [head, tail] = [`${text.slice(0, top)}---${lineBreak}`, `---${lineBreak}${text.slice(top)}`];
  return { yaml: sourceOf("", filename), hasBlock: false, head, tail, lineBreak, text };
}

/** Finds the front matter of a whole input. A block that is opened and not closed is an error. */
export function frontMatterOf(source: Source): FrontMatter {
  const { text, filename } = source;
  const head = OPENER.exec(text)?.[0];
  if (head === undefined) return withoutBlock(source);
  const marker = MARKER.exec(text.slice(head.length));
  if (marker === null) {
    const start = head.indexOf("-");
    throw new YamlError("unclosed-front-matter", "this front matter is never closed", {
      hint: 'Add a "---" line after its last entry.',
      at: { source, start, end: start + "---".length },
    });
  }
  const end = head.length + marker.index;
  if (!CLOSER.test(marker[0])) {
    throw new YamlError("unclosed-front-matter", "the line that closes front matter can hold only its marker", {
      hint: 'Put "---" on a line of its own.',
      at: { source, start: end, end: end + marker[0].length },
    });
  }
  const yaml = sourceOf(text.slice(head.length, end), filename, 1, head.length);
  return { yaml, hasBlock: true, head, tail: text.slice(end), lineBreak: head.replace(/^[^\r\n]*/, ""), text };
}

/** The whole text with other lines as its front matter. A text with no block gets one only if there are any. */
export function withFrontMatter({ yaml, hasBlock, head, tail, text }: FrontMatter, lines: string): string {
  if (!hasBlock && lines === "") return text;
  if (!hasBlock && /^\ufeff?\+\+\+[ \t]*[\r\n]/.test(text))
    throw new YamlError("bad-edit", "this front matter is TOML, and a block of YAML above it would hide it", {
      at: { source: sourceOf(text, yaml.filename), start: text.indexOf("+") },
    });
  return head + lines + tail;
}

/** Refuses new YAML that would end its block early. */
export function checkStaysInBlock(source: Source): void {
  const start = source.text.search(MARKER);
  if (start >= 0) throw new YamlError("bad-edit", "this line would close the front matter", { at: { source, start } });
}

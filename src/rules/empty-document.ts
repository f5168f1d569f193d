import { Layout, type Tape } from "../tape/tape.js";

/**
 * Whether a document has nothing but comments, as after a final `---` or from a template that gave no output. It is no
 * document to whatever converts, decodes, compares or edits each document of a stream.
 */
export const isEmptyDocument = (tape: Tape | undefined): boolean => tape === undefined || tape.isBlank(Layout.Root);

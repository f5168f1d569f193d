// JSON Patch (RFC 6902), as edits of a document.

import { ValueIds } from "../compare/value-ids.js";
import type { Editor } from "../edit/editor.js";
import { notFound } from "../edit/targets.js";
import { YamlError } from "../errors/error.js";
import { isObject } from "../input/options.js";
import { Path } from "../path/path.js";
import { indexOfToken, pointerTokens } from "../path/pointer.js";
import { TapeModel } from "../path/tape-model.js";
import type { NodeRef } from "../tape/tape.js";
import { printable, quoted } from "../text/display.js";
import type { YamlDocument } from "./document.js";

/** One operation of a JSON Patch. Its paths are JSON Pointers. */
export type PatchOperation =
  | { readonly op: "add" | "replace" | "test"; readonly path: string; readonly value: unknown }
  | { readonly op: "remove"; readonly path: string }
  | { readonly op: "move" | "copy"; readonly path: string; readonly from: string };

const NEEDS: Readonly<Record<string, "value" | "from" | "path">> = {
  add: "value",
  replace: "value",
  test: "value",
  remove: "path",
  move: "from",
  copy: "from",
};

/** The RFC says that an operation replaces the whole value at its path. */
const REPLACING = { overwrite: true, keepTag: false } as const;

function check(operation: PatchOperation): void {
  const fields = (isObject(operation) ? operation : {}) as Record<string, unknown>;
  const op = String(fields.op);
  if (!Object.hasOwn(NEEDS, op))
    throw new YamlError("bad-edit", `${quoted(op)} is not an operation`, {
      hint: `Use one of ${Object.keys(NEEDS).join(", ")}.`,
    });
  const missing = ["path", NEEDS[op]].find((name) =>
    name === "value" ? fields.value === undefined : typeof fields[name] !== "string",
  );
  if (missing !== undefined) throw new YamlError("bad-edit", `"${op}" needs a "${missing}"`);
}

/** Carries out the operations of one patch. */
class Patcher {
  constructor(
    private readonly doc: YamlDocument,
    private readonly editor: Editor,
    private readonly ids: ValueIds,
  ) {}

  private missing(path: Path): YamlError {
    const { tape, settings } = this.editor.current();
    return notFound(tape && new TapeModel(tape, settings), path.segments);
  }

  /** The path of the value at a pointer, which must exist. */
  private existing(pointer: string): Path {
    const path = Path.fromPointer(pointer);
    if (!this.doc.has(path)) throw this.missing(path);
    return path;
  }

  /** The path for a new value, and whether it is in a list. `removed` is a path that a move deletes first. */
  private place(tokens: readonly string[], removed?: Path): { path: Path; isItem: boolean } {
    if (tokens.length === 0) return { path: Path.root, isItem: false };
    const steps = tokens.slice(0, -1);
    const gone = removed?.keys ?? [];
    const depth = gone.length - 1;
    const isBeside = depth >= 0 && gone.slice(0, depth).every((key, at) => String(key) === steps[at]);
    const shifts = isBeside && this.editor.shapeAt(Path.from(gone.slice(0, depth)).segments)?.kind === "sequence";
    const later = shifts && Number(steps[depth]) >= Number(gone[depth]);
    const keys = steps.map((token) => indexOfToken(token) ?? token);
    const parent = Path.from(keys);
    const shape = this.editor.shapeAt(
      (later ? Path.from(keys.with(depth, Number(steps[depth]) + 1)) : parent).segments,
    );
    if (shape === undefined) throw this.missing(parent);
    const { kind, size } = shape;
    const last = tokens[tokens.length - 1];
    if (kind === "mapping") return { path: parent.child(last), isItem: false };
    const index = last === "-" ? size - Number(shifts && steps.length === depth) : indexOfToken(last);
    if (kind === "sequence" && index !== undefined) return { path: parent.index(index), isItem: true };
    throw new YamlError(
      "path-not-found",
      `${printable(String(parent))} is a ${kind}, so ${quoted(last)} cannot be added to it`,
    );
  }

  /** Removes a value. Throws if the key only overrode one from `<<`, since the mapping would then still have it. */
  private remove(path: Path): number {
    const count = this.doc.delete(path);
    if (this.editor.shapeAt(path.segments.slice(0, -1))?.kind !== "mapping" || !this.doc.has(path)) return count;
    throw new YamlError("inherited-key", `${printable(String(path))} would still come from a merged mapping`, {
      hint: "Remove it where it is written.",
      path: path.keys,
    });
  }

  apply(operation: PatchOperation): number {
    const { doc } = this;
    check(operation);
    const tokens = pointerTokens(operation.path);
    switch (operation.op) {
      case "add": {
        const { path, isItem } = this.place(tokens);
        return isItem ? doc.insert(path, operation.value) : doc.set(path, operation.value, REPLACING);
      }
      case "replace":
        return doc.set(this.existing(operation.path), operation.value, REPLACING);
      case "remove":
        return this.remove(this.existing(operation.path));
      case "copy":
        return doc.copy(this.existing(operation.from), this.place(tokens).path, REPLACING);
      case "move": {
        const from = this.existing(operation.from);
        if (operation.path.startsWith(`${operation.from}/`))
          throw new YamlError("bad-edit", `${printable(String(from))} cannot be moved into itself`);
        return doc.move(from, this.place(tokens, from).path, REPLACING);
      }
      default: {
        const path = this.existing(operation.path);
        if (this.ids.numberOf(doc.get(path)) === this.ids.numberOf(operation.value)) return 0;
        const { tape, node } = doc.select(path)[0].node.hidden.origin as NodeRef;
        throw new YamlError("bad-edit", `${printable(String(path))} does not have the value that is tested for`, {
          at: tape.spanOf(node),
          path: path.keys,
        });
      }
    }
  }
}

/** See `YamlDocument.patch`. */
export function patch(doc: YamlDocument, editor: Editor, operations: readonly PatchOperation[]): number {
  if (!Array.isArray(operations)) throw new TypeError("patch takes a list of operations.");
  return editor.allOrNothing(({ values }) => {
    const patcher = new Patcher(doc, editor, new ValueIds(values));
    let count = 0;
    for (const [index, operation] of operations.entries()) {
      try {
        count += patcher.apply(operation);
      } catch (error) {
        if (!(error instanceof YamlError)) throw error;
        const { code, reason, hint, at, path, related } = error;
        throw new YamlError(code, `in operation ${index} of the patch, ${reason}`, { hint, at, path, related });
      }
    }
    return count;
  });
}

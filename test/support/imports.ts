// The imports of each file in src/, read from its syntax tree.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { parse } from "@babel/parser";
import { nodesOf } from "../../scripts/syntax.js";

/** One import or re-export. */
export interface Import {
  /** A file, by its path from src/ (`"tape/tape.ts"`), or a package as it is written (`"node:fs"`). */
  readonly from: string;
  /** Whether `from` is a package. */
  readonly external: boolean;
  /** Whether it is written to bring in types alone, so that nothing of it is left at run time. */
  readonly typeOnly: boolean;
}

const SRC = join(import.meta.dirname, "../../src");

const isMarkedType = (node): boolean => (node.importKind ?? node.exportKind) === "type";

/** The literal that names the module, if the node refers to one. */
function specifierOf(node) {
  if (node.type === "TSImportType") return node.argument;
  if (node.type === "TSImportEqualsDeclaration") return node.moduleReference.expression;
  return node.source;
}

function isTypeOnly(node): boolean {
  if (node.type === "TSImportType" || isMarkedType(node)) return true;
  return node.specifiers?.length > 0 && node.specifiers.every(isMarkedType);
}

/** The imports in the text of `file`, a path from src/, in order. `import()` counts if its argument is a string. */
export function importsOf(file: string, text: string): Import[] {
  const { program } = parse(text, { sourceType: "module", plugins: ["typescript"], createImportExpressions: true });
  return nodesOf(program).flatMap((node) => {
    const specifier = specifierOf(node);
    if (specifier?.type !== "StringLiteral") return [];
    const external = !specifier.value.startsWith(".");
    const from = external
      ? specifier.value
      : posix
          .join(posix.dirname(file), specifier.value)
          .replace(/(?:\.js)?$/, ".ts")
          .replace("scan/binary.ts", "scan/binary.d.ts");
    return [{ from, external, typeOnly: isTypeOnly(node) }];
  });
}

/** Each file of src/, by its path from there with forward slashes, and its imports. */
export function sourceImports(): Map<string, Import[]> {
  const files = readdirSync(SRC, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => name.replaceAll(sep, "/"))
    .sort();
  return new Map(files.map((file) => [file, importsOf(file, readFileSync(join(SRC, file), "utf8"))]));
}

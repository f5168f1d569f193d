// esbuild turns every top-level `const` of a bundle into `var`. V8 can then no longer treat tables and small functions
// as constants in optimised code, which costs load and dump more than a tenth of their speed. This turns them back,
// and the function declarations with them. It is why no module in src/ has a top-level `let`.
import { transformSync } from "esbuild";

/** In esbuild's output a top-level function starts, and ends, in column 0. */
const FUNCTION = /^(async )?function(\*?) (\w+)(\(.*?^\})\n/gms;

/** The same bundle, with every top-level binding a constant. */
export function withConstants(bundle) {
  const functions = [];
  const rest = bundle.replace(FUNCTION, (_, async = "", star, name, body) => {
    functions.push(`var ${name} = ${async}function${star} ${body};\n`);
    return "";
  });
  // Declarations were hoisted, so the functions go ahead of all other bindings.
  const code = rest.replace(/^(?=var )/m, () => functions.join("")).replace(/^var /gm, "const ");
  // Reading it again proves that it is still valid, and that nothing assigns to a constant.
  return transformSync(code, { logOverride: { "assign-to-constant": "error" }, target: "node20" }).code;
}

// Makes yamlwright.vsix, from the commands in the project's dist/.
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const licenceOf = (name) => {
  const folder = `node_modules/${name}`;
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `/*! ${name}\n\n${readFileSync(`${folder}/${file}`, "utf8")}*/\n`;
};

rmSync("dist", { recursive: true, force: true });
cpSync("../../dist/bin", "dist/server", { recursive: true });
const options = {
  entryPoints: ["extension.js"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  platform: "node",
  external: ["vscode"],
};
const { metafile } = await build({ ...options, write: false, metafile: true });
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap(
    (file) => /^node_modules\/(.*node_modules\/)?(@[^/]+\/)?[^/]+/.exec(file)?.[0].slice("node_modules/".length) ?? [],
  ),
);
await build({ ...options, banner: { js: [...bundled].map(licenceOf).join("") } });
await createVSIX({
  packagePath: "yamlwright.vsix",
  dependencies: false,
  skipLicense: true,
  allowMissingRepository: true,
});

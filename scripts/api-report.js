// Compares the built types with API Extractor's reports in api/, so that a change to the public API shows in review.
// With --write it updates them.
import { resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { entriesOf } from "./declarations.js";

const root = resolve(import.meta.dirname, "..");
const ignored = { default: { logLevel: "none" } };

for (const { name, types } of entriesOf(root)) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      compiler: {
        overrideTsconfig: {
          compilerOptions: { lib: ["es2023", "dom"], types: [], skipLibCheck: true },
          files: [types],
        },
      },
      newlineKind: "lf",
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name.replace("/", "-"),
        reportFolder: resolve(root, "api"),
        reportTempFolder: resolve(root, "node_modules/.cache/api"),
      },
      messages: { extractorMessageReporting: ignored, tsdocMessageReporting: ignored },
    },
  });
  if (!Extractor.invoke(config, { localBuild: process.argv.includes("--write") }).succeeded) process.exitCode = 1;
}

// After `npm run build`, in this folder: node main.js [--debug] [--log-level LEVEL] [OVERRIDE] [LEVEL_TO_SAVE]
// Prints the settings in force, after saving any log level in the override. Give it broken.yaml to see how mistakes are
// reported, and set SHOP_WORKERS or DB_HOST to see a variable. `node main.js schema > app.schema.json` renews the schema
// that app.yaml names for an editor.
import { parseArgs } from "node:util";
import { YamlError } from "yamlwright";
import { loadConfig, printConfig, saveLogLevel, schemaOfConfig } from "./config.js";

const options = { debug: { type: "boolean" }, "log-level": { type: "string" } };
const { values: flags, positionals } = parseArgs({ args: process.argv.slice(2), options, allowPositionals: true });
const [override = "production.yaml", logLevel] = positionals;
try {
  if (logLevel !== undefined) await saveLogLevel(override, logLevel);
  if (override === "schema") console.log(JSON.stringify(schemaOfConfig(), null, 2));
  else process.stdout.write(printConfig(await loadConfig("app.yaml", override, flags)));
} catch (error) {
  if (!(error instanceof YamlError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

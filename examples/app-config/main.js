// After `npm run build`: node examples/app-config/main.js [FILE]
// Prints the settings in force. Give it broken.yaml to see how mistakes are reported.
import { fileURLToPath } from "node:url";
import { YamlError } from "yamlwright";
import { loadConfig, printConfig } from "./config.js";

try {
  const config = loadConfig(process.argv[2] ?? fileURLToPath(new URL("app.yaml", import.meta.url)));
  process.stdout.write(printConfig(config));
} catch (error) {
  if (!(error instanceof YamlError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

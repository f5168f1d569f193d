// An application's settings: one type that reads the files, the environment and the flags, checks them, saves a setting
// back, and completes the files in an editor.
import { encode, encodeInto, t } from "yamlwright";
import { decodeFiles, editFile } from "yamlwright/node";
import { z } from "zod";

const Database = t.struct({
  host: t.string(),
  port: t.int({ bits: 16, signed: false }).default(5432),
  version: t.string().optional(),
  idleTimeout: t.duration({ unit: "s" }).default(60_000),
});

const LogLevel = t.enum(["debug", "info", "warn", "error"]);

const Config = t.struct({
  name: t.string({ pattern: /^[a-z-]+$/ }),
  admin: z.email(),
  debug: t.boolean().default(false),
  logLevel: LogLevel.default("info"),
  maxUpload: t
    .byteSize()
    .default(2 ** 20)
    .comment("The largest request body."),
  workers: t.int({ min: 1, max: 64 }).default(1),
  allowedHosts: t.array(t.string()).flow().omitEmpty(),
  databases: t.record(Database),
});

const OPTIONS = { keyNaming: "kebab", knownFields: true, emptyAsMissing: true, variables: process.env };

/** The settings of all the layers. A DecodeError lists all that is wrong with them. */
export const loadConfig = (base, override, flags) =>
  decodeFiles(
    [
      base,
      { path: override, optional: true },
      { env: process.env, prefix: "SHOP_" },
      { value: flags, filename: "the flags" },
    ],
    Config,
    OPTIONS,
  );

/** The JSON Schema of the base file. */
export const schemaOfConfig = () =>
  Config["~standard"].jsonSchema.input({ target: "draft-07", libraryOptions: OPTIONS });

/** Saves the log level in one file, and leaves the rest of it as it is written. */
export function saveLogLevel(file, logLevel) {
  const Setting = t.struct({ logLevel: LogLevel });
  return editFile(file, (doc) => encodeInto(doc, { logLevel }, Setting, OPTIONS));
}

/** The settings as YAML, with the defaults filled in. */
export const printConfig = (config) => encode(config, Config, OPTIONS);

// An application's settings: one type that reads the file, checks it, and writes it back.
import { readFileSync } from "node:fs";
import { decode, encode, t } from "yamlwright";
import { z } from "zod";

const Database = t.struct({
  host: t.string(),
  port: t.int({ bits: 16, signed: false }).default(5432),
  version: t.string().optional(),
  idleTimeout: t.duration({ unit: "s" }).default(60_000),
});

const Config = t.struct({
  name: t.string(),
  admin: z.email(),
  debug: t.boolean().default(false),
  logLevel: t.enum(["debug", "info", "warn", "error"]).default("info"),
  maxUpload: t
    .byteSize()
    .default(2 ** 20)
    .comment("The largest request body."),
  workers: t.int().check(z.number().min(1).max(64)).default(1),
  allowedHosts: t.array(t.string()).flow().omitEmpty(),
  databases: t.record(Database),
});

const OPTIONS = { keyNaming: "kebab", knownFields: true };

/** The settings in a file. A DecodeError lists all that is wrong with it. */
export const loadConfig = (filename) => decode(readFileSync(filename), Config, { ...OPTIONS, filename });

/** The settings as YAML, with the defaults filled in. */
export const printConfig = (config) => encode(config, Config, OPTIONS);

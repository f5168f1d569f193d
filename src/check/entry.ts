// The entry `yamlwright/check`.

export type { Fix, TextEdit } from "../report/edits.js";
export { type CheckOptions, check, type FixOptions, type FixResult, fix } from "./functions.js";
export type { Problem, ProblemPlace } from "./problem.js";
export { type JsonSchema, type JsonSchemaOptions, jsonSchema } from "./schema.js";

export { compileSchema, type TypeFor } from "./json-schema.js";
export { SchemaError, type SchemaReader } from "./registry.js";

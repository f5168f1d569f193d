export { asJsonData } from "./data.js";
export { STANDARD } from "./dialect.js";
export { compileSchema } from "./json-schema.js";
export { type Definition, definitionsIn, Resources } from "./kubernetes/resources.js";
export { isKeywords, type Keywords, listOf, SchemaError, type SchemaReader } from "./registry.js";
export type { DocumentSchema, Identity, SchemaSet } from "./schema-set.js";
export { dropDerived } from "./violation.js";

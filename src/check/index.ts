export { diagnosticsOf } from "./check.js";
export { asDiagnostic, type Diagnostic } from "./diagnostic.js";
export { type Mended, mending } from "./mend.js";
export { asProblem, type Problem } from "./problem.js";
export { identityOf, type Validate, validatorOfSchema, validatorOfType } from "./schema.js";

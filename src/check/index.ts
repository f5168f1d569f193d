export { problemsOf } from "./check.js";
export { asProblem, type Problem } from "./problem.js";
export { type Validate, validatorOfSchema, validatorOfType } from "./schema.js";

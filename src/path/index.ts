export { Path, type PathLike } from "./path.js";
export { query } from "./query.js";

export { Path, type PathLike, type PathMatch } from "./path.js";
export { query } from "./query.js";

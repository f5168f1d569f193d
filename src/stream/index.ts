export type { StreamSource } from "./chunks.js";
export { decodeStream, loadStream, parseStream } from "./read.js";
export { dumpStream } from "./write.js";

export type { StreamSource } from "./chunks.js";
export { loadStream, parseStream } from "./read.js";
export { dumpStream } from "./write.js";

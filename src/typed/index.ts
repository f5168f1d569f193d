export { type DecodeInput, type DecodeResult, decode, decodeAll, safeDecode } from "./decode.js";
export { encode, encodeAll } from "./encode.js";
export { DecodeError } from "./error.js";
export type { DecodeOptions, Decoder, EncodeOptions } from "./options.js";
export type { StandardSchema } from "./standard.js";
export { type FieldInfo, type StructType, t } from "./t.js";
export type { Decodable, Infer, Type } from "./type.js";

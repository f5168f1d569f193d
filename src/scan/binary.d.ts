/** The compiled scanner, in base64. The build writes it from `wasm/`. */
export declare const BINARY: string;

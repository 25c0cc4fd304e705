import { useVvcDecoder } from "../vvc/decode/decoder";

export * from "./common-exports";
export * from "./decoder-command";
export * from "./decoder-exports";

useVvcDecoder();

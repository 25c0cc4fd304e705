import { useVvcDecoder } from "../vvc/decode/decoder";

export * from "../abi/exports/common";
export * from "../abi/exports/decoder";
export * from "./decoder-command";

useVvcDecoder();

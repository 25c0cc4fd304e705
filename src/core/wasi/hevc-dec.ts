import { useHevcDecoder } from "../hevc/decode/decoder";

export * from "../abi/exports/common";
export * from "../abi/exports/decoder";
export * from "./decoder-command";

useHevcDecoder();

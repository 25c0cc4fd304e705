import { useHevcEncoder } from "../hevc/encode/encoder";

export * from "../abi/exports/common";
export * from "../abi/exports/encoder";
export * from "./encoder-command";

useHevcEncoder();

import { useHevcEncoder } from "../hevc/encode/encoder";

export * from "./common-exports";
export * from "./encoder-command";
export * from "./encoder-exports";

useHevcEncoder();

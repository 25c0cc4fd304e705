import { useVvcEncoder } from "../vvc/encode/encoder";

export * from "./common-exports";
export * from "./encoder-command";
export * from "./encoder-exports";

useVvcEncoder();

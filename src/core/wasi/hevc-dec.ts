import { useHevc } from "../hevc/decode/decoder";

export * from "./common-exports";
export * from "./decoder-command";
export * from "./decoder-exports";

useHevc();

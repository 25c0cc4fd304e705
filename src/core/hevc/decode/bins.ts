// Reads context-coded bins, on top of the arithmetic decoder.
import { cabacRange, decodeDecision } from "../../base/cabac-reader";
import { lpsRange, nextState } from "../syntax/context-variables";
import { Parser } from "./parser";

/** Reads a bin with the context at an address. For the loops that read most of them. */
/** @inline */
export function readBinWith(context: usize): i32 {
  const state = u32(load<u8>(context));
  const lpsMask = decodeDecision(lpsRange(state, cabacRange()));
  store<u8>(context, nextState(state, lpsMask));
  return (i32(state) ^ lpsMask) & 1;
}

export function readBin(parser: Parser, context: i32): i32 {
  return readBinWith(parser.contextVariables + usize(context));
}

/** @inline */
export function readBinFlag(parser: Parser, context: i32): bool {
  return readBin(parser, context) !== 0;
}

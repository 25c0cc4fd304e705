// Reads context-coded bins, on top of the arithmetic decoder.
import { cabacRange, decodeBypass, decodeDecision, decodeDecisionByBranch } from "../../base/cabac-reader";
import { lpsRange, nextState } from "../syntax/context-variables";
import { Parser } from "./parser";

/** Reads a bin with the context at an address. `isBranchedOn` is a constant. */
/** @inline */
export function readBinWith(context: usize, isBranchedOn: bool = false): i32 {
  const state = u32(load<u8>(context));
  const range = lpsRange(state, cabacRange());
  const lpsMask = isBranchedOn ? decodeDecisionByBranch(range) : decodeDecision(range);
  store<u8>(context, nextState(state, lpsMask));
  return (i32(state) ^ lpsMask) & 1;
}

export function readBin(parser: Parser, context: i32): i32 {
  return readBinWith(parser.contextVariables + usize(context), true);
}

export function readBypassBin(): i32 {
  return decodeBypass();
}

/** @inline */
export function readBinFlag(parser: Parser, context: i32): bool {
  return readBin(parser, context) !== 0;
}

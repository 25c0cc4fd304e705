// The binarizations that several syntax elements share (9.3.3), on top of the arithmetic decoder.

import { cabacRange, decodeBypass, decodeBypassBins, decodeBypassUnary, decodeDecision } from "../../base/cabac-reader";
import { floorLog2 } from "../../base/math";
import { adapt, lpsRange, probabilityOf } from "../syntax/context-variables";
import { Parser } from "./parser";

/** @inline */
export function contextAt(parser: Parser, index: i32): usize {
  return parser.entropyState + (index << 3);
}

/** @inline */
export function readBinWith(variable: usize): i32 {
  const state = load<u32>(variable);
  const probability = probabilityOf(state);
  const bin = (i32(probability >> 30) ^ decodeDecision(lpsRange(probability, cabacRange()))) & 1;
  adapt(variable, state, bin);
  return bin;
}

/** One bin, coded with a context variable. */
export function readBin(parser: Parser, index: i32): i32 {
  return readBinWith(contextAt(parser, index));
}

export function readBypassFlag(): i32 {
  return decodeBypass();
}

/** A truncated unary code whose first bin alone has a context variable. */
export function readIndex(parser: Parser, index: i32, highest: i32): i32 {
  return highest > 0 && readBin(parser, index) ? decodeBypassUnary(1, highest) : 0;
}

/** One of `count` values (9.3.3.4). */
export function readTruncatedBinary(count: i32): i32 {
  const bits = floorLog2(count);
  const shorter = (2 << bits) - count;
  const value = decodeBypassBins(bits);
  return value < shorter ? value : 2 * value + readBypassFlag() - shorter;
}

/** An Exp-Golomb code whose prefix stops at `longestPrefix`, and then has `escapeBits` after it (9.3.3.6). */
export function readLimitedExpGolomb(order: i32, longestPrefix: i32, escapeBits: i32): i32 {
  const prefix = decodeBypassUnary(0, longestPrefix);
  return (((1 << prefix) - 1) << order) + decodeBypassBins(prefix === longestPrefix ? escapeBits : prefix + order);
}

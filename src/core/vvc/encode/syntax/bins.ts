// VVC's context-coded bins and binarisations, for either sink of encode/syntax/sink.ts.

import { encodeDecision, encoderRange } from "../../../base/cabac-writer";
import { floorLog2, lowBits } from "../../../base/math";
import { BIT, log2 } from "../../../encode/scales";
import { addToCount, codeBypass, codeBypassUnary, isWriting } from "../../../encode/syntax/sink";
import { adapt, Ctx, lpsRange, probabilityOf } from "../../syntax/context-variables";

/** Two 16-bit prices for each variable: of a 0 and of a 1. */
export const PRICES_BYTES = Ctx.Count * 4;
/** The mean of the coder's range, and the middle of its step. */
const USUAL_RANGE = 368;

let contexts: usize = 0;
let prices: usize = 0;

export function useBins(variables: usize, table: usize): void {
  contexts = variables;
  prices = table;
}

export function priceContexts(): void {
  for (let index = 0; index < Ctx.Count; index++) {
    const probability = probabilityOf(load<u32>(contexts + 8 * index));
    const share = f32(lpsRange(probability, USUAL_RANGE)) / f32(USUAL_RANGE);
    const pair = i32(log2(f32(1) - share) * f32(-BIT)) | (i32(log2(share) * f32(-BIT)) << 16);
    store<u32>(prices + 4 * index, rotl<u32>(pair, (probability >> 26) & 16));
  }
}

/** In BIT-ths of a bit. */
/** @inline */
export function binPrice(context: i32, bin: i32): i32 {
  return i32(load<u16>(prices + (context << 2) + (bin << 1)));
}

export function writeBin(context: i32, bin: i32): void {
  const variable = contexts + (context << 3);
  const state = load<u32>(variable);
  const probability = probabilityOf(state);
  encodeDecision(lpsRange(probability, encoderRange()), -((i32(probability >> 30) ^ bin) & 1));
  adapt(variable, state, bin);
}

/** Returns the flag, for the syntax that it governs. */
/** @inline */
export function codeFlag<Sink>(context: i32, flag: bool): bool {
  if (isWriting<Sink>()) writeBin(context, i32(flag));
  else addToCount(binPrice(context, i32(flag)));
  return flag;
}

/** A truncated unary code whose first bin alone has a context variable. */
export function codeIndex<Sink>(context: i32, value: i32, highest: i32): void {
  if (highest > 0 && codeFlag<Sink>(context, value > 0)) codeBypassUnary<Sink>(value - 1, highest - 1);
}

/** One of `count` values (9.3.3.4). */
export function codeTruncatedBinary<Sink>(value: i32, count: i32): void {
  const bits = floorLog2(count);
  const shorter = (2 << bits) - count;
  if (value < shorter) codeBypass<Sink>(value, bits);
  else codeBypass<Sink>(value + shorter, bits + 1);
}

/** An Exp-Golomb code whose prefix stops at `longestPrefix`, and then has `escapeBits` after it (9.3.3.6). */
export function codeExpGolomb<Sink>(value: i32, order: i32, longestPrefix: i32, escapeBits: i32): void {
  const prefix = min(floorLog2((value >> order) + 1), longestPrefix);
  codeBypassUnary<Sink>(prefix, longestPrefix);
  codeBypass<Sink>(value - (lowBits(prefix) << order), prefix === longestPrefix ? escapeBits : prefix + order);
}

// HEVC's context-coded bins and binarisations, for either sink of encode/syntax/sink.ts.

import { encodeDecision, encoderRange } from "../../../base/cabac-writer";
import { addToCount, codeBypass, codeBypassUnary, isWriting } from "../../../encode/syntax/sink";
import { Ctx, lpsRange, nextState } from "../../syntax/context-variables";

/** Two 16-bit costs for each context: of a 0 and of a 1. */
export const COSTS_BYTES: i32 = Ctx.RiceStatistics * 4;

/** For each pStateIdx, the information in the more and in the less probable symbol, in BIT-ths of a bit. */
const INFORMATION = memory.data<u16>([
  256, 256, 238, 275, 221, 294, 206, 314, 192, 333, 180, 352, 168, 371, 157, 391, 148, 410, 139, 429, 130, 448, 122,
  468, 115, 487, 108, 506, 102, 525, 96, 545, 90, 564, 85, 583, 80, 602, 76, 622, 72, 641, 68, 660, 64, 679, 60, 699,
  57, 718, 54, 737, 51, 756, 48, 776, 46, 795, 43, 814, 41, 833, 39, 853, 37, 872, 35, 891, 33, 910, 31, 930, 29, 949,
  28, 968, 26, 987, 25, 1007, 24, 1026, 22, 1045, 21, 1064, 20, 1084, 19, 1103, 18, 1122, 17, 1141, 16, 1161, 15, 1180,
  15, 1199, 14, 1218, 13, 1238, 12, 1257, 12, 1276, 11, 1295, 11, 1315, 10, 1334, 10, 1353, 9, 1372, 9, 1392, 8, 1411,
  8, 1430, 7, 1449, 7, 1449,
]);

let contexts: usize = 0;
let costs: usize = 0;

export function useContexts(address: usize): void {
  contexts = address;
}

/** Fills `table` from the contexts in use, and counts by it from now on. */
export function priceContexts(table: usize): void {
  costs = table;
  for (let index: usize = 0; index < usize(Ctx.RiceStatistics); index++) {
    const state = u32(load<u8>(contexts + index));
    store<u32>(table + 4 * index, rotl<u32>(load<u32>(usize(state >> 1) << 2, INFORMATION), state << 4));
  }
}

/** Where the costs of a context start, for loops that read many. */
/** @inline */
export function costsOf(context: i32): usize {
  return costs + usize(context << 2);
}

/** @inline */
export function binCost(context: i32, bin: i32): i32 {
  return i32(load<u16>(costsOf(context) + usize(bin << 1)));
}

/** @inline */
export function writeBinInline(context: i32, bin: i32): void {
  const at = contexts + usize(context);
  const state = u32(load<u8>(at));
  const lpsMask = -((i32(state) ^ bin) & 1);
  store<u8>(at, nextState(state, lpsMask));
  encodeDecision(lpsRange(state, encoderRange()), lpsMask);
}

export function writeBin(context: i32, bin: i32): void {
  writeBinInline(context, bin);
}

/** @inline */
export function codeFlag<Sink>(context: i32, flag: bool): void {
  if (isWriting<Sink>()) writeBin(context, i32(flag));
  else addToCount(binCost(context, i32(flag)));
}

/** A k-th order Exp-Golomb code (9.3.3.5). */
export function codeExpGolomb<Sink>(value: i32, order: i32): void {
  const biased = value + (1 << order);
  const length = 31 - clz(biased);
  codeBypassUnary<Sink>(length - order, 32);
  codeBypass<Sink>(biased - (1 << length), length);
}

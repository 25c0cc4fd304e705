// Where bins go. Syntax is written once, for either sink: `Writing` encodes its bins, and `Counting` adds up what they
// would cost with the contexts as they stood at the start of the CTU. Context-coded bins are each codec's own.

import { encodeBypassBins } from "../../base/cabac-writer";
import { lowBits } from "../../base/math";
import { BIT } from "../scales";

export type Writing = u8;
export type Counting = u16;

let counted: i32 = 0;

/** @inline */
export function addToCount(cost: i32): void {
  counted += cost;
}

/** Returns the count so far, and starts it again. */
/** @inline */
export function takeCount(): i32 {
  const count = counted;
  counted = 0;
  return count;
}

/** @inline */
export function isWriting<Sink>(): bool {
  return sizeof<Sink>() === sizeof<Writing>();
}

/** @inline */
export function codeBypass<Sink>(bins: i32, count: i32): void {
  if (isWriting<Sink>()) encodeBypassBins(bins, count);
  else counted += count * BIT;
}

/** `value` ones, then a zero unless `value` is `highest`. */
export function codeBypassUnary<Sink>(value: i32, highest: i32): void {
  const stops = i32(value < highest);
  codeBypass<Sink>(lowBits(value) << stops, value + stops);
}

// The arithmetic decoding engine of both standards (H.265 9.3.4.3, H.266 9.3.4.3). They differ only in how a context
// gives the range of the less probable symbol, which is left to the caller.

/** ivlCurrRange */
let range: u32 = 0;
/** ivlOffset, followed by `spare` bits that have been read ahead. */
let window: u64 = 0;
let spare: i32 = 0;
let next: usize = 0;
let end: usize = 0;

const REFILL_BYTES: i32 = 4;
/** The most bypass bins that one call reads or peeks at. */
export const MAX_BYPASS_BINS: i32 = 22;

/** Past the end the stream reads as zeros, so that what lies there in memory never shows. */
/** @inline */
function refill(): void {
  let word = bswap<u32>(load<u32>(min(next, end)));
  if (next + usize(REFILL_BYTES) > end) word = next < end ? word & ~(u32.MAX_VALUE >> (u32(end - next) << 3)) : 0;
  window = (window << 32) | u64(word);
  next += usize(REFILL_BYTES);
  spare += 32;
}

function refillApart(): void {
  refill();
}

export function startCabac(from: usize, to: usize): void {
  next = from;
  end = to;
  range = 510;
  window = 0;
  spare = -9;
  refillApart();
  // An offset of 510 or 511 is forbidden, and would break the bounds that the bypass division relies on.
  window = min(window, (u64(510) << u64(spare)) - 1);
}

/** @inline */
export function cabacRange(): u32 {
  return range;
}

/**
 * DecodeDecision (9.3.4.3.2), without the context's update. Returns -1 for the less probable symbol, whose range is
 * `lpsRange`, and otherwise 0.
 */
/** @inline */
export function decodeDecision(lpsRange: u32): i32 {
  const mpsRange = range - lpsRange;
  const threshold = u64(mpsRange) << u64(spare);
  const rest = i64(window - threshold);
  const mpsMask = rest >> 63;
  window = u64(rest) + (threshold & u64(mpsMask));
  const chosen = lpsRange ^ ((lpsRange ^ mpsRange) & u32(mpsMask));
  const shift = clz(chosen) - 23;
  range = chosen << shift;
  spare -= i32(shift);
  if (spare < 0) refillApart();
  return ~i32(mpsMask);
}

/** DecodeBypass (9.3.4.3.4) */
/** @inline */
export function decodeBypass(): i32 {
  if (--spare < 0) refillApart();
  const threshold = u64(range) << u64(spare);
  const rest = i64(window - threshold);
  const zeroMask = rest >> 63;
  window = u64(rest) + (threshold & u64(zeroMask));
  return i32(zeroMask) + 1;
}

/** The next `count` bypass bins, first bin highest, without taking them. Bypass decoding is a long division. */
/** @inline */
export function peekBypassBins(count: i32): i32 {
  if (spare < count) refillApart();
  return i32(u32(window >> u64(spare - count)) / range);
}

/** Takes the first `count` of the bins just peeked at, whose value is `bins`. */
/** @inline */
export function takeBypassBins(count: i32, bins: i32): void {
  spare -= count;
  window -= u64(u32(bins) * range) << u64(spare);
}

/** Up to MAX_BYPASS_BINS bins, first bin highest. */
export function decodeBypassBins(count: i32): i32 {
  const bins = peekBypassBins(count);
  takeBypassBins(count, bins);
  return bins;
}

/** Counts bypass bins of 1, on from `value`, until a 0 or `highest`. */
export function decodeBypassUnary(value: i32, highest: i32): i32 {
  let count = value;
  while (count < highest && decodeBypass()) count++;
  return count;
}

/** A k-th order Exp-Golomb code (H.265 9.3.3.5). A prefix too long for any legal value is cut off. */
export function decodeExpGolomb(order: i32): i32 {
  let value = 0;
  while (order < MAX_BYPASS_BINS && decodeBypass() !== 0) value += 1 << order++;
  return value + decodeBypassBins(order);
}

/** DecodeTerminate (9.3.4.3.5) */
export function decodeTerminate(): bool {
  range -= 2;
  if (window >= u64(range) << u64(spare)) return true;
  if (range < 256) {
    range <<= 1;
    if (--spare < 0) refillApart();
  }
  return false;
}

/** After a terminating bin of 1: the address of the byte that follows the alignment bits. */
export function cabacPosition(): usize {
  return next - usize(spare >> 3);
}

export function cabacEnd(): usize {
  return end;
}

/** Whether the bins decoded so far needed more bits than there are. */
export function cabacOverran(): bool {
  return cabacPosition() > end;
}

/** The engine's state, to carry it from one thread to another. */
@unmanaged
export class CabacState {
  window: u64;
  range: u32;
  spare: i32;
  next: usize;
  end: usize;
}

export function saveCabac(state: CabacState): void {
  state.window = window;
  state.range = range;
  state.spare = spare;
  state.next = next;
  state.end = end;
}

export function restoreCabac(state: CabacState): void {
  window = state.window;
  range = state.range;
  spare = state.spare;
  next = state.next;
  end = state.end;
}

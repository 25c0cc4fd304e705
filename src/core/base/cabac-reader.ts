// The arithmetic decoding engine of both standards (H.265 9.3.4.3, H.266 9.3.4.3). They differ only in how a context
// gives the range of the less probable symbol, which is left to the caller.

/** ivlCurrRange */
let range: u32 = 0;
/** From the top: a zero, the nine bits of ivlOffset, the bits that have been read ahead, and a 1 that marks their end. */
let window: u64 = 0;
let next: usize = 0;
let end: usize = 0;

/** Where ivlOffset's lowest bit lies in the window. */
const OFFSET_SHIFT: u64 = 54;
const REFILL_BYTES: usize = 4;
/** The most bypass bins that one call reads or peeks at. The window always has as many bits ahead. */
export const MAX_BYPASS_BINS: i32 = 22;

/** Puts a word where the marker is. Past the end the stream reads as zeros, so that what lies there never shows. */
function refill(): void {
  let word = bswap<u32>(load<u32>(min(next, end)));
  if (next + REFILL_BYTES > end) word = next < end ? word & ~(u32.MAX_VALUE >> (u32(end - next) << 3)) : 0;
  window += (2 * u64(word) + 1 - 0x100000000) << (ctz(window) - 32);
  next += REFILL_BYTES;
}

/** For the rare steps, which need no copy of their own. */
/** @noinline */
function refillApart(): void {
  refill();
}

/** Takes the window as a step leaves it. A word has room once the marker is in the upper half. */
/** @inline */
function advanceTo(moved: u64): void {
  window = moved;
  if (u32(moved) === 0) refill();
}

export function startCabac(from: usize, to: usize): void {
  next = from;
  end = to;
  range = 510;
  window = u64(1) << (OFFSET_SHIFT + 8);
  refillApart();
  // An offset of 510 or 511 is forbidden, and would break the bounds that the bypass division relies on.
  window = min(window, (u64(510) << OFFSET_SHIFT) - (window & -window));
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
  const threshold = u64(mpsRange) << OFFSET_SHIFT;
  const before = window;
  // The marker keeps the two from being equal.
  const lpsMask = i64(threshold - before) >> 63;
  const chosen = mpsRange ^ ((mpsRange ^ lpsRange) & u32(lpsMask));
  const shift = clz(chosen) - 23;
  range = chosen << shift;
  advanceTo((before - (threshold & u64(lpsMask))) << u64(shift));
  return i32(lpsMask);
}

/** The same in fewer steps, with a branch. That is free when the caller branches on the bin anyway. */
/** @inline */
export function decodeDecisionByBranch(lpsRange: u32): i32 {
  const mpsRange = range - lpsRange;
  const threshold = u64(mpsRange) << OFFSET_SHIFT;
  let moved = window;
  let lpsMask = 0;
  if (moved < threshold) {
    range = select<u32>(mpsRange << 1, mpsRange, mpsRange < 256);
    moved = select<u64>(moved << 1, moved, i64(threshold << 1) >= 0);
  } else {
    const shift = clz(lpsRange) - 23;
    range = lpsRange << shift;
    moved = (moved - threshold) << u64(shift);
    lpsMask = -1;
  }
  advanceTo(moved);
  return lpsMask;
}

/** DecodeBypass (9.3.4.3.4) */
/** @inline */
export function decodeBypass(): i32 {
  const doubled = window << 1;
  const rest = doubled - (u64(range) << OFFSET_SHIFT);
  advanceTo(select<u64>(rest, doubled, i64(rest) >= 0));
  return i32(i64(rest) >= 0);
}

/** The next `count` bypass bins, first bin highest, without taking them. Bypass decoding is a long division. */
/** @inline */
export function peekBypassBins(count: i32): i32 {
  return i32(u32(window >> (OFFSET_SHIFT - u64(count))) / range);
}

/** Takes the first `count` of the bins just peeked at, whose value is `bins`. */
/** @inline */
export function takeBypassBins(count: i32, bins: i32): void {
  advanceTo((window << u64(count)) - (u64(u32(bins) * range) << OFFSET_SHIFT));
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
  if (u32(window >> OFFSET_SHIFT) >= range) return true;
  if (range < 256) {
    range <<= 1;
    window <<= 1;
    if (u32(window) === 0) refillApart();
  }
  return false;
}

/** After a terminating bin of 1: the address of the byte that follows the alignment bits. */
export function cabacPosition(): usize {
  const bitsAhead = OFFSET_SHIFT - 1 - ctz(window);
  return next - usize(bitsAhead >> 3);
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
  next: usize;
  end: usize;
}

export function saveCabac(state: CabacState): void {
  state.window = window;
  state.range = range;
  state.next = next;
  state.end = end;
}

export function restoreCabac(state: CabacState): void {
  window = state.window;
  range = state.range;
  next = state.next;
  end = state.end;
}

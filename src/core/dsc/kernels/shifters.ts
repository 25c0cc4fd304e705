// Each component's substream passes through a shifter (4.4): its last two mux words, as one little-endian number with
// the later word at the low end. The lowest `FULLNESS` bits are those that the decoder has yet to read, or the encoder
// to write. So coding moves no bits, only that count, and the substreams can be coded side by side.
import { FULLNESS, LARGEST_ELEMENTS, SHIFTER_BYTES, SHIFTERS, WINDOW_ADDRESSES, WINDOWS, WORD_BITS } from "./group";
import { inFirstLane, laneAt, powersOfTwo, setLane } from "./lanes";

/** Three residuals of this size fit the 24 bits that a vector is sure to peek at, or can put. */
export const LARGEST_WINDOW_SIZE: i32 = 8;
/** A window is the byte in which the unread bits end, and so many below it. */
const WINDOW_LEAD: i32 = 3;

const SEVENS: usize = memory.data<i32>([7, 7, 7, 7], 16);
const WHOLE_BYTES: usize = memory.data<i32>([-8, -8, -8, -8], 16);
const MINUS_LEAD: usize = memory.data<i32>([-24, -24, -24, -24], 16);
const EIGHTS: usize = memory.data<i32>([8, 8, 8, 8], 16);
/** Reverses the word in bytes 8 and up, and puts bytes 0 to 7 above it. A word of six bytes starts two places in. */
const TAKING_ORDER: usize = memory.data<i8>([15, 14, 13, 12, 11, 10, 9, 8, 0, 1, 2, 3, 4, 5, 6, 7, -1, -1]);

/** @inline */
export function shifterOf(group: usize, lane: i32): usize {
  return group + lane * SHIFTER_BYTES + SHIFTERS;
}

/** No group takes more than `largestElement` bits from the shifter. That is 0 for one that is not in use. */
export function setUpShifter(group: usize, lane: i32, wordBytes: i32, largestElement: i32): void {
  setLane(group + LARGEST_ELEMENTS, lane, largestElement);
  setLane(group + WORD_BITS, lane, wordBytes << 3);
  setLane(group + WINDOW_ADDRESSES, lane, i32(shifterOf(group, lane)) - WINDOW_LEAD);
}

function claimWordsScalar(group: usize): i32 {
  let lanes = 0;
  for (let lane = 0; lane < 4; lane++) {
    const fullness = laneAt(group + FULLNESS, lane);
    const isLow = i32(fullness < laneAt(group + LARGEST_ELEMENTS, lane));
    setLane(group + FULLNESS, lane, fullness + (-isLow & laneAt(group + WORD_BITS, lane)));
    lanes |= isLow << lane;
  }
  return lanes;
}

/** @inline */
function claimWordsSimd(group: usize): i32 {
  const fullness = v128.load(group, FULLNESS);
  const isLow = i32x4.gt_s(v128.load(group, LARGEST_ELEMENTS), fullness);
  v128.store(group, i32x4.add(fullness, v128.and(isLow, v128.load(group, WORD_BITS))), FULLNESS);
  return i32x4.bitmask(isLow);
}

/** Counts a mux word in for each shifter that the next group could exhaust. Returns a bit for each of those. */
/** @inline */
export function claimWords(group: usize): i32 {
  return SIMD ? claimWordsSimd(group) : claimWordsScalar(group);
}

/** WebAssembly has no instruction for this but the vector one. */
/** @inline */
export function reverseBytes(word: u64): u64 {
  if (!SIMD) return bswap<u64>(word);
  return i64x2.extract_lane(v128.swizzle(i64x2.splat(word), v128.load(TAKING_ORDER)), 0);
}

/** Shifts the mux word at `word` in. It reads eight bytes there. */
/** @inline */
export function takeWord(shifter: usize, word: usize, wordBytes: i32): void {
  if (SIMD) {
    const both = v128.load64_lane(word, v128.load64_zero(shifter), 1);
    v128.store(shifter, v128.swizzle(both, v128.load(TAKING_ORDER + 8 - wordBytes)));
  } else {
    const earlier = load<u64>(shifter);
    store<u64>(shifter, bswap<u64>(load<u64>(word)) >> u64(64 - (wordBytes << 3)));
    store<u64>(shifter + wordBytes, earlier);
  }
}

/** A window on a shifter: its bits from `fullness` down, at the top of a word. There are at least 24. */
/** @inline */
export function peek(group: usize, lane: i32, fullness: i32): u32 {
  return load<u32>(group + lane * SHIFTER_BYTES + (fullness >> 3), SHIFTERS - WINDOW_LEAD) << (8 - (fullness & 7));
}

/** @inline */
function windowAddresses(group: usize, fullness: v128): v128 {
  return i32x4.add(i32x4.shr_u(fullness, 3), v128.load(group, WINDOW_ADDRESSES));
}

/** `peek` in every lane. */
/** @inline */
export function peekLanes(group: usize, fullness: v128): v128 {
  const at = windowAddresses(group, fullness);
  let words = v128.load32_zero(i32x4.extract_lane(at, 0));
  words = v128.load32_lane(i32x4.extract_lane(at, 1), words, 1);
  words = v128.load32_lane(i32x4.extract_lane(at, 2), words, 2);
  words = v128.load32_lane(i32x4.extract_lane(at, 3), words, 3);
  return i32x4.mul(words, powersOfTwo(i32x4.sub(v128.load(EIGHTS), v128.and(fullness, v128.load(SEVENS)))));
}

/** The fullness at which each of `WINDOWS` is used up. */
/** @inline */
export function windowEnds(group: usize): v128 {
  return v128.and(i32x4.add(v128.load(group, FULLNESS), v128.load(MINUS_LEAD)), v128.load(WHOLE_BYTES));
}

/** Sets `WINDOWS` to the next bits of each substream. */
/** @inline */
export function openWindows(group: usize): void {
  if (SIMD) {
    v128.store(group, peekLanes(group, v128.load(group, FULLNESS)), WINDOWS);
  } else {
    for (let lane = 0; lane < 4; lane++)
      setLane(group + WINDOWS, lane, peek(group, lane, laneAt(group + FULLNESS, lane)));
  }
}

/** The 57 or more bits of a shifter from `fullness` up. */
/** @inline */
export function bitsAbove(group: usize, lane: i32, fullness: i32): u64 {
  return load<u64>(shifterOf(group, lane) + (fullness >> 3)) >> u64(fullness & 7);
}

/** @inline */
function placeBits(group: usize, lane: i32, value: u64, fullness: i32): void {
  const at = shifterOf(group, lane) + (fullness >> 3);
  store<u64>(at, load<u64>(at) | (value << u64(fullness & 7)));
}

/** Appends `value`, which is below 2^57, as `count` bits. */
/** @inline */
export function putBits(group: usize, lane: i32, value: u64, count: i32): void {
  const fullness = laneAt(group + FULLNESS, lane) - count;
  setLane(group + FULLNESS, lane, fullness);
  placeBits(group, lane, value, fullness);
}

/** `putBits` in the first lane. */
/** @inline */
export function putLumaBits(group: usize, value: u32, count: i32): void {
  if (SIMD) {
    const fullness = i32x4.sub(v128.load(group, FULLNESS), inFirstLane(count));
    v128.store(group, fullness, FULLNESS);
    placeBits(group, 0, value, i32x4.extract_lane(fullness, 0));
  } else {
    putBits(group, 0, value, count);
  }
}

/** @inline */
function mergeWord(window: usize, word: u32): void {
  store<u32>(window, load<u32>(window, WINDOW_LEAD) | word, WINDOW_LEAD);
}

/** `putBits` in every lane, for values below 2^25. */
/** @inline */
export function putLanes(group: usize, values: v128, counts: v128): void {
  const fullness = i32x4.sub(v128.load(group, FULLNESS), counts);
  v128.store(group, fullness, FULLNESS);
  const at = windowAddresses(group, fullness);
  const words = i32x4.mul(values, powersOfTwo(v128.and(fullness, v128.load(SEVENS))));
  mergeWord(i32x4.extract_lane(at, 0), i32x4.extract_lane(words, 0));
  mergeWord(i32x4.extract_lane(at, 1), i32x4.extract_lane(words, 1));
  mergeWord(i32x4.extract_lane(at, 2), i32x4.extract_lane(words, 2));
  mergeWord(i32x4.extract_lane(at, 3), i32x4.extract_lane(words, 3));
}

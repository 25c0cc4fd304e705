// Sample adaptive offset, which is the same in HEVC and VVC. `offsets` packs SaoOffsetVal[1..4] as signed bytes, the
// first lowest. Strides are in bytes, and widths are even.
import { clip3, lowBits } from "../math";
import { clamp16, splat16, storeBytes } from "./vector";
import { CLIP_LIFT, clipWord, each16, storeWordBytes } from "./words";

/** The five offsets by 2 + sign(c - a) + sign(c - b), one in each byte. */
/** @inline */
function edgeOffsets(offsets: i32): u64 {
  return u64(offsets & 0xffff) | (u64(offsets >>> 16) << 24);
}

/** From a sample to one of the two that it is compared with. The other lies as far the other way. */
/** @inline */
function neighbourStep<Sample>(edgeClass: i32, stride: usize): usize {
  if (edgeClass === 0) return sizeof<Sample>();
  if (edgeClass === 1) return stride;
  return edgeClass === 2 ? stride + sizeof<Sample>() : stride - sizeof<Sample>();
}

function saoBandScalar<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  position: i32,
  depth: i32,
): void {
  const bytes = usize(width) << alignof<Sample>();
  for (; height > 0; height--, to += toStride, from += fromStride) {
    for (let at: usize = 0; at < bytes; at += sizeof<Sample>()) {
      const sample = i32(load<Sample>(from + at));
      const band = min(((sample >> (depth - 5)) - position) & 31, 4);
      const offset = i32(i8(u64(u32(offsets)) >> u64(band << 3)));
      store<Sample>(to + at, clip3(0, lowBits(depth), sample + offset));
    }
  }
}

/** The top bit of each lane in which `a` is at least `b`. */
/** @inline */
function atLeast(a: u64, b: u64): u64 {
  return ((a | each16(0x8000)) - b) & each16(0x8000);
}

/** Adds four samples' edge offsets. `lowest` is shape 0's offset, lifted, and each rise leads to the next shape's. */
/** @inline */
function offsetWord(
  a: u64,
  c: u64,
  b: u64,
  lowest: u64,
  rise1: u64,
  rise2: u64,
  rise3: u64,
  rise4: u64,
  peaks: u64,
): u64 {
  const reachesA = atLeast(c, a);
  const reachesB = atLeast(c, b);
  const passesA = atLeast(a, c) ^ each16(0x8000);
  const passesB = atLeast(b, c) ^ each16(0x8000);
  const reachesBoth = reachesA & reachesB;
  const passesOne = passesA | passesB;
  const low = ((reachesA | reachesB) >> 15) * rise1 + ((reachesBoth | passesOne) >> 15) * rise2;
  const high = ((reachesBoth & passesOne) >> 15) * rise3 + ((passesA & passesB) >> 15) * rise4;
  return clipWord(c + lowest + low + high, peaks);
}

function saoEdgeScalar<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  edgeClass: i32,
  depth: i32,
): void {
  const bytes = width * i32(sizeof<Sample>());
  const step = neighbourStep<Sample>(edgeClass, fromStride);
  const lowest = each16(CLIP_LIFT + i32(i8(offsets)));
  const rise1 = i64(i8(offsets >> 8)) - i64(i8(offsets));
  const rise2 = -i64(i8(offsets >> 8));
  const rise3 = i64(i8(offsets >> 16));
  const rise4 = i64(offsets >> 24) - rise3;
  const peaks = each16(lowBits(depth));
  // A neighbour outside the picture may be anything, and must not borrow from the next lane.
  const mask = each16(sizeof<Sample>() === 1 ? 0xff : 0x7fff);
  for (; height > 0; height--, to += toStride, from += fromStride) {
    let at = 0;
    do {
      const a = load<u64>(from + usize(at) - step);
      const c = load<u64>(from + usize(at));
      const b = load<u64>(from + usize(at) + step);
      let word = offsetWord(a & mask, c & mask, b & mask, lowest, rise1, rise2, rise3, rise4, peaks);
      if (sizeof<Sample>() === 1) {
        word |=
          offsetWord((a >> 8) & mask, (c >> 8) & mask, (b >> 8) & mask, lowest, rise1, rise2, rise3, rise4, peaks) << 8;
      }
      storeWordBytes(to + usize(at), word, bytes - at);
      at += 8;
    } while (at < bytes);
  }
}

/** Adds `table[index]` to each sample, and stores at most `bytes` bytes. One-byte samples come as signed. */
/** @inline */
function storeWithOffsets<Sample>(to: usize, samples: v128, table: v128, index: v128, bound: v128, bytes: i32): void {
  const result =
    sizeof<Sample>() === 1
      ? v128.xor(i8x16.add_sat_s(samples, i8x16.swizzle(table, index)), bound)
      : clamp16(i16x8.add(samples, i16x8.shr_s(i8x16.swizzle(table, i16x8.shl(index, 8)), 8)), splat16(0), bound);
  if (bytes >= 16) v128.store(to, result);
  else storeBytes(to, result, bytes);
}

/** The sign bit for one-byte samples, which are worked on as signed. The peak value for two-byte ones. */
/** @inline */
function boundOf<Sample>(depth: i32): v128 {
  return sizeof<Sample>() === 1 ? i8x16.splat(-128) : splat16(lowBits(depth));
}

function saoBandSimd<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  position: i32,
  depth: i32,
): void {
  const bytes = width * i32(sizeof<Sample>());
  const table = i32x4(offsets, 0, 0, 0);
  const bound = boundOf<Sample>(depth);
  const first = sizeof<Sample>() === 1 ? i8x16.splat(i8(position)) : splat16(position);
  const bandMask = i8x16.splat(31);
  for (; height > 0; height--, to += toStride, from += fromStride) {
    for (let at = 0; at < bytes; at += 16) {
      const samples = v128.load(from + usize(at));
      const band = v128.and(i8x16.sub(i16x8.shr_u(samples, sizeof<Sample>() === 1 ? 3 : depth - 5), first), bandMask);
      const signed = sizeof<Sample>() === 1 ? v128.xor(samples, bound) : samples;
      storeWithOffsets<Sample>(to + usize(at), signed, table, band, bound, bytes - at);
    }
  }
}

/** @inline */
function loadSigned<Sample>(from: usize, bound: v128): v128 {
  return sizeof<Sample>() === 1 ? v128.xor(v128.load(from), bound) : v128.load(from);
}

/** sign(c - neighbour), in each byte of a lane. */
/** @inline */
function signs<Sample>(c: v128, neighbour: v128): v128 {
  if (sizeof<Sample>() === 1) return i8x16.sub(i8x16.gt_s(neighbour, c), i8x16.gt_s(c, neighbour));
  return i8x16.sub(i16x8.gt_s(neighbour, c), i16x8.gt_s(c, neighbour));
}

function saoEdgeSimd<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  edgeClass: i32,
  depth: i32,
): void {
  const bytes = width * i32(sizeof<Sample>());
  const step = neighbourStep<Sample>(edgeClass, fromStride);
  const table = i64x2(edgeOffsets(offsets), 0);
  const bound = boundOf<Sample>(depth);
  const two = i8x16.splat(2);
  for (let at = 0; at < bytes && height > 0; at += 16) {
    let source = from + usize(at);
    let target = to + usize(at);
    const end = target + usize(height) * toStride;
    const count = bytes - at;
    do {
      const c = loadSigned<Sample>(source, bound);
      const toA = signs<Sample>(c, loadSigned<Sample>(source - step, bound));
      const toB = signs<Sample>(c, loadSigned<Sample>(source + step, bound));
      storeWithOffsets<Sample>(target, c, table, i8x16.add(i8x16.add(toA, two), toB), bound, count);
      source += fromStride;
      target += toStride;
    } while (target !== end);
  }
}

/** Band offset from `position`. `to` may be `from`. */
/** @inline */
export function saoBand<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  position: i32,
  depth: i32,
): void {
  if (SIMD) saoBandSimd<Sample>(to, toStride, from, fromStride, width, height, offsets, position, depth);
  else saoBandScalar<Sample>(to, toStride, from, fromStride, width, height, offsets, position, depth);
}

/** Edge offset. `from` is a copy of the block with one more sample all round. */
/** @inline */
export function saoEdge<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  edgeClass: i32,
  depth: i32,
): void {
  if (SIMD) saoEdgeSimd<Sample>(to, toStride, from, fromStride, width, height, offsets, edgeClass, depth);
  else saoEdgeScalar<Sample>(to, toStride, from, fromStride, width, height, offsets, edgeClass, depth);
}

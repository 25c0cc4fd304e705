// How far a candidate is from the source. `source` lies in a block, `other` anywhere; strides are in bytes.
// Widths and heights are multiples of 4, up to 64, but `sse` takes any size, even 0.
import { loadHalves, loadWide, sumLanes } from "../../base/kernels/vector";
import { BLOCK_WIDTH, isDeep } from "../block";

/** @inline */
function sourceStride<Sample>(): usize {
  return usize(BLOCK_WIDTH) * sizeof<Sample>();
}

/** @inline */
function differenceAt<Sample>(source: usize, other: usize, x: i32): i32 {
  const at = usize(x) * sizeof<Sample>();
  return i32(load<Sample>(source + at)) - i32(load<Sample>(other + at));
}

/** @inline */
function differenceOfEight<Sample>(source: usize, other: usize): v128 {
  return i16x8.sub(loadWide<Sample>(source), loadWide<Sample>(other));
}

/** @inline */
function differenceOfFours<Sample>(source: usize, other: usize, stride: usize): v128 {
  return i16x8.sub(
    loadHalves<Sample>(source, source + sourceStride<Sample>()),
    loadHalves<Sample>(other, other + stride),
  );
}

/** @inline */
function byteDistance(a: u32, b: u32, shift: u32): i32 {
  return abs(i32((a >> shift) & 255) - i32((b >> shift) & 255));
}

/** The C library knows this function by its name, and has ARM's one instruction for it. */
function addByteDistances(sum: i32, a: u32, b: u32): i32 {
  return sum + byteDistance(a, b, 0) + byteDistance(a, b, 8) + byteDistance(a, b, 16) + byteDistance(a, b, 24);
}

function sadOfWords(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  let sum = 0;
  for (let x = 0; x < width; x += 8) {
    const isWhole = x + 8 <= width;
    let b = other + usize(x);
    for (let a = source + usize(x), end = a + usize(height * BLOCK_WIDTH); a !== end; a += BLOCK_WIDTH, b += stride) {
      sum = addByteDistances(sum, load<u32>(a), load<u32>(b));
      if (isWhole) sum = addByteDistances(sum, load<u32>(a, 4), load<u32>(b, 4));
    }
  }
  return sum;
}

function sadScalar<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  if (ARM && sizeof<Sample>() === 1) return sadOfWords(source, other, stride, width, height);
  let sum = 0;
  for (; height > 0; height--, source += sourceStride<Sample>(), other += stride) {
    for (let x = 0; x < width; x += 4) {
      sum += abs(differenceAt<Sample>(source, other, x)) + abs(differenceAt<Sample>(source, other, x + 1));
      sum += abs(differenceAt<Sample>(source, other, x + 2)) + abs(differenceAt<Sample>(source, other, x + 3));
    }
  }
  return sum;
}

/** @inline */
function byteDistances(a: v128, b: v128): v128 {
  return i16x8.extadd_pairwise_i8x16_u(i8x16.sub(i8x16.max_u(a, b), i8x16.min_u(a, b)));
}

/** Goes down strips of the block, since 64 rows of differences fit a 16-bit lane. */
function sadSimd<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  const rowBytes = sourceStride<Sample>();
  let total = i32x4.splat(0);
  while (width > 0) {
    const strip = sizeof<Sample>() === 1 && width >= 16 ? 16 : width >= 8 ? 8 : 4;
    const end = source + usize(height) * rowBytes;
    let sum = i16x8.splat(0);
    let a = source;
    let b = other;
    if (strip === 16) {
      for (; a < end; a += 2 * rowBytes, b += 2 * stride) {
        sum = i16x8.add(sum, byteDistances(v128.load(a), v128.load(b)));
        sum = i16x8.add(sum, byteDistances(v128.load(a + rowBytes), v128.load(b + stride)));
      }
    } else if (strip === 8) {
      for (; a < end; a += 2 * rowBytes, b += 2 * stride) {
        sum = i16x8.add(sum, i16x8.abs(differenceOfEight<Sample>(a, b)));
        sum = i16x8.add(sum, i16x8.abs(differenceOfEight<Sample>(a + rowBytes, b + stride)));
      }
    } else {
      for (; a < end; a += 2 * rowBytes, b += 2 * stride)
        sum = i16x8.add(sum, i16x8.abs(differenceOfFours<Sample>(a, b, stride)));
    }
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_u(sum));
    source += usize(strip) * sizeof<Sample>();
    other += usize(strip) * sizeof<Sample>();
    width -= strip;
  }
  return sumLanes(total);
}

/** The sum of absolute differences. */
/** @inline */
export function sad(source: usize, other: usize, stride: i32, width: i32, height: i32): i32 {
  if (SIMD) {
    return isDeep()
      ? sadSimd<u16>(source, other, stride, width, height)
      : sadSimd<u8>(source, other, stride, width, height);
  }
  return isDeep()
    ? sadScalar<u16>(source, other, stride, width, height)
    : sadScalar<u8>(source, other, stride, width, height);
}

function sseScalar<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): u32 {
  let sum: u32 = 0;
  for (; height > 0; height--, source += sourceStride<Sample>(), other += stride) {
    if ((width & 1) !== 0) {
      const last = differenceAt<Sample>(source, other, width - 1);
      sum += u32(last * last);
    }
    for (let x = 0; x < width - 1; x += 2) {
      const first = differenceAt<Sample>(source, other, x);
      const second = differenceAt<Sample>(source, other, x + 1);
      sum += u32(first * first + second * second);
    }
  }
  return sum;
}

function sseSimd<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): u32 {
  if (((width & 3) | (height & 1)) !== 0) return sseScalar<Sample>(source, other, stride, width, height);
  const rowBytes = sourceStride<Sample>();
  const wide = usize(width & ~7) * sizeof<Sample>();
  let sum = i32x4.splat(0);
  for (; height > 0; height -= 2, source += 2 * rowBytes, other += 2 * stride) {
    for (let at: usize = 0; at < wide; at += 8 * sizeof<Sample>()) {
      const upper = differenceOfEight<Sample>(source + at, other + at);
      const lower = differenceOfEight<Sample>(source + at + rowBytes, other + at + stride);
      sum = i32x4.add(sum, i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower)));
    }
    if ((width & 4) === 0) continue;
    const rest = differenceOfFours<Sample>(source + wide, other + wide, stride);
    sum = i32x4.add(sum, i32x4.dot_i16x8_s(rest, rest));
  }
  return u32(sumLanes(sum));
}

/** The sum of squared differences. */
export function sse(source: usize, other: usize, stride: i32, width: i32, height: i32): f32 {
  if (SIMD) {
    return f32(
      isDeep() ? sseSimd<u16>(source, other, stride, width, height) : sseSimd<u8>(source, other, stride, width, height),
    );
  }
  return f32(
    isDeep()
      ? sseScalar<u16>(source, other, stride, width, height)
      : sseScalar<u8>(source, other, stride, width, height),
  );
}

// The same for two-byte samples at any depth, for a codec that predicts into such.

export function sadWide(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  if (SIMD) return sadSimd<u16>(source, other, stride, width, height);
  return sadScalar<u16>(source, other, stride, width, height);
}

export function sseWide(source: usize, other: usize, stride: usize, width: i32, height: i32): f32 {
  if (SIMD) return f32(sseSimd<u16>(source, other, stride, width, height));
  return f32(sseScalar<u16>(source, other, stride, width, height));
}

// Intra sample prediction (8.4.4.2). A block's neighbours come as two lines of 16-bit samples, `above` and `left`. Each
// starts with the corner, has twice the block's size after it, and has room for the block's size before it. `scratch`
// holds 32x32 such samples.
import { sampleAt } from "../../base/kernels/samples";
import { splat16, storeSome, storeWide, transpose8x8, zipHigh16, zipHigh64, zipLow16 } from "../../base/kernels/vector";

/** Stores eight samples of a block's row, or the four that the smallest has. */
/** @inline */
function storeInRow<Sample>(to: usize, samples: v128, size: i32): void {
  if (size === 4) storeSome<Sample>(to, samples, 4);
  else storeWide<Sample>(to, samples);
}

/** Filters a line's samples, but for its corner and its last, with [1 2 1]. */
/** @noinline */
export function smoothLine(to: usize, from: usize, count: i32): void {
  for (let at: usize = 0; at < usize(2 * count); at += SIMD ? 16 : 2) {
    if (SIMD) {
      const outer = i16x8.shr_u(i16x8.add(v128.load(from + at), v128.load(from + at, 4)), 1);
      v128.store(to + at, i16x8.avgr_u(outer, v128.load(from + at, 2)), 2);
    } else {
      const sum = sampleAt(from + at, 0) + 2 * sampleAt(from + at, 1) + sampleAt(from + at, 2);
      store<u16>(to + at, (sum + 2) >> 2, 2);
    }
  }
  store<u16>(to + usize(2 * count), sampleAt(from, count));
}

/** Replaces the 64 samples of a line with a ramp between its ends. */
/** @noinline */
export function straightenLine(to: usize, from: usize): void {
  const corner = sampleAt(from, 0);
  const rise = sampleAt(from, 64) - corner;
  for (let index = 0; index <= 64; index++) store<u16>(to + usize(2 * index), corner + ((index * rise + 32) >> 6));
}

function planarScalar<Sample>(to: usize, stride: usize, above: usize, left: usize, log2Size: i32): void {
  const size = 1 << log2Size;
  const right = sampleAt(above, size + 1);
  const bottom = sampleAt(left, size + 1);
  for (let y = 0; y < size; y++, to += stride) {
    const side = sampleAt(left, y + 1);
    let across = (size - 1) * side + right + (y + 1) * bottom + size;
    for (let x = 0; x < size; x++, across += right - side) {
      const sum = across + (size - 1 - y) * sampleAt(above, x + 1);
      store<Sample>(to + (usize(x) << alignof<Sample>()), sum >> (log2Size + 1));
    }
  }
}

/** The sums fit 16 bits, unsigned, for samples of up to 10. */
function planarSimd<Sample>(to: usize, stride: usize, above: usize, left: usize, log2Size: i32): void {
  const size = 1 << log2Size;
  const right = splat16(sampleAt(above, size + 1));
  const bottom = splat16(sampleAt(left, size + 1));
  for (let x = 0; x < size; x += 8) {
    const toRight = i16x8.add(splat16(x), i16x8(1, 2, 3, 4, 5, 6, 7, 8));
    const toLeft = i16x8.sub(splat16(size), toRight);
    const top = v128.load(above + usize(2 * x), 2);
    const descent = i16x8.sub(bottom, top);
    let sum = i16x8.add(i16x8.add(i16x8.mul(toRight, right), i16x8.shl(top, log2Size)), splat16(size));
    let at = to + (usize(x) << alignof<Sample>());
    for (let y = 0; y < size; y++, at += stride) {
      sum = i16x8.add(sum, descent);
      const side = i16x8.mul(toLeft, v128.load16_splat(left + usize(2 * y), 2));
      storeInRow<Sample>(at, i16x8.shr_u(i16x8.add(sum, side), log2Size + 1), size);
    }
  }
}

export function predictPlanar<Sample>(
  to: usize,
  stride: usize,
  above: usize,
  left: usize,
  log2Size: i32,
  depth: i32,
): void {
  if (SIMD && (sizeof<Sample>() === 1 || depth <= 10)) planarSimd<Sample>(to, stride, above, left, log2Size);
  else planarScalar<Sample>(to, stride, above, left, log2Size);
}

export function predictDc<Sample>(
  to: usize,
  stride: usize,
  above: usize,
  left: usize,
  log2Size: i32,
  filtersEdges: bool,
): void {
  const size = 1 << log2Size;
  let sum = size;
  for (let index = 1; index <= size; index++) sum += sampleAt(above, index) + sampleAt(left, index);
  const dc = sum >> (log2Size + 1);
  for (let y = 0, row = to; y < size; y++, row += stride) {
    for (let x = 0; x < size; x += SIMD ? 8 : 1) {
      if (SIMD) storeInRow<Sample>(row + (usize(x) << alignof<Sample>()), splat16(dc), size);
      else store<Sample>(row + (usize(x) << alignof<Sample>()), dc);
    }
  }
  if (!filtersEdges) return;
  store<Sample>(to, (sampleAt(above, 1) + sampleAt(left, 1) + 2 * dc + 2) >> 2);
  for (let index = 1; index < size; index++) {
    store<Sample>(to + (usize(index) << alignof<Sample>()), (sampleAt(above, index + 1) + 3 * dc + 2) >> 2);
    store<Sample>(to + usize(index) * stride, (sampleAt(left, index + 1) + 3 * dc + 2) >> 2);
  }
}

/** Lines parallel to `main` lie `lineStep` apart, and their samples `step` apart. */
function angularScalar<Sample>(to: usize, lineStep: usize, step: usize, main: usize, size: i32, angle: i32): void {
  for (let line = 1; line <= size; line++, to += lineStep) {
    const fraction = (line * angle) & 31;
    let from = main + usize(((line * angle) >> 5) << 1);
    let near = sampleAt(from, 1);
    for (let count = size, at = to; count > 0; count--, at += step, from += 2) {
      const far = sampleAt(from, 2);
      store<Sample>(at, near + (((far - near) * fraction + 16) >> 5));
      near = far;
    }
  }
}

/** Eight samples of the line at `position`, which is in 1/32 of a sample. */
/** @inline */
function angularLine(main: usize, position: i32): v128 {
  const from = main + usize((position >> 5) << 1);
  const near = v128.load(from, 2);
  return i16x8.add(near, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(from, 4), near), splat16((position & 31) << 10)));
}

function angularRowsSimd<Sample>(to: usize, stride: usize, main: usize, size: i32, angle: i32): void {
  for (let x = 0; x < size; x += 8, main += 16, to += 8 * sizeof<Sample>()) {
    for (let rows = size, position = angle, at = to; rows > 0; rows--, position += angle, at += stride) {
      storeInRow<Sample>(at, angularLine(main, position), size);
    }
  }
}

function angularColumnsSimd<Sample>(
  to: usize,
  stride: usize,
  main: usize,
  size: i32,
  angle: i32,
  scratch: usize,
): void {
  if (size === 4) {
    const even = zipLow16(angularLine(main, angle), angularLine(main, 3 * angle));
    const odd = zipLow16(angularLine(main, 2 * angle), angularLine(main, 4 * angle));
    const upper = zipLow16(even, odd);
    const lower = zipHigh16(even, odd);
    storeSome<Sample>(to, upper, 4);
    storeSome<Sample>(to + stride, zipHigh64(upper, upper), 4);
    storeSome<Sample>(to + 2 * stride, lower, 4);
    storeSome<Sample>(to + 3 * stride, zipHigh64(lower, lower), 4);
    return;
  }
  angularRowsSimd<u16>(scratch, 64, main, size, angle);
  for (let y: usize = 0; y < usize(size); y += 8) {
    for (let x: usize = 0; x < usize(size); x += 8) {
      transpose8x8<u16, Sample>(to + y * stride + (x << alignof<Sample>()), stride, scratch + 64 * x + 2 * y, 64);
    }
  }
}

/** Predicts from `main`, which is `above` for the vertical modes and `left` for the others, already extended. */
export function predictAngular<Sample>(
  to: usize,
  stride: usize,
  main: usize,
  size: i32,
  angle: i32,
  isVertical: bool,
  scratch: usize,
): void {
  if (!SIMD) {
    angularScalar<Sample>(
      to,
      isVertical ? stride : sizeof<Sample>(),
      isVertical ? sizeof<Sample>() : stride,
      main,
      size,
      angle,
    );
  } else if (isVertical) angularRowsSimd<Sample>(to, stride, main, size, angle);
  else angularColumnsSimd<Sample>(to, stride, main, size, angle, scratch);
}

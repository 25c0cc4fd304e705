// What SAO could mend in a block: for each kind of sample, how many there are and by how much they miss the source.
// `source` lies in a block. Widths are multiples of 8, and every `rowStep`-th row is counted.
import { loadWide, splat16, sumLanes } from "../../base/kernels/vector";
import { clip3 } from "../../base/math";
import { BLOCK_WIDTH, bitDepth } from "../block";

/** A tally is a sum of errors and then a count, 32 bits each. */
export const TALLY_BYTES: usize = 8;

/** @inline */
function addToTally(tally: usize, error: i32, count: i32): void {
  store<i32>(tally, load<i32>(tally) + error);
  store<i32>(tally, load<i32>(tally, 4) + count, 4);
}

/** Adds to 32 tallies, one for each band. */
export function tallyBands<Sample>(
  tallies: usize,
  source: usize,
  from: usize,
  stride: usize,
  width: i32,
  height: i32,
  rowStep: i32,
): void {
  const shift = bitDepth() - 5;
  for (let y = 0; y < height; y += rowStep) {
    const original = source + usize(y * BLOCK_WIDTH) * sizeof<Sample>();
    const row = from + usize(y) * stride;
    for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += sizeof<Sample>()) {
      const sample = i32(load<Sample>(row + at));
      addToTally(tallies + usize(sample >> shift) * TALLY_BYTES, i32(load<Sample>(original + at)) - sample, 1);
    }
  }
}

function tallyEdgesScalar<Sample>(
  tallies: usize,
  source: usize,
  from: usize,
  stride: usize,
  step: usize,
  width: i32,
  height: i32,
  rowStep: i32,
): void {
  for (let y = 0; y < height; y += rowStep) {
    const original = source + usize(y * BLOCK_WIDTH) * sizeof<Sample>();
    const row = from + usize(y) * stride;
    for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += sizeof<Sample>()) {
      const c = i32(load<Sample>(row + at));
      const a = i32(load<Sample>(row + at - step));
      const b = i32(load<Sample>(row + at + step));
      const shape = i32(c > a) - i32(c < a) + i32(c > b) - i32(c < b);
      const counts = i32(shape !== 0);
      addToTally(
        tallies + usize(shape + 2 - i32(shape > 0)) * TALLY_BYTES,
        clip3(-127, 127, i32(load<Sample>(original + at)) - c) * counts,
        counts,
      );
    }
  }
}

/** A lane holds a sum of errors times 16, plus their count. Fifteen errors of up to 127 fit, and larger ones are cut. */
const PACKED_STEPS: i32 = 15;

/** @inline */
function unpackInto(tally: usize, packed: v128): void {
  const errors = i32x4.extadd_pairwise_i16x8_s(i16x8.shr_s(packed, 4));
  addToTally(tally, sumLanes(errors), sumLanes(i32x4.extadd_pairwise_i16x8_s(v128.and(packed, splat16(15)))));
}

function tallyEdgesSimd<Sample>(
  tallies: usize,
  source: usize,
  from: usize,
  stride: usize,
  step: usize,
  width: i32,
  height: i32,
  rowStep: i32,
): void {
  const one = splat16(1);
  const two = splat16(2);
  const minusOne = splat16(-1);
  const minusTwo = splat16(-2);
  const bound = splat16(127);
  for (let x: usize = 0; x < usize(width) * sizeof<Sample>(); x += 8 * sizeof<Sample>()) {
    let original = source + x;
    let at = from + x;
    for (let y = 0; y < height; ) {
      let valleys = splat16(0);
      let concave = valleys;
      let convex = valleys;
      let peaks = valleys;
      for (const end = min(y + PACKED_STEPS * rowStep, height); y < end; y += rowStep) {
        const c = loadWide<Sample>(at);
        const a = loadWide<Sample>(at - step);
        const b = loadWide<Sample>(at + step);
        const shape = i16x8.add(
          i16x8.sub(i16x8.gt_s(a, c), i16x8.gt_s(c, a)),
          i16x8.sub(i16x8.gt_s(b, c), i16x8.gt_s(c, b)),
        );
        const error = i16x8.max_s(i16x8.min_s(i16x8.sub(loadWide<Sample>(original), c), bound), i16x8.neg(bound));
        const packed = i16x8.add(i16x8.shl(error, 4), one);
        valleys = i16x8.add(valleys, v128.and(packed, i16x8.eq(shape, minusTwo)));
        concave = i16x8.add(concave, v128.and(packed, i16x8.eq(shape, minusOne)));
        convex = i16x8.add(convex, v128.and(packed, i16x8.eq(shape, one)));
        peaks = i16x8.add(peaks, v128.and(packed, i16x8.eq(shape, two)));
        original += usize(rowStep * BLOCK_WIDTH) * sizeof<Sample>();
        at += usize(rowStep) * stride;
      }
      unpackInto(tallies, valleys);
      unpackInto(tallies + TALLY_BYTES, concave);
      unpackInto(tallies + 2 * TALLY_BYTES, convex);
      unpackInto(tallies + 3 * TALLY_BYTES, peaks);
    }
  }
}

/** Adds to 16 tallies: the four categories of each edge class. It reads one sample more all round. */
export function tallyEdges<Sample>(
  tallies: usize,
  source: usize,
  from: usize,
  stride: usize,
  width: i32,
  height: i32,
  rowStep: i32,
): void {
  for (let edgeClass = 0; edgeClass < 4; edgeClass++, tallies += 4 * TALLY_BYTES) {
    let step = edgeClass === 0 ? sizeof<Sample>() : stride;
    if (edgeClass >= 2) step = edgeClass === 2 ? stride + sizeof<Sample>() : stride - sizeof<Sample>();
    if (SIMD) tallyEdgesSimd<Sample>(tallies, source, from, stride, step, width, height, rowStep);
    else tallyEdgesScalar<Sample>(tallies, source, from, stride, step, width, height, rowStep);
  }
}

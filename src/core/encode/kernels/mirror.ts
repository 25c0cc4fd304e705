import { clipWide, loadWide, splat16, storeSome } from "../../base/kernels/vector";
import { clip3, lowBits } from "../../base/math";
import { BLOCK_WIDTH, bitDepth, isDeep } from "../block";

function mirror<Sample>(to: usize, source: usize, prediction: usize, width: i32, height: i32): void {
  const peak = lowBits(bitDepth());
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += SIMD ? 8 : 1) {
      const at = usize(y * BLOCK_WIDTH + x) * sizeof<Sample>();
      if (SIMD) {
        const mirrored = i16x8.sub(i16x8.shl(loadWide<Sample>(source + at), 1), loadWide<Sample>(prediction + at));
        storeSome<Sample>(to + at, clipWide<Sample>(mirrored, splat16(peak)), width - x);
      } else {
        store<Sample>(to + at, clip3(0, peak, 2 * i32(load<Sample>(source + at)) - i32(load<Sample>(prediction + at))));
      }
    }
  }
}

/** Writes the second prediction whose mean with `prediction` would be the source. All three lie in blocks. */
export function mirrorPrediction(to: usize, source: usize, prediction: usize, width: i32, height: i32): void {
  if (isDeep()) mirror<u16>(to, source, prediction, width, height);
  else mirror<u8>(to, source, prediction, width, height);
}

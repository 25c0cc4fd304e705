// Prediction from a reference picture of another size (8.5.6.3.1).

import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { AFFINE_TAPS, CHROMA_TAPS, LUMA_TAPS, SWITCHED_LUMA_TAPS, TAP_SET_BYTES } from "../kernels/filter-taps";
import { POSITION_BITS, RESAMPLED_SIZE, resample, resampledSpan } from "../kernels/resample";
import { mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { copyWindow } from "./reference-window";
import { WINDOW_STRIDE } from "./workspace";

const UNSCALED: i32 = 1 << 14;
const FRACTION: i32 = (1 << POSITION_BITS) - 1;

/** Where a block starts in the reference, in 1/1024 of the component's samples. The other positions are in luma. */
function startOf(
  position: i32,
  mv: i32,
  scale: i32,
  ownOffset: i32,
  referenceOffset: i32,
  shift: i32,
  isShifted: bool,
): i32 {
  const fine =
    i64((((position - ownOffset) >> shift) << (4 + shift)) + mv) * i64(scale) +
    i64(isShifted ? 8 * (scale - UNSCALED) : 0);
  const size = i32((abs(fine) + (i64(128) << shift)) >> (8 + shift));
  return (fine < 0 ? -size : size) + (referenceOffset << (POSITION_BITS - shift));
}

/** @inline */
function stepOf(scale: i32): i32 {
  return clip3(0, 2 << POSITION_BITS, (scale + 8) >> 4);
}

/** A larger reference is filtered more softly. */
/** @inline */
function tapSet(table: usize, scale: i32): usize {
  return table + usize(i32(scale > 20480) + i32(scale > 28672)) * TAP_SET_BYTES;
}

/**
 * Fills an intermediate block with part of the prediction of the block at (x, y): the part that starts at
 * (`partX`, `partY`) of the picture. All positions and sizes are in luma samples.
 */
export function predictScaled(
  ctx: Context,
  dst: usize,
  reference: Reference,
  cIdx: i32,
  motion: i64,
  x: i32,
  y: i32,
  partX: i32,
  partY: i32,
  width: i32,
  height: i32,
  isAffine: bool,
  usesSif: bool,
): void {
  const sps = ctx.sps;
  const isChroma = cIdx !== 0;
  // Positions round to 16 phases in luma, and to 32 in chroma even where it is not subsampled.
  const halfPhase = isChroma ? 16 : 32;
  const stepX = stepOf(reference.scaleX);
  const stepY = stepOf(reference.scaleY);
  const startX =
    startOf(
      x,
      mvX(motion),
      reference.scaleX,
      ctx.pps.scalingLeft,
      reference.scalingLeft,
      ctx.shiftX(cIdx),
      isChroma && !sps.chroma_horizontal_collocated_flag,
    ) +
    halfPhase +
    ((partX - x) >> ctx.shiftX(cIdx)) * stepX;
  const startY =
    startOf(
      y,
      mvY(motion),
      reference.scaleY,
      ctx.pps.scalingTop,
      reference.scalingTop,
      ctx.shiftY(cIdx),
      isChroma && !sps.chroma_vertical_collocated_flag,
    ) +
    halfPhase +
    ((partY - y) >> ctx.shiftY(cIdx)) * stepY;
  const taps = isChroma ? 4 : 8;
  const table = isChroma ? CHROMA_TAPS : isAffine ? AFFINE_TAPS : LUMA_TAPS;
  const isSwitched = usesSif && !isChroma;
  const tableX = isSwitched && reference.scaleX === UNSCALED ? SWITCHED_LUMA_TAPS : tapSet(table, reference.scaleX);
  const tableY = isSwitched && reference.scaleY === UNSCALED ? SWITCHED_LUMA_TAPS : tapSet(table, reference.scaleY);
  width >>= ctx.shiftX(cIdx);
  height >>= ctx.shiftY(cIdx);
  for (let top = 0; top < height; top += RESAMPLED_SIZE) {
    for (let left = 0; left < width; left += RESAMPLED_SIZE) {
      const columns = min(width - left, RESAMPLED_SIZE);
      const rows = min(height - top, RESAMPLED_SIZE);
      const fromX = startX + left * stepX;
      const fromY = startY + top * stepY;
      const lead = (taps >> 1) - 1;
      const src = copyWindow(
        ctx,
        reference,
        cIdx,
        (fromX >> POSITION_BITS) - lead,
        (fromY >> POSITION_BITS) - lead,
        resampledSpan(fromX & FRACTION, stepX, columns, taps),
        resampledSpan(fromY & FRACTION, stepY, rows, taps),
      );
      const part = dst + usize(top) * INTERMEDIATE_STRIDE + usize(2 * left);
      const phaseX = fromX & FRACTION;
      const phaseY = fromY & FRACTION;
      // biome-ignore format: one call for each sample size
      if (ctx.isDeep) resample<u16>(part, src, WINDOW_STRIDE, columns, rows, phaseX, phaseY, stepX, stepY, tableX, tableY, taps);
      else resample<u8>(part, src, WINDOW_STRIDE, columns, rows, phaseX, phaseY, stepX, stepY, tableX, tableY, taps);
    }
  }
}

// The steps of an intra block that every search takes. Positions count its component's samples from the CTU's corner.

import { isDeep } from "../../encode/block";
import { readsStaleSamples } from "../../encode/refresh";
import { predictIntra, smoothReferences, usesSmoothing } from "../reconstruct/intra";
import { findIntraAvailability, gatherReferences } from "../reconstruct/intra-references";
import { zOrder } from "../syntax/context";
import { storeMotion } from "../syntax/neighbours";
import { INTRA_DC, INTRA_HORIZONTAL, INTRA_VERTICAL } from "../syntax/record";
import { Scan, scanForIntraMode } from "../syntax/scans";
import { Searcher } from "./searcher";
import { CodingUnit, PROBABLE_MODES } from "./units";

export const FIRST_ANGLE: i32 = 2;
const FIRST_VERTICAL_ANGLE: i32 = 18;
export const LAST_ANGLE: i32 = 34;

/** Gathers the samples round a block, for any number of predictions. */
export function gatherBlock(ctx: Searcher, cIdx: i32, x: i32, y: i32, log2Size: i32): void {
  const availability = findIntraAvailability(ctx, cIdx, x, y, log2Size);
  const block = ctx.pictureAt(cIdx, x, y);
  if (isDeep()) gatherReferences<u16>(ctx, ctx.ctu, cIdx, block, x, y, log2Size, availability);
  else gatherReferences<u8>(ctx, ctx.ctu, cIdx, block, x, y, log2Size, availability);
  if (cIdx === 0 && log2Size > 2) smoothReferences(ctx, cIdx, log2Size);
}

export function predictBlock(ctx: Searcher, to: usize, stride: i32, cIdx: i32, log2Size: i32, mode: i32): void {
  const isSmoothed = usesSmoothing(ctx, cIdx, log2Size, mode);
  if (isDeep()) predictIntra<u16>(ctx, to, stride, cIdx, log2Size, mode, isSmoothed, false);
  else predictIntra<u8>(ctx, to, stride, cIdx, log2Size, mode, isSmoothed, false);
}

/** Whether the samples above and to the right of a unit are decoded, but not yet refreshed. */
export function bordersOnStale(ctx: Searcher, x: i32, y: i32, log2Size: i32): bool {
  const size = 1 << log2Size;
  if (!readsStaleSamples(ctx.coder.x + x, 2 * size)) return false;
  return ctx.hasDecoded(x + size, y - 1, zOrder(x, y));
}

/** The nearest mode that reads none of those, even through the smoothing of its references. */
export function modeWithoutAboveRight(mode: i32, log2Size: i32): i32 {
  if (mode < FIRST_ANGLE) return INTRA_DC;
  if (mode >= FIRST_VERTICAL_ANGLE) return INTRA_VERTICAL;
  return log2Size < 5 ? min(mode, INTRA_HORIZONTAL) : INTRA_HORIZONTAL;
}

/** As `CodingUnit.lumaModeCode`. `probable` is candModeList. */
export function modeCode(probable: i32, mode: i32): i32 {
  let code = PROBABLE_MODES + mode;
  for (let index = 0; index < PROBABLE_MODES; index++) {
    const candidate = (probable >> (index << 3)) & 255;
    if (candidate === mode) return index;
    code -= i32(candidate < mode);
  }
  return code;
}

/** @inline */
export function intraScan(cIdx: i32, log2Size: i32, mode: i32): Scan {
  return log2Size === 2 || (log2Size === 3 && cIdx === 0) ? scanForIntraMode(mode) : Scan.Diagonal;
}

export function storeIntraMode(ctx: Searcher, unit: CodingUnit, part: i32): void {
  const motion = ctx.candidate(0);
  motion.reset(unit.lumaMode(part));
  storeMotion(ctx, unit.partX(part), unit.partY(part), unit.partWidth, unit.partHeight, motion);
}

// Inter prediction of a coding unit, onto the canvas (8.5.6.1).

import { TILE_SIZE } from "../kernels/intermediate";
import { mapSamples } from "../kernels/luma-mapping";
import { BCW_BITS } from "../motion/motion";
import { lmcsTables } from "../syntax/aps";
import { Context } from "../syntax/context";
import { CodingUnit, CuFlag } from "../syntax/record";
import { predictAffine } from "./affine";
import { canvasAt, LUMA_STRIDE, loadPrediction } from "./canvas";
import { useSif } from "./compensate";
import { predictGeometric } from "./geometric";
import { mixInPlanar } from "./intra";
import { preload } from "./preload";
import { predictRefined } from "./refinement";
import { predictSubblocks } from "./subblocks";
import { predictTranslation } from "./translation";

/** Smaller units gain nothing from preloading. */
const PRELOADED_AREA: i32 = 256;

/** CIIP keeps bcwIdx for its neighbours, but then takes the plain average, even in a weighted slice. */
/** @inline */
function weightedList0(cu: CodingUnit): i64 {
  return cu.has(CuFlag.Ciip) && cu.l0 & BCW_BITS ? cu.l0 | BCW_BITS : cu.l0;
}

function compensateUnit<Sample>(ctx: Context, cu: CodingUnit): void {
  if (cu.width * cu.height >= PRELOADED_AREA && !(PACKED && sizeof<Sample>() === 2)) {
    const motion = cu.motionAt(cu.width >> 1, cu.height >> 1);
    if (motion.l0) preload<Sample>(ctx, 0, motion.l0, cu.x, cu.y, cu.width, cu.height);
    if (motion.l1) preload<Sample>(ctx, 1, motion.l1, cu.x, cu.y, cu.width, cu.height);
  }
  if (cu.has(CuFlag.Gpm)) {
    predictGeometric<Sample>(ctx, cu);
  } else if (!cu.has(CuFlag.Affine | CuFlag.SbTmvp | CuFlag.Dmvr | CuFlag.Bdof)) {
    predictTranslation<Sample>(ctx, cu.x, cu.y, cu.width, cu.height, weightedList0(cu), cu.l1);
  } else {
    for (let top = 0; top < cu.height; top += TILE_SIZE) {
      for (let left = 0; left < cu.width; left += TILE_SIZE) {
        if (cu.has(CuFlag.Affine)) predictAffine<Sample>(ctx, cu, i32(cu.x) + left, i32(cu.y) + top);
        else if (cu.has(CuFlag.SbTmvp))
          predictSubblocks<Sample>(ctx, cu, left, top, min(cu.width, TILE_SIZE), min(cu.height, TILE_SIZE));
        else predictRefined<Sample>(ctx, cu, i32(cu.x) + left, i32(cu.y) + top);
      }
    }
  }
}

/** The unit's samples before luma mapping, and before any mixing with intra prediction. */
export function predictFromReferences(ctx: Context, cu: CodingUnit): void {
  useSif(ctx, cu.has(CuFlag.Sif));
  if (DEEP && ctx.bitDepth > 8) compensateUnit<u16>(ctx, cu);
  else compensateUnit<u8>(ctx, cu);
}

/** `isPredicted` says that the picture holds what `predictFromReferences` gave. */
export function predictInter(ctx: Context, cu: CodingUnit, isPredicted: bool = false): void {
  if (THREADS && isPredicted) loadPrediction(ctx, cu.x, cu.y, cu.width, cu.height);
  else predictFromReferences(ctx, cu);
  if (ctx.sh.lmcs_used_flag) {
    const luma = canvasAt(ctx, 0, cu.x, cu.y);
    mapSamples<u16>(luma, LUMA_STRIDE, luma, LUMA_STRIDE, cu.width, cu.height, lmcsTables(ctx.apsStore).forward);
  }
  if (cu.has(CuFlag.Ciip)) mixInPlanar(ctx, cu);
}

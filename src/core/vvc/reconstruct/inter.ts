// Inter prediction of a coding unit (8.5.6.1).

import { FETCHES_AHEAD } from "../../base/kernels/touch";
import { TILE_SIZE } from "../kernels/intermediate";
import { BCW_BITS } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit, CuFlag } from "../syntax/record";
import { predictAffine } from "./affine";
import { loadBlock, mapForward } from "./canvas";
import { useSif } from "./compensate";
import { predictGeometric } from "./geometric";
import { mixInPlanar } from "./intra";
import { preload } from "./preload";
import { predictRefined } from "./refinement";
import { predictSubblocks } from "./subblocks";
import { predictTranslation } from "./translation";

/** Smaller units gain nothing from preloading. */
const PRELOADED_AREA: i32 = FETCHES_AHEAD ? 64 : 256;

/** CIIP keeps bcwIdx for its neighbours, but then takes the plain average, even in a weighted slice. */
/** @inline */
function weightedList0(cu: CodingUnit): i64 {
  return cu.has(CuFlag.Ciip) && cu.l0 & BCW_BITS ? cu.l0 | BCW_BITS : cu.l0;
}

/** Gives the target the unit's samples before luma mapping, and before any mixing with intra prediction. */
export function predictFromReferences(ctx: Context, cu: CodingUnit): void {
  useSif(ctx, cu.has(CuFlag.Sif));
  if (cu.width * cu.height >= PRELOADED_AREA) {
    const motion = cu.motionAt(cu.width >> 1, cu.height >> 1);
    if (motion.l0) preload(ctx, 0, motion.l0, cu.x, cu.y, cu.width, cu.height);
    if (motion.l1) preload(ctx, 1, motion.l1, cu.x, cu.y, cu.width, cu.height);
  }
  if (cu.has(CuFlag.Gpm)) {
    predictGeometric(ctx, cu);
  } else if (!cu.has(CuFlag.Affine | CuFlag.SbTmvp | CuFlag.Dmvr | CuFlag.Bdof)) {
    predictTranslation(ctx, cu.x, cu.y, cu.width, cu.height, weightedList0(cu), cu.l1);
  } else {
    for (let top = 0; top < cu.height; top += TILE_SIZE) {
      for (let left = 0; left < cu.width; left += TILE_SIZE) {
        if (cu.has(CuFlag.Affine)) predictAffine(ctx, cu, i32(cu.x) + left, i32(cu.y) + top);
        else if (cu.has(CuFlag.SbTmvp))
          predictSubblocks(ctx, cu, left, top, min(cu.width, TILE_SIZE), min(cu.height, TILE_SIZE));
        else predictRefined(ctx, cu, i32(cu.x) + left, i32(cu.y) + top);
      }
    }
  }
}

/** `isPredicted` says that the picture holds what `predictFromReferences` gave. */
export function predictInter(ctx: Context, cu: CodingUnit, isPredicted: bool = false): void {
  if (THREADS && isPredicted) loadBlock(ctx, cu.x, cu.y, cu.width, cu.height);
  else predictFromReferences(ctx, cu);
  mapForward(ctx, cu.x, cu.y, cu.width, cu.height);
  if (cu.has(CuFlag.Ciip)) mixInPlanar(ctx, cu);
}

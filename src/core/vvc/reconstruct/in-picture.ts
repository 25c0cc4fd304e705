// Reconstruction of a CTU whose large inter units go straight into a deep picture.
//
// That spares a copy, and the picture's cache misses are waited for behind the arithmetic. Such a unit leaves only its
// edges on the canvas, for later ones to predict from. The other units are made on the canvas and copied out one by one.

import { mapThereAndBack } from "../kernels/luma-mapping";
import { lmcsTables } from "../syntax/aps";
import { Context } from "../syntax/context";
import { CodingUnit, Components, CtuRecord, CuFlag, PredMode } from "../syntax/record";
import { loadBlock, mapForward, storeBlock } from "./canvas";
import { reconstructTransformUnits, reconstructUnit } from "./coding-unit";
import { predictFromReferences } from "./inter";
import { aimAtCanvas, aimAtPicture, targetAt, targetStride } from "./target";

/** From here on, chroma is whole vectors wide. */
const LEAST_WIDTH: i32 = 16;
/** Below this, copying a unit's edges to the canvas takes as long as copying all of it from there. */
const LEAST_LOG2_AREA: i32 = 10;
/** How far into its neighbours intra prediction reads, rounded up. */
const EDGE: i32 = 4;

/** A residual belongs between the two luma mappings, and so keeps its unit on the canvas. */
/** @inline */
function goesStraight(ctx: Context, cu: CodingUnit): bool {
  const isLarge = cu.width >= LEAST_WIDTH && i32(cu.log2Width) + i32(cu.log2Height) >= LEAST_LOG2_AREA;
  return isLarge && cu.predMode === PredMode.Inter && !cu.has(CuFlag.Ciip) && !(ctx.sh.lmcs_used_flag && cu.unitCount);
}

/** Whether half of the CTU can go straight into the picture. Intra block copy needs it all as the canvas has it. */
export function suitsPicture(ctx: Context, ctu: CtuRecord): bool {
  if (!ctx.isDeep || (ctx.sps.ibc_enabled_flag && ctx.sh.lmcs_used_flag)) return false;
  let area = 0;
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) {
    if (cu.predMode === PredMode.Ibc) return false;
    if (goesStraight(ctx, cu)) area += cu.width * cu.height;
  }
  return 2 * area >= ctu.width * ctu.height;
}

/** Without intra units, only the next CTUs and the chroma scale of each 64x64 area read a unit's edges. */
function loadEdges(ctx: Context, cu: CodingUnit): void {
  const gridMask = ctx.canvasCtu.hasIntra ? 0 : min(1 << ctx.sps.log2CtbSize, 64) - 1;
  const right = i32(cu.x) + cu.width;
  const bottom = i32(cu.y) + cu.height;
  if (!(right & gridMask)) {
    // A narrower block would read past the unit, from cache lines that nothing has fetched yet.
    loadBlock(ctx, right - LEAST_WIDTH, cu.y, LEAST_WIDTH, cu.height);
    mapForward(ctx, right - EDGE, cu.y, EDGE, cu.height);
  }
  if (!(bottom & gridMask)) {
    loadBlock(ctx, cu.x, bottom - EDGE, cu.width, EDGE);
    mapForward(ctx, cu.x, bottom - EDGE, cu.width, EDGE);
  }
}

function reconstructStraight(ctx: Context, cu: CodingUnit, isPredicted: bool): void {
  aimAtPicture(ctx);
  if (!isPredicted) predictFromReferences(ctx, cu);
  reconstructTransformUnits(ctx, cu);
  loadEdges(ctx, cu);
  if (ctx.sh.lmcs_used_flag) {
    const tables = lmcsTables(ctx.apsStore);
    const luma = targetAt(ctx, 0, cu.x, cu.y);
    mapThereAndBack(luma, targetStride(ctx, 0), cu.width, cu.height, tables.forward, tables.inverse);
  }
  aimAtCanvas(ctx);
}

/** For a CTU that `suitsPicture`. */
export function reconstructInPicture(ctx: Context, ctu: CtuRecord, isPredicted: bool): void {
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) {
    if (goesStraight(ctx, cu)) {
      reconstructStraight(ctx, cu, isPredicted);
    } else {
      reconstructUnit(ctx, cu, isPredicted);
      storeBlock(ctx, cu.components, cu.x, cu.y, cu.width, cu.height, ctx.sh.lmcs_used_flag);
    }
  }
}

/** Leaves what `predictFromReferences` gives in a deep picture, for any thread to go on from; or else on the canvas. */
export function predictInPicture(ctx: Context, cu: CodingUnit): void {
  const isStraight = ctx.isDeep && cu.width >= LEAST_WIDTH;
  if (isStraight) aimAtPicture(ctx);
  predictFromReferences(ctx, cu);
  if (isStraight) aimAtCanvas(ctx);
  else if (ctx.isDeep) storeBlock(ctx, Components.Both, cu.x, cu.y, cu.width, cu.height, false);
}

// Affine motion: a unit's control points, what a neighbour inherits from them (8.5.5.5), and its field (8.5.5.9).

import { AFFINE_MODEL_BYTES, Neighbourhood } from "../syntax/neighbours";
import { AffineGradient, CodingUnit, CtuRecord, CuFlag } from "../syntax/record";
import { clippedMv, MOTION_BYTES, Motion, MV_BITS, mvX, mvY, refIdxOf, roundShift, withMv } from "./motion";

/** The motion at the top-left, top-right and bottom-left corners of a block. The first names the references. */
@unmanaged
export class AffineModel extends Motion {
  /** @inline */
  point(index: i32): Motion {
    return changetype<Motion>(changetype<usize>(this) + index * MOTION_BYTES);
  }

  /** @inline */
  get block(): AffineBlock {
    return changetype<AffineBlock>(changetype<usize>(this) + 3 * MOTION_BYTES);
  }
}

@unmanaged
class AffineBlock {
  x: i32;
  y: i32;
  log2Width: u8;
  log2Height: u8;
  /** Without a third point the model only turns and zooms. */
  hasThirdPoint: bool;
}

if (i32(offsetof<AffineBlock>()) > AFFINE_MODEL_BYTES - 3 * MOTION_BYTES) ERROR("AffineBlock has outgrown its slot");

/** The model that the current unit builds. It is kept only if `commitModel` follows. */
export function currentModel(ctx: Neighbourhood): AffineModel {
  return changetype<AffineModel>(ctx.nextAffineModel);
}

/**
 * Starts a CTU's pool of models. The row above keeps no control points, so each affine unit there gets a model from
 * the subblocks at the two ends of its bottom edge.
 */
export function startAffineModels(ctx: Neighbourhood, ctu: CtuRecord, aboveEnd: i32): void {
  ctx.nextAffineModel = ctx.affineModels(ctu.x >> ctx.sps.log2CtbSize);
  const end = min(aboveEnd, ctu.x + ctu.width + 1);
  for (let x = ctu.x; x < end; ) {
    const first = ctx.above(x);
    const next = x + (1 << i32(first.log2Width));
    if (first.flags & CuFlag.Affine) {
      const model = currentModel(ctx);
      model.copyFrom(first);
      model.point(1).copyFrom(ctx.above(next - 1));
      model.block.x = x;
      model.block.y = ctu.y;
      model.block.log2Width = first.log2Width;
      model.block.hasThirdPoint = false;
      for (; x < next; x += 4) ctx.above(x).affineModel = ctx.nextAffineModel;
      ctx.nextAffineModel += AFFINE_MODEL_BYTES;
    }
    x = next;
  }
}

/** @inline */
function measureGradient(model: AffineModel, list: i32, gradient: AffineGradient): void {
  const origin = model.of(list);
  const right = model.point(1).of(list);
  const below = model.point(2).of(list);
  const block = model.block;
  gradient.xPerColumn = (mvX(right) - mvX(origin)) << (7 - i32(block.log2Width));
  gradient.yPerColumn = (mvY(right) - mvY(origin)) << (7 - i32(block.log2Width));
  if (block.hasThirdPoint) {
    gradient.xPerRow = (mvX(below) - mvX(origin)) << (7 - i32(block.log2Height));
    gradient.yPerRow = (mvY(below) - mvY(origin)) << (7 - i32(block.log2Height));
  } else {
    gradient.xPerRow = -gradient.yPerColumn;
    gradient.yPerRow = gradient.xPerColumn;
  }
}

/** The motion `dx` and `dy` samples from the point where it is `origin`. */
function extrapolate(origin: i64, gradient: AffineGradient, dx: i32, dy: i32): i64 {
  const x = (mvX(origin) << 7) + gradient.xPerColumn * dx + gradient.xPerRow * dy;
  const y = (mvY(origin) << 7) + gradient.yPerColumn * dx + gradient.yPerRow * dy;
  return withMv(origin, clippedMv(roundShift(x, 7), roundShift(y, 7)));
}

/** Gives `list` of the current model what `sourceList` of a neighbour's model has at the unit's corners (8.5.5.5). */
export function inheritList(ctx: Neighbourhood, cu: CodingUnit, list: i32, source: AffineModel, sourceList: i32): void {
  const model = currentModel(ctx);
  const origin = source.of(sourceList);
  if (!origin) {
    model.set(list, 0);
    return;
  }
  const gradient = cu.gradient(list);
  measureGradient(source, sourceList, gradient);
  const dx = i32(cu.x) - source.block.x;
  const dy = i32(cu.y) - source.block.y;
  model.set(list, extrapolate(origin, gradient, dx, dy));
  model.point(1).set(list, extrapolate(origin, gradient, dx + cu.width, dy));
  model.point(2).set(list, extrapolate(origin, gradient, dx, dy + cu.height));
}

/** fallbackModeTriggered (8.5.5.9): the vectors spread so far that all subblocks take the centre's. */
function spreadsTooFar(gradient: AffineGradient, isBi: bool): bool {
  const xAcross = 4 * (2048 + gradient.xPerColumn);
  const xDown = 4 * gradient.xPerRow;
  const yAcross = 4 * gradient.yPerColumn;
  const yDown = 4 * (2048 + gradient.yPerRow);
  if (isBi) return (((abs(xAcross) + abs(xDown)) >> 11) + 9) * i64(((abs(yAcross) + abs(yDown)) >> 11) + 9) > 225;
  const across = i64((abs(xAcross) >> 11) + 9) * ((abs(yAcross) >> 11) + 9);
  return across > 165 || i64((abs(xDown) >> 11) + 9) * ((abs(yDown) >> 11) + 9) > 165;
}

function fillUniform(cu: CodingUnit, list: i32, motion: i64): void {
  const end = cu.field + (1 << (i32(cu.log2Width) + i32(cu.log2Height)));
  for (let at = cu.field + (list << 3); at < end; at += MOTION_BYTES) store<i64>(at, motion);
}

function fillVarying(cu: CodingUnit, list: i32): void {
  const origin = cu.motion.of(list);
  const gradient = cu.gradient(list);
  const references = origin & ~MV_BITS;
  const stepX = 4 * gradient.xPerColumn;
  const stepY = 4 * gradient.yPerColumn;
  let at = cu.field + (list << 3);
  for (let dy = 2; dy < cu.height; dy += 4) {
    let x = (mvX(origin) << 7) + 2 * gradient.xPerColumn + dy * gradient.xPerRow;
    let y = (mvY(origin) << 7) + 2 * gradient.yPerColumn + dy * gradient.yPerRow;
    for (const end = at + 4 * cu.width; at < end; at += MOTION_BYTES, x += stepX, y += stepY) {
      store<i64>(at, references | clippedMv(roundShift(x, 7), roundShift(y, 7)));
    }
  }
}

/** Below this gradient, the vectors of subblocks four samples apart differ by less than 7/16 before they are rounded. */
const SMOOTH_GRADIENT: i32 = 224;

/** Keeps the current model as the unit's, and derives its gradients and its field (8.5.5.9), at `cu.field`. */
export function commitModel(ctx: Neighbourhood, cu: CodingUnit): void {
  const model = currentModel(ctx);
  ctx.nextAffineModel += AFFINE_MODEL_BYTES;
  model.block.x = cu.x;
  model.block.y = cu.y;
  model.block.log2Width = cu.log2Width;
  model.block.log2Height = cu.log2Height;
  model.block.hasThirdPoint = cu.has(CuFlag.SixParameter);
  cu.motion.copyFrom(model);
  cu.hasSmoothField = true;
  for (let list = 0; list < 2; list++) {
    const origin = model.of(list);
    const gradient = cu.gradient(list);
    gradient.prof = false;
    if (!origin) {
      fillUniform(cu, list, 0);
      continue;
    }
    measureGradient(model, list, gradient);
    const steepest = max(
      max(abs(gradient.xPerColumn), abs(gradient.yPerColumn)),
      max(abs(gradient.xPerRow), abs(gradient.yPerRow)),
    );
    if (steepest >= SMOOTH_GRADIENT) cu.hasSmoothField = false;
    if (steepest !== 0 && !spreadsTooFar(gradient, model.isBi)) {
      gradient.prof = !ctx.ph.prof_disabled_flag && !ctx.sh.reference(list, refIdxOf(origin)).isScaled;
      fillVarying(cu, list);
    } else fillUniform(cu, list, extrapolate(origin, gradient, cu.width >> 1, cu.height >> 1));
  }
}

// Geometric partitioning (GPM).

import { blendAlongRamp } from "../kernels/combine";
import { Context } from "../syntax/context";
import { gpmAngle, gpmOffsetX, gpmOffsetY, gpmSlopeX, gpmSlopeY } from "../syntax/geometry";
import { CodingUnit } from "../syntax/record";
import { referenceOf } from "./compensate";
import { targetAt, targetStride } from "./target";
import { keepTile } from "./translation";
import { intermediateOf } from "./weighting";

/** Predicts both partitions of a GPM unit in full, and blends them (8.5.7). */
export function predictGeometric(ctx: Context, cu: CodingUnit): void {
  const width = cu.width;
  const height = cu.height;
  const angle = gpmAngle(cu.gpmPartition);
  const direction = angle >= 13 && angle <= 27 ? -1 : 1;
  const perColumn = direction * gpmSlopeX(angle);
  const perRow = direction * gpmSlopeY(angle);
  const offsetX = gpmOffsetX(cu.gpmPartition, width, height);
  const offsetY = gpmOffsetY(cu.gpmPartition, width, height);
  const ramp = 36 + (2 * offsetX + 1) * perColumn + (2 * offsetY + 1) * perRow;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    for (let part = 0; part < 2 && cIdx < 2; part++) {
      const motion = part === 0 ? cu.motion : cu.secondMotion;
      const list = motion.l0 ? 0 : 1;
      keepTile(
        ctx,
        part,
        cIdx === 1,
        referenceOf(ctx, list, motion.of(list)),
        motion.of(list),
        cu.x,
        cu.y,
        cu.x,
        cu.y,
        width,
        height,
      );
    }
    blendAlongRamp(
      targetAt(ctx, cIdx, cu.x, cu.y),
      targetStride(ctx, cIdx),
      intermediateOf(ctx, 0, cIdx),
      intermediateOf(ctx, 1, cIdx),
      width >> ctx.shiftX(cIdx),
      height >> ctx.shiftY(cIdx),
      ramp,
      (2 * perColumn) << ctx.shiftX(cIdx),
      (2 * perRow) << ctx.shiftY(cIdx),
      ctx.bitDepth,
    );
  }
}

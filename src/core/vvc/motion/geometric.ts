// The motion of a geometric partitioning unit: that of its two parts (8.5.4.2), and what it stores (8.5.7.3).

import { gpmAngle, gpmOffsetX, gpmOffsetY, gpmSlopeX, gpmSlopeY } from "../syntax/geometry";
import { Neighbourhood } from "../syntax/neighbours";
import { CodingUnit } from "../syntax/record";
import { BCW_BITS, MOTION_BYTES, Motion } from "./motion";

/** A part takes the list whose number has the parity of its candidate's, if the candidate uses it (8.5.4.2). */
function takeOneList(ctx: Neighbourhood, index: i32, part: Motion): void {
  const candidate = ctx.candidate(index);
  const list = candidate.of(index & 1) ? index & 1 : (index & 1) ^ 1;
  part.set(list, candidate.of(list) & ~BCW_BITS);
  part.set(list ^ 1, 0);
}

/** Takes two candidates of the merge list as the unit's parts, and fills `cu.field`. This uses the list up. */
export function setGeometricMotion(ctx: Neighbourhood, cu: CodingUnit, firstIndex: i32, secondIndex: i32): void {
  const first = cu.motion;
  const second = cu.secondMotion;
  takeOneList(ctx, firstIndex, first);
  takeOneList(ctx, secondIndex, second);
  const both = ctx.candidate(0);
  both.l0 = second.l0 ? second.l0 : first.l0;
  both.l1 = second.l1 ? second.l1 : first.l1;
  const angle = gpmAngle(cu.gpmPartition);
  const isFlipped = angle >= 13 && angle <= 27;
  const negativeSide = isFlipped ? first : second;
  const positiveSide = isFlipped ? second : first;
  const slopeX = gpmSlopeX(angle);
  const slopeY = gpmSlopeY(angle);
  const offsetX = gpmOffsetX(cu.gpmPartition, cu.width, cu.height);
  const offsetY = gpmOffsetY(cu.gpmPartition, cu.width, cu.height);
  let at = cu.field;
  for (let y = 0; y < cu.height; y += 4) {
    let distance = (2 * offsetX + 5) * slopeX + (2 * (y + offsetY) + 5) * slopeY;
    for (let x = 0; x < cu.width; x += 4, at += MOTION_BYTES, distance += 8 * slopeX) {
      changetype<Motion>(at).copyFrom(abs(distance) < 32 ? both : distance < 0 ? negativeSide : positiveSide);
    }
  }
}

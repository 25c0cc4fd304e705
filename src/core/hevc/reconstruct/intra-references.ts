// The samples around an intra block (8.4.4.2.2). Positions here are in the block's own plane, from the CTU's top left.

import { copyBytes } from "../../base/kernels/block";
import { sampleAt } from "../../base/kernels/samples";
import { loadWide } from "../../base/kernels/vector";
import { lowBits } from "../../base/math";
import { Context, zOrder } from "../syntax/context";
import { BlockFlags, CtuRecord } from "../syntax/record";

/** A bit of availability for each 4 samples: down the left from bit 0, along the top from this bit, then the corner. */
const ABOVE_SHIFT: i64 = 16;
const CORNER: i64 = 0x100000000;

/** @inline */
export function packAvailability(left: i32, above: i32, hasCorner: bool): i64 {
  return i64(left) | (i64(above) << ABOVE_SHIFT) | (hasCorner ? CORNER : 0);
}

/** @inline */
function isIntraAt(ctu: CtuRecord, x: i32, y: i32): bool {
  return (load<i32>(ctu.blockAt(x, y)) & BlockFlags.Intra) !== 0;
}

/** Which neighbours of a block are decoded and may be predicted from. */
export function findIntraAvailability(ctx: Context, cIdx: i32, xTb: i32, yTb: i32, log2Size: i32): i64 {
  const ctu = ctx.ctu;
  const shiftX = ctx.sps.shiftX(cIdx);
  const shiftY = ctx.sps.shiftY(cIdx);
  const x = xTb << shiftX;
  const y = yTb << shiftY;
  const right = x + (1 << (log2Size + shiftX));
  const bottom = y + (1 << (log2Size + shiftY));
  const units = 1 << (log2Size - 2);
  const current = zOrder(x, y);
  let left = ctx.hasEarlier(x - 1, y) ? lowBits(units) : 0;
  let above = ctx.hasEarlier(x, y - 1) ? lowBits(units) : 0;
  let hasCorner = ctx.hasEarlier(x - 1, y - 1);
  if (ctx.hasDecoded(x - 1, bottom, current))
    left |= lowBits(min(units, (ctu.height - bottom) >> (2 + shiftY))) << units;
  if (ctx.hasDecoded(right, y - 1, current)) {
    above |= lowBits(min(units, (ctx.sps.codedWidth - ctu.x - right) >> (2 + shiftX))) << units;
  }
  if (ctx.pps.constrained_intra_pred_flag) {
    hasCorner = hasCorner && isIntraAt(ctu, x - 1, y - 1);
    for (let unit = 0; unit < 2 * units; unit++) {
      if (!isIntraAt(ctu, x - 1, y + (unit << (2 + shiftY)))) left &= ~(1 << unit);
      if (!isIntraAt(ctu, x + (unit << (2 + shiftX)), y - 1)) above &= ~(1 << unit);
    }
  }
  return packAvailability(left, above, hasCorner);
}

/** Repeats a line's sample `last` up to its sample `count`. It may write three samples more. */
/** @inline */
function extendLine(line: usize, last: i32, count: i32): void {
  const four = u64(load<u16>(line + usize(2 * last))) * 0x0001000100010001;
  for (let index = last; index < count; index += 4) store<u64>(line + usize(2 * index), four, 2);
}

/** Fills every gap from the sample before it, going up the left and then along the top (8.4.4.2.2). */
function substitute(above: usize, left: usize, count: i32, availability: i64, depth: i32): void {
  let value = 1 << (depth - 1);
  // A first walk, backwards, ends on the first sample that there is.
  for (let direction = -1; direction <= 1; direction += 2) {
    for (let step = -count; step <= count; step++) {
      const index = step * direction;
      const at = (index < 0 ? left : above) + usize(2 * abs(index));
      const bit = index === 0 ? CORNER : i64(1) << (i64((abs(index) - 1) >> 2) + (index > 0 ? ABOVE_SHIFT : 0));
      if ((availability & bit) !== 0) value = sampleAt(at, 0);
      else store<u16>(at, value);
    }
  }
}

/** Loads the context's intra lines for the block whose first sample in the picture is at `block`. */
export function gatherReferences<Sample>(
  ctx: Context,
  ctu: CtuRecord,
  cIdx: i32,
  block: usize,
  x: i32,
  y: i32,
  log2Size: i32,
  availability: i64,
): void {
  const above = ctx.intraLine(0);
  const left = ctx.intraLine(1);
  const stride = usize(ctx.picture.stride(cIdx));
  const leftUnits = i32(availability) & 0xffff;
  const aboveUnits = i32(availability) >>> 16;
  const leftCount = (32 - clz(leftUnits)) << 2;
  const aboveCount = (32 - clz(aboveUnits)) << 2;
  let top = block - stride;
  if (y === 0) {
    const x0 = ctu.lineX >> ctx.sps.shiftX(cIdx);
    top = ctx.lines.intraRow(ctu.row - 1, cIdx) + (usize(x0 + x) << alignof<Sample>());
  }
  for (let index: usize = 0; index < usize(aboveCount); index += SIMD ? 8 : 1) {
    if (SIMD) v128.store(above + 2 * index, loadWide<Sample>(top + (index << alignof<Sample>())), 2);
    else store<u16>(above + 2 * index, u16(load<Sample>(top + (index << alignof<Sample>()))), 2);
  }
  for (let at = left, from = block - sizeof<Sample>(); at < left + usize(2 * leftCount); at += 8, from += 4 * stride) {
    const upper = u64(load<Sample>(from)) | (u64(load<Sample>(from + stride)) << 16);
    const lower = u64(load<Sample>(from + 2 * stride)) | (u64(load<Sample>(from + 3 * stride)) << 16);
    store<u64>(at, upper | (lower << 32), 2);
  }
  const hasCorner = (availability & CORNER) !== 0;
  if (hasCorner) store<u16>(above, u16(load<Sample>(top - sizeof<Sample>())));
  const hasNoGaps = ((leftUnits & (leftUnits + 1)) | (aboveUnits & (aboveUnits + 1))) === 0;
  const count = 2 << log2Size;
  if (!hasNoGaps || availability === 0) {
    substitute(above, left, count, availability, ctx.sps.depth(cIdx));
    store<u16>(left, load<u16>(above));
    return;
  }
  if (!hasCorner) store<u16>(above, load<u16>(leftCount > 0 ? left : above, 2));
  store<u16>(left, load<u16>(above));
  extendLine(above, aboveCount, count);
  extendLine(left, leftCount, count);
}

/** Keeps the CTU's last rows for the CTUs below, before the filters change them. */
export function saveIntraRows<Sample>(ctx: Context, ctu: CtuRecord): void {
  if (ctu.isLastRow) return;
  const picture = ctx.picture;
  for (let cIdx = 0; cIdx < picture.planeCount; cIdx++) {
    const shiftX = ctx.sps.shiftX(cIdx);
    const shiftY = ctx.sps.shiftY(cIdx);
    const start = usize(ctu.x >> shiftX) << alignof<Sample>();
    const row = picture.plane(cIdx) + usize((((ctu.y + ctu.height) >> shiftY) - 1) * picture.stride(cIdx));
    const line = ctx.lines.intraRow(ctu.row, cIdx) + (usize(ctu.lineX >> shiftX) << alignof<Sample>());
    copyBytes(line, row + start, usize(ctu.width >> shiftX) << alignof<Sample>());
  }
}

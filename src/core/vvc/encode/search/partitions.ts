// The search for geometric partitions. Each candidate's error is summed over a coarse grid of cells, and each line
// takes the candidates that are best on its two sides.

import { sadWide } from "../../../encode/kernels/distortion";
import { SATD_SCRATCH_BYTES } from "../../../encode/kernels/hadamard";
import { BIT } from "../../../encode/scales";
import { canvasAt, LUMA_STRIDE } from "../../reconstruct/canvas";
import { gpmAngle, gpmOffsetX, gpmOffsetY, gpmSlopeX, gpmSlopeY } from "../../syntax/geometry";
import { CodingUnit, CuFlag } from "../../syntax/record";
import { effort } from "../effort";
import { searcher } from "../searcher";
import { choiceOf, MergeKind } from "../units";
import { roughLambda, sourceAt } from "./costs";
import { predictLuma, shortlistChoice } from "./inter";

const PARTITIONS = 64;
/** Eight rows of nine running sums, for each candidate. */
const ROW_BYTES = 9 * 4;
const CANDIDATE_BYTES = 8 * ROW_BYTES;
const SUMS = SATD_SCRATCH_BYTES;
const SIDES = SUMS + 6 * CANDIDATE_BYTES;
const FINALISTS = SIDES + 64;

/** @inline */
function cellLog2(log2Size: i32): i32 {
  return max(log2Size - 3, 2);
}

/** The list that a part takes from a candidate. */
function partMotion(index: i32): i64 {
  const candidate = searcher.candidate(index);
  return candidate.of(index & 1) ? candidate.of(index & 1) : candidate.of((index & 1) ^ 1);
}

function sumCells(cu: CodingUnit, sums: usize): void {
  const width = 1 << cellLog2(cu.log2Width);
  const height = 1 << cellLog2(cu.log2Height);
  for (let y = i32(cu.y); y < i32(cu.y) + cu.height; y += height, sums += ROW_BYTES) {
    store<i32>(sums, 0);
    for (let x = i32(cu.x), at = sums; x < i32(cu.x) + cu.width; x += width, at += 4) {
      store<i32>(
        at,
        load<i32>(at) + sadWide(sourceAt(0, x, y), canvasAt(searcher, 0, x, y), LUMA_STRIDE, width, height),
        4,
      );
    }
  }
}

/** Returns a bit for each candidate that differs from those before it. */
function measureCandidates(cu: CodingUnit): i32 {
  let distinct = 0;
  for (let index = 0; index < searcher.sps.maxNumGpmMergeCand; index++) {
    let earlier = 0;
    while ((partMotion(earlier) ^ partMotion(index)) & ~0xff) earlier++;
    if (earlier < index) continue;
    distinct |= 1 << index;
    predictLuma(cu, partMotion(index), 0, 0);
    sumCells(cu, searcher.scratch + SUMS + index * CANDIDATE_BYTES);
  }
  return distinct;
}

/** Sums each candidate's error over the cells of the first part, and of the second, to SIDES. */
function measureSides(cu: CodingUnit, partition: i32, distinct: i32): void {
  const angle = gpmAngle(partition);
  const sign = angle >= 13 && angle <= 27 ? -1 : 1;
  const log2CellWidth = cellLog2(cu.log2Width);
  const cellHeight = 1 << cellLog2(cu.log2Height);
  const columns = cu.width >> log2CellWidth;
  const perColumn = (sign * gpmSlopeX(angle)) << (log2CellWidth + 1);
  const across = (2 * gpmOffsetX(partition, cu.width, cu.height) + (1 << log2CellWidth)) * sign * gpmSlopeX(angle);
  const offsetY = gpmOffsetY(partition, cu.width, cu.height);
  const sides = searcher.scratch + SIDES;
  for (let at = 0; at < 48; at += 8) store<u64>(sides + at, 0);
  for (let y = 0, row = searcher.scratch + SUMS; y < cu.height; y += cellHeight, row += ROW_BYTES) {
    const distance = across + (2 * (y + offsetY) + cellHeight) * sign * gpmSlopeY(angle);
    const startsInFirst = distance > 0;
    let cut = 1;
    while (cut < columns && distance + cut * perColumn > 0 === startsInFirst) cut++;
    for (let rest = distinct; rest; rest &= rest - 1) {
      const sums = row + ctz(rest) * CANDIDATE_BYTES;
      const before = i64(load<i32>(sums + 4 * cut));
      const after = i64(load<i32>(sums + 4 * columns)) - before;
      const at = sides + 8 * ctz(rest);
      store<i64>(at, load<i64>(at) + (startsInFirst ? before | (after << 32) : after | (before << 32)));
    }
  }
}

/** The least cost of one side, above the three bits of its candidate. */
function bestOfSide(side: i32, distinct: i32): i32 {
  const perIndex = i32(roughLambda * f32(BIT / 2));
  let best = i32.MAX_VALUE;
  for (let rest = distinct; rest; rest &= rest - 1) {
    const index = ctz(rest);
    best = min(best, ((load<i32>(searcher.scratch + SIDES + 8 * index + 4 * side) + index * perIndex) << 3) | index);
  }
  return best;
}

/** Keeps the least `count` keys, in order. */
function keepFinalist(key: u64, count: i32): void {
  for (let at = searcher.scratch + FINALISTS, left = count; left > 0; left--, at += 8) {
    const kept = load<u64>(at);
    store<u64>(at, min(kept, key));
    key = max(kept, key);
  }
}

/** The merge list must be built. This uses it up. */
export function listPartitions(cu: CodingUnit): void {
  const distinct = measureCandidates(cu);
  if (popcnt(distinct) < 2) return;
  const count = effort().geometric;
  memory.fill(searcher.scratch + FINALISTS, 255, 8 * count);
  for (let partition = 0; partition < PARTITIONS; partition++) {
    measureSides(cu, partition, distinct);
    const first = bestOfSide(0, distinct);
    const second = bestOfSide(1, distinct);
    if ((first & 7) === (second & 7)) continue;
    keepFinalist(
      (u64((first >> 3) + (second >> 3)) << 12) | u64((partition << 6) | ((first & 7) << 3) | (second & 7)),
      count,
    );
  }
  const choice = choiceOf(cu);
  choice.kind = u8(MergeKind.Geometric);
  choice.flags = CuFlag.Merge | CuFlag.Gpm;
  for (let rank = 0; rank < count; rank++) {
    const key = load<i64>(searcher.scratch + FINALISTS + 8 * rank);
    if (key < 0) return;
    choice.partition = u8(key >> 6) & 63;
    choice.index = u8(key >> 3) & 7;
    choice.secondIndex = u8(key) & 7;
    shortlistChoice(cu);
  }
}

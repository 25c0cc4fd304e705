// Walks the CTUs of one job: gives each its QP, has the codec decide it, and makes it fit.

import { activeLimits } from "../base/arena";
import { encodedBits } from "../base/cabac-writer";
import { outputCursor } from "../base/nal-writer";
import { awaitAtLeast, setSignal } from "../base/threads";
import { applyMasks, regionOffset } from "./areas";
import { bitDepth, blockOffset, blockStride } from "./block";
import { loadCtu } from "./border";
import { decideCtu, filterCtu, maxQp, syncColumn } from "./codec";
import { Coder } from "./coder";
import { sad } from "./kernels/distortion";
import { ROW_SIGNAL_BYTES } from "./memory";
import { cutsLongSlices, hasRowSlices, highestCodedQp } from "./plan";
import { spendAllowance, takeAllowance } from "./rate/allowance";
import { ctuRate, noteCtuBits, qpRaise, unraisedQp } from "./rate/ctu-qp";
import { QP_PER_HALVING, STARVED_QP } from "./rate/state";
import { clamp, log2 } from "./scales";
import {
  appendCtu,
  bequeathEntropy,
  finishSlice,
  fitsSlice,
  mayEndSlice,
  startSlice,
  trialBits,
  unusedSliceBits,
} from "./slices";
import { encoderMemory, Partition, plan, sequence, settings, task } from "./state";

const COARSENING_STEP: i32 = 4;
/** The mean difference between diagonal neighbours, in 8-bit levels, that leaves a CTU's QP as it is. */
const USUAL_ACTIVITY: f32 = 6;

function rowSignal(row: i32): usize {
  return encoderMemory().rowSignals + usize(row * ROW_SIGNAL_BYTES);
}

/** The eye forgives more noise among detail than on smooth areas. */
function activityOffset(coder: Coder): i32 {
  const width = coder.width - 4;
  const height = coder.height - 4;
  const sum = sad(coder.source, coder.source + blockOffset(0, 1, 1), blockStride(), width, height) >> (bitDepth() - 8);
  return i32(nearest<f32>(clamp(-4, 4, 2 * log2((f32(sum) / f32(width * height) + 1) / USUAL_ACTIVITY))));
}

function loadSource(coder: Coder): void {
  const coded = sequence();
  const top = task().sourceTop;
  coder.x = coder.column << plan().log2CtuSize;
  coder.y = coder.row << plan().log2CtuSize;
  coder.width = min(coded.ctuSize, coded.codedWidth - coder.x);
  coder.height = min(coded.ctuSize, coded.codedHeight - coder.y);
  const fill = activeLimits().fill;
  loadCtu(
    coder.source,
    task().source,
    coded.width,
    coded.height - top,
    coder.x,
    coder.y - top,
    coder.width,
    coder.height,
    fill,
  );
}

function decideAt(coder: Coder, qp: i32): void {
  coder.setQp(max(qp, settings().minQp), highestCodedQp());
  decideCtu(coder);
}

/**
 * Starts a new slice with the CTU if it does not fit the current one, and coarsens it if it fits none or passes its
 * allowance. Returns what the slice that it ended left unused, which counts as spent, since a level bounds the slices.
 */
function fitCtu(coder: Coder, qp: i32): i32 {
  const allowance = task().canRepeat ? i32.MAX_VALUE : takeAllowance(coder);
  let unused = 0;
  let isCoarsened = false;
  let bits = trialBits(coder);
  ctuRate(coder.column, coder.row).unfittedBits = bits;
  for (let fits = fitsSlice(coder, bits); !fits || bits + unused > allowance; fits = fitsSlice(coder, bits)) {
    const mayRestart = !fits && mayEndSlice() && !coder.startsSlice;
    if (mayRestart && (bits + unusedSliceBits(coder) <= allowance || qp >= STARVED_QP)) {
      unused = unusedSliceBits(coder);
      finishSlice(coder);
      startSlice(coder);
    } else if (qp < STARVED_QP) {
      const shortfall = f32(bits) / f32(max(allowance - unused, 1));
      qp = min(qp + max(i32(QP_PER_HALVING * log2(shortfall)) + max(qp - maxQp, 0), COARSENING_STEP), STARVED_QP);
      if (!fits && !mayRestart) isCoarsened = true;
    } else break;
    decideAt(coder, qp);
    bits = trialBits(coder);
  }
  coder.coarsenedCtus += i32(isCoarsened);
  return unused;
}

/** When a picture is starved to fit its buffer, no region may keep it from reaching its cheapest form. */
function fadingRegionOffset(coder: Coder): i32 {
  const offset = regionOffset(coder);
  return offset < 0 ? min(offset + max(task().wantedQp - maxQp, 0) * 2, 0) : offset;
}

function codeCtu(coder: Coder): void {
  loadSource(coder);
  applyMasks(coder);
  const raise = qpRaise(coder);
  const offset = (settings().adaptiveQp !== 0 ? activityOffset(coder) : 0) + fadingRegionOffset(coder);
  const qp = min(unraisedQp(coder) + raise + offset, STARVED_QP);
  decideAt(coder, qp);
  const unused = settings().sliceBytes > 0 || !task().canRepeat ? fitCtu(coder, qp) : 0;
  filterCtu(coder);
  const before = encodedBits();
  appendCtu(coder);
  const bits = encodedBits() - before + unused;
  if (!task().canRepeat) spendAllowance(coder, bits);
  noteCtuBits(coder, bits, raise);
}

function endsSlice(coder: Coder): bool {
  if (coder.row + 1 === plan().rows || plan().partition !== Partition.Tiles || hasRowSlices()) return true;
  return cutsLongSlices() && i32(outputCursor() - coder.sliceStart) > activeLimits().nalBytes >> 2;
}

/** Codes a CTU row of the coder's tile, to the calling thread's output. */
export function codeRow(coder: Coder, row: i32): void {
  const isStaggered = THREADS && plan().partition !== Partition.Tiles;
  coder.row = row;
  for (let column = coder.tileStart; column < coder.tileEnd; column++) {
    coder.column = column;
    if (isStaggered && row > 0) awaitAtLeast(rowSignal(row - 1), min(column + 2, coder.tileEnd));
    if (!coder.isSliceOpen) startSlice(coder);
    codeCtu(coder);
    if (!isStaggered) continue;
    if (column === syncColumn) bequeathEntropy(coder);
    setSignal(rowSignal(row), column + 1);
  }
  if (endsSlice(coder)) finishSlice(coder);
}

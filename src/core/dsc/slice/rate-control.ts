// Rate control's choice of a QP (6.8.3 to 6.8.5), which the encoder and the decoder make alike after each group.

import { Flatness } from "../kernels/compare";
import { Format } from "../kernels/format";
import { PREDICTED_SIZES } from "../kernels/group";
import { clamp, laneAt } from "../kernels/lanes";
import { link } from "../link";
import { advanceModel, advanceSteadily } from "./buffer-model";
import { Coding, Range } from "./coding";
import { Fault, NOT_FLAT, Slice } from "./slice";

export const SOMEWHAT_FLAT_QP_DROP: i32 = 4;
const NEARLY_EMPTY: i32 = 192;
/** In place of a mask of midpoint-predicted units: the group came from the colour history. */
export const HISTORY_GROUP: i32 = -1;

/** Lowers the QP for a flat group and, in version 1.2, for the start of the next line (6.8.5.2). */
/** @noinline */
function lowerQpForFlatness(slice: Slice, coding: Coding): void {
  if (slice.qp >= coding.topQp) return;
  const isVeryFlat = slice.flatness === Flatness.Very && slice.qp >= coding.flatnessTypeQp;
  slice.nextQp = isVeryFlat ? coding.veryFlatQp : max(slice.nextQp - SOMEWHAT_FLAT_QP_DROP, 0);
  if (coding.isVersion12) slice.qp = isVeryFlat ? coding.veryFlatQp : max(slice.qp - SOMEWHAT_FLAT_QP_DROP, 0);
}

function predictedActivity(slice: Slice, coding: Coding): i32 {
  const size0 = laneAt(slice.group + PREDICTED_SIZES, 0);
  const size1 = laneAt(slice.group + PREDICTED_SIZES, 1);
  const size2 = laneAt(slice.group + PREDICTED_SIZES, 2);
  if (coding.format === Format.Native420) return slice.qp + max(size0, size1) + size2;
  if (coding.format !== Format.Native422) return slice.qp + size0 + max(size1, size2);
  return slice.qp + ((size0 + size1 + size2 + laneAt(slice.group + PREDICTED_SIZES, 3)) >> 1);
}

/** @inline */
function updateBitSaveMode(slice: Slice, coding: Coding, midpoints: i32): void {
  if (slice.flatGroup === NOT_FLAT) {
    if (midpoints === HISTORY_GROUP) {
      slice.bitSaveMode = max(slice.bitSaveMode, 1);
      return;
    }
    if (popcnt(midpoints) >= 3) {
      if (++slice.midpointRun >= 2) slice.bitSaveMode = 2;
      return;
    }
    if ((slice.bitSaveMode | slice.midpointRun) === 0) return;
    if (predictedActivity(slice, coding) >= coding.bitSaveThreshold) return;
  }
  slice.bitSaveMode = 0;
  slice.midpointRun = 0;
}

/** Figure 6-18, as the QP from which `qp` may no longer be raised. */
/** @inline */
function raisingLimit(slice: Slice, coding: Coding, qp: i32, idealBits: i32): i32 {
  const previous = slice.qp;
  const whileSteady = select(i32.MAX_VALUE, coding.incrementLimit0, qp === previous);
  const whileRising = select(whileSteady, 0, idealBits * 2 < slice.previousIdealBits * coding.edgeFactor);
  return select(coding.incrementLimit1, whileRising, qp < previous);
}

/** Figure 6-17, for either version and any PPS. */
/** @noinline */
function chooseQp(slice: Slice, range: Range, codedBits: i32, idealBits: i32): i32 {
  const coding = link().coding;
  const minQp = range.minQp;
  const maxQp = range.maxQp;
  const latest = slice.nextQp;
  const isVersion12 = coding.isVersion12;
  if (isVersion12 && slice.fullness < NEARLY_EMPTY) return min(minQp, maxQp);
  if (slice.bitSaveMode) return clamp(latest + (slice.bitSaveMode & 2), minQp, range.savingQp);
  if (idealBits === coding.components) {
    return isVersion12 ? clamp(latest - 1, max(minQp - 4, 0), maxQp) : max(latest - 1, minQp >> 1);
  }
  const target = max(slice.target + range.bpgOffset, 0);
  const floored = max(latest, minQp);
  const raised = select(
    min(floored + ((codedBits - target) >> 1), maxQp),
    floored,
    floored < raisingLimit(slice, coding, floored, idealBits),
  );
  const isOver = i32(codedBits > target + coding.targetAbove) & i32(slice.fullness >= 64);
  const isUnder = (isVersion12 ? idealBits : max(idealBits, codedBits)) < target - coding.targetBelow;
  const qp = select(max(latest - 1, minQp), select(raised, latest, isOver), isUnder);
  return isVersion12 ? clamp(qp, minQp, maxQp) : qp;
}

/** What `chooseQp` comes to in version 1.2, when no range's least QP is above its largest. */
/** @inline */
function chooseUsualQp(slice: Slice, coding: Coding, range: Range, fullness: i32, codedBits: i32, idealBits: i32): i32 {
  if (fullness < NEARLY_EMPTY) return range.minQp;
  if (slice.bitSaveMode) return min(max(slice.nextQp + (slice.bitSaveMode & 2), range.minQp), range.savingQp);
  if (idealBits === coding.components) return min(max(slice.nextQp - 1, max(range.minQp - 4, 0)), range.maxQp);
  const target = max(slice.target + range.bpgOffset, 0);
  const floored = max(slice.nextQp, range.minQp);
  const excess = codedBits - target;
  const rise = select(excess >> 1, 0, floored < raisingLimit(slice, coding, floored, idealBits));
  const qp =
    floored + select(-1, select(rise, 0, excess > coding.targetAbove), idealBits + coding.targetBelow < target);
  return min(max(qp, range.minQp), range.maxQp);
}

/**
 * Accounts for the group at `x`, which took `codedBits`, and would have taken `idealBits` had its sizes been predicted
 * perfectly. `midpoints` has a bit for each unit that took midpoint prediction.
 */
/** @inline */
export function controlRate(slice: Slice, x: i32, codedBits: i32, idealBits: i32, midpoints: i32): void {
  const coding = link().coding;
  let fullness = slice.fullness + codedBits;
  if (fullness > coding.bufferBits) slice.fail(Fault.Overflow);
  const group = slice.groupCount++;
  if (group < slice.lastSteadyGroup) {
    fullness -= advanceSteadily(slice, coding);
    slice.fullness = fullness;
  } else {
    slice.fullness = fullness;
    advanceModel(slice, coding, x);
    fullness = slice.fullness;
  }
  if (x >= coding.flatLineEnd) {
    slice.flatness = Flatness.Very;
    lowerQpForFlatness(slice, coding);
  } else if ((group & 3) === slice.flatGroup) {
    lowerQpForFlatness(slice, coding);
  }
  if (slice.maySaveBits) updateBitSaveMode(slice, coding, midpoints);

  const headroom = coding.modelSize - fullness - slice.offset;
  const modelFullness = (slice.scale * -headroom) >> 3;
  const range = slice.range;
  slice.range = coding.rangeAt(modelFullness);
  let qp: i32;
  if (headroom < coding.overflowMargin) {
    if (modelFullness > 0) slice.fail(Fault.Overflow);
    qp = coding.topQp;
  } else {
    qp = coding.hasUsualRanges
      ? chooseUsualQp(slice, coding, range, fullness, codedBits, idealBits)
      : chooseQp(slice, range, codedBits, idealBits);
  }
  slice.qp = slice.nextQp;
  slice.nextQp = qp;
  slice.previousIdealBits = idealBits;
  if (fullness < 0) {
    if (!coding.isVariableRate) slice.fail(Fault.Underflow);
    slice.clampedBits -= fullness;
    slice.fullness = 0;
  }
}

// Chooses a PPS for a format, a rate and a slice size, after Annex E.

import { Status } from "../../abi/status";
import { fail } from "../../base/errors";
import { Format } from "../kernels/format";
import { chunkBytesFor } from "../syntax/check-pps";
import {
  ceilDivide,
  componentDepth,
  componentsOf,
  containerShift,
  Field,
  GROUP_PIXELS,
  largestQp,
  muxWordBits,
  OFFSET_FRACTION,
  ofRange,
  quantLevel,
  RANGES,
  RATE_FRACTION,
  thresholdField,
  writeField,
} from "../syntax/pps";

const MODEL_SIZE: i32 = 8192;
/** A history group's bits, which the encoder may spend however full the buffer is. */
const LEAST_GROUP_BITS: i32 = 16;

// VESA's recommendations for 8 bits a component, at 6, 8, 10, 12 and 15 bits a pixel.
const ANCHORS: i32 = 5;
const ANCHOR_RATES = memory.data<u8>([6, 8, 10, 12, 15]);
const ANCHOR_RATES_422 = memory.data<u8>([6, 12, 14, 16, 20]);
const INITIAL_OFFSETS = memory.data<u16>([6144, 6144, 5632, 2048, 2048]);
// biome-ignore format: a row for each rate
const MIN_QPS = memory.data<u8>([
  0, 1, 3, 4, 5, 5, 6, 6, 7, 8, 9, 10, 10, 11, 13,
  0, 0, 1, 1, 3, 3, 3, 3, 3, 3, 5, 5, 5, 9, 12,
  0, 0, 1, 2, 3, 3, 3, 3, 3, 3, 5, 5, 5, 7, 11,
  0, 0, 1, 1, 3, 3, 3, 3, 3, 3, 5, 5, 5, 7, 10,
  0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 4, 5, 7, 8,
]);
// biome-ignore format: a row for each rate
const MAX_QPS = memory.data<u8>([
  4, 6, 8, 8, 9, 9, 9, 10, 11, 12, 12, 12, 12, 12, 14,
  4, 4, 5, 6, 7, 7, 7, 8, 9, 10, 10, 11, 11, 12, 13,
  3, 4, 5, 6, 7, 7, 7, 8, 9, 9, 10, 10, 11, 11, 12,
  2, 4, 5, 6, 7, 7, 7, 8, 8, 9, 9, 9, 9, 10, 11,
  0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 7, 7, 8, 9,
]);
// biome-ignore format: a row for each rate
const BPG_OFFSETS = memory.data<i8>([
  0, -2, -2, -4, -6, -6, -6, -8, -8, -10, -10, -12, -12, -12, -12,
  2, 0, 0, -2, -4, -6, -8, -8, -8, -10, -10, -12, -12, -12, -12,
  2, 0, 0, -2, -4, -6, -8, -8, -8, -10, -10, -10, -12, -12, -12,
  2, 0, 0, -2, -4, -6, -8, -8, -8, -10, -10, -12, -12, -12, -12,
  10, 8, 6, 4, 2, 0, -2, -4, -6, -8, -10, -10, -12, -12, -12,
]);
/** At 12 bits a pixel, deeper samples start their ranges lower by this much. */
const DEEP_ANCHOR: i32 = 3;
const DEEP_MIN_QP_DROPS = memory.data<u8>([0, 0, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
const DEEP_MAX_QP_DROPS = memory.data<u8>([4, 3, 2, 2, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
/** In units of 64 bits. The lowest rate has its last two one lower. */
const THRESHOLDS = memory.data<u8>([14, 28, 42, 56, 70, 84, 98, 105, 112, 119, 121, 123, 125, 126]);

/** The choices that a PPS follows from, and then what follows from them. */
@unmanaged
export class Plan {
  format: Format;
  depth: i32;
  minor: i32;
  /** As the PPS has it: sixteenths of a bit for each container pixel. */
  rate: i32;
  sliceWidth: i32;
  sliceHeight: i32;

  anchor: i32;
  groupsPerLine: i32;
  chunkBytes: i32;
  initialOffset: i32;
  finalOffset: i32;
  transmitDelay: i32;
  firstLineBits: i32;
  secondLineBits: i32;
  // What each group pays back, with 11 fractional bits.
  firstLineShare: i32;
  secondLineShare: i32;
  sliceShare: i32;

  get width(): i32 {
    return this.sliceWidth >> containerShift(this.format);
  }

  get shares(): i32 {
    return this.firstLineShare + this.secondLineShare + this.sliceShare;
  }

  /** The bits left for each group of an ordinary line. */
  get groupBudget(): i32 {
    const lineBits = i64(this.width * this.rate) << (OFFSET_FRACTION - RATE_FRACTION);
    return i32(lineBits / this.groupsPerLine - this.shares) >> OFFSET_FRACTION;
  }

  anchorRate(anchor: i32): i32 {
    return i32(load<u8>((this.format === Format.Native422 ? ANCHOR_RATES_422 : ANCHOR_RATES) + anchor)) << 4;
  }

  /** The bits of a group's residuals when they all take midpoint prediction. */
  midpointBits(qp: i32): i32 {
    let bits = 0;
    for (let component = 0; component < componentsOf(this.format); component++) {
      bits +=
        componentDepth(this.format, this.depth, component) -
        quantLevel(this.format, this.depth, this.minor, component, qp);
    }
    return GROUP_PIXELS * bits;
  }
}

/** `numExtraMuxBits`: what can be left in the substreams' last mux words. */
function extraMuxBits(plan: Plan): i32 {
  const word = muxWordBits(plan.depth);
  const element = 4 * plan.depth;
  const bits = componentsOf(plan.format) * (word + element) + (plan.format === Format.Rgb ? 6 : 2);
  const sliceBits = 8 * i64(plan.chunkBytes) * plan.sliceHeight;
  return bits - i32((((bits - sliceBits) % word) + word) % word);
}

function shareAmongLines(bits: i32, height: i32): i32 {
  return height > 1 ? ceilDivide(bits << OFFSET_FRACTION, height - 1) : 0;
}

/** Works out the slice's budget. Returns whether rate control can keep to it, which takes a slice of some size. */
export function budgetSlice(plan: Plan): bool {
  const height = plan.sliceHeight;
  plan.anchor = 0;
  while (plan.anchor + 1 < ANCHORS && plan.rate >= plan.anchorRate(plan.anchor + 1)) plan.anchor++;
  plan.groupsPerLine = ceilDivide(plan.width, GROUP_PIXELS);
  plan.chunkBytes = chunkBytesFor(plan.width, plan.rate);
  plan.initialOffset = load<u16>(INITIAL_OFFSETS + (plan.anchor << 1));
  // The link starts with half the model's bits in hand, and with more where groups are costly for their rate.
  const startBits = plan.format === Format.Native422 ? 5632 : plan.anchor === 0 ? 4608 : MODEL_SIZE / 2;
  plan.transmitDelay = ((startBits << 4) + (plan.rate >> 1)) / plan.rate;

  const belowUncompressed = max(plan.midpointBits(0) - ((GROUP_PIXELS * plan.rate + 15) >> 4), 0);
  const firstLineBits = height >= 8 ? 12 + (9 * min(height - 8, 34)) / 100 : 2 * (height - 1);
  plan.firstLineBits = min(firstLineBits, belowUncompressed);
  plan.secondLineBits = plan.format === Format.Native420 ? min(plan.firstLineBits, 12) : 0;
  plan.firstLineShare = shareAmongLines(plan.firstLineBits, height);
  plan.secondLineShare = shareAmongLines(plan.secondLineBits, height);

  const extraBits = extraMuxBits(plan);
  plan.finalOffset = MODEL_SIZE - ((plan.transmitDelay * plan.rate + 8) >> 4) + extraBits;
  plan.sliceShare = ceilDivide(
    (MODEL_SIZE - plan.initialOffset + extraBits) << OFFSET_FRACTION,
    plan.groupsPerLine * height,
  );
  return plan.sliceShare <= 0xffff && plan.groupBudget >= LEAST_GROUP_BITS;
}

/** How far the model's offset has fallen after `groups`, which the real buffer has to make up for. */
function offsetFall(plan: Plan, groups: i32): i32 {
  const line = plan.groupsPerLine;
  const delayed = min(groups, ceilDivide(plan.transmitDelay, GROUP_PIXELS));
  let fall = (delayed * GROUP_PIXELS * plan.rate + 15) >> 4;
  fall += min(groups, line) * plan.firstLineBits + max(groups - line, 0) * plan.secondLineBits;
  fall -= ((groups - delayed) * plan.sliceShare) >> OFFSET_FRACTION;
  fall -= (max(groups - line, 0) * plan.firstLineShare) >> OFFSET_FRACTION;
  return fall - (((groups > 2 * line ? groups - line : min(groups, line)) * plan.secondLineShare) >> OFFSET_FRACTION);
}

/** `hrdDelay`, in pixel times. */
function totalDelay(plan: Plan): i32 {
  const line = plan.groupsPerLine;
  let fall = ((plan.transmitDelay * plan.rate + 15) >> 4) + line * plan.firstLineBits;
  if (plan.format >= Format.Native422) {
    fall = offsetFall(plan, ceilDivide(plan.transmitDelay, GROUP_PIXELS));
    fall = max(fall, max(offsetFall(plan, line), offsetFall(plan, 2 * line)));
  }
  return ceilDivide((MODEL_SIZE - plan.initialOffset + fall) << 4, plan.rate);
}

function writeBudget(pps: usize, plan: Plan): bool {
  const initialScale = min((8 * MODEL_SIZE) / (MODEL_SIZE - plan.initialOffset), plan.groupsPerLine + 8);
  const finalScale = (8 * MODEL_SIZE) / (MODEL_SIZE - plan.finalOffset);
  const increment = (plan.finalOffset << OFFSET_FRACTION) / ((finalScale - 9) * plan.shares);
  const decrement = plan.groupsPerLine / (initialScale - 8);
  const decodeDelay = totalDelay(plan) - plan.transmitDelay;
  if (max(max(increment, decodeDelay), plan.chunkBytes) > 0xffff || decrement > 0xfff) {
    const pattern = ascii("slices of %dx%d are too large for the PPS's chunk_size, delay and scale interval fields");
    return fail(Status.Unsupported, pattern, plan.sliceWidth, plan.sliceHeight);
  }
  writeField(pps, Field.chunk_size, plan.chunkBytes);
  writeField(pps, Field.initial_xmit_delay, plan.transmitDelay);
  writeField(pps, Field.initial_dec_delay, decodeDelay);
  writeField(pps, Field.initial_scale_value, initialScale);
  writeField(pps, Field.scale_increment_interval, increment);
  writeField(pps, Field.scale_decrement_interval, decrement);
  writeField(pps, Field.first_line_bpg_offset, plan.firstLineBits);
  writeField(pps, Field.nfl_bpg_offset, plan.firstLineShare);
  writeField(pps, Field.slice_bpg_offset, plan.sliceShare);
  writeField(pps, Field.initial_offset, plan.initialOffset);
  writeField(pps, Field.final_offset, plan.finalOffset);
  writeField(pps, Field.second_line_bpg_offset, plan.secondLineBits);
  writeField(pps, Field.nsl_bpg_offset, plan.secondLineShare);
  writeField(pps, Field.second_line_offset_adj, plan.format === Format.Native420 ? 512 : 0);
  return true;
}

/** Deeper samples take the same steps at higher QPs, and version 1.1 takes YCbCr one lower. */
function qpShift(plan: Plan): i32 {
  return 2 * (plan.depth - 8) - i32(plan.minor === 1 && plan.format !== Format.Rgb);
}

/** A range's entry in one of the tables, between those of the rates on each side. */
function recommended(table: usize, plan: Plan, range: i32): i32 {
  const at = table + plan.anchor * RANGES + range;
  const below = i32(load<i8>(at));
  // Native 4:2:2 has no recommendation at its lowest rates, and borrows the coarsest.
  if (plan.anchor === ANCHORS - 1 || (plan.anchor === 0 && plan.format === Format.Native422)) return below;
  const span = plan.anchorRate(plan.anchor + 1) - plan.anchorRate(plan.anchor);
  const part = ((plan.rate - plan.anchorRate(plan.anchor)) << 4) / span;
  return below + (((i32(load<i8>(at + RANGES)) - below) * part + 8) >> 4);
}

function writeRanges(pps: usize, plan: Plan): void {
  // Past the last recommendation, each two more bits a pixel buy one QP.
  const shift = qpShift(plan) - (max(plan.rate - plan.anchorRate(ANCHORS - 1), 0) >> 5);
  const largest = largestQp(plan.format, plan.depth, plan.minor);
  for (let range = 0; range < RANGES; range++) {
    // Beyond 12 bits a component, the first ranges keep some of the finer steps.
    const rise = shift - ((max(shift - 8, 0) * max(4 - range, 0)) >> 2);
    let minQp = range === 0 ? 0 : recommended(MIN_QPS, plan, range) + (range === 1 ? rise >> 1 : rise);
    let maxQp = recommended(MAX_QPS, plan, range) + rise;
    if (plan.anchor === DEEP_ANCHOR && plan.depth > 8) {
      minQp -= i32(load<u8>(DEEP_MIN_QP_DROPS + range));
      maxQp -= i32(load<u8>(DEEP_MAX_QP_DROPS + range));
    }
    maxQp = min(max(maxQp, 0), largest);
    // The last range must drain the buffer whatever the picture holds.
    while (range === RANGES - 1 && maxQp < largest && plan.midpointBits(maxQp) + 4 > plan.groupBudget) maxQp++;
    writeField(pps, ofRange(Field.range_min_qp, range), min(max(minQp, 0), maxQp));
    writeField(pps, ofRange(Field.range_max_qp, range), maxQp);
    writeField(pps, ofRange(Field.range_bpg_offset, range), recommended(BPG_OFFSETS, plan, range));
    if (range === RANGES - 1) continue;
    writeField(pps, thresholdField(range), i32(load<u8>(THRESHOLDS + range)) - i32(plan.anchor === 0 && range >= 12));
  }
}

/** Writes the rate, the slice size and all of rate control into a PPS that has none yet. `budgetSlice` comes first. */
export function writePlan(pps: usize, plan: Plan): bool {
  writeField(pps, Field.bits_per_pixel, plan.rate);
  writeField(pps, Field.slice_width, plan.sliceWidth);
  writeField(pps, Field.slice_height, plan.sliceHeight);
  writeField(pps, Field.flatness_min_qp, 3 + qpShift(plan));
  writeField(pps, Field.flatness_max_qp, 12 + i32(plan.anchor === 0) + qpShift(plan));
  writeField(pps, Field.rc_model_size, MODEL_SIZE);
  writeField(pps, Field.rc_edge_factor, 6);
  writeField(pps, Field.rc_quant_incr_limit0, 11 + qpShift(plan));
  writeField(pps, Field.rc_quant_incr_limit1, 11 + qpShift(plan));
  writeField(pps, Field.rc_tgt_offset_hi, 3);
  writeField(pps, Field.rc_tgt_offset_lo, 3);
  writeRanges(pps, plan);
  return writeBudget(pps, plan);
}

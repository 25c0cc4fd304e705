// What a PPS fixes for all the slices of a picture, in the form that the coding loops want.

import { Format } from "../kernels/format";
import { LARGEST_BYTE_LIMIT } from "../kernels/history-bytes";
import { LEVELS, QUANTIZER_BYTES, Quantizer } from "../kernels/quantizer";
import {
  componentDepth,
  componentsOf,
  containerShift,
  Field,
  formatOf,
  GROUP_PIXELS,
  muxWordBits,
  ofRange,
  quantLevel,
  RANGES,
  RATE_FRACTION,
  readDepth,
  readField,
  thresholdField,
} from "../syntax/pps";

@unmanaged
export class Range {
  minQp: i32;
  maxQp: i32;
  /** The largest QP while bits are being saved. */
  savingQp: i32;
  bpgOffset: i32;
}

const THRESHOLD_SHIFT: i32 = 6;
const LAST_THRESHOLD_STEP: i32 = 256;

// The tables that follow the fields of `Coding`.
const RANGE_TABLE: i32 = 192;
const RANGE_BY_FULLNESS: i32 = RANGE_TABLE + 16 * RANGES;
const QUANTIZERS: i32 = RANGE_BY_FULLNESS + LAST_THRESHOLD_STEP + 16;
export const CODING_BYTES: i32 = QUANTIZERS + 32 * QUANTIZER_BYTES;

@unmanaged
export class Coding {
  // Pixels, with a value for each component.
  maximum: u64;
  midpoint: u64;
  lineRounding: u64;
  lineBits: u64;
  edgeLimits: u64;
  searchScales: u64;

  pps: usize;
  format: Format;
  components: i32;
  /** A bit for each component. */
  allLanes: i32;
  /** A bit for each substream that carries an index of the history. The first pixel's is in luma's or in the fourth. */
  indexLanes: i32;
  depth: i32;
  isVersion12: bool;
  isVariableRate: bool;
  usesBlockPrediction: bool;
  /** Only a slice as wide as the picture keeps its colour history from line to line. */
  keepsHistory: bool;
  /** Of a slice, in container pixels. */
  width: i32;
  height: i32;
  /** Where the last group of a line starts. */
  lastGroup: i32;
  chunkBytes: i32;
  muxWordBytes: i32;

  // In sixteenths of a bit.
  bitsPerPixel: i32;
  bitsPerGroup: i32;

  transmitDelay: i32;
  bufferBits: i32;
  modelSize: i32;
  finalOffset: i32;
  scaleIncrementInterval: i32;
  scaleDecrementInterval: i32;
  edgeFactor: i32;
  incrementLimit0: i32;
  incrementLimit1: i32;
  targetAbove: i32;
  targetBelow: i32;
  /** The largest QP of the last range. */
  topQp: i32;
  overflowMargin: i32;
  /** The version is 1.2, and no range's least QP is above its largest. */
  hasUsualRanges: bool;
  /** Version 1.2 takes the group that starts here to be very flat. */
  flatLineEnd: i32;
  bitSaveThreshold: i32;
  /** With this many bits in the buffer, no group can empty it. */
  safeFullness: i32;

  @inline quantizer(qp: i32): Quantizer {
    return changetype<Quantizer>(changetype<usize>(this) + QUANTIZERS + qp * QUANTIZER_BYTES);
  }

  @inline range(index: i32): Range {
    return changetype<Range>(changetype<usize>(this) + RANGE_TABLE + (index << 4));
  }

  /** The range for a model fullness, which is 0 when the model is full (6.8.3). */
  @inline rangeAt(fullness: i32): Range {
    const step = min(max((fullness + this.modelSize + 63) >> THRESHOLD_SHIFT, 0), LAST_THRESHOLD_STEP);
    return this.range(load<u8>(changetype<usize>(this) + step, RANGE_BY_FULLNESS));
  }

  @inline get veryFlatQp(): i32 {
    return 2 * this.depth - 15;
  }

  /** Below this QP, flat groups are only ever "somewhat flat". */
  @inline get flatnessTypeQp(): i32 {
    return 2 * this.depth - 9;
  }
}

if (offsetof<Coding>() > usize(RANGE_TABLE)) ERROR("the fields of Coding run into its tables");

function inLane(component: i32, value: i32): u64 {
  return u64(value) << u64(component << 4);
}

function setUpComponent(coding: Coding, component: i32): void {
  const depth = componentDepth(coding.format, coding.depth, component);
  const dropped = max(depth - readDepth(coding.pps, Field.linebuf_depth), 0);
  coding.maximum |= inLane(component, (1 << depth) - 1);
  coding.midpoint |= inLane(component, 1 << (depth - 1));
  coding.lineRounding |= inLane(component, (1 << dropped) >> 1);
  coding.lineBits |= inLane(component, (1 << depth) - (1 << dropped));
  if (coding.format !== Format.Native420 || component < 2) {
    coding.edgeLimits ^= inLane(component, 0xffff ^ (32 << (coding.depth - 8)));
    coding.searchScales |= inLane(component, 1 << (16 - depth));
  }
  for (let qp = 0; qp < 2 * coding.depth; qp++) {
    const level = quantLevel(coding.format, coding.depth, 1 + i32(coding.isVersion12), component, qp);
    coding.quantizer(qp).setLevel(component, depth, level);
  }
}

function setUpQuantizers(coding: Coding, pps: usize): void {
  for (let qp = 0; qp < 2 * coding.depth; qp++) {
    const quantizer = coding.quantizer(qp);
    quantizer.hasFourth = coding.components === 4;
    quantizer.doublesLuma = coding.format !== Format.Native420;
    if (!quantizer.hasFourth) quantizer.dropFourth();
    // At 16 bits and the finest quantisers, luma's longest code would outgrow a mux word (Table 4-10).
    quantizer.leastEscapeSize = coding.depth < 16 ? 0 : 4 - 3 * quantizer.lane(LEVELS, 0);
    quantizer.historyQuantizer = coding.quantizer(min(qp + 2, 2 * coding.depth - 1));
    const largestLimit = max(quantizer.halfStep(0), quantizer.halfStep(2));
    quantizer.hasSmallSteps = coding.depth < 16 && largestLimit <= LARGEST_BYTE_LIMIT;
    quantizer.signalsFlatness =
      qp >= readField(pps, Field.flatness_min_qp) && qp <= readField(pps, Field.flatness_max_qp);
  }
}

function setUpRanges(coding: Coding, pps: usize): void {
  coding.hasUsualRanges = coding.isVersion12;
  for (let index = 0; index < RANGES; index++) {
    const range = coding.range(index);
    range.minQp = readField(pps, ofRange(Field.range_min_qp, index));
    range.maxQp = readField(pps, ofRange(Field.range_max_qp, index));
    range.savingQp = min(range.maxQp + 1, 2 * coding.depth - 1);
    range.bpgOffset = (readField(pps, ofRange(Field.range_bpg_offset, index)) << 26) >> 26;
    if (range.minQp > range.maxQp) coding.hasUsualRanges = false;
    if (index === 0) continue;
    const first = readField(pps, thresholdField(index - 1)) + 1;
    memory.fill(changetype<usize>(coding) + RANGE_BY_FULLNESS + first, u8(index), LAST_THRESHOLD_STEP + 1 - first);
  }
  coding.topQp = coding.range(RANGES - 1).maxQp;
}

function setUpRateControl(coding: Coding, pps: usize): void {
  coding.bitsPerPixel = readField(pps, Field.bits_per_pixel);
  coding.bitsPerGroup = GROUP_PIXELS * coding.bitsPerPixel;
  coding.safeFullness = ((coding.bitsPerGroup + 15) >> RATE_FRACTION) - coding.components + 8;
  coding.transmitDelay = readField(pps, Field.initial_xmit_delay);
  const delay = coding.transmitDelay + readField(pps, Field.initial_dec_delay);
  coding.bufferBits = (delay * coding.bitsPerPixel + 15) >> RATE_FRACTION;
  coding.modelSize = readField(pps, Field.rc_model_size);
  coding.finalOffset = readField(pps, Field.final_offset);
  coding.scaleIncrementInterval = readField(pps, Field.scale_increment_interval);
  coding.scaleDecrementInterval = readField(pps, Field.scale_decrement_interval);
  coding.edgeFactor = readField(pps, Field.rc_edge_factor);
  coding.incrementLimit0 = readField(pps, Field.rc_quant_incr_limit0);
  coding.incrementLimit1 = readField(pps, Field.rc_quant_incr_limit1);
  coding.targetAbove = readField(pps, Field.rc_tgt_offset_hi);
  coding.targetBelow = readField(pps, Field.rc_tgt_offset_lo);
  coding.overflowMargin = coding.format === Format.Native422 ? 224 : 172;
  coding.flatLineEnd = coding.isVersion12 ? coding.lastGroup : i32.MAX_VALUE;
  coding.bitSaveThreshold = coding.depth + componentDepth(coding.format, coding.depth, 1) - 2;
  setUpRanges(coding, pps);
}

/** `pps` must have passed its checks, and must stay in place. */
export function setUpCoding(coding: Coding, pps: usize): void {
  memory.fill(changetype<usize>(coding), 0, CODING_BYTES);
  coding.pps = pps;
  coding.format = formatOf(pps);
  coding.components = componentsOf(coding.format);
  coding.allLanes = (1 << coding.components) - 1;
  coding.indexLanes = 0b0111 << (coding.components - 3);
  coding.depth = readDepth(pps, Field.bits_per_component);
  coding.isVersion12 = readField(pps, Field.dsc_version_minor) === 2;
  coding.isVariableRate = readField(pps, Field.vbr_enable) !== 0;
  coding.usesBlockPrediction = readField(pps, Field.block_pred_enable) !== 0;
  coding.keepsHistory = readField(pps, Field.slice_width) === readField(pps, Field.pic_width);
  coding.width = readField(pps, Field.slice_width) >> containerShift(coding.format);
  coding.lastGroup = coding.width - 1 - ((coding.width - 1) % GROUP_PIXELS);
  coding.height = readField(pps, Field.slice_height);
  coding.chunkBytes = readField(pps, Field.chunk_size);
  coding.muxWordBytes = muxWordBits(coding.depth) >> 3;
  coding.edgeLimits = u64.MAX_VALUE;
  for (let component = 0; component < coding.components; component++) setUpComponent(coding, component);
  setUpQuantizers(coding, pps);
  setUpRateControl(coding, pps);
}

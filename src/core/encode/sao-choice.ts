// Chooses a CTU's sample adaptive offsets, whose meaning and syntax are the same in both standards.
import { Picture } from "../base/picture";
import { bitDepth, blockOffset, isDeep, sampleBytes } from "./block";
import { Coder } from "./coder";
import { TALLY_BYTES, tallyBands, tallyEdges } from "./kernels/sao-statistics";
import { BIT } from "./scales";
import { plan, task } from "./state";

/** SaoTypeIdx */
export const enum SaoKind {
  Off,
  Band,
  Edge,
}

export const enum SaoMerge {
  None,
  Left,
  Up,
}

/** One component's choice. A CTU has three, one after another. */
@unmanaged
export class SaoChoice {
  /** SaoOffsetVal[1..4] as signed bytes, the first lowest. */
  offsets: i32;
  kind: u8;
  /** The band position or the edge class. */
  detail: u8;

  /** @inline */
  offset(index: i32): i32 {
    return i32(i8(this.offsets >> (index << 3)));
  }
}

export const SAO_CHOICE_BYTES: usize = 8;
const EDGE_TALLIES: usize = 16;
const COMPONENT_BYTES: usize = (EDGE_TALLIES + 32) * TALLY_BYTES;
export const SAO_SCRATCH_BYTES: i32 = i32(3 * COMPONENT_BYTES + 3 * SAO_CHOICE_BYTES + 32 * 8);
/** Deblocking has yet to reach this many samples at a CTU's right and bottom. */
const UNFINISHED: i32 = 4;

/** @inline */
export function saoChoiceOf(choices: usize, cIdx: i32): SaoChoice {
  return changetype<SaoChoice>(choices + usize(cIdx) * SAO_CHOICE_BYTES);
}

/** @inline */
export function maxSaoOffset(): i32 {
  return (1 << (bitDepth() - 5)) - 1;
}

/** Counts the CTU's inside, which needs no neighbour. */
function gather<Sample>(coder: Coder, picture: Picture, cIdx: i32, tallies: usize, rowStep: i32, hasBands: bool): void {
  const shift = i32(cIdx > 0);
  const stride = usize(picture.stride(cIdx));
  const from = picture.plane(cIdx) + usize((coder.y >> shift) + 1) * stride + sampleBytes((coder.x >> shift) + 1);
  const source = coder.source + blockOffset(cIdx, 1, 1);
  const width = (((coder.width - UNFINISHED) >> shift) - 1) & ~7;
  const height = ((coder.height - UNFINISHED) >> shift) - 1;
  if (plan().hasSaoRow) tallyEdges<Sample>(tallies, source, from, stride, width, height, rowStep);
  if (hasBands) tallyBands<Sample>(tallies + EDGE_TALLIES * TALLY_BYTES, source, from, stride, width, height, rowStep);
}

/** The change in squared error that an offset makes. */
/** @inline */
function errorChange(tally: usize, offset: i32): f32 {
  return f32(offset * (load<i32>(tally, 4) * offset - 2 * load<i32>(tally)));
}

/** The cost of the offset that `bestOffset` last gave. */
let offsetCost: f32 = 0;

/** `sign` is the one that an edge category demands, or 0 for a band, whose sign costs a bit. */
function bestOffset(tally: usize, sign: i32, bitCost: f32): i32 {
  const count = load<i32>(tally, 4);
  const error = load<i32>(tally);
  const direction = error < 0 ? -1 : 1;
  let best = 0;
  offsetCost = bitCost;
  if (count === 0 || sign === -direction) return 0;
  for (let size = min((abs(error) + (count >> 1)) / count, maxSaoOffset()); size > 0; size--) {
    const cost = errorChange(tally, size * direction) + bitCost * f32(size + 1 + i32(sign === 0));
    if (cost >= offsetCost) continue;
    offsetCost = cost;
    best = size * direction;
  }
  return best;
}

function tryEdgeClass(choice: SaoChoice, tallies: usize, edgeClass: i32, bitCost: f32): f32 {
  let cost: f32 = 0;
  choice.kind = u8(SaoKind.Edge);
  choice.detail = u8(edgeClass);
  choice.offsets = 0;
  for (let category = 0; category < 4; category++) {
    const offset = bestOffset(tallies + usize(4 * edgeClass + category) * TALLY_BYTES, category < 2 ? 1 : -1, bitCost);
    choice.offsets |= (offset & 255) << (category << 3);
    cost += offsetCost;
  }
  return cost;
}

/** `table` takes an offset and a cost for each band. */
function tryBands(choice: SaoChoice, tallies: usize, bitCost: f32, table: usize): f32 {
  for (let band: usize = 0; band < 32; band++) {
    store<i8>(table + band, bestOffset(tallies + (EDGE_TALLIES + band) * TALLY_BYTES, 0, bitCost));
    store<f32>(table + 4 * band, offsetCost, 32);
  }
  let best = f32.MAX_VALUE;
  choice.kind = u8(SaoKind.Band);
  for (let band: usize = 0; band <= 28; band++) {
    const costs = table + 32 + 4 * band;
    const cost = load<f32>(costs) + load<f32>(costs, 4) + load<f32>(costs, 8) + load<f32>(costs, 12);
    if (cost >= best) continue;
    best = cost;
    choice.detail = u8(band);
    choice.offsets = load<i32>(table + band);
  }
  return best + 5 * bitCost;
}

/** Chooses for the components from `first` to `last`, which share a kind and an edge class. Returns the cost. */
function chooseKind(choices: usize, first: i32, last: i32, scratch: usize, bitCost: f32, hasBands: bool): f32 {
  const trial = scratch + 3 * COMPONENT_BYTES;
  let best = bitCost;
  for (let option = plan().hasSaoRow ? 0 : 4; option < 4 + i32(hasBands); option++) {
    let cost = bitCost * (option < 4 ? 4 : 2);
    for (let cIdx = first; cIdx <= last; cIdx++) {
      const tallies = scratch + usize(cIdx) * COMPONENT_BYTES;
      if (option < 4) cost += tryEdgeClass(saoChoiceOf(trial, cIdx), tallies, option, bitCost);
      else cost += tryBands(saoChoiceOf(trial, cIdx), tallies, bitCost, trial + 3 * SAO_CHOICE_BYTES);
    }
    if (cost >= best) continue;
    best = cost;
    for (let at = usize(first) * SAO_CHOICE_BYTES; at <= usize(last) * SAO_CHOICE_BYTES; at += SAO_CHOICE_BYTES) {
      store<u64>(choices + at, load<u64>(trial + at));
    }
  }
  return best;
}

function mergeCost(choices: usize, scratch: usize): f32 {
  let cost: f32 = 0;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const choice = saoChoiceOf(choices, cIdx);
    const first = choice.kind === SaoKind.Edge ? 4 * usize(choice.detail) : EDGE_TALLIES + usize(choice.detail);
    const tallies = scratch + usize(cIdx) * COMPONENT_BYTES + first * TALLY_BYTES;
    for (let index = 0; index < 4; index++)
      cost += errorChange(tallies + usize(index) * TALLY_BYTES, choice.offset(index));
  }
  return cost;
}

/**
 * Sets the three `choices` of the coder's CTU, which must be deblocked as far as it can be. `left` and `above` are the
 * neighbours' choices, or 0. Looking at every `rowStep`-th row is faster, and at none (0) turns SAO off. Band offsets
 * are tried if `wantsBands`, or if they are all that the line buffers allow.
 */
export function chooseSao(
  coder: Coder,
  choices: usize,
  left: usize,
  above: usize,
  rowStep: i32,
  wantsBands: bool,
  scratch: usize,
): SaoMerge {
  const hasBands = wantsBands || !plan().hasSaoRow;
  for (let at: usize = 0; at < 3 * SAO_CHOICE_BYTES; at += 8) store<u64>(choices + at, 0);
  if (rowStep === 0) return isOff(left) ? SaoMerge.Left : isOff(above) ? SaoMerge.Up : SaoMerge.None;
  memory.fill(scratch, 0, 3 * COMPONENT_BYTES);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const tallies = scratch + usize(cIdx) * COMPONENT_BYTES;
    if (isDeep()) gather<u16>(coder, task().picture, cIdx, tallies, rowStep, hasBands);
    else gather<u8>(coder, task().picture, cIdx, tallies, rowStep, hasBands);
  }
  const bitCost = (coder.lambda * f32(BIT)) / f32(rowStep);
  const flagCost = bitCost * f32(i32(left !== 0) + i32(above !== 0));
  const own =
    flagCost +
    chooseKind(choices, 0, 0, scratch, bitCost, hasBands) +
    chooseKind(choices, 1, 2, scratch, bitCost, hasBands);
  const fromLeft = left !== 0 ? mergeCost(left, scratch) + bitCost / 2 : f32.MAX_VALUE;
  const fromAbove = above !== 0 ? mergeCost(above, scratch) + flagCost : f32.MAX_VALUE;
  if (own < min(fromLeft, fromAbove)) return SaoMerge.None;
  memory.copy(choices, fromLeft <= fromAbove ? left : above, 3 * SAO_CHOICE_BYTES);
  return fromLeft <= fromAbove ? SaoMerge.Left : SaoMerge.Up;
}

function isOff(choices: usize): bool {
  return choices !== 0 && (saoChoiceOf(choices, 0).kind | saoChoiceOf(choices, 1).kind) === SaoKind.Off;
}

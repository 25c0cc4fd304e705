// Chooses a CTU's sample adaptive offsets.
import { Picture } from "../../base/picture";
import { maxSaoOffset, SaoParameters, SaoType, saoOff } from "../../base/sao";
import { bitDepth, blockOffset, isDeep, sampleBytes } from "../block";
import { Coder } from "../coder";
import { TALLY_BYTES, tallyBands, tallyEdges } from "../kernels/sao-statistics";
import { BIT } from "../scales";
import { plan, shownHeight, shownWidth, task } from "../state";

export const enum SaoMerge {
  None,
  Left,
  Up,
}

const EDGE_TALLIES: usize = 16;
const COMPONENT_BYTES: usize = (EDGE_TALLIES + 32) * TALLY_BYTES;
// The scratch holds each component's tallies, then the parameters on trial, then an offset and a cost for each band.
const TRIAL: usize = 3 * COMPONENT_BYTES;
const BAND_TABLE: usize = TRIAL + 32;
/** Deblocking has yet to reach this many samples at a CTU's right and bottom. */
const UNFINISHED: i32 = 4;

/** Counts the CTU's inside, which needs no neighbour. */
function gather<Sample>(coder: Coder, picture: Picture, cIdx: i32, tallies: usize, rowStep: i32, hasBands: bool): void {
  const shift = i32(cIdx > 0);
  const stride = usize(picture.stride(cIdx));
  const from = picture.plane(cIdx) + usize((coder.y >> shift) + 1) * stride + sampleBytes((coder.x >> shift) + 1);
  const source = coder.source + blockOffset(cIdx, 1, 1);
  const width = max((shownWidth(coder.x, coder.width - UNFINISHED) >> shift) - 1, 0) & ~7;
  const height = (shownHeight(coder.y, coder.height - UNFINISHED) >> shift) - 1;
  if (min(width, height) <= 0) return;
  if (plan().hasSaoRow) tallyEdges<Sample>(tallies, source, from, stride, width, height, rowStep);
  if (hasBands) tallyBands<Sample>(tallies + EDGE_TALLIES * TALLY_BYTES, source, from, stride, width, height, rowStep);
}

/** The change in squared error that an offset makes. */
/** @inline */
function errorChange(tally: usize, offset: i32): f32 {
  return f32(offset * (load<i32>(tally, 4) * offset - 2 * load<i32>(tally)));
}

/** `sign` is the one that an edge category demands, or 0 for a band, whose sign costs a bit. */
/** @inline */
function offsetCost(tally: usize, offset: i32, sign: i32, bitCost: f32): f32 {
  return offset === 0 ? bitCost : errorChange(tally, offset) + bitCost * f32(abs(offset) + 1 + i32(sign === 0));
}

function bestOffset(tally: usize, sign: i32, bitCost: f32): i32 {
  const count = load<i32>(tally, 4);
  const error = load<i32>(tally);
  const direction = error < 0 ? -1 : 1;
  if (count === 0 || sign === -direction) return 0;
  let best = 0;
  let least = bitCost;
  for (let size = min((abs(error) + (count >> 1)) / count, maxSaoOffset(bitDepth())); size > 0; size--) {
    const cost = offsetCost(tally, size * direction, sign, bitCost);
    if (cost >= least) continue;
    least = cost;
    best = size * direction;
  }
  return best;
}

function tryEdgeClass(sao: SaoParameters, cIdx: i32, tallies: usize, edgeClass: i32, bitCost: f32): f32 {
  let cost: f32 = 0;
  let offsets = 0;
  for (let category = 0; category < 4; category++) {
    const tally = tallies + usize(4 * edgeClass + category) * TALLY_BYTES;
    const sign = category < 2 ? 1 : -1;
    const offset = bestOffset(tally, sign, bitCost);
    offsets |= (offset & 255) << (category << 3);
    cost += offsetCost(tally, offset, sign, bitCost);
  }
  sao.set(cIdx, SaoType.Edge, edgeClass, offsets);
  return cost;
}

function tryBands(sao: SaoParameters, cIdx: i32, tallies: usize, bitCost: f32, table: usize): f32 {
  for (let band: usize = 0; band < 32; band++) {
    const tally = tallies + (EDGE_TALLIES + band) * TALLY_BYTES;
    const offset = bestOffset(tally, 0, bitCost);
    store<i8>(table + band, offset);
    store<f32>(table + 4 * band, offsetCost(tally, offset, 0, bitCost), 32);
  }
  let best = f32.MAX_VALUE;
  for (let band: usize = 0; band <= 28; band++) {
    const costs = table + 32 + 4 * band;
    const cost = load<f32>(costs) + load<f32>(costs, 4) + load<f32>(costs, 8) + load<f32>(costs, 12);
    if (cost >= best) continue;
    best = cost;
    sao.set(cIdx, SaoType.Band, i32(band), load<i32>(table + band));
  }
  return best + 5 * bitCost;
}

/** Chooses for the components from `first` to `last`, which share a type and an edge class. Returns the cost. */
function chooseType(sao: SaoParameters, first: i32, last: i32, scratch: usize, bitCost: f32, hasBands: bool): f32 {
  const trial = changetype<SaoParameters>(scratch + TRIAL);
  let best = bitCost;
  for (let option = plan().hasSaoRow ? 0 : 4; option < 4 + i32(hasBands); option++) {
    let cost = bitCost * (option < 4 ? 4 : 2);
    for (let cIdx = first; cIdx <= last; cIdx++) {
      const tallies = scratch + usize(cIdx) * COMPONENT_BYTES;
      if (option < 4) cost += tryEdgeClass(trial, cIdx, tallies, option, bitCost);
      else cost += tryBands(trial, cIdx, tallies, bitCost, scratch + BAND_TABLE);
    }
    if (cost >= best) continue;
    best = cost;
    sao.merge(trial, first, last);
  }
  return best;
}

function mergeCost(sao: SaoParameters, scratch: usize): f32 {
  let cost: f32 = 0;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const variant = usize(sao.variant(cIdx));
    const first = sao.type(cIdx) === SaoType.Edge ? 4 * variant : EDGE_TALLIES + variant;
    const tallies = scratch + usize(cIdx) * COMPONENT_BYTES + first * TALLY_BYTES;
    for (let index = 0; index < 4; index++)
      cost += errorChange(tallies + usize(index) * TALLY_BYTES, sao.offset(cIdx, index));
  }
  return cost;
}

function isOff(sao: SaoParameters): bool {
  return (sao.type(0) | sao.type(1)) === SaoType.Off;
}

/**
 * Sets `sao` for the coder's CTU, which must be deblocked as far as it can be. `left` and `above` are those of the
 * neighbours that it has. Looking at every `rowStep`-th row is faster, and at none (0) turns SAO off. Band offsets
 * are tried if `wantsBands`, or if they are all that the line buffers allow.
 */
export function chooseSao(
  coder: Coder,
  sao: SaoParameters,
  left: SaoParameters,
  above: SaoParameters,
  rowStep: i32,
  wantsBands: bool,
  scratch: usize,
): SaoMerge {
  const hasBands = wantsBands || !plan().hasSaoRow;
  const hasLeft = coder.hasNeighbour(-1, 0);
  const hasAbove = coder.hasNeighbour(0, -1);
  sao.merge(saoOff());
  if (rowStep === 0)
    return hasLeft && isOff(left) ? SaoMerge.Left : hasAbove && isOff(above) ? SaoMerge.Up : SaoMerge.None;
  memory.fill(scratch, 0, 3 * COMPONENT_BYTES);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const tallies = scratch + usize(cIdx) * COMPONENT_BYTES;
    if (isDeep()) gather<u16>(coder, task().picture, cIdx, tallies, rowStep, hasBands);
    else gather<u8>(coder, task().picture, cIdx, tallies, rowStep, hasBands);
  }
  const bitCost = (coder.lambda * f32(BIT)) / f32(rowStep);
  const flagCost = bitCost * f32(i32(hasLeft) + i32(hasAbove));
  const own =
    flagCost + chooseType(sao, 0, 0, scratch, bitCost, hasBands) + chooseType(sao, 1, 2, scratch, bitCost, hasBands);
  const fromLeft = hasLeft ? mergeCost(left, scratch) + bitCost / 2 : f32.MAX_VALUE;
  const fromAbove = hasAbove ? mergeCost(above, scratch) + flagCost : f32.MAX_VALUE;
  if (own < min(fromLeft, fromAbove)) return SaoMerge.None;
  sao.merge(fromLeft <= fromAbove ? left : above);
  return fromLeft <= fromAbove ? SaoMerge.Left : SaoMerge.Up;
}

// A hard bound on a picture that cannot be coded again. Each CTU is sure of the bits that its cheapest form takes. The
// rest of the picture's room is credit, which a CTU spends or hands on, so the sum can never pass the room.

import { PictureHash } from "../../abi/encoder";
import { ceilShift } from "../../base/math";
import { outputCursor } from "../../base/nal-writer";
import { CodecRules, codecHas } from "../codec";
import { Coder } from "../coder";
import { forcedSlices } from "../plan";
import { RefreshRole, refreshRole, widestBand } from "../refresh";
import { outputBytes } from "../sei";
import { encoderMemory, Partition, plan, sequence, settings, takesRows, task } from "../state";
import { ctuRate } from "./ctu-qp";

/** The cheapest coding unit takes no more than this, in a key picture and in any other. */
const LEAST_KEY_UNIT_BITS: i32 = 8;
const LEAST_UNIT_BITS: i32 = 3;
/** What the band of intra refresh adds to a CTU that it crosses. */
const REFRESH_BITS: i32 = 192;
/** A CTU's filter syntax is chosen after its trial. */
const FILTER_BITS: i32 = 96;
/** A slice's header and end, or a substream's end and entry point. */
const SLICE_BYTES: i32 = 16;
/** The picture's hash, and what the last CTUs' filter syntax can overdraw. */
const TAIL_BYTES: i32 = 16;
const HASH_BYTES: i32 = 64;
/** No CTU takes more of the output than this many times its share of what is left for its row. */
const ROW_UNEVENNESS: i32 = 3;

/** A border that is no multiple of 32 forces smaller units. */
function leastBitsOf(width: i32, height: i32, isKey: bool): i32 {
  const units = (2 * max(width, height)) >> ctz(width | height | 32);
  return units * (isKey ? LEAST_KEY_UNIT_BITS : LEAST_UNIT_BITS);
}

function leastCtuBits(coder: Coder): i32 {
  const forRefresh = refreshRole(coder.x, coder.width) === RefreshRole.Free ? 0 : REFRESH_BITS;
  return leastBitsOf(coder.width, coder.height, task().isKey) + forRefresh;
}

function tailBytes(): i32 {
  return TAIL_BYTES + (settings().hash !== PictureHash.None ? HASH_BYTES : 0);
}

/** What the cheapest form of a picture takes at most, without parameter sets. */
export function leastPictureBits(isKey: bool): i32 {
  const size = sequence().ctuSize;
  const columns = plan().columns - 1;
  const rows = plan().rows - 1;
  const width = sequence().codedWidth - columns * size;
  const height = sequence().codedHeight - rows * size;
  const inside = columns * rows * leastBitsOf(size, size, isKey);
  const borders = rows * leastBitsOf(width, size, isKey) + columns * leastBitsOf(size, height, isKey);
  const slices = max(forcedSlices(), plan().partition === Partition.Wavefronts ? plan().rows : 1);
  const refreshed = isKey || widestBand() === 0 ? 0 : (ceilShift(widestBand(), plan().log2CtuSize) + 1) * plan().rows;
  return (
    inside +
    borders +
    refreshed * REFRESH_BITS +
    leastBitsOf(width, height, isKey) +
    8 * (slices * SLICE_BYTES + tailBytes())
  );
}

/** Gives the picture's slices `bits` in all. */
export function startAllowances(bits: f32): void {
  ctuRate(0, 0).credit = i32(bits) - leastPictureBits(task().isKey);
}

/** The most bits that the coder's CTU may show on trial. Call it once, before `spendAllowance`. */
export function takeAllowance(coder: Coder): i32 {
  if (coder.row === 0 && coder.column === 0) coder.credit = ctuRate(0, 0).credit;
  else if (THREADS && plan().partition !== Partition.Tiles && coder.row > 0)
    coder.credit = (coder.column > 0 ? coder.credit : 0) + ctuRate(coder.column, coder.row - 1).credit;
  coder.credit += leastCtuBits(coder);
  if (!takesRows()) return coder.credit - FILTER_BITS;
  const start = codecHas(CodecRules.SlicesEndAnywhere) ? min(i32(coder.sliceStart - encoderMemory().output), 0) : 0;
  const used = i32(outputCursor() - encoderMemory().output) - start;
  const left = 8 * min(outputBytes() - used - SLICE_BYTES - tailBytes(), 1 << 24);
  const ctus = plan().columns - coder.column;
  const ofRow = min((ROW_UNEVENNESS * left) / ctus, left - (ctus - 1) * leastCtuBits(coder));
  return min(coder.credit, ofRow) - FILTER_BITS;
}

/** When rows are coded side by side, those below cannot wait for this one's end, and get their share at each CTU. */
export function spendAllowance(coder: Coder, bits: i32): void {
  coder.credit -= bits;
  if (!THREADS || plan().partition === Partition.Tiles) return;
  const ctusAfter = plan().columns - 1 - coder.column;
  const ctusBelow = i64((plan().rows - 1 - coder.row) * plan().columns);
  const handed =
    ctusAfter === 0
      ? coder.credit
      : i32((i64(max(coder.credit, 0)) * ctusBelow) / (ctusBelow + i64(ctusAfter + (ctusAfter >> 1))));
  ctuRate(coder.column, coder.row).credit = handed;
  coder.credit -= handed;
}

// Most probable luma modes (8.4.2), and chroma modes (8.4.3).

import { Neighbourhood, neighbourAt, Position } from "./neighbours";
import { CodingUnit, IntraMode } from "./record";

export const PROBABLE_MODES = 5;
/** The value of intra_chroma_pred_mode that takes the luma mode. */
export const DERIVED_CHROMA_MODE = 4;
const DIAGONAL_MODE = 66;

/** The angular mode `steps` on from `mode`, around the circle of 64. */
/** @inline */
function turn(mode: i32, steps: i32): i32 {
  return 2 + ((mode - 2 + steps) & 63);
}

/** @inline */
function modeList(first: i32, second: i32, third: i32, fourth: i32, fifth: i32): u64 {
  return u64(first | (second << 8) | (third << 16) | (fourth << 24)) | (u64(fifth) << 32);
}

/** candModeList (8.4.2): see `probableMode`. Planar, which has a flag of its own, is never in it. */
export function probableModes(ctx: Neighbourhood, cu: CodingUnit): u64 {
  const left = i32(neighbourAt(ctx, cu, Position.A1).lumaMode);
  const above = i32(cu.y) & ctx.ctbMask ? i32(neighbourAt(ctx, cu, Position.B1).lumaMode) : IntraMode.Planar;
  const low = min(left, above);
  const high = max(left, above);
  if (high <= IntraMode.Dc) return modeList(IntraMode.Dc, IntraMode.Vertical, IntraMode.Horizontal, 46, 54);
  const gap = high - low;
  if (gap === 0 || low <= IntraMode.Dc) {
    return modeList(high, turn(high, -1), turn(high, 1), turn(high, -2), turn(high, 2));
  }
  if (gap === 1) return modeList(left, above, turn(low, -1), turn(high, 1), turn(low, -2));
  if (gap >= 62) return modeList(left, above, turn(low, 1), turn(high, -1), turn(low, 2));
  if (gap === 2) return modeList(left, above, turn(low, 1), turn(low, -1), turn(high, 1));
  return modeList(left, above, turn(low, -1), turn(low, 1), turn(high, -1));
}

export function probableMode(modes: u64, index: i32): i32 {
  return i32(modes >> u64(8 * index)) & 255;
}

/** How many modes of the list are at most `mode`. */
export function probableModesUpTo(modes: u64, mode: i32): i32 {
  const ones: u64 = 0x0101010101;
  return i32(popcnt((ones * u64(mode + 128) - modes) & (ones << 7)));
}

/** The mode that intra_luma_mpm_remainder stands for: it counts the modes outside the list. */
export function modeOfRemainder(modes: u64, remainder: i32): i32 {
  let mode = remainder + 1;
  for (let skipped = 0; skipped !== probableModesUpTo(modes, mode); mode = remainder + 1 + skipped) {
    skipped = probableModesUpTo(modes, mode);
  }
  return mode;
}

const FIXED_CHROMA_MODES = memory.data<u8>([0, 50, 18, 1]);

// biome-ignore format: a table
const MODES_FOR_422 = memory.data<u8>([
  0, 1, 61, 62, 63, 64, 65, 66, 2, 3, 5, 6, 8, 10, 12, 13, 14, 16, 18, 20, 22, 23, 24, 26, 28, 30, 31, 33, 34, 35, 36, 37,
  38, 39, 40, 41, 41, 42, 43, 43, 44, 44, 45, 45, 46, 47, 48, 48, 49, 49, 50, 51, 51, 52, 52, 53, 54, 55, 55, 56, 56, 57,
  57, 58, 59, 59, 60,
]);

/** IntraPredModeC (8.4.3) for a value of intra_chroma_pred_mode. */
export function chromaModeOf(choice: i32, lumaMode: i32, chromaFormat: i32): i32 {
  let mode = lumaMode;
  if (choice !== DERIVED_CHROMA_MODE) {
    mode = load<u8>(FIXED_CHROMA_MODES + choice);
    if (mode === lumaMode) mode = DIAGONAL_MODE;
  }
  return FULL_CHROMA && chromaFormat === 2 ? i32(load<u8>(MODES_FOR_422 + mode)) : mode;
}

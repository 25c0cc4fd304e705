// Deriving intra prediction modes (8.4.2, 8.4.3).
import { Context } from "./context";
import { INTRA_DC, INTRA_PLANAR, INTRA_VERTICAL } from "./record";

const INTRA_LAST: i32 = 34;

/** Table 8-3 */
const MODES_422 = memory.data<u8>([
  0, 1, 2, 2, 2, 2, 3, 5, 7, 8, 10, 12, 13, 15, 17, 18, 19, 20, 21, 22, 23, 23, 24, 24, 25, 25, 26, 27, 27, 28, 28, 29,
  29, 30, 31,
]);
const CHROMA_MODES = memory.data<u8>([0, 26, 10, 1]);

/** @inline */
function packModes(first: i32, second: i32, third: i32): i32 {
  return first | (second << 8) | (third << 16);
}

/** candModeList (8.4.2) of the block at a position: see `probableMode`. */
export function probableModes(ctx: Context, x: i32, y: i32): i32 {
  const left = ctx.hasEarlier(x - 1, y) ? ctx.motionAt(x - 1, y).intraMode : INTRA_DC;
  const above = y > 0 ? ctx.motionAt(x, y - 1).intraMode : INTRA_DC;
  if (left === above) {
    if (left <= INTRA_DC) return packModes(INTRA_PLANAR, INTRA_DC, INTRA_VERTICAL);
    return packModes(left, 2 + ((left + 29) & 31), 2 + ((left - 1) & 31));
  }
  if (left !== INTRA_PLANAR && above !== INTRA_PLANAR) return packModes(left, above, INTRA_PLANAR);
  return packModes(left, above, left + above === INTRA_DC ? INTRA_VERTICAL : INTRA_DC);
}

/** @inline */
export function probableMode(modes: i32, index: i32): i32 {
  return (modes >> (8 * index)) & 255;
}

/** The mode that rem_intra_luma_pred_mode counts to, passing over the most probable ones. */
export function modeOfRemainder(probable: i32, remainder: i32): i32 {
  const a = probableMode(probable, 0);
  const b = probableMode(probable, 1);
  const c = probableMode(probable, 2);
  const lowest = min(a, min(b, c));
  const highest = max(a, max(b, c));
  let mode = remainder + i32(remainder >= lowest);
  mode += i32(mode >= a + b + c - lowest - highest);
  return mode + i32(mode >= highest);
}

/** IntraPredModeC (8.4.3) */
export function chromaModeOf(intra_chroma_pred_mode: i32, lumaMode: i32, chromaArrayType: i32): i32 {
  let mode = lumaMode;
  if (intra_chroma_pred_mode < 4) {
    mode = i32(load<u8>(CHROMA_MODES + usize(intra_chroma_pred_mode)));
    if (mode === lumaMode) mode = INTRA_LAST;
  }
  return FULL_CHROMA && chromaArrayType === 2 ? i32(load<u8>(MODES_422 + usize(mode))) : mode;
}

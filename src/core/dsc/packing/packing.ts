// Ways to carry a 4:2:0 picture in a 4:4:4 container, and their shapes. docs/dsc.md defines each.
import { Packing } from "../../abi/dsc";

export const LAST_PACKING: Packing = Packing.Spread;
/** No container row draws on more of the picture's rows than this. */
export const PACKING_ROWS: i32 = 4;

function pairsRows(packing: Packing): bool {
  return packing === Packing.Vertical || packing === Packing.Rows;
}

function pairsColumns(packing: Packing): bool {
  return packing === Packing.Columns || packing === Packing.Horizontal;
}

export function halvesPixels(packing: Packing): bool {
  return pairsRows(packing) || pairsColumns(packing);
}

export function containerWidth(packing: Packing, width: i32): i32 {
  if (packing === Packing.Native) return width;
  return packing === Packing.Spread ? (width + 3) & ~3 : ((width + 1) & ~1) >> i32(pairsColumns(packing));
}

export function containerHeight(packing: Packing, height: i32): i32 {
  if (packing === Packing.Native) return height;
  return packing === Packing.Gather ? (height + 3) & ~3 : ((height + 1) & ~1) >> i32(pairsRows(packing));
}

/** How many of the picture's lines must have come before container row `y` can be packed. */
export function linesToPack(packing: Packing, y: i32): i32 {
  if (pairsRows(packing)) return 2 * y + 2;
  if (packing === Packing.Upsample) return y + 1 + (y & 1);
  return packing === Packing.Gather ? max(y + 1, (y & ~3) + 3) : y + 1;
}

/** How many of the picture's lines are whole once `rows` of the container have been unpacked. */
export function linesUnpacked(packing: Packing, rows: i32): i32 {
  if (pairsRows(packing)) return 2 * rows;
  return pairsColumns(packing) || packing === Packing.Spread ? rows & ~1 : rows;
}

// The order of a slice's CTUs (6.5.1), as runs: the parts that lie in one CTU row of one tile.

import { Pps } from "./pps";
import { SliceHeader } from "./slice-header";

/** The tile column, or row, that holds a CTU column, or row. */
function tileAt(pps: Pps, ofRows: bool, position: i32): i32 {
  let index = 0;
  while (i32(load<u16>(pps.tileStarts(ofRows) + 2 * index, 2)) <= position) index++;
  return index;
}

/** Makes the slice that rectangle of CTUs. */
export function setSliceArea(sh: SliceHeader, pps: Pps, left: i32, top: i32, right: i32, bottom: i32): void {
  sh.areaLeft = left;
  sh.areaTop = top;
  sh.areaRight = right;
  sh.areaBottom = bottom;
  const column = tileAt(pps, false, left);
  const row = tileAt(pps, true, top);
  sh.firstTile = row * pps.tileColumns + column;
  sh.tileCount = (tileAt(pps, false, right - 1) + 1 - column) * (tileAt(pps, true, bottom - 1) + 1 - row);
}

/** All in CTUs. */
@unmanaged
export class Run {
  row: i32;
  /** The slice's part of the tile. */
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;
  tileColumn: i32;
  tileRow: i32;
  tilesLeft: i32;
  areaLeft: i32;
  areaTop: i32;
  areaRight: i32;
  areaBottom: i32;

  start(sh: SliceHeader, pps: Pps): void {
    this.areaLeft = sh.areaLeft;
    this.areaTop = sh.areaTop;
    this.areaRight = sh.areaRight;
    this.areaBottom = sh.areaBottom;
    this.tileColumn = sh.firstTile % pps.tileColumns;
    this.tileRow = sh.firstTile / pps.tileColumns;
    this.tilesLeft = sh.tileCount;
    this.enterTile(pps);
  }

  /** Moves to the next run. Returns false after the last. */
  advance(pps: Pps): bool {
    if (++this.row < this.bottom) return true;
    if (--this.tilesLeft === 0) return false;
    if (this.right < this.areaRight) this.tileColumn++;
    else {
      this.tileColumn = tileAt(pps, false, this.areaLeft);
      this.tileRow++;
    }
    this.enterTile(pps);
    return true;
  }

  private enterTile(pps: Pps): void {
    this.left = max(pps.tileColumnStart(this.tileColumn), this.areaLeft);
    this.right = min(pps.tileColumnStart(this.tileColumn + 1), this.areaRight);
    this.top = max(pps.tileRowStart(this.tileRow), this.areaTop);
    this.bottom = min(pps.tileRowStart(this.tileRow + 1), this.areaBottom);
    this.row = this.top;
  }
}
export const RUN_BYTES = i32(offsetof<Run>());

/** NumEntryPoints, were the offsets present. */
export function countEntryPoints(sh: SliceHeader, pps: Pps, wavefronts: bool): i32 {
  if (!wavefronts) return sh.tileCount - 1;
  const firstColumn = tileAt(pps, false, sh.areaLeft);
  const columns = tileAt(pps, false, sh.areaRight - 1) + 1 - firstColumn;
  const skipped = (sh.firstTile % pps.tileColumns) - firstColumn;
  let runs = 0;
  for (let tile = 0; tile < sh.tileCount; tile++) {
    const row = sh.firstTile / pps.tileColumns + (skipped + tile) / columns;
    runs += min(pps.tileRowStart(row + 1), sh.areaBottom) - max(pps.tileRowStart(row), sh.areaTop);
  }
  return runs - 1;
}

/** The luma samples across the widest tile. */
export function widestTile(pps: Pps, log2CtbSize: i32): i32 {
  let widest = 0;
  for (let column = 0; column < pps.tileColumns; column++) {
    const right = min(pps.tileColumnStart(column + 1) << log2CtbSize, pps.width);
    widest = max(widest, right - (pps.tileColumnStart(column) << log2CtbSize));
  }
  return widest;
}

// The tiles of a picture (6.5.1). Everything counts in CTUs.
import { MAX_TILES, Pps } from "./pps";

/** One tile's bounds: the first column and row in it, and the first past it. */
@unmanaged
export class Tile {
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;
}

function fillBounds(bounds: usize, count: i32, total: i32, sizes: usize): bool {
  for (let index = 0, bound = 0; index < count; index++) {
    if (bound >= total) return false;
    store<u16>(bounds + usize(2 * index), bound);
    bound = sizes === 0 ? ((index + 1) * total) / count : bound + i32(load<u16>(sizes + usize(2 * index)));
  }
  store<u16>(bounds + usize(2 * count), total);
  return count <= total;
}

/** The address of the last bound at or before `position`. */
function findBound(bounds: usize, position: i32): usize {
  while (i32(load<u16>(bounds, 2)) <= position) bounds += 2;
  return bounds;
}

const BOUNDS_BYTES: usize = 2 * (MAX_TILES + 2);
export const TILE_GRID_BYTES: usize = offsetof<TileGrid>() + 2 * BOUNDS_BYTES;

@unmanaged
export class TileGrid {
  columns: i32;
  rows: i32;

  private get columnBounds(): usize {
    return changetype<usize>(this) + offsetof<TileGrid>();
  }

  private get rowBounds(): usize {
    return this.columnBounds + BOUNDS_BYTES;
  }

  /** False if the PPS's tiles do not fit a picture of that size. */
  derive(pps: Pps, columns: i32, rows: i32): bool {
    this.columns = columns;
    this.rows = rows;
    const isUniform = pps.uniform_spacing_flag;
    return (
      fillBounds(this.columnBounds, pps.tileColumns, columns, isUniform ? 0 : pps.columnWidths) &&
      fillBounds(this.rowBounds, pps.tileRows, rows, isUniform ? 0 : pps.rowHeights)
    );
  }

  /** The luma samples across the widest tile of a picture that is `width` wide. */
  widestTile(width: i32, log2CtbSize: i32): i32 {
    let widest = 0;
    for (let bound = this.columnBounds; i32(load<u16>(bound)) < this.columns; bound += 2) {
      const right = min(i32(load<u16>(bound, 2)) << log2CtbSize, width);
      widest = max(widest, right - (i32(load<u16>(bound)) << log2CtbSize));
    }
    return widest;
  }

  find(column: i32, row: i32, tile: Tile): void {
    const across = findBound(this.columnBounds, column);
    const down = findBound(this.rowBounds, row);
    tile.left = i32(load<u16>(across));
    tile.right = i32(load<u16>(across, 2));
    tile.top = i32(load<u16>(down));
    tile.bottom = i32(load<u16>(down, 2));
  }

  /** CtbAddrRsToTs: the place in decoding order of a CTU in `tile`. */
  order(column: i32, row: i32, tile: Tile): i32 {
    const before = tile.top * this.columns + tile.left * (tile.bottom - tile.top);
    return before + (row - tile.top) * (tile.right - tile.left) + column - tile.left;
  }

  /** The raster address of the CTU that is decoded after this one, or the count of CTUs after the last. */
  after(column: i32, row: i32, tile: Tile): i32 {
    if (column + 1 < tile.right) return row * this.columns + column + 1;
    if (row + 1 < tile.bottom) return (row + 1) * this.columns + tile.left;
    return tile.right < this.columns ? tile.top * this.columns + tile.right : tile.bottom * this.columns;
  }
}

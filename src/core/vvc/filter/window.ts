// SAO and ALF work in place on a window that trails the CTU, up and to the left, where every sample that they read is
// ready. It overlaps four CTUs, and is cut into parts that each have one set of parameters and no closed border inside.
// Places are in luma samples.

import { Side, sideToward } from "../../base/kernels/sides";
import { Context } from "../syntax/context";
import { CtuFilters, FILTER_RECORD_BYTES } from "../syntax/ctu-filters";
import { CtuRecord } from "../syntax/record";

/** Windows end at ALF's virtual boundary: the next CTU row's deblocking changes nothing above it. */
export const TRAILING_ROWS = 4;

@unmanaged
export class Rectangle {
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;

  /** @inline */
  get width(): i32 {
    return this.right - this.left;
  }

  /** @inline */
  get height(): i32 {
    return this.bottom - this.top;
  }

  /** Becomes the samples of `cIdx` that go with `luma`. Chroma trails by two of its own rows in every format. */
  cover(luma: Rectangle, cIdx: i32, ctx: Context): void {
    const shiftX = cIdx ? ctx.sps.chromaShiftX : 0;
    const shiftY = cIdx ? ctx.sps.chromaShiftY : 0;
    const lower = cIdx && !shiftY ? TRAILING_ROWS / 2 : 0;
    this.left = luma.left >> shiftX;
    this.right = luma.right >> shiftX;
    this.top = (luma.top >> shiftY) + (luma.top & TRAILING_ROWS ? lower : 0);
    this.bottom = (luma.bottom >> shiftY) + (luma.bottom & TRAILING_ROWS ? lower : 0);
  }
}
export const RECTANGLE_BYTES: usize = offsetof<Rectangle>();

@unmanaged
export class Part extends Rectangle {
  filters: CtuFilters;
  /** The Sides that its filters may not read. */
  closed: i32;

  /** @inline */
  get next(): Part {
    return changetype<Part>(changetype<usize>(this) + PART_BYTES);
  }
}
const PART_BYTES: usize = offsetof<Part>();

const CTUS: usize = (offsetof<Window>() + 15) & ~15;
const PARTS: usize = CTUS + 4 * FILTER_RECORD_BYTES;
/** A CTU border and three virtual boundaries may cut it each way. */
export const WINDOW_BYTES: usize = (PARTS + 5 * 5 * PART_BYTES + 15) & ~15;

@unmanaged
export class Window extends Rectangle {
  ctx: Context;
  ctu: CtuRecord;
  end: Part;

  /** The four CTUs, in raster order. The last is the current one. */
  /** @inline */
  filters(index: i32): CtuFilters {
    return changetype<CtuFilters>(changetype<usize>(this) + CTUS + index * FILTER_RECORD_BYTES);
  }

  /** @inline */
  get first(): Part {
    return changetype<Part>(changetype<usize>(this) + PARTS);
  }

  get usesAlf(): bool {
    return this.filters(0).usesAlf || this.filters(1).usesAlf || this.filters(2).usesAlf || this.filters(3).usesAlf;
  }

  /** Trails the CTU by `columns`, except at the area's right and bottom. */
  trail(columns: i32): void {
    const ctu = this.ctu;
    const ctx = this.ctx;
    const right = ctu.x + ctu.width;
    const bottom = ctu.y + ctu.height;
    this.left = max(ctu.x - columns, ctx.areaLeft);
    this.top = max(ctu.y - TRAILING_ROWS, ctx.areaTop);
    this.right = right === ctx.areaRight ? right : right - columns;
    this.bottom = bottom === ctx.areaBottom ? bottom : bottom - TRAILING_ROWS;
  }

  /** Lists the parts. */
  cut(): void {
    let part = this.first;
    for (let top = this.top, bottom = 0; top < this.bottom; top = bottom) {
      bottom = this.nextCut(top, this.bottom, false);
      for (let left = this.left, right = 0; left < this.right; left = right, part = part.next) {
        right = this.nextCut(left, this.right, true);
        part.left = left;
        part.top = top;
        part.right = right;
        part.bottom = bottom;
        part.filters = this.filtersAt(left, top);
        part.closed = this.closedSides(part);
      }
    }
    this.end = part;
  }

  private filtersAt(x: i32, y: i32): CtuFilters {
    return this.filters(2 * i32(y >= this.ctu.y) + i32(x >= this.ctu.x));
  }

  private nextCut(from: i32, end: i32, isColumn: bool): i32 {
    const border = isColumn ? this.ctu.x : this.ctu.y;
    return min(border > from ? min(border, end) : end, this.nextBoundary(from, isColumn));
  }

  /** The first virtual boundary or edge of the area after `from`. */
  private nextBoundary(from: i32, isColumn: bool): i32 {
    const start = isColumn ? this.ctx.areaLeft : this.ctx.areaTop;
    if (from < start) return start;
    const boundaries = this.ctx.ph.virtualBoundaries;
    let next = isColumn ? this.ctx.areaRight : this.ctx.areaBottom;
    for (let index = isColumn ? boundaries.columnCount : boundaries.rowCount; index--; ) {
      const position = isColumn ? boundaries.column(index) : boundaries.row(index);
      if (position > from) next = min(next, position);
    }
    return next;
  }

  private closedSides(part: Part): i32 {
    let closed = 0;
    if (this.nextBoundary(part.left - 1, true) === part.left) closed |= Side.AboveLeft | Side.Left | Side.BelowLeft;
    if (this.nextBoundary(part.left, true) === part.right) closed |= Side.AboveRight | Side.Right | Side.BelowRight;
    if (this.nextBoundary(part.top - 1, false) === part.top) closed |= Side.AboveLeft | Side.Above | Side.AboveRight;
    if (this.nextBoundary(part.top, false) === part.bottom) closed |= Side.BelowLeft | Side.Below | Side.BelowRight;
    if (this.ctx.pps.no_pic_partition_flag) return closed;

    // With the smallest CTUs a part can reach the far side of the CTU to the left.
    if (part.left === this.ctu.x - (1 << this.ctx.sps.log2CtbSize)) {
      closed |= i32(part.filters.closedLeft) & (part.top === this.ctu.y ? Side.Left | Side.AboveLeft : Side.Left);
    }
    for (let dy = -1; dy <= 1; dy++) {
      const y = dy < 0 ? part.top - 1 : dy ? part.bottom : part.top;
      for (let dx = -1; dx <= 1; dx++) {
        const x = dx < 0 ? part.left - 1 : dx ? part.right : part.left;
        if (x < this.ctu.x - (1 << this.ctx.sps.log2CtbSize)) continue;
        if (!part.filters.sees(this.filtersAt(x, y), this.ctx)) closed |= sideToward(dx, dy);
      }
    }
    return closed;
  }
}

/** @inline */
export function strideOf(ctx: Context, cIdx: i32): usize {
  return cIdx ? ctx.picture.chromaStride : ctx.picture.lumaStride;
}

/** @inline */
export function sampleAddress<Sample>(ctx: Context, cIdx: i32, x: i32, y: i32): usize {
  return ctx.picture.plane(cIdx) + y * strideOf(ctx, cIdx) + x * sizeof<Sample>();
}

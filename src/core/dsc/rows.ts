// A few rows of a planar picture, kept in a ring.
import { readSample, writeSample } from "./kernels/components";

/** Room for a packing's padding, and for the one chroma sample that simple 4:2:2 reads past the edge. */
function strideFor(width: i32, depth: i32): i32 {
  return (((width + 4) << i32(depth > 8)) + 15) & ~15;
}

export function rowsBytes(width: i32, chromaFormat: i32, depth: i32, count: i32): i32 {
  const chromaStride = strideFor(chromaFormat === 3 ? width : (width + 1) >> 1, depth);
  return count * (strideFor(width, depth) + (chromaFormat === 1 ? chromaStride : 2 * chromaStride));
}

@unmanaged
export class Rows {
  samples: usize;
  width: i32;
  height: i32;
  depth: i32;
  chromaWidth: i32;
  /** 1 for 4:2:0. */
  chromaShiftY: i32;
  /** A power of two, at least 2. */
  count: i32;
  lumaStride: i32;
  chromaStride: i32;

  setUp(samples: usize, width: i32, height: i32, chromaFormat: i32, depth: i32, count: i32): void {
    this.samples = samples;
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.chromaWidth = chromaFormat === 3 ? width : (width + 1) >> 1;
    this.chromaShiftY = i32(chromaFormat === 1);
    this.count = count;
    this.lumaStride = strideFor(width, depth);
    this.chromaStride = strideFor(this.chromaWidth, depth);
  }

  /** Row `y` of a plane, counted in that plane's own rows. */
  row(plane: i32, y: i32): usize {
    if (plane === 0) return this.samples + (y & (this.count - 1)) * this.lumaStride;
    const count = this.count >> this.chromaShiftY;
    return this.samples + this.count * this.lumaStride + ((plane - 1) * count + (y & (count - 1))) * this.chromaStride;
  }

  /** As `row`, but the last row stands in for those below the picture. */
  clampedRow(plane: i32, y: i32): usize {
    return this.row(plane, min(y, (this.height - 1) >> (plane === 0 ? 0 : this.chromaShiftY)));
  }

  /** Repeats the last sample of each plane that line `y` brought, three times. */
  padLine(y: i32): void {
    for (let plane = 0; plane < 3; plane++) {
      const row = this.row(plane, plane === 0 ? y : y >> this.chromaShiftY);
      const width = plane === 0 ? this.width : this.chromaWidth;
      for (let x = width; x < width + 3; x++) writeSample(row, x, this.depth, readSample(row, x - 1, this.depth));
    }
  }
}

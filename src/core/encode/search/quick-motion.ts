// The real-time motion search, for squares of 16x16 and 32x32. It compares only whole samples. Near its least, squared
// error is close to a paraboloid, so one fitted there rates every fractional vector with no interpolation.

import { copyClamped } from "../../base/kernels/block";
import { Picture } from "../../base/picture";
import { blockOffset, blockStride, isDeep, sampleBytes } from "../block";
import { mismatch } from "../kernels/cells";
import { rightmostVector } from "../refresh";
import { clamp } from "../scales";
import { plan } from "../state";
import { vectorBits, vectorOf, vectorX, vectorY } from "./motion";

export const UNREACHED: f32 = 1e20;
const MOST_VISITS: usize = 48;
const VISIT_BYTES: usize = 8;
/** Keeps the fit from sliding far along an edge. */
const MOST_SKEW: f32 = 1.7;

/** @inline */
export function isWhole(vector: i32): bool {
  return (vector & 0x30003) === 0;
}

/** The vector of whole samples that is nearest. */
/** @inline */
export function wholeVector(vector: i32): i32 {
  return vectorOf((vectorX(vector) + 2) & ~3, (vectorY(vector) + 2) & ~3);
}

/** Adds up `mismatch` over a square of 16x16 or more. */
export function mismatchOf(source: usize, other: usize, stride: i32, size: i32): f32 {
  let error: f32 = 0;
  for (let y = 0; y < size; y += 16) {
    for (let x = 0; x < size; x += 16) {
      error += mismatch(source + blockOffset(0, x, y), other + usize(y * stride) + sampleBytes(x), stride);
    }
  }
  return error;
}

@unmanaged
export class QuickSearch {
  /** The samples to match, in a block. */
  source: usize;
  reference!: Picture;
  /** In luma samples of the picture. */
  x: i32;
  y: i32;
  size: i32;
  /** The vector that costs no bits. */
  predictor: i32;
  /** The squared error that a bit is worth. */
  bitCost: f32;
  /** A block's luma plane. */
  scratch: usize;

  /** The best vector of whole samples, its error, and that with its bits. */
  best: i32;
  error: f32;
  private cost: f32;
  /** For a 32x32 block: the errors of its best and its worst quarter at `best`. */
  leastQuarter: f32;
  mostQuarter: f32;

  /** The paraboloid, in whole samples from `best`. */
  private isFitted: bool;
  private slopeX: f32;
  private slopeY: f32;
  private curveX: f32;
  private curveY: f32;
  private skew: f32;

  /** Each vector tried, and its error, follow the fields. */
  private visitsEnd: usize;

  /** @inline */
  private get visits(): usize {
    return changetype<usize>(this) + offsetof<QuickSearch>();
  }

  /** Call this with the fields above `best` set. */
  start(): void {
    this.visitsEnd = this.visits;
    this.best = 0;
    this.error = this.cost = UNREACHED;
    this.isFitted = false;
  }

  private isInReach(x: i32, y: i32): bool {
    if (max(abs(x - this.x), abs(y - this.y)) > plan().searchRange) return false;
    if (abs(y - this.y) >= plan().verticalRange || (x - this.x) << 2 > rightmostVector(this.x, this.size)) return false;
    return min(x, y) >= -this.size && x <= this.reference.codedWidth && y <= this.reference.codedHeight;
  }

  private copyToScratch(x: i32, y: i32): void {
    const from = this.reference;
    const size = this.size;
    if (isDeep())
      copyClamped<u16>(
        this.scratch,
        blockStride(),
        from.lumaPlane,
        from.lumaStride,
        from.codedWidth,
        from.codedHeight,
        x,
        y,
        size,
        size,
      );
    else
      copyClamped<u8>(
        this.scratch,
        blockStride(),
        from.lumaPlane,
        from.lumaStride,
        from.codedWidth,
        from.codedHeight,
        x,
        y,
        size,
        size,
      );
  }

  /** Tries a vector of whole samples, unless it has been tried, and returns its error. */
  visit(vector: i32): f32 {
    const end = this.visitsEnd;
    for (let at = this.visits; at < end; at += VISIT_BYTES) if (load<i32>(at) === vector) return load<f32>(at, 4);
    const picture = this.reference;
    const size = this.size;
    const x = this.x + (vectorX(vector) >> 2);
    const y = this.y + (vectorY(vector) >> 2);
    if (end === this.visits + MOST_VISITS * VISIT_BYTES || !this.isInReach(x, y)) return UNREACHED;
    let stride = picture.lumaStride;
    let from = picture.lumaPlane + usize(y * stride) + sampleBytes(x);
    if ((x | y | (picture.codedWidth - size - x) | (picture.codedHeight - size - y)) < 0) {
      this.copyToScratch(x, y);
      from = this.scratch;
      stride = blockStride();
    }
    let error = mismatch(this.source, from, stride);
    let least = error;
    let most = error;
    for (let part = 1; part < 4 && size > 16; part++) {
      const left = (part & 1) << 4;
      const top = (part & 2) << 3;
      const quarter = mismatch(
        this.source + blockOffset(0, left, top),
        from + usize(top * stride) + sampleBytes(left),
        stride,
      );
      error += quarter;
      least = min(least, quarter);
      most = max(most, quarter);
    }
    store<i32>(end, vector);
    store<f32>(end, error, 4);
    this.visitsEnd = end + VISIT_BYTES;
    const cost = error + this.bitCost * f32(vectorBits(vector, wholeVector(this.predictor)));
    if (cost < this.cost) {
      this.cost = cost;
      this.error = error;
      this.best = vector;
      this.leastQuarter = least;
      this.mostQuarter = most;
    }
    return error;
  }

  private visitBeside(centre: i32, dx: i32, dy: i32): f32 {
    return this.visit(vectorOf(vectorX(centre) + 4 * dx, vectorY(centre) + 4 * dy));
  }

  /** Looks so many samples to each side of the best vector, to escape a local minimum. */
  scatter(distance: i32): void {
    const centre = this.best;
    this.visitBeside(centre, -distance, 0);
    this.visitBeside(centre, distance, 0);
    this.visitBeside(centre, 0, -distance);
    this.visitBeside(centre, 0, distance);
  }

  /** Walks downhill, and fits the paraboloid where that ends. */
  descend(): void {
    while (true) {
      const centre = this.best;
      const left = this.visitBeside(centre, -1, 0);
      if (this.best !== centre) continue;
      const right = this.visitBeside(centre, 1, 0);
      if (this.best !== centre) continue;
      const up = this.visitBeside(centre, 0, -1);
      if (this.best !== centre) continue;
      const down = this.visitBeside(centre, 0, 1);
      if (this.best !== centre) continue;
      const dx = left < right ? -1 : 1;
      const dy = up < down ? -1 : 1;
      const corner = this.visitBeside(centre, dx, dy);
      if (this.best !== centre) continue;
      this.isFitted = left + right + up + down + corner < UNREACHED;
      if (this.isFitted) this.fit(left, right, up, down, corner, dx * dy);
      return;
    }
  }

  /** `corner` lies between the lesser of `left` and `right` and the lesser of `up` and `down`. */
  private fit(left: f32, right: f32, up: f32, down: f32, corner: f32, cornerSign: i32): void {
    this.slopeX = (right - left) / 2;
    this.slopeY = (down - up) / 2;
    this.curveX = max((left + right) / 2 - this.error, this.bitCost);
    this.curveY = max((up + down) / 2 - this.error, this.bitCost);
    const most = MOST_SKEW * sqrt<f32>(this.curveX * this.curveY);
    this.skew = clamp(-most, most, f32(cornerSign) * (corner + this.error - min(left, right) - min(up, down)));
  }

  /** The fractional vector with the least error. */
  get bottom(): i32 {
    if (!this.isFitted) return this.best;
    const scale: f32 = 4 / (4 * this.curveX * this.curveY - this.skew * this.skew);
    const dx = clamp(-3, 3, (this.skew * this.slopeY - 2 * this.curveY * this.slopeX) * scale);
    const dy = clamp(-3, 3, (this.skew * this.slopeX - 2 * this.curveX * this.slopeY) * scale);
    return vectorOf(vectorX(this.best) + i32(nearest<f32>(dx)), vectorY(this.best) + i32(nearest<f32>(dy)));
  }

  /** The likely error of any vector whose `wholeVector` has been visited, or that lies near the best. */
  estimate(vector: i32): f32 {
    const dx = vectorX(vector) - vectorX(this.best);
    const dy = vectorY(vector) - vectorY(this.best);
    if (!this.isFitted || max(abs(dx), abs(dy)) > 4) return this.visit(wholeVector(vector));
    const u = f32(dx) / 4;
    const v = f32(dy) / 4;
    return this.error + (u * (this.slopeX + u * this.curveX + v * this.skew) + v * (this.slopeY + v * this.curveY));
  }
}

export const QUICK_SEARCH_BYTES: usize = (offsetof<QuickSearch>() + MOST_VISITS * VISIT_BYTES + 15) & ~15;

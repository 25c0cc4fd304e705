// Finds a block's motion in one reference picture. A vector is in quarter samples: x in the low 16 bits, y above.

import { copyClamped } from "../../base/kernels/block";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { BLOCK_WIDTH, blockStride, isDeep, sampleBytes } from "../block";
import { sad } from "../kernels/distortion";
import { satd } from "../kernels/hadamard";
import { rightmostVector } from "../refresh";
import { plan } from "../state";

/** @inline */
export function vectorOf(x: i32, y: i32): i32 {
  return (y << 16) | (x & 0xffff);
}

/** @inline */
export function vectorX(vector: i32): i32 {
  return i32(i16(vector));
}

/** @inline */
export function vectorY(vector: i32): i32 {
  return vector >> 16;
}

/** @inline */
function componentBits(difference: i32): i32 {
  return 65 - 2 * clz(abs(difference));
}

/** About how many whole bits a vector takes when it is predicted from `predictor`. */
/** @inline */
export function vectorBits(vector: i32, predictor: i32): i32 {
  return componentBits(vectorX(vector) - vectorX(predictor)) + componentBits(vectorY(vector) - vectorY(predictor));
}

/** The eight neighbours as x and y: the four nearest first. */
const RING = memory.data<i8>([0, -1, -1, 0, 1, 0, 0, 1, -1, -1, 1, -1, -1, 1, 1, 1]);
const UNREACHED: i32 = 1 << 29;

export function motionScratchBytes(bytesPerSample: i32): i32 {
  return BLOCK_WIDTH * BLOCK_WIDTH * bytesPerSample + 64;
}

let predictLuma = changetype<(search: MotionSearch, vector: i32) => void>(0);

/** Names the codec's routine that predicts the search's block into its `scratch`, at the stride of a block. */
export function useLumaPredictor(routine: (search: MotionSearch, vector: i32) => void): void {
  predictLuma = routine;
}

@unmanaged
export class MotionSearch {
  /** The samples to match, in a block. */
  source: usize;
  reference!: Picture;
  /** In luma samples of the picture. */
  x: i32;
  y: i32;
  width: i32;
  height: i32;
  predictor: i32;
  /** The absolute error that sixteen bits are worth. */
  lambda: i32;
  /** Of `motionScratchBytes`. */
  scratch: usize;
  satdScratch: usize;
  /** For the codec's predictor. */
  context: usize;

  best: i32;
  /** Of `best`, with its bits: by SAD while the search is in whole samples, and by SATD after. */
  cost: i32;

  /** The width by which the reference goes on at its other side; 0 repeats its edges. */
  private wraparound: i32;
  private minX: i32;
  private maxX: i32;
  private minY: i32;
  private maxY: i32;

  /** Call this with the fields above `best` set. A block may leave the picture, but not by more than its size. */
  start(wraparound: i32 = 0): void {
    this.wraparound = wraparound;
    const range = plan().searchRange;
    this.minX = max(-range, -this.x - this.width);
    this.minY = max(-min(range, plan().verticalRange), -this.y - this.height);
    this.maxX = min(min(range, rightmostVector(this.x, this.width) >> 2), this.reference.codedWidth - this.x);
    this.maxY = min(min(range, plan().verticalRange - 1), this.reference.codedHeight - this.y);
    this.best = -1;
    this.cost = UNREACHED;
  }

  /** @inline */
  private bitsCost(vector: i32): i32 {
    return (vectorBits(vector, this.predictor) * this.lambda) >> 4;
  }

  /** The cost of `best` without its bits. */
  get error(): i32 {
    return this.cost - this.bitsCost(this.best);
  }

  usePredictor(predictor: i32): void {
    const error = this.error;
    this.predictor = predictor;
    this.cost = error + this.bitsCost(this.best);
  }

  /** Copies the block's columns from `first` up to `end` to the scratch, as if the block lay at (`x`, `y`). */
  private copyColumns(x: i32, y: i32, first: i32, end: i32): void {
    if (first === end) return;
    const to = this.scratch + sampleBytes(first);
    const plane = this.reference.lumaPlane;
    const stride = this.reference.lumaStride;
    const width = this.reference.codedWidth;
    const height = this.reference.codedHeight;
    if (isDeep())
      copyClamped<u16>(to, blockStride(), plane, stride, width, height, x + first, y, end - first, this.height);
    else copyClamped<u8>(to, blockStride(), plane, stride, width, height, x + first, y, end - first, this.height);
  }

  private sadPastEdge(x: i32, y: i32): i32 {
    const wrap = this.wraparound;
    const first = wrap ? clip3(0, this.width, -x) : 0;
    const end = wrap ? clip3(0, this.width, this.reference.codedWidth - x) : this.width;
    this.copyColumns(x + wrap, y, 0, first);
    this.copyColumns(x, y, first, end);
    this.copyColumns(x - wrap, y, end, this.width);
    return sad(this.source, this.scratch, blockStride(), this.width, this.height);
  }

  /** Tries a vector of whole samples, and returns its cost. */
  private tryWhole(dx: i32, dy: i32): i32 {
    if (dx < this.minX || dx > this.maxX || dy < this.minY || dy > this.maxY) return UNREACHED;
    const picture = this.reference;
    const vector = vectorOf(dx << 2, dy << 2);
    const x = this.x + dx;
    const y = this.y + dy;
    let cost = this.bitsCost(vector);
    if ((x | y | (picture.codedWidth - this.width - x) | (picture.codedHeight - this.height - y)) < 0) {
      cost += this.sadPastEdge(x, y);
    } else {
      const from = picture.lumaPlane + usize(y * picture.lumaStride) + sampleBytes(x);
      cost += sad(this.source, from, picture.lumaStride, this.width, this.height);
    }
    if (cost < this.cost) {
      this.cost = cost;
      this.best = vector;
    }
    return cost;
  }

  /** Tries the whole-sample vector nearest to `vector` as a starting point. */
  trySeed(vector: i32): void {
    const dx = clip3(this.minX, this.maxX, (vectorX(vector) + 2) >> 2);
    const dy = clip3(this.minY, this.maxY, (vectorY(vector) + 2) >> 2);
    if (vectorOf(dx << 2, dy << 2) !== this.best) this.tryWhole(dx, dy);
  }

  /** Looks in eight directions from the best vector, at distances that double up to `reach`, to escape a local minimum. */
  scatter(reach: i32): void {
    const dx = vectorX(this.best) >> 2;
    const dy = vectorY(this.best) >> 2;
    for (let distance = 2; distance <= reach; distance <<= 1) {
      for (let at = RING; at < RING + 16; at += 2) {
        const step = at < RING + 8 ? distance : distance >> 1;
        this.tryWhole(dx + step * i32(load<i8>(at)), dy + step * i32(load<i8>(at, 1)));
      }
    }
  }

  /** Walks downhill in whole samples. Returns where, to a quarter sample, the costs around the end say the bottom is. */
  descend(): i32 {
    let left = -1;
    let right = -1;
    let up = -1;
    let down = -1;
    while (true) {
      const centre = this.best;
      const cost = this.cost;
      const dx = vectorX(centre) >> 2;
      const dy = vectorY(centre) >> 2;
      if (left < 0) left = this.tryWhole(dx - 1, dy);
      if (right < 0) right = this.tryWhole(dx + 1, dy);
      if (up < 0) up = this.tryWhole(dx, dy - 1);
      if (down < 0) down = this.tryWhole(dx, dy + 1);
      if (this.best === centre)
        return vectorOf((dx << 2) + vertex(left, cost, right), (dy << 2) + vertex(up, cost, down));
      // The old centre is a neighbour of the new one, and need not be tried again.
      const stepX = vectorX(this.best) - vectorX(centre);
      const stepY = vectorY(this.best) - vectorY(centre);
      left = stepX > 0 ? cost : -1;
      right = stepX < 0 ? cost : -1;
      up = stepY > 0 ? cost : -1;
      down = stepY < 0 ? cost : -1;
    }
  }

  /** Leaves whole samples behind, with `vector` as the best so far. */
  startFractions(vector: i32): void {
    this.cost = UNREACHED;
    this.tryFraction(
      vectorOf(
        clip3(this.minX << 2, this.maxX << 2, vectorX(vector)),
        clip3(this.minY << 2, this.maxY << 2, vectorY(vector)),
      ),
    );
  }

  /** Tries any vector, and returns its cost. */
  tryFraction(vector: i32): i32 {
    const x = vectorX(vector);
    const y = vectorY(vector);
    if (x < this.minX << 2 || x > this.maxX << 2 || y < this.minY << 2 || y > this.maxY << 2) return UNREACHED;
    predictLuma(this, vector);
    const error = satd(this.source, this.scratch, blockStride(), this.width, this.height, this.satdScratch);
    const cost = error + this.bitsCost(vector);
    if (cost < this.cost) {
      this.cost = cost;
      this.best = vector;
    }
    return cost;
  }

  /** Tries the four vectors `step` away from the best, and the corner between the better two. Says whether it moved. */
  refine(step: i32): bool {
    const centre = this.best;
    const x = vectorX(centre);
    const y = vectorY(centre);
    const dx = this.tryFraction(vectorOf(x - step, y)) < this.tryFraction(vectorOf(x + step, y)) ? -step : step;
    const dy = this.tryFraction(vectorOf(x, y - step)) < this.tryFraction(vectorOf(x, y + step)) ? -step : step;
    this.tryFraction(vectorOf(x + dx, y + dy));
    return this.best !== centre;
  }
}

/** The bottom of a V through three costs a sample apart, in quarter samples from the middle one, which is the least. */
function vertex(before: i32, middle: i32, after: i32): i32 {
  const slope = max(before, after) - middle;
  if (slope === 0 || max(before, after) >= UNREACHED) return 0;
  return i32(nearest<f32>(f32((before - after) * 2) / f32(slope)));
}

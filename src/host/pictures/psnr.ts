import { bytesPerSample, type Frame, samplesOf } from "../frame";

export function squaredError(a: ArrayLike<number>, b: ArrayLike<number>, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += (a[at] - b[at]) * (a[at] - b[at]);
  return sum;
}

/** Of `count` samples of `depth` bits, whose squared errors add up to `error`. */
export function psnrOf(error: number, count: number, depth: number): number {
  return 10 * Math.log10(((2 ** depth - 1) ** 2 * count) / error);
}

/** In dB. A plane without error has Infinity. */
export interface Psnr {
  y: number;
  cb: number;
  cr: number;
}

/** The PSNR of the mean squared error over all the frames that it is given. */
export class PsnrMeter {
  private readonly errors: number[] = [0, 0, 0];
  private readonly counts: number[] = [0, 0, 0];
  private depth: number = 8;

  /** Both have the same format. */
  add(source: Frame, coded: Frame): void {
    this.depth = source.lumaDepth;
    for (const [index, { width, height }] of source.planes.entries()) {
      const [a, b] = [source, coded].map(({ planes }) => samplesOf(planes[index], bytesPerSample(source)));
      for (let y = 0; y < height; y++)
        this.errors[index] += squaredError(a.samples.subarray(y * a.pitch), b.samples.subarray(y * b.pitch), 0, width);
      this.counts[index] += width * height;
    }
  }

  get psnr(): Psnr {
    const [y, cb, cr] = this.errors.map((error, index) => psnrOf(error, this.counts[index], this.depth));
    return { y, cb, cr };
  }
}

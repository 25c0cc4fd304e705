export function squaredError(a: ArrayLike<number>, b: ArrayLike<number>, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += (a[at] - b[at]) * (a[at] - b[at]);
  return sum;
}

/** Of `count` samples of `depth` bits, whose squared errors add up to `error`. */
export function psnrOf(error: number, count: number, depth: number): number {
  return 10 * Math.log10(((2 ** depth - 1) ** 2 * count) / error);
}

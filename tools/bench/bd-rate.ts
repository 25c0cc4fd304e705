/** Those of JVET's common test conditions. */
export const QPS: number[] = [22, 27, 32, 37];

export interface RatePoint {
  kbps: number;
  psnr: number;
}

/** The slopes of the monotone cubic (PCHIP) through the points, as JVET's spreadsheets take it. */
function slopes(x: number[], y: number[]): number[] {
  const widths = x.slice(1).map((value, index) => value - x[index]);
  const chords = widths.map((width, index) => (y[index + 1] - y[index]) / width);
  const atEnd = (near: number, far: number): number => {
    const slope =
      ((2 * widths[near] + widths[far]) * chords[near] - widths[near] * chords[far]) / (widths[near] + widths[far]);
    return slope * chords[near] < 0 ? 0 : slope;
  };
  return x.map((_, index) => {
    if (index === 0) return atEnd(0, 1);
    if (index === widths.length) return atEnd(index - 1, index - 2);
    const [before, after] = [2 * widths[index] + widths[index - 1], widths[index] + 2 * widths[index - 1]];
    if (chords[index - 1] * chords[index] <= 0) return 0;
    return (before + after) / (before / chords[index - 1] + after / chords[index]);
  });
}

/** The logarithm of the rate as a function of PSNR. */
function curveThrough(points: RatePoint[]): (psnr: number) => number {
  const sorted = [...points].sort((a, b) => a.psnr - b.psnr);
  const [x, y] = [sorted.map(({ psnr }) => psnr), sorted.map(({ kbps }) => Math.log(kbps))];
  const tangents = slopes(x, y);
  return (psnr: number): number => {
    const index = Math.max(0, x.slice(0, -1).filter((knot) => knot <= psnr).length - 1);
    const width = x[index + 1] - x[index];
    const t = (psnr - x[index]) / width;
    const bend = (1 - t) * tangents[index] - t * tangents[index + 1];
    return y[index] + (y[index + 1] - y[index]) * t * t * (3 - 2 * t) + width * t * (1 - t) * bend;
  };
}

const STEPS = 1000;

/** The Bjøntegaard delta rate: the share of bits that `test` takes more than `anchor`, over the PSNR that both reach. */
export function bdRate(anchor: RatePoint[], test: RatePoint[]): number {
  const ranges = [anchor, test].map((points) => points.map(({ psnr }) => psnr));
  const low = Math.max(...ranges.map((range) => Math.min(...range)));
  const high = Math.min(...ranges.map((range) => Math.max(...range)));
  if (!(low < high)) throw new Error("the two curves share no range of PSNR");
  const [anchorCurve, testCurve] = [anchor, test].map(curveThrough);
  let sum = 0;
  for (let step = 0.5; step < STEPS; step++) {
    const psnr = low + ((high - low) * step) / STEPS;
    sum += testCurve(psnr) - anchorCurve(psnr);
  }
  return Math.exp(sum / STEPS) - 1;
}

export function signedPercent(share: number, decimals: number): string {
  return `${share > 0 ? "+" : ""}${(100 * share).toFixed(decimals)}%`;
}

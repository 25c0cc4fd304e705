// Frame rates, from times that a container has rounded to its clock or to milliseconds.
import { type Ratio, ratio } from "../frame";
import type { Rounded } from "./presentation";

/** Consecutive frames of one duration. */
export type Run = [frames: number, ticks: number];

/** Enough frames to tell 60 a second from 59.94 by milliseconds. */
export const FRAMES_FOR_RATE = 128;

/** The usual rates are whole, or whole times 1000/1001. */
function usualRate(ticks: number, clockRate: number, errorTicks: number): Ratio | undefined {
  return [1000, 1001]
    .map((base) => ratio(1000 * Math.round((clockRate * base) / (1000 * ticks)), base))
    .find((rate) => rate && Math.abs((clockRate * rate.denominator) / rate.numerator - ticks) < errorTicks);
}

/** The rate of frames that last `ticks` of a clock, rounded. */
export function frameRateOf(ticks: number, clockRate: number): Ratio | undefined {
  return usualRate(ticks, clockRate, 1) ?? ratio(clockRate, ticks);
}

/** The duration that most frames have, or 0. */
export function commonDuration(runs: Run[]): number {
  const counts = new Map<number, number>();
  for (const [frames, ticks] of runs) if (ticks > 0) counts.set(ticks, (counts.get(ticks) ?? 0) + frames);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** The steady rate behind durations that are whole milliseconds, such as 16 and 17. Undefined for other durations. */
export function rateFromMilliseconds(runs: Run[], clockRate: number): Rounded | undefined {
  const [common, millisecond] = [commonDuration(runs), clockRate / 1000];
  if (common === 0 || millisecond < 1) return undefined;
  if (Math.abs(common - Math.round(common / millisecond) * millisecond) >= 1) return undefined;
  let [frames, ticks, error, wasSteady] = [0, 0, 0, false];
  for (const [count, duration] of runs) {
    const isSteady = Math.abs(duration - common) < millisecond + 1;
    if (isSteady) [frames, ticks] = [frames + count, ticks + count * duration];
    // Rounding errors cancel, but for those at the ends of each steady stretch.
    if (isSteady && !wasSteady) error += millisecond;
    wasSteady = isSteady;
  }
  const rate = usualRate(ticks / frames, clockRate, error / frames) ?? ratio(clockRate * frames, ticks);
  return rate && { ...rate, error: (2 * error) / ticks };
}

/** The rate of frames that follow each other at these steps of a clock. */
export function rateOfSteps(steps: number[], clockRate: number): Ratio | undefined {
  const runs = steps.map((ticks): Run => [1, ticks]);
  const rate = rateFromMilliseconds(runs, clockRate) ?? frameRateOf(commonDuration(runs), clockRate);
  return rate && ratio(rate.numerator, rate.denominator);
}

/** The steps between times that may come out of order. */
export function stepsBetween(times: number[]): number[] {
  const sorted = times.toSorted((a, b) => a - b);
  return sorted.slice(1).map((time, index) => time - sorted[index]);
}

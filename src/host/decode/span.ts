// The part of an input that `start` and `duration` choose.
import { ThimbleError } from "../errors";
import type { Frame, Ratio } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";

const MICROSECONDS = 1e6;

export interface Span {
  /** In seconds. The first frame is the first whose timestamp is not before it. */
  start?: number;
  /** In seconds from `start`, or from the input's first frame if that is later. A frame at the very end is left out. */
  duration?: number;
}

/** Throws a `TypeError` that names a wrong field. */
export function checkSpan({ start = 0, duration = 1 }: Span): void {
  if (!Number.isFinite(start) || start < 0) throw new TypeError("start must be a number of seconds, from 0 on");
  if (typeof duration !== "number" || !(duration > 0))
    throw new TypeError("duration must be a positive number of seconds");
}

/** The earliest timestamp in a span. One that starts at 0 has the frames before that too. */
export function startOf({ start }: Span): number {
  return start ? Math.round(start * MICROSECONDS) : -Infinity;
}

export function emptySpan({ start = 0, duration }: Span): ThimbleError {
  const part = duration === undefined ? `at or after ${start} s` : `in the ${duration} s from ${start} s on`;
  return new ThimbleError("misuse", `the input has no frame ${part}`);
}

/** The frames in a span. Those without timestamps are counted at `rate`, or at their own. */
export async function* within<Source extends Frame>(
  span: Span,
  frames: AsyncIterable<Source>,
  rate?: Ratio,
): AsyncGenerator<Source> {
  const start = startOf(span);
  let [index, end] = [0, Number.NaN];
  for await (const frame of frames) {
    const { numerator, denominator } = rate ?? frame.frameRate ?? DEFAULT_RATE;
    const timestamp = frame.timestamp ?? Math.round((index * MICROSECONDS * denominator) / numerator);
    if (index++ === 0) end = Math.max(start, timestamp) + Math.round((span.duration ?? Infinity) * MICROSECONDS);
    if (timestamp >= end) return;
    if (timestamp >= start) yield frame;
  }
}

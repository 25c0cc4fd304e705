// Places frames on the timeline of a track that is being written.
import type { Frame, Ratio } from "../../frame";

export type FrameTime = Pick<Frame, "timestamp" | "duration">;

const USUAL_TIMESCALE = 90_000;
const MAX_SAMPLE_TICKS = 2 ** 31;
/** Matroska rounds its times to this many microseconds, which must not make a steady rate uneven. */
const SLACK = 1000;

export class TrackClock {
  readonly timescale: number;
  /** A frame's duration at the stated rate. */
  readonly frameTicks: number;
  /** Where the last frame ends, unless the next one says otherwise. */
  end: number = 0;
  private start: number = Number.NaN;
  /** The source's time, in ticks, at the track's time 0. */
  private origin: number = Number.NaN;

  constructor({ numerator, denominator }: Ratio) {
    const scale = Math.max(1, Math.floor(Math.min(USUAL_TIMESCALE / numerator, MAX_SAMPLE_TICKS / denominator)));
    this.timescale = scale * numerator;
    this.frameTicks = scale * denominator;
  }

  /** The next frame's start. One with no time, or with one that goes back or leaps, follows the frame before. */
  place({ timestamp = Number.NaN, duration = Number.NaN }: FrameTime = {}): number {
    const stated = this.ticks(timestamp) - this.origin;
    const isUsable = stated > this.start && stated - this.start <= MAX_SAMPLE_TICKS;
    this.start = isUsable ? this.near(stated, this.end) : this.end;
    if (!isUsable) this.origin = this.ticks(timestamp) - this.start;
    const lasts = this.ticks(duration);
    this.end =
      this.start + (lasts > 0 && lasts <= MAX_SAMPLE_TICKS ? this.near(lasts, this.frameTicks) : this.frameTicks);
    return this.start;
  }

  private ticks(microseconds: number): number {
    return Math.round((microseconds * this.timescale) / 1e6);
  }

  private near(ticks: number, expected: number): number {
    return Math.abs(ticks - expected) <= this.ticks(SLACK) ? expected : ticks;
  }
}

// How long a video lasts, and at what bit rate.
import type { Video } from "../containers";
import type { Ratio } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";
import type { Packet } from "../stream/unit-splitter";

const MICROSECONDS = 1e6;

/** A still image has neither. */
export interface Extent {
  /** In seconds. Pictures with no stated time or rate are counted at 25 a second. */
  duration?: number;
  /** Of the video alone, in bits a second. */
  bitrate?: number;
}

/** Adds up a video's packets. */
export class ExtentMeter {
  /** The pictures that the edit list leaves out. */
  hidden: number = 0;
  private bytes: number = 0;
  private earliest: number = Infinity;
  private latest: number = -Infinity;

  add({ data, timing }: Packet): void {
    this.bytes += data.length;
    if (timing?.hidden) this.hidden++;
    else if (timing) {
      this.earliest = Math.min(this.earliest, timing.timestamp);
      this.latest = Math.max(this.latest, timing.timestamp);
    }
  }

  async finish(video: Video, pictures: number, { numerator, denominator }: Ratio = DEFAULT_RATE): Promise<Extent> {
    if (video.container === "HEIF") return {};
    const [period, shown] = [(MICROSECONDS * denominator) / numerator, pictures - this.hidden];
    const counted = this.latest > this.earliest ? this.latest - this.earliest + period : shown * period;
    const duration = Math.round((await video.duration?.()) || counted) / MICROSECONDS;
    return { duration, bitrate: duration > 0 ? Math.round((8 * this.bytes * shown) / pictures / duration) : undefined };
  }
}

// Decides by their counters and flags which of a video's transport packets to believe.
import { ThimbleError } from "../../errors";
import { isSame } from "../../io/bytes";
import type { Warn } from "../video";
import { isVideoId, streamIdAt } from "./pes";
import type { Payload } from "./transport-packets";

export class Continuity {
  private last?: Payload;
  /** A flagged packet whose counter is off. It is another PID's, unless the next one shows a gap. */
  private doubtful?: Payload;

  /** `use` is given the packets that are believed. */
  constructor(
    private readonly warn: Warn,
    private readonly use: (payload: Payload) => void,
  ) {}

  /** The bytes that it has been given are about to be overwritten. */
  keep(): void {
    if (this.last) this.last.data = this.last.data.slice();
  }

  /** A flagged packet is better than a gap, since most of its bits are right. */
  add(payload: Payload): void {
    const { last, doubtful } = this;
    const { data, isFlagged, startsUnit } = payload;
    if (data.length === 0) {
      this.use(payload);
      return;
    }
    const step = last?.pid !== payload.pid || payload.isDiscontinuity ? 1 : (payload.counter - last.counter) & 15;
    if (step === 0 && last && isSame(last.data, data)) return;
    if (isFlagged)
      this.warn(new ThimbleError("damaged", "the transport stream has packets that are marked as damaged"));
    const fillsGap = step !== 1 && doubtful !== undefined;
    if (fillsGap) this.use(doubtful);
    this.doubtful = isFlagged && step !== 1 ? { ...payload, data: data.slice() } : undefined;
    if (this.doubtful) return;
    this.last = payload;
    // Files that were joined end to end start counting again between pictures, and lose nothing.
    if (step !== (fillsGap ? 2 : 1) && !startsUnit)
      this.warn(new ThimbleError("damaged", "packets are missing from the transport stream"));
    // Scrambling starts with a PES packet, and lasts; a lone packet that claims it is more likely damaged.
    const isPlain = !startsUnit || isVideoId(streamIdAt(data, 0));
    if (!payload.isScrambled || isFlagged || (isPlain && last?.isScrambled === false)) this.use(payload);
    else this.warn(new ThimbleError("unsupported", "part of the video is scrambled, and is left out"));
  }
}

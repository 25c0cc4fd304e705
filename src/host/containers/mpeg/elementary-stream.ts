// Turns the transport packets of one video into its elementary stream, keeping all that damage has left.
import { ThimbleError } from "../../errors";
import { isSame } from "../../io/bytes";
import { type Codec, concatenate } from "../../stream/nal";
import { CodecWatch } from "../annex-b";
import type { Stamps } from "../unindexed/clock";
import type { Warn } from "../video";
import { isVideoId, parsePesHeader, streamIdAt } from "./pes";
import type { Payload } from "./transport-packets";

export interface Fragment {
  data: Uint8Array;
  start?: { position: number; stamps: Stamps };
}

export class ElementaryStream {
  private last?: Payload;
  /** A PES header that has not all come yet. */
  private header?: { bytes: Uint8Array; position: number };
  private isSplice: boolean = false;
  private readonly watch: CodecWatch;

  constructor(
    private readonly codec: Codec,
    private readonly warn: Warn,
  ) {
    this.watch = new CodecWatch(codec, warn);
  }

  /** The bytes that it has been given are about to be overwritten. */
  keep(): void {
    if (this.last) this.last.data = this.last.data.slice();
  }

  /** `listedCodec` is what the tables say of the PID. */
  add(payload: Payload, listedCodec?: string): Fragment | undefined {
    this.isSplice ||= payload.isDiscontinuity && !payload.isFlagged;
    if (payload.data.length === 0 || !this.isUsable(payload)) return undefined;
    const { data, position, startsUnit, isFlagged } = payload;
    // No NAL unit starts like a video's PES packet, so the content is a better witness than the flag.
    const streamId = streamIdAt(data, 0);
    if (isVideoId(streamId) || (startsUnit && (streamId >= 0x80 || data.length < 4)))
      this.header = { bytes: data, position };
    else if (this.header) this.header.bytes = concatenate([this.header.bytes, data]);
    if (!this.header) return this.watch.isOurs ? { data } : undefined;
    const fragment = this.afterHeader(this.header, isFlagged);
    if (fragment && !isFlagged && !(listedCodec === this.codec && this.watch.isOurs)) this.watch.check(fragment.data);
    return this.watch.isOurs ? fragment : undefined;
  }

  private isUsable(payload: Payload): boolean {
    const { last } = this;
    const step = last?.pid !== payload.pid || payload.isDiscontinuity ? 1 : (payload.counter - last.counter) & 15;
    if (step === 0 && last && isSame(last.data, payload.data)) return false;
    // A flagged packet may be another PID's. One that fits is better than a gap, since most of its bits are right.
    if (payload.isFlagged) this.damaged("the transport stream has packets that are marked as damaged");
    if (payload.isFlagged && step !== 1) return false;
    this.last = payload;
    // Files that were joined end to end start counting again between pictures, and lose nothing.
    if (step !== 1 && !payload.startsUnit) this.damaged("packets are missing from the transport stream");
    // Scrambling starts with a PES packet, and lasts; a lone packet that claims it is more likely damaged.
    const isPlain = !payload.startsUnit || isVideoId(streamIdAt(payload.data, 0));
    if (!payload.isScrambled || payload.isFlagged || (isPlain && last?.isScrambled === false)) return true;
    this.warn(new ThimbleError("unsupported", "part of the video is scrambled, and is left out"));
    return false;
  }

  private afterHeader(
    { bytes, position }: { bytes: Uint8Array; position: number },
    isFlagged: boolean,
  ): Fragment | undefined {
    const header = parsePesHeader(bytes);
    this.header = header ? undefined : { bytes: bytes.slice(), position };
    if (!header) return undefined;
    const stamps = header.stamps && !isFlagged && { ...header.stamps, isSplice: this.isSplice };
    this.isSplice &&= !stamps;
    return { data: bytes.subarray(header.bytes), start: stamps ? { position, stamps } : undefined };
  }

  private damaged(message: string): void {
    this.warn(new ThimbleError("damaged", message));
  }
}

// Turns the transport packets of one video into its elementary stream.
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
  /** A PES header that has not all come yet. */
  private header?: { bytes: Uint8Array; position: number };
  private isSplice: boolean = false;
  private readonly watch: CodecWatch;

  constructor(
    private readonly codec: Codec,
    warn: Warn,
  ) {
    this.watch = new CodecWatch(codec, warn);
  }

  /** `listedCodec` is what the tables say of the PID. */
  add(payload: Payload, listedCodec?: string): Fragment | undefined {
    this.isSplice ||= payload.isDiscontinuity && !payload.isFlagged;
    if (payload.data.length === 0) return undefined;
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
}

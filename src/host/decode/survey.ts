import type { Sequence } from "../abi";
import type { ThimbleError } from "../errors";
import type { Codec } from "../stream/nal";
import type { HdrMetadata } from "../stream/sei-log";
import type { Packet } from "../stream/unit-splitter";
import { NEED_FIELDS, type Needs } from "./records";
import { featuresFor } from "./sizing";
import { type ModuleStatistics, StreamDecoder, type StreamOptions } from "./stream-decoder";

/** A damaged or endless stream may keep bringing new formats. */
const MAX_FORMATS = 1024;

/** Learns what a stream needs from its headers. */
export class Survey {
  /** Each distinct format, in the order in which they first came. */
  readonly formats: { sequence: Sequence; needs: Needs }[] = [];
  /** The first mastering display and light level that the stream states. */
  hdr: HdrMetadata = {};
  private readonly decoder: StreamDecoder;
  private readonly seen: Set<string> = new Set();

  /** With `headersOnly: false` it decodes the pictures too, for the counters that come from slice data. */
  constructor(codec: Codec, onWarning: (warning: ThimbleError) => void, options: Partial<StreamOptions> = {}) {
    const onSequence = (sequence: Sequence, needs: Needs): void => {
      const key = JSON.stringify(sequence);
      if (this.seen.has(key) || this.seen.size === MAX_FORMATS) return;
      this.seen.add(key);
      this.formats.push({ sequence, needs });
    };
    this.decoder = new StreamDecoder(codec, { headersOnly: true, threads: 1, ...options, onWarning, onSequence });
  }

  async add(packet: Packet): Promise<void> {
    for await (const _ of this.decoder.decode(packet));
    this.hdr = { ...this.decoder.hdr, ...this.hdr };
  }

  /** Ends the stream. Gives undefined when it had no NAL unit. */
  async finish(): Promise<ModuleStatistics | undefined> {
    await this.add({ data: new Uint8Array(), ends: "stream" });
    this.decoder.close();
    return this.decoder.statistics();
  }

  /** Limits that take every format seen. */
  get needs(): Needs {
    const largest = (field: keyof Needs): number => Math.max(0, ...this.formats.map(({ needs }) => needs[field]));
    const needs = Object.fromEntries(NEED_FIELDS.map((field) => [field, largest(field)])) as Needs;
    return { ...needs, nalBytes: this.decoder.statistics()?.needs.nalBytes ?? 0 };
  }

  get features(): { deep: boolean; fullChroma: boolean } {
    const each = this.formats.map(({ sequence }) => featuresFor(sequence));
    return { deep: each.some(({ deep }) => deep), fullChroma: each.some(({ fullChroma }) => fullChroma) };
  }
}

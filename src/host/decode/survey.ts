import type { Sequence } from "../abi";
import type { ThimbleError } from "../errors";
import type { Codec } from "../stream/nal";
import type { HdrMetadata } from "../stream/sei-log";
import type { Packet } from "../stream/unit-splitter";
import { NEED_FIELDS, type Needs, type Use } from "./records";
import { featuresFor } from "./sizing";
import { type ModuleStatistics, StreamDecoder, type StreamOptions } from "./stream-decoder";

/** A damaged or endless stream may keep bringing new formats. */
const MAX_FORMATS = 1024;

export interface SurveyedFormat {
  sequence: Sequence;
  /** What it declares, and what its pictures take. */
  needs: Needs;
  use: Use;
}

function largerUse(a: Use, b: Use): Use {
  const overlaps = a.verticalRange >= 0 && b.verticalRange >= 0;
  return {
    pictures: Math.max(a.pictures, b.pictures),
    lineWidth: Math.max(a.lineWidth, b.lineWidth),
    verticalRange: overlaps ? Math.max(a.verticalRange, b.verticalRange) : -1,
  };
}

/** Learns what a stream needs from its headers. */
export class Survey {
  /** Each distinct format, in the order in which they first came. */
  readonly formats: SurveyedFormat[] = [];
  /** The first mastering display and light level that the stream states. */
  hdr: HdrMetadata = {};
  private readonly decoder: StreamDecoder;
  private readonly seen: Map<string, SurveyedFormat> = new Map();
  private current?: SurveyedFormat;

  /** With `headersOnly: false` it decodes the pictures too, for the counters that come from slice data. */
  constructor(codec: Codec, onWarning: (warning: ThimbleError) => void, options: Partial<StreamOptions> = {}) {
    const onSequence = (sequence: Sequence, needs: Needs): void => {
      const key = JSON.stringify(sequence);
      this.current = this.seen.get(key);
      if (this.current || this.seen.size === MAX_FORMATS) return;
      this.current = { sequence, needs, use: { pictures: 1, lineWidth: 0, verticalRange: 0 } };
      this.seen.set(key, this.current);
      this.formats.push(this.current);
    };
    const onUse = (use: Use): void => {
      if (this.current) this.current.use = largerUse(this.current.use, use);
    };
    this.decoder = new StreamDecoder(codec, {
      headersOnly: true,
      threads: 1,
      ...options,
      onWarning,
      onSequence,
      onUse,
    });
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

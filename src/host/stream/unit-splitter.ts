import { ThimbleError } from "../errors";
import { type Codec, MAX_UNIT_BYTES, NAL_SYNTAX, type NalSyntax, nextNal } from "./nal";

export interface Timing {
  /** In microseconds. */
  timestamp: number;
  duration?: number;
  /** Decoded for the sake of other pictures, and left out by an edit list. */
  hidden?: boolean;
}

/** Annex B bytes, good until the next packet is asked for. */
export interface Packet {
  data: Uint8Array;
  /** That of the first picture that starts in the data. */
  timing?: Timing;
  /**
   * - `unit`: the data ends with a whole NAL unit.
   * - `stream`: what follows is a new stream.
   * - `pause`: the data is cut anywhere, and more may be slow to come.
   * - absent: the data is cut anywhere.
   */
  ends?: "unit" | "stream" | "pause";
}

/** Whole NAL units of one picture and its upper layers, with all that comes before its first slice. Good until the splitter goes on. */
export interface Unit {
  data: Uint8Array;
  timing?: Timing;
}

/** A NAL unit header, and the byte in which a slice says that it starts a picture. */
const HEADER_BYTES = 3;
const START_CODE_BYTES = 3;

/**
 * Regroups packets into access units. Threads then see all of a picture's slices at once, and a unit that the
 * running build refuses can be given whole to another.
 */
export class UnitSplitter {
  private readonly syntax: NalSyntax;
  private buffer: Uint8Array = new Uint8Array(1 << 18);
  private length: number = 0;
  /** Where the unit being gathered starts; -1 until the first start code. */
  private start: number = -1;
  private scanned: number = 0;
  /** Where the last start code seen begins. */
  private lastNal: number = 0;
  /** Where the unit's first slice begins, or -1. */
  private firstSlice: number = -1;
  /** That of the last slice. */
  private sliceLayer: number = 0;
  private unitTiming?: Timing;
  /** Timings that wait for a picture that starts at or after their position. */
  private waiting: { position: number; timing: Timing }[] = [];

  constructor(codec: Codec) {
    this.syntax = NAL_SYNTAX[codec];
  }

  *push({ data, timing, ends }: Packet): Generator<Unit> {
    this.makeRoom(data.length);
    if (timing) this.waiting = [...this.waiting.slice(-1), { position: this.length, timing }];
    this.buffer.set(data, this.length);
    this.length += data.length;
    yield* this.scan(ends === "unit" || ends === "stream" ? HEADER_BYTES - 1 : HEADER_BYTES);
    const hasSlice = this.firstSlice >= 0;
    if (ends === "stream" || (ends === "unit" && hasSlice)) {
      if (this.start >= 0) yield this.cut(this.length);
      this.reset();
    } else if (ends === "pause" && hasSlice && this.lastNal > this.firstSlice) {
      // The last NAL unit may lack its end. It starts the next unit, and is looked at again there.
      this.scanned = this.lastNal;
      yield this.cut(this.lastNal);
    }
  }

  reset(): void {
    [this.length, this.scanned, this.lastNal, this.start, this.firstSlice] = [0, 0, 0, -1, -1];
    this.unitTiming = undefined;
    this.waiting = [];
  }

  private *scan(headerBytes: number): Generator<Unit> {
    const bytes = this.buffer.subarray(0, this.length);
    for (;;) {
      const at = nextNal(bytes, this.scanned);
      if (at < 0 || at + headerBytes > bytes.length) {
        this.scanned = at < 0 ? bytes.length : at - 1;
        return;
      }
      const type = this.syntax.type(bytes, at);
      const isSlice = type <= this.syntax.lastSliceType;
      const opensPicture = isSlice ? bytes[at + 2] >= 128 : this.syntax.prefixTypes.includes(type);
      [this.scanned, this.lastNal] = [at, at - START_CODE_BYTES];
      if (this.start < 0) this.start = this.lastNal;
      const layer = this.syntax.layer(bytes, at);
      // The pictures of an access unit come in rising layers.
      if (opensPicture && this.firstSlice >= 0 && layer <= this.sliceLayer) yield this.cut(this.lastNal);
      if (isSlice) this.sliceLayer = layer;
      if (this.firstSlice >= 0) continue;
      if (isSlice || opensPicture) this.takeTiming(this.lastNal);
      if (isSlice) this.firstSlice = this.lastNal;
    }
  }

  private takeTiming(position: number): void {
    while (this.waiting.length > 0 && this.waiting[0].position <= position)
      this.unitTiming = this.waiting.shift()?.timing;
  }

  private cut(end: number): Unit {
    const unit = { data: this.buffer.subarray(this.start, end), timing: this.unitTiming };
    [this.start, this.firstSlice, this.unitTiming] = [end, -1, undefined];
    return unit;
  }

  /** Drops what has been given out, then grows the buffer if it must. */
  private makeRoom(count: number): void {
    const dropped = this.start < 0 ? Math.max(0, this.scanned - START_CODE_BYTES) : this.start;
    const kept = this.length - dropped;
    if (kept > MAX_UNIT_BYTES) {
      throw new ThimbleError("over-limit", `a picture's data runs past the limit of ${MAX_UNIT_BYTES >> 20} MB`);
    }
    if (kept + count > this.buffer.length) {
      const larger = new Uint8Array(Math.max(2 * kept, kept + count));
      larger.set(this.buffer.subarray(dropped, this.length));
      this.buffer = larger;
    } else if (dropped > 0) this.buffer.copyWithin(0, dropped, this.length);
    this.length = kept;
    this.scanned -= dropped;
    this.lastNal -= dropped;
    if (this.start >= 0) this.start = 0;
    if (this.firstSlice >= 0) this.firstSlice -= dropped;
    for (const entry of this.waiting) entry.position -= dropped;
  }
}

/** The access units of a stream of packets. */
export async function* accessUnits(codec: Codec, packets: AsyncIterable<Packet>): AsyncGenerator<Unit> {
  const splitter = new UnitSplitter(codec);
  for await (const packet of packets)
    yield* splitter.push(packet.ends === "pause" ? { ...packet, ends: undefined } : packet);
  yield* splitter.push({ data: new Uint8Array(), ends: "stream" });
}

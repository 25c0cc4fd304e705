// Finds times in a recording that has no index: by bisection where its clock runs steadily, and else by reading it.
import type { Ratio } from "../../frame";
import type { ByteReader } from "../../io/byte-reader";
import { isEntryPoint } from "../../stream/nal";
import { accessUnits } from "../../stream/unit-splitter";
import { FRAMES_FOR_RATE, rateOfSteps, stepsBetween } from "../frame-rate";
import { ignoreFault } from "../video";
import { MAX_GAP_SECONDS, placeSteadily } from "./clock";
import { type Mark, type MarkedPacket, microseconds, packetsFrom, type Recording } from "./recording";

/** So much is read through sooner than searched. */
const SHORT_BYTES = 1 << 20;
/** A recording that goes further with no time stamp is taken to have none. */
const MAX_UNSTAMPED_BYTES = 16 << 20;
/** So many equal steps are not those of a rate that was rounded to milliseconds. */
const EVEN_FRAMES = 8;
const PROBES = 32;
/** Between two probes, more than this many times the usual time is a jump of the clock. */
const MAX_UNEVENNESS = 4;

type Timed<State> = Required<Mark<State>>;

export class Search<State> {
  private probes?: Promise<Timed<State>[]>;

  constructor(
    private readonly recording: Recording<State>,
    private readonly reader: ByteReader,
    private readonly start: Mark<State>,
  ) {}

  /** From the first pictures; in a pipe, from those that have come. */
  async frameRate(): Promise<Ratio | undefined> {
    const marks: (Timed<State> & { index: number })[] = [];
    const { rate } = this.recording.clock;
    let index = 0;
    for await (const { mark } of this.pictures(this.start)) {
      if (mark) marks.push({ ...mark, index });
      if (index === EVEN_FRAMES && marks.length === index + 1) {
        const steps = marks.slice(1).map(({ moment }, at) => moment.decoded - marks[at].moment.decoded);
        const isEven = steps[0] > 0 && steps.every((step) => Math.abs(step - steps[0]) < rate / 2000);
        if (isEven) return rateOfSteps(steps, rate);
      }
      if (
        ++index > FRAMES_FOR_RATE ||
        (marks.length > 2 && mark && mark.position > this.start.position + 2 * SHORT_BYTES)
      )
        break;
    }
    // A muxer that packs several pictures together stamps only the first.
    const steps =
      marks.length === index
        ? stepsBetween(marks.map(({ moment }) => moment.shown))
        : marks.slice(1).map(({ moment, index }, at) => {
            return Math.round((moment.decoded - marks[at].moment.decoded) / (index - marks[at].index));
          });
    return rateOfSteps(steps, rate);
  }

  /** The last picture at or before a timestamp that decoding can start at. */
  async entryBefore(timestamp: number): Promise<Timed<State> | undefined> {
    const near = await this.markBefore(timestamp);
    for (let back = SHORT_BYTES; ; back *= 4) {
      const position = near ? near.position - back : 0;
      const from = (position > this.start.position && (await this.probe(position))) || this.start;
      const entry = await this.lastEntry(from, timestamp);
      if (entry || from === this.start) return entry;
    }
  }

  async duration(rate?: Ratio): Promise<number | undefined> {
    const { clock } = this.recording;
    const isSteady = (await this.steadyProbes()).length > 0;
    const tail = isSteady && (await this.probe((this.reader.size ?? 0) - SHORT_BYTES));
    let [last, unstamped]: [Timed<State> | undefined, number] = [undefined, 0];
    for await (const { mark } of this.pictures(tail || this.start))
      [last, unstamped] = mark ? [mark, 0] : [last, unstamped + 1];
    if (!last) return undefined;
    const { latest, decoded, frameTicks } = last.moment;
    const ticks = rate ? (clock.rate * rate.denominator) / rate.numerator : frameTicks;
    const firstDecoded = (await this.firstMark(this.start))?.moment.decoded ?? 0;
    return microseconds(clock, Math.max(latest, decoded - firstDecoded + unstamped * ticks) + ticks);
  }

  private async *pictures(from: Mark<State>): AsyncGenerator<{ data: Uint8Array; mark?: Timed<State> }> {
    const packets = packetsFrom(this.recording, this.reader.fork(), from);
    try {
      for await (const { data, timing } of accessUnits(this.recording.codec, packets))
        yield { data, mark: (timing as MarkedPacket<State>["timing"])?.mark };
    } catch (error) {
      ignoreFault(error);
    }
  }

  private async lastEntry(from: Mark<State>, timestamp: number): Promise<Timed<State> | undefined> {
    const { codec, parameterSets } = this.recording;
    let entry: Timed<State> | undefined;
    for await (const { data, mark } of this.pictures(from)) {
      if (mark && this.timeOf(mark) > timestamp) break;
      if (mark && isEntryPoint(codec, data, parameterSets?.(mark.state))) entry = mark;
    }
    return entry;
  }

  private timeOf({ moment }: Timed<State>): number {
    return Math.round(microseconds(this.recording.clock, moment.shown));
  }

  /** A mark a little before the timestamp, if the clock can be trusted. */
  private async markBefore(timestamp: number): Promise<Timed<State> | undefined> {
    const probes = await this.steadyProbes();
    const index = probes.findLastIndex((mark) => this.timeOf(mark) <= timestamp);
    let low = probes[index];
    for (let high = probes[index + 1]?.position ?? this.reader.size; low && high - low.position > SHORT_BYTES; ) {
      const position = Math.floor((low.position + high) / 2);
      const mark = await this.probeAfter(low, position);
      if (mark && mark.position < high && this.timeOf(mark) <= timestamp) low = mark;
      else high = position;
    }
    return low;
  }

  /** The first stamped picture from a mark on. */
  async firstMark(from: Mark<State>): Promise<Timed<State> | undefined> {
    const find = async (): Promise<Timed<State> | undefined> => {
      const reader = this.reader.fork();
      for await (const { timing } of packetsFrom(this.recording, reader, from))
        if (timing || reader.position > from.position + MAX_UNSTAMPED_BYTES) return timing?.mark;
      return undefined;
    };
    return find().catch(ignoreFault);
  }

  /** The first stamped picture after a position, timed from an earlier one. */
  private async probeAfter(earlier: Timed<State>, position: number): Promise<Timed<State> | undefined> {
    const mark = await this.firstMark({ position, state: earlier.state });
    return mark && { ...mark, moment: placeSteadily(this.recording.clock, earlier.moment, mark.moment.stamps) };
  }

  private async probe(position: number): Promise<Timed<State> | undefined> {
    const earlier = (await this.steadyProbes()).findLast((mark) => mark.position <= position);
    return earlier && this.probeAfter(earlier, position);
  }

  /** Marks spread over the file, or none if it is short or its clock jumps. */
  private steadyProbes(): Promise<Timed<State>[]> {
    this.probes ??= this.takeProbes();
    return this.probes;
  }

  private async takeProbes(): Promise<Timed<State>[]> {
    const bytes = (this.reader.size ?? 0) - this.start.position;
    const first = this.recording.startsAnywhere && bytes > 2 * SHORT_BYTES && (await this.firstMark(this.start));
    if (!first) return [];
    const marks = [first];
    for (let count = 1; count < PROBES; count++) {
      const [last, position] = [marks[marks.length - 1], this.start.position + Math.floor((bytes * count) / PROBES)];
      if (position <= last.position) continue;
      const mark = await this.probeAfter(last, position);
      if (!mark) break;
      marks.push(mark);
    }
    const steps = marks.slice(1).map(({ moment }, index) => moment.decoded - marks[index].moment.decoded);
    const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
    const longest = Math.max(MAX_GAP_SECONDS * this.recording.clock.rate, MAX_UNEVENNESS * usual);
    return steps.length > 0 && steps.every((step) => step > 0 && step <= longest) ? marks : [];
  }
}

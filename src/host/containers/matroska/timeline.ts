// Finds times in a Matroska file, by its cues where it has them.
import type { Ratio } from "../../frame";
import type { ByteReader } from "../../io/byte-reader";
import { isEntryPoint } from "../../stream/nal";
import { FRAMES_FOR_RATE, rateOfSteps, stepsBetween } from "../frame-rate";
import { ignoreFault } from "../video";
import { type Block, type BlockPlace, type BlockTrack, blocks } from "./blocks";
import { childOf, childrenOf, Elements, Id, numberAt } from "./elements";

const Field = {
  Seek: 0x4dbb,
  SeekID: 0x53ab,
  SeekPosition: 0x53ac,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
} as const;
const MAX_CUES_BYTES = 16 << 20;

export interface Layout {
  /** The position of the first cluster. */
  first: number;
  /** Where the positions in the seek head and the cues count from. */
  origin: number;
  cuesPosition?: number;
  seekHead?: Uint8Array;
}

export class Timeline {
  constructor(
    private readonly reader: ByteReader,
    private readonly track: BlockTrack,
    private readonly layout: Layout,
  ) {}

  /** From the first blocks; in a pipe, from those that have come. */
  async frameRate(): Promise<Ratio | undefined> {
    const times: number[] = [];
    for await (const { timestamp } of this.blocksFrom(this.layout.first))
      if (times.push(Math.round(timestamp)) > FRAMES_FOR_RATE) break;
    return rateOfSteps(stepsBetween(times), 1e6);
  }

  /** The last block at or before a timestamp that decoding can start at. */
  async entryBefore(timestamp: number): Promise<BlockPlace | undefined> {
    const { codec, configuration } = this.track;
    for (const cluster of await this.clustersBefore(timestamp)) {
      let entry: BlockPlace | undefined;
      for await (const block of this.blocksFrom(cluster)) {
        if (Math.round(block.timestamp) > timestamp) break;
        if (
          block.mayBeKey &&
          isEntryPoint(
            codec,
            block.toAnnexB(() => {}),
            configuration.parameterSets,
          )
        )
          entry = block.place;
      }
      if (entry) return entry;
    }
    return undefined;
  }

  /** The video's own, which the header's need not be. */
  async duration(rate?: Ratio): Promise<number | undefined> {
    let [first, last] = [Infinity, -Infinity];
    for await (const { timestamp } of this.blocksFrom(this.layout.first)) {
      first = timestamp;
      break;
    }
    for (const cluster of await this.clustersBefore(Infinity)) {
      for await (const { timestamp } of this.blocksFrom(cluster)) last = Math.max(last, timestamp);
      if (last >= first) return last - first + (rate ? (1e6 * rate.denominator) / rate.numerator : 0);
    }
    return undefined;
  }

  private async *blocksFrom(cluster: number): AsyncGenerator<Block> {
    try {
      yield* blocks(new Elements(this.reader.fork(), () => {}), { cluster, block: cluster }, this.track);
    } catch (error) {
      ignoreFault(error);
    }
  }

  /** The cluster of the last cue up to a timestamp, and then the first cluster, in case that cue is wrong. */
  private async clustersBefore(timestamp: number): Promise<number[]> {
    const cued = await this.cuedCluster(timestamp).catch(ignoreFault);
    return cued === undefined || cued <= this.layout.first ? [this.layout.first] : [cued, this.layout.first];
  }

  private async cuedCluster(timestamp: number): Promise<number | undefined> {
    const { origin, cuesPosition, seekHead } = this.layout;
    const seek = childrenOf(seekHead, Field.Seek).find((entry) => numberAt(entry, Field.SeekID) === Id.Cues);
    const position = cuesPosition ?? origin + (numberAt(seek, Field.SeekPosition) ?? Number.NaN);
    if (!(position < (this.reader.size ?? 0))) return undefined;
    const elements = new Elements(this.reader.fork(), () => {});
    const element = await elements.goTo(position);
    if (element?.id !== Id.Cues) return undefined;
    const points = childrenOf(childOf(await elements.load(element, MAX_CUES_BYTES), Id.Cues), Field.CuePoint);
    for (const point of points.reverse()) {
      if ((numberAt(point, Field.CueTime) ?? 0) * this.track.microsecondsPerTick > timestamp) continue;
      const ours = childrenOf(point, Field.CueTrackPositions).find(
        (entry) => numberAt(entry, Field.CueTrack) === this.track.number,
      );
      if (ours) return origin + (numberAt(ours, Field.CueClusterPosition) ?? 0);
    }
    return undefined;
  }
}

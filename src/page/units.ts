// A file's access units by their place in it, which is how the device's frames and the overlay's are matched.
import { readVideo, type Video } from "../host/containers";
import type { Warn } from "../host/containers/video";
import { endedPackets } from "../host/decode/decode-file";
import type { Picture } from "../host/decode/records";
import type { StreamDecoder } from "../host/decode/stream-decoder";
import { ByteReader } from "../host/io/byte-reader";
import { concatenate, firstSlice, NAL_SYNTAX } from "../host/stream/nal";
import { ParameterSetLog } from "../host/stream/parameter-sets";
import { accessUnits, type Timing, type Unit } from "../host/stream/unit-splitter";

export type Placed<Thing> = Thing & { place: number };

/** A random access picture. */
interface Entry {
  place: number;
  /** How many pictures are shown before it. */
  shownBefore: number;
}

const LEADING_TYPES = { hevc: [6, 7, 8, 9], vvc: [2, 3] };

export async function openVideo(file: File, warn: Warn = () => {}): Promise<Video> {
  return readVideo(await ByteReader.open(file), warn);
}

/** The first unit that is given has the parameter sets of those that were skipped. */
export async function* unitsFrom(video: Video, from: number, warn: Warn = () => {}): AsyncGenerator<Placed<Unit>> {
  const skipped = new ParameterSetLog(video.codec);
  let place = 0;
  for await (const { data, timing } of accessUnits(video.codec, endedPackets(video, warn))) {
    if (place < from) skipped.note(data);
    else yield { data: place === from ? concatenate([skipped.toAnnexB(), data]) : data, timing, place };
    place++;
  }
}

/** A picture carries whatever came with its unit as timing, so it comes out with its place. */
export function decodeUnit(video: Video, decoder: StreamDecoder, unit: Placed<Unit>): AsyncGenerator<Placed<Picture>> {
  const timing = { ...unit.timing, place: unit.place } as Timing;
  return decoder.decode({ data: unit.data, timing, ends: video.image ? "stream" : "unit" }) as AsyncGenerator<
    Placed<Picture>
  >;
}

/** Counts a video's pictures, and finds where decoding can start, without decoding any. */
export class Contents {
  /** The number of pictures that are shown. */
  readonly total: Promise<number>;
  private readonly entries: Entry[] = [];

  constructor(file: File) {
    this.total = this.read(file);
  }

  /** Undefined for any but a random access picture, and for one that has not been reached yet. */
  shownBefore(place: number): number | undefined {
    return this.entries.findLast((entry) => entry.place === place)?.shownBefore;
  }

  /** Where to start for the picture that has this many before it. */
  async placeFor(shownBefore: number): Promise<number> {
    await this.total;
    return this.entries.findLast((entry, at) => at > 0 && entry.shownBefore <= shownBefore)?.place ?? 0;
  }

  private async read(file: File): Promise<number> {
    let shown = 0;
    try {
      const video = await openVideo(file);
      const syntax = NAL_SYNTAX[video.codec];
      for await (const { data, timing, place } of unitsFrom(video, 0)) {
        const slice = firstSlice(syntax, data);
        if (slice < 0) continue;
        const [type, last] = [syntax.type(data, slice), this.entries.at(-1)];
        if (syntax.randomAccessTypes.includes(type)) this.entries.push({ place, shownBefore: shown });
        const isSkipped = this.entries.length === 1 && syntax.skippedLeadingTypes.includes(type);
        if (timing?.hidden || isSkipped) continue;
        shown++;
        if (last && LEADING_TYPES[video.codec].includes(type)) last.shownBefore++;
      }
    } catch {
      // Playing meets the same fault, and tells of it.
    }
    return shown;
  }
}

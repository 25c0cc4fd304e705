import { ThimbleError } from "../errors";
import type { Colour, Ratio } from "../frame";
import type { Transform } from "../pictures/transform";
import { type Codec, splitPrefixed, startsWithStartCode, toAnnexB } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";

/** A still image made of tiles, which come as pictures in raster order. */
export interface Grid {
  width: number;
  height: number;
  columns: number;
  rows: number;
}

/** What a container says about showing its pictures. */
export interface Presentation {
  frameRate?: Ratio;
  sampleAspect?: Ratio;
  colour?: Partial<Colour>;
  transforms?: Transform[];
  grid?: Grid;
}

/** The video track of an input. */
export interface Video extends Presentation {
  container: "Annex B" | "MP4" | "HEIF" | "MPEG-TS" | "Matroska";
  codec: Codec;
  /** Annex B, whatever the container's own framing. */
  packets: AsyncIterable<Packet>;
}

export type Warn = (warning: ThimbleError) => void;

export function otherCodec(name: string): ThimbleError {
  return new ThimbleError("unsupported", `the video is ${name}; Thimble decodes HEVC, VVC and DSC`);
}

/** A container's sample as Annex B. Some muxers leave start codes in, and those are taken as they are. */
export function sampleToAnnexB(sample: Uint8Array, lengthSize: number, warn: Warn): Uint8Array {
  const { units, rest } = splitPrefixed(sample, lengthSize);
  if (rest.every((byte) => byte === 0)) return toAnnexB(units);
  if (units.length <= 1 && startsWithStartCode(sample)) return sample;
  warn(new ThimbleError("damaged", "a NAL unit's length runs past the end of its sample"));
  return toAnnexB([...units, rest.subarray(lengthSize)]);
}

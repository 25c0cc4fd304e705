import { ThimbleError } from "../errors";
import { type Colour, type Ratio, ratio } from "../frame";
import type { Scratch } from "../io/scratch";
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
  /** From the first timestamps, for a stream that states no rate. It is set as they are read. */
  estimatedRate?: Ratio;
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

/** The rate of frames that last `ticks` of a clock, rounded. The usual rates are whole, or whole times 1000/1001. */
export function frameRateOf(ticks: number, clockRate: number): Ratio | undefined {
  const usual = [1000, 1001].map((base) => ratio(1000 * Math.round((clockRate * base) / (1000 * ticks)), base));
  return (
    usual.find((rate) => rate && Math.abs((clockRate * rate.denominator) / rate.numerator - ticks) < 1) ??
    ratio(clockRate, ticks)
  );
}

export function otherCodec(name: string): ThimbleError {
  return new ThimbleError("unsupported", `the video is ${name}; Thimble decodes HEVC, VVC and DSC`);
}

/** A container's sample as Annex B. Some muxers leave start codes in, and those are taken as they are. */
export function sampleToAnnexB(sample: Uint8Array, lengthSize: number, warn: Warn, scratch?: Scratch): Uint8Array {
  const { units, rest } = splitPrefixed(sample, lengthSize);
  if (rest.every((byte) => byte === 0)) return toAnnexB(units, scratch);
  if (units.length <= 1 && startsWithStartCode(sample)) return sample;
  warn(new ThimbleError("damaged", "a NAL unit's length runs past the end of its sample"));
  return toAnnexB([...units, rest.subarray(lengthSize)], scratch);
}

import { ThimbleError } from "../errors";
import type { Scratch } from "../io/scratch";
import { type Codec, splitPrefixed, startsWithStartCode, toAnnexB } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import type { Presentation } from "./presentation";

export interface Track {
  /** The container's own: a track's number, a PID, a stream's or an image's identifier. */
  id: number;
  kind: "video" | "audio" | "subtitles" | "image" | "data";
  /** `hevc`, `vvc`, or another's name. */
  codec: string;
  /** In a transport stream, the programme that lists it. */
  programme?: number;
}

/** The video track of an input. */
export interface Video extends Presentation {
  container: "Annex B" | "MP4" | "HEIF" | "MPEG-TS" | "MPEG-PS" | "Matroska" | "FLV" | "DHAV";
  codec: Codec;
  /** Annex B, whatever the container's own framing. */
  packets: AsyncIterable<Packet>;
  /** In a recording whose clock starts anywhere: its reading at timestamp 0, in microseconds, once that is known. */
  origin?: number;
  /** A still's transparency, which is an image of its own. */
  alpha?: Video;
  /** The image's colours have been multiplied by that. */
  isPremultiplied?: boolean;
  /** In a transport stream, the programme that the video belongs to. */
  programme?: number;
  /** Where a container has no list of them, more are added as the packets are read. */
  otherTracks: Track[];
  /**
   * Makes the packets start at the last key frame that is shown at or before a timestamp, and at their beginning if
   * there is none or the input is a pipe. It is called before the first packet is asked for.
   */
  seek?(timestamp: number): Promise<void>;
  /** In microseconds. Undefined for a pipe whose header does not say. It may be called until the reader is closed. */
  duration?(): Promise<number | undefined>;
}

/** Which video of a file to read. The default is the first that can be decoded. */
export interface TrackChoice {
  /** A transport stream's programme, by its number. */
  programme?: number;
  /** A track by its identifier, which in a transport stream is its PID. */
  track?: number;
}

export type Warn = (warning: ThimbleError) => void;

export interface Reading extends TrackChoice {
  /** Told of a loss. */
  warn: Warn;
  /** Told of sound input that is left out. */
  notice(text: string): void;
}

/** For looking ahead: what is found is told when the packets get there. */
export function quietly(reading: Reading): Reading {
  return { ...reading, warn: (): void => {}, notice: (): void => {} };
}

/** A look ahead ends at a fault in the input. */
export function ignoreFault(error: unknown): undefined {
  if (!(error instanceof ThimbleError) || error.kind === "io") throw error;
  return undefined;
}

/** A container's sample as Annex B. Some muxers leave start codes in, and those are taken as they are. */
export function sampleToAnnexB(sample: Uint8Array, lengthSize: number, warn: Warn, scratch?: Scratch): Uint8Array {
  const { units, rest } = splitPrefixed(sample, lengthSize);
  // A start code of four bytes reads as a length of 1, which no NAL unit has.
  const isPrefixed = rest.every((byte) => byte === 0) && units[0]?.length !== 1;
  if (!isPrefixed && (units.length <= 1 || units[0].length === 1) && startsWithStartCode(sample)) return sample;
  if (isPrefixed) return toAnnexB(units, scratch);
  warn(new ThimbleError("damaged", "a NAL unit's length runs past the end of its sample"));
  return toAnnexB([...units, rest.subarray(lengthSize)], scratch);
}

import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { readAnnexB } from "./annex-b";
import { identify } from "./identify";
import { isOwnCodec } from "./tracks";
import type { Reading, TrackChoice, Video, Warn } from "./video";

export type { Track, Video } from "./video";

export interface ReadOptions extends TrackChoice {
  /** Told of sound input that is left out, such as a second video track. */
  onNotice?(text: string): void;
}

/** A container's code is loaded only when that container comes. */
const READERS = {
  isobmff: async () => (await import("./isobmff")).readIsobmff,
  matroska: async () => (await import("./matroska")).readMatroska,
  flv: async () => (await import("./flv")).readFlv,
  dhav: async () => (await import("./dhav")).readDhav,
  transport: async () => (await import("./mpeg/transport-stream")).readTransportStream,
  program: async () => (await import("./mpeg/program-stream")).readProgramStream,
};

/** Finds the video in an input by its content. */
export async function readVideo(
  reader: ByteReader,
  warn: Warn = () => {},
  { programme, track, onNotice = () => {} }: ReadOptions = {},
): Promise<Video> {
  const reading: Reading = { programme, track, warn, notice: onNotice };
  const format = await identify(reader);
  if (programme !== undefined && format !== "transport")
    throw new ThimbleError("unsupported", "a programme was named, and the input is not a transport stream");
  if (!isOwnCodec(format)) return (await READERS[format]())(reader, reading);
  if (track !== undefined) throw new ThimbleError("unsupported", "a track was named, and the input is a bare stream");
  return readAnnexB(reader, format, warn);
}

// Everything that can be encoded, as frames.
import type { ReadOptions, Video } from "../containers";
import { type DecodeFileOptions, decodePictures } from "../decode/decode-file";
import { emptySpan, type Span, within } from "../decode/span";
import { ThimbleError } from "../errors";
import type { Frame, Ratio } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { readRaw } from "../pictures/raw";
import { readPictures } from "../pictures/read";
import { type RawLayout, rawFormat, toPlanar } from "./raw-formats";

export interface SourceOptions extends Pick<DecodeFileOptions, "onWarning" | "threads">, Span, ReadOptions {
  /** What the frames of a headerless input are. Other inputs are known by content. */
  raw?: { layout: RawLayout; width: number; height: number };
  /** The rate by which the span is found in uncompressed input, in place of its own. */
  frameRate?: Ratio;
  /** Told of the container, when the input is a stream that Thimble decodes. */
  onVideo?(video: Video): void;
}

async function* rawFrames(
  reader: ByteReader,
  { layout, width, height }: NonNullable<SourceOptions["raw"]>,
): AsyncGenerator<Frame> {
  for await (const frame of readRaw(reader, rawFormat(layout, width, height))) yield toPlanar(frame, layout);
}

/** The frames of raw video, Y4M, PNG, PPM or any stream that Thimble decodes. Each is good until the next is asked for. */
export async function* readFrames(
  reader: ByteReader,
  { raw, frameRate, ...options }: SourceOptions = {},
): AsyncGenerator<Frame> {
  const pictures = raw ? rawFrames(reader, raw) : await readPictures(reader, options.onNotice);
  if (!pictures) return yield* decodePictures(reader, options);
  if ((options.track ?? options.programme) !== undefined)
    throw new ThimbleError("unsupported", "a track or programme was named, and the input is plain pictures");
  yield* picturesInSpan(options, pictures, frameRate);
}

/** As `within`, but it throws when the span starts too late. */
export async function* picturesInSpan(span: Span, pictures: AsyncIterable<Frame>, rate?: Ratio): AsyncGenerator<Frame> {
  let isEmpty = true;
  for await (const frame of within(span, pictures, rate)) {
    isEmpty = false;
    yield frame;
  }
  if (isEmpty && span.start) throw emptySpan(span);
}

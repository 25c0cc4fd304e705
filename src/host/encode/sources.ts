// Everything that can be encoded, as frames.
import { type DecodeFileOptions, decodePictures } from "../decode/decode-file";
import type { Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { readRaw } from "../pictures/raw";
import { readPictures } from "../pictures/read";
import { type RawLayout, rawFormat, toPlanar } from "./raw-formats";

export interface SourceOptions extends Pick<DecodeFileOptions, "onWarning" | "threads"> {
  /** What the frames of a headerless input are. Other inputs are known by content. */
  raw?: { layout: RawLayout; width: number; height: number };
}

/** The frames of raw video, Y4M, PNG, PPM or any stream that Thimble decodes. Each is good until the next is asked for. */
export async function* readFrames(reader: ByteReader, { raw, ...options }: SourceOptions = {}): AsyncGenerator<Frame> {
  if (raw) {
    for await (const frame of readRaw(reader, rawFormat(raw.layout, raw.width, raw.height)))
      yield toPlanar(frame, raw.layout);
  } else {
    yield* (await readPictures(reader)) ?? decodePictures(reader, options);
  }
}

import { heifFile } from "../containers/heif-writer";
import type { Frame } from "../frame";
import { padToEven } from "../pictures/pad";
import { CODECS, type Codec } from "../stream/nal";
import { FrameEncoder } from "./frame-encoder";
import { checkChoice, type EncodeOptions } from "./options";

export interface StillOptions
  extends Pick<EncodeOptions, "qp" | "preset" | "adaptiveQp" | "threads" | "target" | "wasm"> {
  /** The default is `hevc`. */
  codec?: Codec;
}

/** One frame as a HEIC file. */
export async function encodeHeic(
  frame: Frame,
  { codec = "hevc", ...options }: StillOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  checkChoice("codec", codec, CODECS);
  if (!frame?.planes?.length) throw new TypeError("frame must have planes, as an open frame from decodeFile has");
  const even = padToEven(frame);
  const encoder = await FrameEncoder.open(codec, even, options);
  try {
    return heifFile(codec, encoder.format, encoder.encode(even), frame) as Uint8Array<ArrayBuffer>;
  } finally {
    encoder.close();
  }
}

import { createHash } from "node:crypto";
import { type DecodeFileOptions, decodePictures, type Internals } from "../../src/host/decode/decode-file";
import { messageOf } from "../../src/host/errors";
import { ByteReader } from "../../src/host/io/byte-reader";
import { RawPacker } from "../../src/host/pictures/raw";
import type { Entry } from "./manifest";

export interface Outcome {
  /** Undefined when the stream passed. */
  failure?: string;
  /** The first warning of a stream that passed all the same. */
  warning?: string;
  frames: number;
  seconds: number;
}

/**
 * A manifest's md5 is of the pictures as coded, but for an image made of tiles, where it is of the finished image.
 * It does not describe the base layer of a multi-layer stream, whose every picture must match its own hash instead.
 */
export async function check(entry: Entry, options: DecodeFileOptions): Promise<Outcome> {
  const { correction, isMultiLayer } = entry;
  const started = performance.now();
  const [md5, packer] = [createHash("md5"), new RawPacker()];
  let [frames, firstWrong] = [0, -1];
  let failure: string | undefined;
  let warning: string | undefined;
  const settings: DecodeFileOptions & Internals = {
    ...options,
    verify: options.verify || isMultiLayer,
    isCoded: (video) => video.grid === undefined,
    onWarning: ({ message }) => {
      warning ??= message;
    },
  };
  let reader: ByteReader | undefined;
  try {
    reader = await ByteReader.open(entry.path);
    for await (const picture of decodePictures(reader, settings)) {
      const isExact = frames < (correction?.exactFrames ?? Infinity);
      if (isExact) for (const piece of packer.pack(picture)) md5.update(piece);
      if (correction && isExact === picture.concealed) failure ??= `frame ${frames} has the wrong concealment flag`;
      if (picture.hash === "wrong" && firstWrong < 0) firstWrong = frames;
      if (isMultiLayer && (picture.concealed || picture.hash !== "right")) failure ??= `frame ${frames} is unconfirmed`;
      frames++;
    }
    if (frames === 0) failure = "no frames";
    else if (!isMultiLayer && md5.digest("hex") !== (correction ?? entry).md5)
      failure = `wrong md5 after ${frames} frames`;
    if (correction && frames !== correction.frames) failure ??= `${frames} frames, not ${correction.frames}`;
  } catch (error) {
    failure = `${messageOf(error)} (after ${frames} frames)`;
  } finally {
    reader?.close();
  }
  if (failure && firstWrong >= 0) failure += `; output frame ${firstWrong} is the first with a wrong hash`;
  if (failure && warning) failure += `; ${warning}`;
  return { failure, warning, frames, seconds: (performance.now() - started) / 1000 };
}

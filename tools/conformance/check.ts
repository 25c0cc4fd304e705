import { createHash, type Hash } from "node:crypto";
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
 * Of a multi-layer stream it is of the highest output layer, and every picture of every layer must match its own hash.
 */
export async function check(entry: Entry, options: DecodeFileOptions): Promise<Outcome> {
  const { correction, isMultiLayer } = entry;
  const started = performance.now();
  const packer = new RawPacker();
  const md5s: Hash[] = [];
  let [frames, firstWrong] = [0, -1];
  let failure: string | undefined;
  let warning: string | undefined;
  const settings: DecodeFileOptions & Internals = {
    ...options,
    ...(isMultiLayer && { verify: true, allLayers: true }),
    isCoded: (video) => video.grid === undefined,
    onWarning: ({ message }) => {
      warning ??= message;
      if (isMultiLayer) failure ??= "a layer is damaged";
    },
  };
  let reader: ByteReader | undefined;
  try {
    reader = await ByteReader.open(entry.path);
    for await (const picture of decodePictures(reader, settings)) {
      const isExact = frames < (correction?.exactFrames ?? Infinity);
      md5s[picture.layer ?? 0] ??= createHash("md5");
      if (isExact) for (const piece of packer.pack(picture)) md5s[picture.layer ?? 0].update(piece);
      if (correction && isExact === picture.concealed) failure ??= `frame ${frames} has the wrong concealment flag`;
      if (picture.hash === "wrong" && firstWrong < 0) firstWrong = frames;
      if (isMultiLayer && (picture.concealed || picture.hash !== "right")) failure ??= `frame ${frames} is unconfirmed`;
      frames++;
    }
    if (frames === 0) failure = "no frames";
    else if (md5s.at(-1)?.digest("hex") !== (correction ?? entry).md5) failure = `wrong md5 after ${frames} frames`;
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

import { ThimbleError } from "../errors";
import { describeFormat, type Frame, type FrameFormat } from "../frame";
import { isRgb, UNSPECIFIED } from "./colour-space";
import { RawPacker } from "./raw";
import { Reformatter } from "./reformat";
import { y4mHeader } from "./y4m";

export const PICTURE_FORMATS = ["yuv", "y4m", "png", "ppm"] as const;
export type PictureFormat = (typeof PICTURE_FORMATS)[number];

/** Gives the bytes that a frame adds to a file, in pieces that are good until the next call. */
export type PictureEncoder = (frame: Frame, startsFile: boolean) => Uint8Array[];

/** Y4M names no matrix, so RGB takes the one that a reader will assume at its size. */
function asYcbcr(format: FrameFormat): FrameFormat {
  const colour = { ...format.colour, matrix: UNSPECIFIED, fullRange: false };
  return { ...format, chromaDepth: format.lumaDepth, rgb: undefined, colour };
}

function y4mEncoder(): PictureEncoder {
  const packer = new RawPacker();
  const text = new TextEncoder();
  let fileFormat = "";
  const reformatter = new Reformatter();
  return (given: Frame, startsFile: boolean): Uint8Array[] => {
    const frame = isRgb(given) ? reformatter.recolour(given, asYcbcr(given)) : given;
    const format = describeFormat(frame);
    if (startsFile) fileFormat = format;
    if (format !== fileFormat) {
      const advice = "write .yuv or numbered files, or give one size with --scale";
      throw new ThimbleError(
        "unsupported",
        `the pictures change from ${fileFormat} to ${format}, which Y4M cannot hold; ${advice}`,
      );
    }
    return [text.encode(`${startsFile ? y4mHeader(frame) : ""}FRAME\n`), ...packer.pack(frame)];
  };
}

export async function pictureEncoder(format: PictureFormat): Promise<PictureEncoder> {
  if (format === "y4m") return y4mEncoder();
  if (format === "ppm") return (await import("./ppm")).ppmEncoder();
  if (format === "png") {
    const [{ encodePng }, { withColourChunk }] = await Promise.all([import("./png"), import("./png-colour")]);
    return (frame: Frame): Uint8Array[] => withColourChunk(encodePng(frame), frame);
  }
  const packer = new RawPacker();
  return (frame: Frame): Uint8Array[] => packer.pack(frame);
}

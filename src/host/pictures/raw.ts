import { ThimbleError } from "../errors";
import {
  bytesPerSample,
  copyFrame,
  createFrame,
  describeFormat,
  type Frame,
  type FrameFormat,
  frameBytes,
} from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { Scratch } from "../io/scratch";

/** The largest picture of level 6.2 in either codec has 35,651,584 samples and sides of 16,888. */
const MAX_AREA = 35_651_584;
const MAX_SIDE = 16_888;

export function fitsHighestLevel(width: number, height: number): boolean {
  return Math.max(width, height) <= MAX_SIDE && width * height <= MAX_AREA;
}

/** Refuses the size in a file's header before any memory is taken for it. */
export function checkPictureSize(
  width: number,
  height: number,
  what: string,
  area: number = MAX_AREA,
  side: number = MAX_SIDE,
): void {
  if (![width, height].every((size) => Number.isInteger(size) && size > 0)) {
    throw new ThimbleError("damaged", `${what} gives no valid width and height`);
  }
  if (Math.max(width, height) > side || width * height > area) {
    const limit = `${side} samples a side and ${area} in all`;
    throw new ThimbleError("over-limit", `${what} gives a size of ${width}x${height}; the limit is ${limit}`);
  }
}

/** Gives frames as the bytes of a `.yuv` file, copying only those with gaps between their rows. */
export class RawPacker {
  private readonly scratch: Scratch = new Scratch();

  /** The pieces are good until the next call. */
  pack(frame: Frame): Uint8Array[] {
    const planes = this.packPlanes(frame);
    return frame.alpha ? [...planes, copyFrame(frame.alpha).planes[0].data] : planes;
  }

  private packPlanes(frame: Frame): Uint8Array[] {
    const sampleBytes = bytesPerSample(frame);
    if (frame.planes.every((plane) => plane.stride === plane.width * sampleBytes)) {
      return frame.planes.map((plane) => plane.data.subarray(0, plane.stride * plane.height));
    }
    const bytes = this.scratch.take(frameBytes(frame));
    copyFrame(frame, bytes);
    return [bytes];
  }
}

/** Fills `bytes` with the picture of this number, from 1. Throws when the input ends within it. */
export async function readWholePicture(
  reader: ByteReader,
  bytes: Uint8Array,
  format: FrameFormat,
  number: number,
): Promise<void> {
  const count = await reader.readInto(bytes);
  if (count === bytes.length) return;
  const sizes = `${count} of the ${bytes.length} bytes of a ${describeFormat(format)} picture`;
  throw new ThimbleError("damaged", `frame ${number} is cut short: it has ${sizes}`);
}

/** The planar frames of a `.yuv` file. Each is good until the next is asked for. */
export async function* readRaw(reader: ByteReader, format: FrameFormat): AsyncGenerator<Frame> {
  checkPictureSize(format.width, format.height, "the stated format");
  const bytes = new Uint8Array(frameBytes(format));
  for (let number = 1; (await reader.peek(1)).length > 0; number++) {
    await readWholePicture(reader, bytes, format, number);
    yield createFrame(format, bytes);
  }
}

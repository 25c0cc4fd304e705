// DSC headers and the module's records, as frames and rows.
import { type DscDescription, type DscExports, DscLine } from "../abi";
import { wordsOf } from "../abi/record";
import { bytesPerSample, type ChromaFormat, type Colour, type Frame, type FrameFormat, UNKNOWN_COLOUR } from "../frame";
import type { ModuleInstance } from "../module/instance";

export type DscInstance = ModuleInstance<DscExports>;

/** A frame as the decoder gives it. It is `concealed` when a slice was damaged. */
export type DscPicture = Frame & { key: true; concealed?: boolean };

export const PPS_BYTES = 128;
export const WRAPPER_BYTES = 12;
export const MAGIC_BYTES = 4;
export const LONGEST_HEADER_BYTES: number = WRAPPER_BYTES + MAGIC_BYTES + PPS_BYTES;

const LINE_WORDS = wordsOf(DscLine);

function magicOf(head: Uint8Array): string {
  return String.fromCharCode(...head.subarray(0, MAGIC_BYTES));
}

export function isWrapped(head: Uint8Array): boolean {
  return magicOf(head) === "DSCW";
}

/** Whether these are the first bytes of a DSC file, bare or in our wrapper. */
export function isDsc(head: Uint8Array): boolean {
  return magicOf(head) === "DSCF" || isWrapped(head);
}

const RGB_COLOUR: Colour = { ...UNKNOWN_COLOUR, fullRange: true };

/** DSC says nothing of colour beyond RGB or YCbCr. */
export function frameFormatOf({
  width,
  height,
  chromaFormat,
  depth,
  isRgb,
}: Omit<DscDescription, "packing">): FrameFormat {
  const format = { width, height, chromaFormat: chromaFormat as ChromaFormat, lumaDepth: depth, chromaDepth: depth };
  return isRgb ? { ...format, colour: RGB_COLOUR, rgb: true } : { ...format, colour: UNKNOWN_COLOUR };
}

/** The rows that make up line `y`, in place. The odd lines of 4:2:0 have luma only. */
export function rowsOfLine(frame: Frame, y: number): Uint8Array[] {
  const shift = frame.chromaFormat === 1 ? 1 : 0;
  const sampleBytes = frame.lumaDepth > 8 ? 2 : 1;
  return frame.planes.slice(0, y & shift ? 1 : 3).map(({ data, stride, width }, plane) => {
    const start = (plane === 0 ? y : y >> shift) * stride;
    return data.subarray(start, start + width * sampleBytes);
  });
}

/** Copies lines between a frame and a module, whose memory must not grow meanwhile. It runs for every line, so it makes few objects. */
export class LineCopier {
  private readonly frame: Frame;
  private readonly memory: Uint8Array;
  /** The module's `DscLine`, as words. */
  private readonly line: Int32Array;

  constructor(instance: DscInstance, frame: Frame) {
    this.frame = frame;
    this.memory = instance.bytes(0, instance.memoryBytes);
    this.line = instance.words(instance.exports.thimble_line(), DscLine.bytes / 4);
  }

  /** Gives the module the line that it asks for. */
  toModule(): void {
    for (let plane = 0; plane < 3 && this.addressOf(plane) !== 0; plane++) {
      const start = this.startOf(plane);
      this.memory.set(
        this.frame.planes[plane].data.subarray(start, start + this.bytesOf(plane)),
        this.addressOf(plane),
      );
    }
  }

  /** Takes the line that the module shows. */
  toFrame(): void {
    for (let plane = 0; plane < 3 && this.addressOf(plane) !== 0; plane++) {
      const address = this.addressOf(plane);
      this.frame.planes[plane].data.set(
        this.memory.subarray(address, address + this.bytesOf(plane)),
        this.startOf(plane),
      );
    }
  }

  private addressOf(plane: number): number {
    return this.line[LINE_WORDS.first + plane] >>> 0;
  }

  private startOf(plane: number): number {
    const shift = plane > 0 && this.frame.chromaFormat === 1 ? 1 : 0;
    return (this.line[LINE_WORDS.y] >> shift) * this.frame.planes[plane].stride;
  }

  private bytesOf(plane: number): number {
    return this.frame.planes[plane].width * bytesPerSample(this.frame);
  }
}

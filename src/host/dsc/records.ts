// DSC headers and the module's records, as frames and rows.
import { type DscDescription, type DscExports, DscLine } from "../abi";
import { type ChromaFormat, type Colour, type Frame, type FrameFormat, UNKNOWN_COLOUR } from "../frame";
import type { ModuleInstance } from "../module/instance";

export type DscInstance = ModuleInstance<DscExports>;

/** A frame as the decoder gives it. It is `concealed` when a slice was damaged. */
export type DscPicture = Frame & { key: true; concealed?: boolean };

export const PPS_BYTES = 128;
export const WRAPPER_BYTES = 12;
export const MAGIC_BYTES = 4;
export const LONGEST_HEADER_BYTES: number = WRAPPER_BYTES + MAGIC_BYTES + PPS_BYTES;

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

/** The line that the module has in hand: each of its rows in the module's memory, and the same row of `frame`. */
export function rowsInHand(instance: DscInstance, frame: Frame): [inModule: Uint8Array, inFrame: Uint8Array][] {
  const { first, second, third, y } = instance.read(DscLine, instance.exports.thimble_line());
  const addresses = [first, second, third];
  return rowsOfLine(frame, y).map((row, plane) => [instance.bytes(addresses[plane], row.length), row]);
}

// The DSC module's exports and records, as docs/dsc.md gives them.
import { type ChromaFormat, type Colour, type Frame, type FrameFormat, UNKNOWN_COLOUR } from "../frame";
import type { CommonExports, ModuleInstance } from "../module/instance";

export interface DscExports extends CommonExports {
  thimble_reset(): void;
  thimble_sequence(): number;
  thimble_needs(): number;
  thimble_line(): number;
  thimble_input_room(): number;
  thimble_input(): number;
  thimble_push(count: number): void;
  thimble_flush(): void;
  thimble_decode(): number;
  thimble_settings(): number;
  thimble_configure(): number;
  thimble_encode(): number;
  thimble_push_line(): void;
  thimble_output(): number;
  thimble_output_bytes(): number;
}

export type DscInstance = ModuleInstance<DscExports>;

/** How 4:2:0 is carried: in DSC's own mode, or packed in a 4:4:4 picture. In the order of their codes. */
export const PACKINGS = [
  "native",
  "vertical",
  "rows",
  "columns",
  "horizontal",
  "upsample",
  "gather",
  "spread",
] as const;
export type Packing = (typeof PACKINGS)[number];

export const PPS_BYTES = 128;
export const WRAPPER_BYTES = 12;
export const MAGIC_BYTES = 4;
export const LONGEST_HEADER_BYTES: number = WRAPPER_BYTES + MAGIC_BYTES + PPS_BYTES;

export const DESCRIPTION_FIELDS = ["width", "height", "chromaFormat", "depth", "isRgb", "packing"] as const;
export type Description = Record<(typeof DESCRIPTION_FIELDS)[number], number>;

export const SETTINGS_FIELDS = [
  ...DESCRIPTION_FIELDS,
  "isBare",
  "rate",
  "sliceWidth",
  "sliceHeight",
  "lineDepth",
  "versionMinor",
  "isVariableRate",
  "noBlockPrediction",
  "isSimple422",
  "hasPps",
] as const;
export type Settings = Record<(typeof SETTINGS_FIELDS)[number], number>;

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
}: Omit<Description, "packing">): FrameFormat {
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

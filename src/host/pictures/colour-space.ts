// H.273's code points, by the names that WebCodecs gives them, and what follows from them.
import type { Colour, FrameFormat } from "../frame";
import { primariesOfProfile } from "./icc";

/** WebCodecs' `VideoColorSpaceInit`, also in a project whose types lack it. */
export type ColorSpace = typeof globalThis extends { VideoColorSpace: { prototype: { toJSON(): infer Init } } }
  ? Init
  : { primaries?: string | null; transfer?: string | null; matrix?: string | null; fullRange?: boolean | null };

type Names = Record<number, string>;

const PRIMARIES: Names = { 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020", 12: "smpte432" };
const TRANSFERS: Names = { 1: "bt709", 6: "smpte170m", 8: "linear", 13: "iec61966-2-1", 16: "pq", 18: "hlg" };
const MATRICES: Names = { 0: "rgb", 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020-ncl" };

export function colourSpaceOf({ primaries, transfer, matrix, fullRange }: Colour): ColorSpace {
  return {
    primaries: PRIMARIES[primaries],
    transfer: TRANSFERS[transfer],
    matrix: MATRICES[matrix],
    fullRange,
  } as ColorSpace;
}

function codeOf(names: Names, name?: string | null): number | undefined {
  const entry = Object.entries(names).find(([, known]) => known === name);
  return entry && Number(entry[0]);
}

export function colourOf({ primaries, transfer, matrix, fullRange }: ColorSpace): Partial<Colour> {
  return {
    primaries: codeOf(PRIMARIES, primaries),
    transfer: codeOf(TRANSFERS, transfer),
    matrix: codeOf(MATRICES, matrix),
    fullRange: fullRange ?? undefined,
  };
}

/** The code points that have a meaning of their own to us. */
export const UNSPECIFIED = 2;
export const BT709 = 1;
export const BT601 = 6;
export const BT2020 = 9;
export const SRGB = 13;
const IDENTITY = 0;
const KNOWN_MATRICES = [1, 4, 5, 6, 7, 8, 9, 10];
const HDR_TRANSFERS = [16, 18];
const WIDE_PRIMARIES = [9, 11, 12];

export const SRGB_COLOUR: Colour = {
  primaries: BT709,
  transfer: SRGB,
  matrix: IDENTITY,
  fullRange: true,
  chromaLocation: 0,
};

/** Some cameras leave the matrix at 0 in 4:2:0, where it cannot mean GBR. */
export function isRgb(format: FrameFormat): boolean {
  return format.rgb === true || (format.colour.matrix === IDENTITY && format.chromaFormat === 3);
}

/** The frame's matrix. Where that is unspecified, players take BT.709 from 720p up and BT.601 below. */
export function effectiveMatrix(format: FrameFormat): number {
  const { colour, width, height } = format;
  if (KNOWN_MATRICES.includes(colour.matrix) || isRgb(format)) return colour.matrix;
  return width >= 1280 || height > 576 ? BT709 : BT601;
}

export function isHdr({ transfer }: Colour): boolean {
  return HDR_TRANSFERS.includes(transfer);
}

/** The frame's colour, under what its ICC profile says where that is one that H.273 has numbers for. */
export function effectiveColour({ colour, iccProfile }: FrameFormat): Colour {
  const primaries = iccProfile && !isHdr(colour) ? primariesOfProfile(iccProfile) : undefined;
  return primaries === undefined ? colour : { ...colour, primaries, transfer: SRGB };
}

/** Whether an ordinary display would show the frame's samples wrongly. */
export function exceedsSdr(format: FrameFormat): boolean {
  return isHdr(format.colour) || WIDE_PRIMARIES.includes(effectiveColour(format).primaries);
}

/** A frame's colour as a stream can carry it, which is without a profile, under what the user says of it. */
export function recoloured(
  format: FrameFormat,
  stated: Partial<Colour> = {},
): Pick<FrameFormat, "colour" | "iccProfile"> {
  const given = Object.entries(stated).filter(([, value]) => value !== undefined);
  return { colour: { ...effectiveColour(format), ...Object.fromEntries(given) }, iccProfile: undefined };
}

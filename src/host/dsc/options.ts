// What a caller may choose about a DSC encoding, and the module's settings that follow.

import type { DscSettings } from "../abi";
import { PACKINGS, type Packing } from "../abi/names";
import { ThimbleError } from "../errors";
import type { FrameFormat } from "../frame";
import { isDsc, isWrapped, MAGIC_BYTES, PPS_BYTES, WRAPPER_BYTES } from "./records";

export interface DscOptions {
  /** Bits for each pixel of the source, in steps of 1/16. The default is 8 for 4:4:4, 7 for 4:2:2 and 6 for 4:2:0. */
  bitsPerPixel?: number;
  /** For 4:2:0 sources. The default is `native`. */
  packing?: Packing;
  /** Leaves the wrapper off a packed stream, so that the receiver must be told the packing some other way. */
  bare?: boolean;
  /** 128 bytes, or the start of a `.dsc` file. It stands in for `bitsPerPixel` and all the options below. */
  pps?: Uint8Array;
  sliceWidth?: number;
  sliceHeight?: number;
  /** The bits of the line buffer. The default is the profile's, or else full depth. */
  lineDepth?: number;
  version?: "1.1" | "1.2";
  variableRate?: boolean;
  /** On by default. */
  blockPrediction?: boolean;
  /** Codes 4:2:2 as 4:4:4 with interpolated chroma, as version 1.1 must. */
  simple422?: boolean;
}

/** The options that a given PPS leaves no room for. */
const PPS_CHOICES = [
  "bitsPerPixel",
  "sliceWidth",
  "sliceHeight",
  "lineDepth",
  "version",
  "variableRate",
  "blockPrediction",
  "simple422",
] as const;

export const DSC_VERSIONS = ["1.1", "1.2"] as const;

/** Throws a `TypeError` that names a wrong field. What depends on the picture is for the module to judge. */
export function checkDscOptions(options: DscOptions): void {
  const { bitsPerPixel, packing, pps, version } = options;
  if (
    bitsPerPixel !== undefined &&
    !(bitsPerPixel > 0 && bitsPerPixel < 65536 && Number.isInteger(bitsPerPixel * 16))
  ) {
    throw new TypeError("bitsPerPixel must be a positive multiple of 1/16");
  }
  for (const field of ["sliceWidth", "sliceHeight", "lineDepth"] as const) {
    const value = options[field] ?? 1;
    if (!Number.isInteger(value) || value < 1 || value > 65535)
      throw new TypeError(`${field} must be a whole number from 1 to 65535`);
  }
  if (packing !== undefined && !PACKINGS.includes(packing))
    throw new TypeError(`packing must be one of ${PACKINGS.join(", ")}`);
  if (version !== undefined && !DSC_VERSIONS.includes(version)) throw new TypeError('version must be "1.1" or "1.2"');
  if (pps === undefined) return;
  if (!(pps instanceof Uint8Array)) throw new TypeError("pps must be a Uint8Array");
  const clash = PPS_CHOICES.find((field) => options[field] !== undefined);
  if (clash) throw new TypeError(`${clash} cannot go with pps, which fixes it`);
}

/** The PPS itself, out of 128 bytes or a file's header. */
export function extractPps(bytes: Uint8Array): Uint8Array {
  const start = isDsc(bytes) ? MAGIC_BYTES + (isWrapped(bytes) ? WRAPPER_BYTES : 0) : 0;
  const pps = bytes.subarray(start, start === 0 ? undefined : start + PPS_BYTES);
  if (pps.length !== PPS_BYTES) throw new ThimbleError("damaged", "a PPS must be 128 bytes, or a .dsc file");
  return pps;
}

/** A PPS that comes in a wrapper brings its packing along. */
function packingCode({ packing, pps }: DscOptions): number {
  if (packing !== undefined) return PACKINGS.indexOf(packing);
  return pps && isWrapped(pps) ? pps[MAGIC_BYTES + 1] : 0;
}

export function settingsFor(format: FrameFormat, options: DscOptions): DscSettings {
  return {
    width: format.width,
    height: format.height,
    chromaFormat: format.chromaFormat,
    depth: format.lumaDepth,
    isRgb: Number(format.rgb === true),
    packing: packingCode(options),
    isBare: Number(options.bare === true),
    rate: (options.bitsPerPixel ?? 0) * 16,
    sliceWidth: options.sliceWidth ?? 0,
    sliceHeight: options.sliceHeight ?? 0,
    lineDepth: options.lineDepth ?? 0,
    versionMinor: options.version === "1.1" ? 1 : 2,
    isVariableRate: Number(options.variableRate === true),
    noBlockPrediction: Number(options.blockPrediction === false),
    isSimple422: Number(options.simple422 === true),
    hasPps: Number(options.pps !== undefined),
  };
}

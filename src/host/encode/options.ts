// How to encode: the options, their checks, and the settings record that they become.

import type { Limits, Settings } from "../abi";
import { FILLS, HASHES, PADDINGS, PRESETS, type Preset, SIF_EDGES, SIF_POLICIES, type SifPolicy } from "../abi/names";
import type { ModuleOptions } from "../driver/options";
import { checkModuleOptions } from "../driver/options";
import type { FrameFormat, Ratio } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";
import type { Codec } from "../stream/nal";
import { type AreaOptions, checkAreas } from "./areas";

export const MAX_QP: Record<Codec, number> = { hevc: 51, vvc: 63 };
const DEFAULT_QP = 30;
export const MAX_KILOBITS = 800_000;
export const MAX_TEMPORAL_LAYERS = 4;
export const MIN_REFRESH = 2;
export const MAX_REFRESH = 1024;
export const MIN_SLICE_BYTES = 100;
export const MAX_WORD: number = 2 ** 31 - 1;
const MAX_ASPECT_SIDE = 65535;

/** What may change from one frame to the next. */
export interface RateOptions {
  /** Without a bit rate, the constant QP. The default is 30. */
  qp?: number;
  /** In bits a second, kept to whole kbit/s. */
  bitrate?: number;
  /** With `qp`: that quality gives way only where this rate and the buffer would be passed. */
  maxBitrate?: number;
  /** The most bits that may wait to be sent at either rate. The default is half a second's. */
  bufferSize?: number;
}

export interface EncodeOptions extends RateOptions, AreaOptions, Omit<ModuleOptions, "schedule"> {
  /** The default is the target's, or else `balanced`. */
  preset?: Preset;
  /** A key frame comes at least this often. With 0, the default, only the first frame is one. */
  keyInterval?: number;
  /** Intra refresh: a band of intra blocks crosses the picture in this many frames, so that no key frame is needed. */
  refresh?: number;
  /** The most bytes in a slice's NAL unit. */
  sliceBytes?: number;
  /** Bounds on the QP of every block. */
  minQp?: number;
  maxQp?: number;
  /** Leaves out a frame that the buffer has no room for. */
  dropFrames?: boolean;
  /** 1 to 4. Each layer doubles the frame rate of those below it. */
  temporalLayers?: number;
  /** Keeps two long-term pictures, to recover from a loss and as a background. */
  longTerm?: boolean;
  /** Told, once, when `sliceBytes` costs quality. */
  onNotice?(text: string): void;
  /** A picture hash to send with each frame. */
  hash?: (typeof HASHES)[number];
  /** Gives smooth areas a lower QP than busy ones. */
  adaptiveQp?: boolean;
  /** Gives key frames the same QP as the others, instead of one that is 3 lower. */
  flatQp?: boolean;
  /** These three stand above the target's. */
  padding?: (typeof PADDINGS)[number];
  fill?: (typeof FILLS)[number];
  sif?: SifPolicy;
  /** The CTU edges that `sif` guards. The default is the target's, or else `top`. */
  sifEdges?: (typeof SIF_EDGES)[number];
}

export function checkNumber(
  name: string,
  value: number | undefined,
  least: number,
  most: number,
  isWhole: boolean = true,
): void {
  if (value === undefined) return;
  if (typeof value === "number" && value >= least && value <= most && (!isWhole || Number.isInteger(value))) return;
  throw new TypeError(`${name} must be a ${isWhole ? "whole " : ""}number from ${least} to ${most}`);
}

export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new TypeError(`${name} must be one of ${choices.join(", ")}`);
}

/** Throws a `TypeError` that names a wrong field. */
export function checkEncodeOptions(codec: Codec, options: EncodeOptions): void {
  checkModuleOptions(options);
  checkNumber("qp", options.qp, 0, MAX_QP[codec]);
  checkNumber("bitrate", options.bitrate, 1000, MAX_KILOBITS * 1000, false);
  checkNumber("maxBitrate", options.maxBitrate, 1000, MAX_KILOBITS * 1000, false);
  checkNumber("maxQp", options.maxQp, 1, MAX_QP[codec]);
  checkNumber("minQp", options.minQp, 0, options.maxQp ?? MAX_QP[codec]);
  checkNumber("temporalLayers", options.temporalLayers, 1, MAX_TEMPORAL_LAYERS);
  checkNumber("bufferSize", options.bufferSize, 1000, MAX_KILOBITS * 1000, false);
  checkNumber("keyInterval", options.keyInterval, 0, MAX_WORD);
  checkNumber("refresh", options.refresh, MIN_REFRESH, MAX_REFRESH);
  checkAreas(options);
  checkNumber("sliceBytes", options.sliceBytes, MIN_SLICE_BYTES, 2 ** 30);
  checkChoice("preset", options.preset, PRESETS);
  checkChoice("hash", options.hash, HASHES);
  checkChoice("padding", options.padding, PADDINGS);
  checkChoice("fill", options.fill, FILLS);
  checkChoice("sif", options.sif, SIF_POLICIES);
  checkChoice("sifEdges", options.sifEdges, SIF_EDGES);
  if (options.qp !== undefined && options.bitrate !== undefined) throw new TypeError("give qp or bitrate, not both");
  if (options.maxBitrate !== undefined && options.bitrate !== undefined)
    throw new TypeError("give bitrate or maxBitrate, not both");
  if (options.bufferSize !== undefined && (options.bitrate ?? options.maxBitrate) === undefined)
    throw new TypeError("bufferSize needs bitrate or maxBitrate");
}

/** The settings that may change from one frame to the next. */
export function rateSettings({
  qp = DEFAULT_QP,
  bitrate = 0,
  maxBitrate = 0,
  bufferSize = 0,
}: RateOptions): Pick<Settings, "qp" | "bitrate" | "maxBitrate" | "bufferSize"> {
  return {
    qp,
    bitrate: Math.round(bitrate / 1000),
    maxBitrate: Math.floor(maxBitrate / 1000),
    bufferSize: Math.floor(bufferSize / 1000),
  };
}

/** The nearest ratio whose parts are at most `most`. */
function bounded({ numerator, denominator }: Ratio, most: number): number[] {
  const divisor = Math.max(1, Math.max(numerator, denominator) / most);
  return [numerator, denominator].map((part) => Math.max(1, Math.round(part / divisor)));
}

export function settingsFor(format: FrameFormat, options: EncodeOptions): Partial<Settings> {
  const { width, height, colour, sampleAspect } = format;
  const [timeScale, ticksPerPicture] = bounded(format.frameRate ?? DEFAULT_RATE, MAX_WORD);
  const [sampleAspectWidth, sampleAspectHeight] = sampleAspect ? bounded(sampleAspect, MAX_ASPECT_SIDE) : [0, 0];
  return {
    width,
    height,
    bitDepth: format.lumaDepth,
    timeScale,
    ticksPerPicture,
    preset: options.preset && PRESETS.indexOf(options.preset),
    ...rateSettings(options),
    keyInterval: options.keyInterval ?? 0,
    sliceBytes: options.sliceBytes ?? 0,
    hash: HASHES.indexOf(options.hash ?? "none"),
    adaptiveQp: options.adaptiveQp ? 1 : 0,
    flatQp: options.flatQp ? 1 : 0,
    colourPrimaries: colour.primaries,
    transfer: colour.transfer,
    matrix: colour.matrix,
    fullRange: colour.fullRange ? 1 : 0,
    chromaLocation: colour.chromaLocation,
    sampleAspectWidth,
    sampleAspectHeight,
    minQp: options.minQp ?? 0,
    maxQp: options.maxQp ?? 0,
    dropFrames: options.dropFrames ? 1 : 0,
    temporalLayers: options.temporalLayers ?? 1,
    longTerm: options.longTerm ? 1 : 0,
    refreshPeriod: options.refresh ?? 0,
  };
}

/** The limits that options stand above. */
export function policyLimits({ padding, fill, sif, sifEdges }: EncodeOptions): Partial<Limits> {
  return {
    padding: padding && PADDINGS.indexOf(padding),
    fill: fill && FILLS.indexOf(fill),
    sifPolicy: sif && SIF_POLICIES.indexOf(sif),
    sifEdges: sifEdges && SIF_EDGES.indexOf(sifEdges) + 1,
  };
}

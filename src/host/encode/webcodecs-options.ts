// The members of WebCodecs' `VideoEncoderConfig` beyond size and rate: what each means here, and which we cannot meet.
import { checkChoice, checkNumber, type EncodeOptions, MAX_WORD } from "./options";

export interface WebCodecsOptions {
  /** The shape in which frames are to be shown. The default is the first frame's. */
  displayWidth?: number;
  displayHeight?: number;
  /** With `hevc`, NAL units have length prefixes and the parameter sets go in `decoderConfig.description`. */
  hevc?: { format?: "annexb" | "hevc" };
  vvc?: { format?: "annexb" | "vvc" };
  /** With `quantizer`, `encode` takes each frame's QP. The other two both hold `bitrate`, without padding. */
  bitrateMode?: "constant" | "variable" | "quantizer";
  /** Both are met: no frame waits for another, and none is dropped unless `dropFrames` allows it. */
  latencyMode?: "quality" | "realtime";
  /** `L1T1`, `L1T2` or `L1T3`: that many temporal layers. */
  scalabilityMode?: string;
  alpha?: "discard" | "keep";
  hardwareAcceleration?: "no-preference" | "prefer-software" | "prefer-hardware";
}

const SCALABILITY_MODES = ["L1T1", "L1T2", "L1T3"];

/** Throws a `TypeError` that names a wrong field. */
export function checkWebCodecsOptions(options: WebCodecsOptions & EncodeOptions): void {
  if (options.scalabilityMode !== undefined && options.temporalLayers !== undefined)
    throw new TypeError("give scalabilityMode or temporalLayers, not both");
  checkNumber("displayWidth", options.displayWidth, 1, MAX_WORD);
  checkNumber("displayHeight", options.displayHeight, 1, MAX_WORD);
  if ((options.displayWidth === undefined) !== (options.displayHeight === undefined))
    throw new TypeError("displayWidth and displayHeight go together");
  checkChoice("hevc.format", options.hevc?.format, ["annexb", "hevc"]);
  checkChoice("vvc.format", options.vvc?.format, ["annexb", "vvc"]);
  checkChoice("bitrateMode", options.bitrateMode, ["constant", "variable", "quantizer"]);
  checkChoice("latencyMode", options.latencyMode, ["quality", "realtime"]);
  checkChoice("alpha", options.alpha, ["discard", "keep"]);
  checkChoice("hardwareAcceleration", options.hardwareAcceleration, [
    "no-preference",
    "prefer-software",
    "prefer-hardware",
  ]);
}

/** Why no stream of ours is what the options ask for; undefined when one is. */
export function unmetDemand({ alpha, scalabilityMode = "L1T1" }: WebCodecsOptions): string | undefined {
  if (alpha === "keep") return "the encoder cannot keep alpha";
  return SCALABILITY_MODES.includes(scalabilityMode)
    ? undefined
    : `the encoder has no scalability mode ${scalabilityMode}`;
}

/** What the options come to in the encoder's own terms. */
export function impliedOptions({ bitrateMode, scalabilityMode = "" }: WebCodecsOptions): EncodeOptions {
  const temporalLayers = SCALABILITY_MODES.indexOf(scalabilityMode) + 1;
  return {
    ...(bitrateMode === "quantizer" && {
      bitrate: undefined,
      maxBitrate: undefined,
      bufferSize: undefined,
      flatQp: true,
    }),
    ...(temporalLayers > 0 && { temporalLayers }),
  };
}

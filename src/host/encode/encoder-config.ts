import { checkDscOptions, type DscOptions } from "../dsc/options";
import { type Colour, type FrameFormat, type Ratio, ratio } from "../frame";
import { aspectFor } from "../pictures/aspect";
import type { Codec } from "../stream/nal";
import { checkEncodeOptions, checkNumber, type EncodeOptions, MAX_WORD } from "./options";
import { checkWebCodecsOptions, unmetDemand, type WebCodecsOptions } from "./webcodecs-options";

export interface EncoderConfig extends EncodeOptions, WebCodecsOptions {
  /** `hevc`, `vvc`, `dsc`, or the codec string of a Main or Main 10 profile, such as `hev1.1.6.L93.B0`. */
  codec: string;
  width: number;
  height: number;
  /** Frames a second. The default is the first frame's own rate, or 25. */
  framerate?: number;
  /** Stands above what the first frame says. */
  colour?: Partial<Colour>;
  /** The options of the `dsc` codec. */
  dsc?: DscOptions;
}

const CODEC_STRINGS: Record<Codec, RegExp> = {
  hevc: /^(hevc|h265|(hvc1|hev1)(\.[12](\..*)?)?)$/,
  vvc: /^(vvc|h266|(vvc1|vvi1)(\.1(\..*)?)?)$/,
};

/** Undefined for DSC, and when Thimble has no encoder for it. */
export function codecOf({ codec }: EncoderConfig): Codec | undefined {
  return (Object.keys(CODEC_STRINGS) as Codec[]).find((name) => CODEC_STRINGS[name].test(codec));
}

/** Throws a `TypeError` that names a wrong field. */
export function checkConfig(config: EncoderConfig): void {
  if (typeof config?.codec !== "string" || config.codec.trim() === "")
    throw new TypeError("config.codec must be a codec string");
  checkNumber("width", config.width ?? 0, 1, MAX_WORD);
  checkNumber("height", config.height ?? 0, 1, MAX_WORD);
  checkNumber("framerate", config.framerate, 0.001, 100_000, false);
  checkEncodeOptions(codecOf(config) ?? "vvc", config);
  checkWebCodecsOptions(config);
  if (config.codec === "dsc" && (config.masks ?? config.regions ?? config.qpMap))
    throw new TypeError("regions and masks are not for dsc");
  checkDscOptions(config.dsc ?? {});
}

type Scope = "any" | "video" | "hevc" | "vvc" | "dsc";

/** The codecs for which each member means something. */
const SCOPES: Record<keyof EncoderConfig, Scope> = {
  ...{ codec: "any", width: "any", height: "any", framerate: "any", colour: "any", alpha: "any" },
  ...{ target: "any", wasm: "any", threads: "any", build: "any", latencyMode: "any", hardwareAcceleration: "any" },
  ...{ qp: "video", bitrate: "video", bufferSize: "video", bitrateMode: "video", preset: "video" },
  ...{ keyInterval: "video", sliceBytes: "video", hash: "video", adaptiveQp: "video", flatQp: "video" },
  ...{ padding: "video", fill: "video", displayWidth: "video", displayHeight: "video", scalabilityMode: "video" },
  ...{ maxBitrate: "video", minQp: "video", maxQp: "video", dropFrames: "video" },
  ...{ temporalLayers: "video", longTerm: "video", refresh: "video" },
  ...{ regions: "video", masks: "video", qpMap: "video" },
  ...{ onNotice: "any", hevc: "hevc", vvc: "vvc", sif: "vvc", sifEdges: "vvc", dsc: "dsc" },
} as const;

/** As in WebCodecs, a caller can tell from this copy which members are known. */
export function knownMembers(config: EncoderConfig): EncoderConfig {
  const known = Object.entries(config).filter(([name]) => Object.hasOwn(SCOPES, name));
  return Object.fromEntries(known) as unknown as EncoderConfig;
}

/** Whether each known member would have its effect. */
export function isHonoured(config: EncoderConfig): boolean {
  const scopes = config.codec === "dsc" ? ["any", "dsc"] : ["any", "video", codecOf(config)];
  const isIdle = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && !scopes.includes(SCOPES[name as keyof EncoderConfig]);
  const isMet = unmetDemand(config) === undefined && config.hardwareAcceleration !== "prefer-hardware";
  return isMet && !Object.entries(knownMembers(config)).some(isIdle);
}

/** A rate as a fraction. Those near a multiple of 1000/1001, such as 29.97, become exactly that. */
export function frameRateOf(rate: number): Ratio | undefined {
  const nominal = Math.round(rate * 1.001);
  const isDropped = !Number.isInteger(rate) && nominal > 10 && Math.abs(nominal / 1.001 - rate) < 0.005;
  return isDropped ? ratio(nominal * 1000, 1001) : ratio(Math.round(rate * 1000), 1000);
}

/** The first frame's format, under what the configuration says. */
export function sourceFormat(config: EncoderConfig, first: FrameFormat): FrameFormat {
  const frameRate = config.framerate === undefined ? first.frameRate : frameRateOf(config.framerate);
  const sized = { ...first, width: config.width, height: config.height };
  return {
    ...sized,
    frameRate,
    sampleAspect: aspectFor(sized, config.displayWidth, config.displayHeight),
    colour: { ...first.colour, ...config.colour },
  };
}

/** Whether a running encoder can go from one configuration to the other with no key frame. */
export function differsOnlyInRate(a: EncoderConfig, b: EncoderConfig): boolean {
  const fields = Object.keys({ ...a, ...b }) as (keyof EncoderConfig)[];
  const isSame = (field: keyof EncoderConfig): boolean =>
    a[field] === b[field] || (field !== "wasm" && JSON.stringify(a[field]) === JSON.stringify(b[field]));
  return fields.every((field) => ["qp", "bitrate", "maxBitrate", "bufferSize"].includes(field) || isSame(field));
}

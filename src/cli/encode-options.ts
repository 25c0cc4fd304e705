// The flags of `thimble encode` for HEVC and VVC, and what they mean.

import { FILLS, HASHES, PADDINGS, PRESETS_BY_SPEED, SIF_EDGES, SIF_POLICIES } from "../host/abi/names";
import { MAX_THREADS } from "../host/driver/options";
import { type AreaOptions, MAX_QP_OFFSET, MAX_SIDE, type Rectangle } from "../host/encode/areas";
import { frameRateOf } from "../host/encode/encoder-config";
import {
  type EncodeOptions,
  MAX_KILOBITS,
  MAX_QP,
  MAX_REFRESH,
  MAX_TEMPORAL_LAYERS,
  MAX_WORD,
  MIN_REFRESH,
  MIN_SLICE_BYTES,
} from "../host/encode/options";
import { RAW_LAYOUTS } from "../host/encode/raw-formats";
import type { SourceOptions } from "../host/encode/sources";
import { type Colour, type Ratio, ratio } from "../host/frame";
import type { Codec } from "../host/stream/nal";
import { type Arguments, type Option, UsageError } from "./support/command";
import { inGroup } from "./support/help";

/** Primaries, transfer and matrix, as ITU-T H.273 numbers them. */
const COLOURS: Record<string, number[]> = {
  bt601: [6, 6, 6],
  bt709: [1, 1, 1],
  bt2020: [9, 14, 9],
  pq: [9, 16, 9],
  hlg: [9, 18, 9],
};

export const SOURCE_OPTIONS: Record<string, Option> = inGroup("Input", {
  size: { value: "WxH", help: "The input is raw video of this size." },
  "input-format": { value: "F", help: `Its layout: ${RAW_LAYOUTS.join(", ")}. The default is the extension, or i420.` },
  fps: { value: "N", help: "The frame rate, such as 30, 29.97 or 30000/1001. The default is the input's, or 25." },
  colour: { value: "C", help: `What the samples mean: ${Object.keys(COLOURS).join(", ")}, or H.273's P,T,M.` },
  range: { value: "R", help: "limited or full. The default is the input's." },
  frames: { value: "N", help: "Stop after N frames." },
});

export const VIDEO_OPTIONS: Record<string, Option> = {
  ...inGroup("Rate and quality", {
    qp: { value: "N", help: "A constant quality: 0 to 51, or 63 for VVC. The default is 30." },
    bitrate: { value: "KBPS", help: "Hold this bit rate: in kbit/s, or as 500k or 2M." },
    "max-bitrate": { value: "KBPS", help: "Keep the quality of --qp, but never pass this rate and the buffer." },
    buffer: {
      value: "KBIT",
      help: "The most that may wait to be sent at either rate. The default is half a second's.",
    },
    "min-qp": { value: "N", help: "No block gets a lower QP." },
    "max-qp": { value: "N", help: "No block gets a higher QP." },
    "drop-frames": { help: "Leave out a frame that the buffer has no room for." },
    preset: { value: "P", help: `${PRESETS_BY_SPEED.join(", ")}. The default is the target's, or balanced.` },
    aq: { help: "Give smooth areas a lower QP than busy ones." },
    roi: { value: "X,Y,W,H,DQP", help: "Add DQP to the QP of a rectangle. May be repeated." },
    mask: { value: "X,Y,W,H", help: "Code a rectangle as grey, for privacy. May be repeated." },
    "flat-qp": { help: "Give key frames the same QP as the others, instead of one that is 3 lower." },
  }),
  ...inGroup("The stream's structure", {
    keyint: {
      value: "N",
      help: "A key frame every N frames. With 0 only the first is one: the default, but for an MP4 made from a file (2 s).",
    },
    refresh: {
      value: "N",
      help: "In place of key frames, a band of intra blocks that crosses the picture in N frames.",
    },
    "slice-bytes": { value: "N", help: "Keep each slice within N bytes, for packets." },
    "temporal-layers": { value: "N", help: "1 to 4. Each layer doubles the frame rate of those below it." },
    "long-term": { help: "Keep the last key frame as a background to predict from." },
    hash: { value: "H", help: `Send picture hashes: ${HASHES.join(", ")}.` },
    pad: { value: "P", help: `How far to pad the picture: ${PADDINGS.join(", ")}.` },
    fill: { value: "F", help: `What to pad it with: ${FILLS.join(", ")}.` },
    sif: { value: "S", help: `VVC: how far the SIF index may travel: ${SIF_POLICIES.join(", ")}.` },
    "sif-edges": { value: "E", help: `The CTU edges that it guards: ${SIF_EDGES.join(", ")}. The default is top.` },
  }),
};

function kilobits(args: Arguments, name: string): number | undefined {
  const value = args.kilobits(name, 1, MAX_KILOBITS);
  return value && value * 1000;
}

/** Each value of a flag, as a rectangle and what follows it. */
function rectangles(args: Arguments, name: string, form: RegExp, example: string): [Rectangle, number][] {
  return args.all(name).map((text) => {
    if (!form.test(text))
      throw new UsageError(`--${name} must be whole numbers, as in --${name} ${example}, not "${text}"`);
    const [x, y, width, height, last] = text.split(",").map(Number);
    if (Math.min(width, height) === 0 || Math.max(x, y, width, height) > MAX_SIDE)
      throw new UsageError(`--${name} ${text} must have sides from 1 to ${MAX_SIDE}`);
    if (Math.abs(last) > MAX_QP_OFFSET)
      throw new UsageError(`--${name} ${text} must have an offset from -${MAX_QP_OFFSET} to ${MAX_QP_OFFSET}`);
    return [{ x, y, width, height }, last];
  });
}

function areaOptions(args: Arguments): AreaOptions {
  if (args.has("mask") && args.has("scale"))
    throw new UsageError("--mask cannot go with --scale, which would blur masked samples over the mask's edge");
  const regions = rectangles(args, "roi", /^(\d+,){4}[-+]?\d+$/, "64,32,128,96,-6");
  const masks = rectangles(args, "mask", /^(\d+,){3}\d+$/, "64,32,128,96");
  return {
    regions: args.has("roi") ? regions.map(([rectangle, qpOffset]) => ({ ...rectangle, qpOffset })) : undefined,
    masks: args.has("mask") ? masks.map(([rectangle]) => rectangle) : undefined,
  };
}

export function encodeOptions(args: Arguments, codec: Codec): EncodeOptions {
  if (args.has("qp") && args.has("bitrate")) throw new UsageError("give --qp or --bitrate, not both");
  if (args.has("bitrate") && args.has("max-bitrate")) throw new UsageError("give --bitrate or --max-bitrate, not both");
  const needsRate = ["buffer", "drop-frames"].find((name) => args.has(name));
  if (needsRate && !args.has("bitrate") && !args.has("max-bitrate"))
    throw new UsageError(`--${needsRate} needs --bitrate or --max-bitrate`);
  const maxQp = args.integer("max-qp", 1, MAX_QP[codec]);
  const minQp = args.integer("min-qp", 0, maxQp ?? MAX_QP[codec]);
  if (args.has("sif") && codec !== "vvc") throw new UsageError("--sif is for --codec vvc");
  if (args.has("sif-edges") && (codec !== "vvc" || !(args.has("sif") || args.has("target"))))
    throw new UsageError("--sif-edges is for VVC under a policy, from --sif or --target");
  if (args.has("scalar") && args.has("target"))
    throw new UsageError("--scalar cannot go with --target, whose profile chooses");
  return {
    target: args.text("target"),
    threads: args.integer("threads", 1, MAX_THREADS),
    build: args.has("scalar") ? { simd: false } : {},
    qp: args.integer("qp", minQp ?? 0, maxQp ?? MAX_QP[codec]),
    minQp,
    maxQp,
    maxBitrate: kilobits(args, "max-bitrate"),
    dropFrames: args.has("drop-frames"),
    temporalLayers: args.integer("temporal-layers", 1, MAX_TEMPORAL_LAYERS),
    longTerm: args.has("long-term"),
    bitrate: kilobits(args, "bitrate"),
    bufferSize: kilobits(args, "buffer"),
    preset: args.choice("preset", PRESETS_BY_SPEED),
    keyInterval: args.integer("keyint", 0, MAX_WORD),
    refresh: args.integer("refresh", MIN_REFRESH, MAX_REFRESH),
    ...areaOptions(args),
    sliceBytes: args.integer("slice-bytes", MIN_SLICE_BYTES, 2 ** 30),
    adaptiveQp: args.has("aq"),
    flatQp: args.has("flat-qp"),
    hash: args.choice("hash", HASHES),
    padding: args.choice("pad", PADDINGS),
    fill: args.choice("fill", FILLS),
    sif: args.choice("sif", SIF_POLICIES),
    sifEdges: args.choice("sif-edges", SIF_EDGES),
  };
}

export function rawOption(args: Arguments): SourceOptions["raw"] {
  const extension = args.input.toLowerCase().split(".").at(-1);
  const layout = args.choice("input-format", RAW_LAYOUTS) ?? RAW_LAYOUTS.find((name) => name === extension);
  const size = args.text("size");
  if (size === undefined) {
    if (layout) throw new UsageError("raw video has no header: give its size, as in --size 1280x720");
    return undefined;
  }
  const [, width, height] = /^([1-9]\d{0,8})x([1-9]\d{0,8})$/i.exec(size) ?? [];
  if (!width) throw new UsageError(`--size must be a width and a height, such as 1280x720, not "${size}"`);
  return { layout: layout ?? "i420", width: Number(width), height: Number(height) };
}

export function frameRateOption(args: Arguments): Ratio | undefined {
  const text = args.text("fps");
  if (text === undefined) return undefined;
  const [, numerator, denominator] = /^(\d+)[/:](\d+)$/.exec(text) ?? [];
  const rate = numerator ? ratio(Number(numerator), Number(denominator)) : frameRateOf(Number(text));
  if (!rate) throw new UsageError(`--fps must be a positive number or a fraction, such as 30000/1001, not "${text}"`);
  return rate;
}

export function colourOption(args: Arguments): Partial<Colour> {
  const range = args.choice("range", ["limited", "full"]);
  const stated = range ? { fullRange: range === "full" } : {};
  const text = args.text("colour");
  if (text === undefined) return stated;
  const codes = Object.hasOwn(COLOURS, text) ? COLOURS[text] : /^\d+,\d+,\d+$/.exec(text)?.[0].split(",").map(Number);
  if (!codes || codes.some((code) => code > 255)) {
    throw new UsageError(
      `--colour must be one of ${Object.keys(COLOURS).join(", ")}, or three code points such as 1,13,1`,
    );
  }
  return { ...stated, primaries: codes[0], transfer: codes[1], matrix: codes[2] };
}

// A decoder's records, as frames and formats.

import {
  Counters,
  type DecoderExports,
  Layer,
  Limits,
  Options,
  OutputPicture,
  OverlayBlock,
  PictureFlags,
  Sequence,
} from "../abi";
import { wordsOf } from "../abi/record";
import { type ChromaFormat, type Frame, type FrameFormat, type Plane, planeSizes, ratio } from "../frame";
import type { CommonExports, ModuleInstance } from "../module/instance";
import type { PictureSei } from "../stream/sei-log";

export type DecoderInstance = ModuleInstance<DecoderExports>;

const OPTION_WORDS = wordsOf(Options);

export function setOptions(instance: DecoderInstance, options: Partial<Options>): void {
  for (const [name, value] of Object.entries(options))
    instance.exports.thimble_set(OPTION_WORDS[name as keyof Options], value);
}

export function readCounters(instance: DecoderInstance): Counters {
  const counters = wordsOf(Counters);
  for (const [field] of Counters.fields) counters[field] = instance.exports.thimble_get(counters[field]);
  return counters;
}

/** The current sequence, or the one just refused. */
export function readSequence(instance: DecoderInstance): Sequence {
  return instance.read(Sequence, instance.exports.thimble_sequence());
}

export function sequenceFormat(sequence: Sequence): FrameFormat {
  const { width, height, lumaDepth, chromaDepth, colourPrimaries, transfer, matrix, chromaLocation } = sequence;
  return {
    width,
    height,
    chromaFormat: sequence.chromaFormat as ChromaFormat,
    lumaDepth,
    chromaDepth,
    colour: { primaries: colourPrimaries, transfer, matrix, fullRange: sequence.fullRange !== 0, chromaLocation },
    frameRate: ratio(sequence.timeScale >>> 0, sequence.ticksPerPicture >>> 0),
    sampleAspect: ratio(sequence.sampleAspectWidth, sequence.sampleAspectHeight),
  };
}

/** The limits that a stream can ask for. */
export const NEED_FIELDS = [
  "width",
  "height",
  "area",
  "bitDepth",
  "chromaFormat",
  "pictures",
  "nalBytes",
  "lineWidth",
  "layers",
] as const;
export type Needs = Pick<Limits, (typeof NEED_FIELDS)[number]>;

export function readNeeds(instance: DecoderInstance): Needs {
  const limits = instance.read(Limits, instance.exports.thimble_needs());
  limits.layers ||= 1;
  return Object.fromEntries(NEED_FIELDS.map((field) => [field, limits[field]])) as Needs;
}

/** What the pictures of the current format have really taken so far, in the place of what it declares. */
export type Use = Pick<Limits, "pictures" | "lineWidth" | "verticalRange">;

export function readUse(instance: DecoderInstance): Use {
  const { picturesUsed, lineWidthUsed, verticalRange } = readCounters(instance);
  return { pictures: picturesUsed, lineWidth: lineWidthUsed, verticalRange };
}

/** A frame as a decoder gives it. */
export interface Picture extends Frame, Partial<PictureSei> {
  /** A random access picture. */
  key?: boolean;
  /** Part of it, or of a picture that it is predicted from, was lost. */
  concealed?: boolean;
  /** With `verify`, how it compares with the stream's own hash, if it has one. */
  hash?: "right" | "wrong";
  /** Set for a single field. */
  field?: "top" | "bottom";
  /** Where layers are decoded: its `nuh_layer_id`, and the index of its view. */
  layer?: number;
  view?: number;
  /** Likewise: pictures of one moment have the same, and the luma of some is the alpha of others. */
  orderCount?: number;
  isAlpha?: boolean;
  /** Left out by an edit list. */
  hidden?: boolean;
  /** In `overlay` builds: the CTU size, and `x, y, width, height, flags` for each block. */
  overlay?: { ctuSize: number; blocks: Uint16Array };
}

export const BLOCK_WORDS: number = OverlayBlock.bytes / 2;

function pictureTraits(flags: number): Pick<Picture, "key" | "concealed" | "hash" | "field"> {
  return {
    key: (flags & PictureFlags.Key) !== 0,
    concealed: (flags & PictureFlags.Concealed) !== 0,
    hash: flags & PictureFlags.HashWrong ? "wrong" : flags & PictureFlags.HashChecked ? "right" : undefined,
    field: flags & PictureFlags.TopField ? "top" : flags & PictureFlags.BottomField ? "bottom" : undefined,
  };
}

function readBlocks(instance: ModuleInstance, address: number): Uint16Array {
  const [count] = instance.words(address, 1);
  return new Uint16Array(instance.bytes(address + 4, count * OverlayBlock.bytes).slice().buffer);
}

/** Where each instance's packed pictures are unpacked. Like views of its memory, they last until its next picture. */
const unpackedPlanes = new WeakMap<DecoderInstance, Uint8Array[]>();

function roomForPlane(instance: DecoderInstance, plane: number, bytes: number): Uint8Array {
  const planes = unpackedPlanes.get(instance) ?? [];
  unpackedPlanes.set(instance, planes);
  if (planes[plane]?.length !== bytes) planes[plane] = new Uint8Array(bytes);
  return planes[plane];
}

function unpackPlane(instance: DecoderInstance, picture: number, plane: number, width: number, height: number): Plane {
  const stride = 2 * width;
  const data = roomForPlane(instance, plane, stride * height);
  for (let row = 0; row < height; row++)
    data.set(instance.bytes(instance.exports.thimble_row(picture, plane, row, 0), stride), row * stride);
  return { data, stride, width, height };
}

/** A picture whose planes are views of the module's memory, unless they are packed there, and its tag. */
export function readPicture(
  instance: ModuleInstance<CommonExports & Partial<DecoderExports>>,
  address: number,
): [picture: Picture, tag: number] {
  const record = instance.read(OutputPicture, address);
  const sequence = instance.read(Sequence, record.sequence);
  // Assigning is quicker than spreading, and this runs for every picture.
  const format = Object.assign(sequenceFormat(sequence), { width: record.width, height: record.height });
  const starts = [record.y, record.cb, record.cr];
  const planes = planeSizes(format).map(({ width, height }, index) => {
    if (record.isPacked) return unpackPlane(instance as DecoderInstance, address, index, width, height);
    const stride = index === 0 ? record.lumaStride : record.chromaStride;
    const data = instance.bytes(starts[index], (height - 1) * stride + width * record.bytesPerSample);
    return { data, stride, width, height };
  });
  const picture: Picture = Object.assign(format, { planes }, pictureTraits(record.flags));
  const overlay = instance.exports.thimble_overlay?.(address);
  if (overlay) picture.overlay = { ctuSize: sequence.ctuSize, blocks: readBlocks(instance, overlay) };
  const layer = instance.exports.thimble_layer?.(address);
  if (layer) {
    const { id, view, isAlpha } = instance.read(Layer, layer);
    Object.assign(picture, { layer: id, view, orderCount: record.poc }, isAlpha && { isAlpha: true });
  }
  return [picture, record.tag];
}

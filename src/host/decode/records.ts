// The decoders' exports and records, as docs/module-interface.md lists them.
import { type ChromaFormat, type Frame, type FrameFormat, planeSizes, ratio } from "../frame";
import type { CommonExports, ModuleInstance } from "../module/instance";
import { LIMIT_FIELDS, type Limits } from "../module/limits";

export interface DecoderExports extends CommonExports {
  thimble_input_room(): number;
  thimble_input(): number;
  thimble_push(count: number): void;
  thimble_end_unit(): void;
  thimble_flush(): void;
  thimble_decode(): number;
  thimble_pull(): number;
  thimble_release(picture: number): void;
  thimble_reset(): void;
  thimble_sequence(): number;
  thimble_needs(): number;
  thimble_resize(): number;
  thimble_set(option: number, value: number): void;
  thimble_get(counter: number): number;
  thimble_overlay?(picture: number): number;
}

export type DecoderInstance = ModuleInstance<DecoderExports>;

export const DecoderOption = {
  Verify: 0,
  KeyframesOnly: 1,
  MaxTemporalId: 2,
  HeadersOnly: 3,
  Tag: 5,
  SifCheck: 6,
} as const;

const COUNTER_FIELDS = [
  "codedPictures",
  "schedule",
  "workers",
  "upperLayerUnits",
  "parallelTools",
  "sifLean",
  "sifDeclared",
  "sifBlocks",
  "sifViolations",
] as const;
export type Counters = Record<(typeof COUNTER_FIELDS)[number], number>;

export function readCounters(instance: DecoderInstance): Counters {
  return Object.fromEntries(
    COUNTER_FIELDS.map((field, index) => [field, instance.exports.thimble_get(index)]),
  ) as Counters;
}

const SEQUENCE_FIELDS = [
  "codedWidth",
  "codedHeight",
  "width",
  "height",
  "chromaFormat",
  "lumaDepth",
  "chromaDepth",
  "pictures",
  "reorder",
  "ctuSize",
  "profile",
  "tier",
  "level",
  "tools",
  "colourPrimaries",
  "transfer",
  "matrix",
  "fullRange",
  "chromaLocation",
  "sampleAspectWidth",
  "sampleAspectHeight",
  "timeScale",
  "ticksPerPicture",
] as const;
export type Sequence = Record<(typeof SEQUENCE_FIELDS)[number], number>;
export const SequenceTool = { FullChroma: 1, Fields: 2 } as const;

/** The current sequence, or the one just refused. */
export function readSequence(instance: DecoderInstance): Sequence {
  return instance.record(instance.exports.thimble_sequence(), SEQUENCE_FIELDS);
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
export type Needs = Pick<
  Limits,
  "width" | "height" | "area" | "bitDepth" | "chromaFormat" | "pictures" | "nalBytes" | "lineWidth"
>;
export const NEED_FIELDS = LIMIT_FIELDS.slice(0, 8) as (keyof Needs)[];

export function readNeeds(instance: DecoderInstance): Needs {
  return instance.record(instance.exports.thimble_needs(), NEED_FIELDS);
}

/** A frame as a decoder gives it. */
export interface Picture extends Frame {
  /** A random access picture. */
  key?: boolean;
  /** Part of it, or of a picture that it is predicted from, was lost. */
  concealed?: boolean;
  /** With `verify`, how it compares with the stream's own hash, if it has one. */
  hash?: "right" | "wrong";
  /** Set for a single field. */
  field?: "top" | "bottom";
  /** Left out by an edit list. */
  hidden?: boolean;
  /** In `overlay` builds: the CTU size, and `x, y, width, height, flags` for each block. */
  overlay?: { ctuSize: number; blocks: Uint16Array };
}

const PICTURE_FIELDS = [
  "y",
  "cb",
  "cr",
  "lumaStride",
  "chromaStride",
  "width",
  "height",
  "bytesPerSample",
  "poc",
  "flags",
  "tag",
  "sequence",
] as const;
const PictureFlag = { Key: 1, Concealed: 2, HashChecked: 4, HashWrong: 8, TopField: 16, BottomField: 32 } as const;
export const BLOCK_WORDS = 5;

function pictureTraits(flags: number): Pick<Picture, "key" | "concealed" | "hash" | "field"> {
  return {
    key: (flags & PictureFlag.Key) !== 0,
    concealed: (flags & PictureFlag.Concealed) !== 0,
    hash: flags & PictureFlag.HashWrong ? "wrong" : flags & PictureFlag.HashChecked ? "right" : undefined,
    field: flags & PictureFlag.TopField ? "top" : flags & PictureFlag.BottomField ? "bottom" : undefined,
  };
}

function readBlocks(instance: ModuleInstance, address: number): Uint16Array {
  const [count] = instance.words(address, 1);
  return new Uint16Array(instance.bytes(address + 4, count * BLOCK_WORDS * 2).slice().buffer);
}

/** A picture whose planes are views of the module's memory, and its tag. */
export function readPicture(
  instance: ModuleInstance<CommonExports & Partial<DecoderExports>>,
  address: number,
): [picture: Picture, tag: number] {
  const record = instance.record(address, PICTURE_FIELDS);
  const sequence = instance.record(record.sequence, SEQUENCE_FIELDS);
  // Assigning is quicker than spreading, and this runs for every picture.
  const format = Object.assign(sequenceFormat(sequence), { width: record.width, height: record.height });
  const planes = planeSizes(format).map(({ width, height }, index) => {
    const stride = index === 0 ? record.lumaStride : record.chromaStride;
    const data = instance.bytes(record[PICTURE_FIELDS[index]], (height - 1) * stride + width * record.bytesPerSample);
    return { data, stride, width, height };
  });
  const picture: Picture = Object.assign(format, { planes }, pictureTraits(record.flags));
  const overlay = instance.exports.thimble_overlay?.(address);
  if (overlay) picture.overlay = { ctuSize: sequence.ctuSize, blocks: readBlocks(instance, overlay) };
  return [picture, record.tag];
}

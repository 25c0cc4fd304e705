// The video's TrackEntry, for what Mediabunny does not publish of a track, or not for a codec that it does not know.
import { ThimbleError } from "../../errors";
import { type Colour, type Ratio, ratio } from "../../frame";
import type { Crop } from "../../pictures/transform";
import { type Codec, concatenate } from "../../stream/nal";
import { otherCodec } from "../video";
import { childOf, childrenOf, Id, unsigned } from "./elements";

const Field = {
  TrackNumber: 0xd7,
  TrackType: 0x83,
  FlagEnabled: 0xb9,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  DefaultDuration: 0x23e383,
  Video: 0xe0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  PixelCropBottom: 0x54aa,
  PixelCropTop: 0x54bb,
  PixelCropLeft: 0x54cc,
  PixelCropRight: 0x54dd,
  DisplayWidth: 0x54b0,
  DisplayHeight: 0x54ba,
  Colour: 0x55b0,
  MatrixCoefficients: 0x55b1,
  Range: 0x55b9,
  TransferCharacteristics: 0x55ba,
  Primaries: 0x55bb,
  ContentEncodings: 0x6d80,
  ContentEncoding: 0x6240,
  ContentEncodingOrder: 0x5031,
  ContentEncodingScope: 0x5032,
  ContentCompression: 0x5034,
  ContentCompAlgo: 0x4254,
  ContentCompSettings: 0x4255,
  ContentEncryption: 0x5035,
} as const;

const VIDEO_TRACK = 1;
const BLOCK_SCOPE = 1;
const HEADER_STRIPPING = 3;
const IS_FULL_RANGE: Record<number, boolean> = { 1: false, 2: true };
const CODEC_IDS: Record<string, Codec> = { "V_MPEGH/ISO/HEVC": "hevc", "V_MPEGI/ISO/VVC": "vvc" };
const OTHER_IDS: Map<string, string> = new Map([
  ["V_MPEG4/ISO/AVC", "H.264 (AVC)"],
  ["V_MPEG2", "MPEG-2"],
]);

export interface TrackEntry {
  content: Uint8Array;
  number: number;
  codec: Codec;
  codecPrivate?: Uint8Array;
  frameNanoseconds: number;
  colour: Partial<Colour>;
  /** The display size is that of the cropped picture, so cropping has an aspect of its own. */
  cropping?: { crop: Crop; sampleAspect?: Ratio };
  /** What header stripping took off the front of each frame. */
  strippedHeader: Uint8Array;
}

/** An empty element has its default, like a missing one. */
function numberAt(parent: Uint8Array | undefined, id: number): number | undefined {
  const content = childOf(parent, id);
  return content?.length ? unsigned(content.subarray(0, 8)) : undefined;
}

/** Up to the first byte that an identifier cannot hold: padding, or damage that must not reach a terminal. */
function codecIdOf(entry: Uint8Array): string {
  return new TextDecoder().decode(childOf(entry, Field.CodecID)?.subarray(0, 64)).replace(/[^ -~].*/s, "");
}

function colourIn(colour?: Uint8Array): Partial<Colour> {
  const codePoint = (id: number): number | undefined => {
    const value = numberAt(colour, id);
    return value !== undefined && value < 256 ? value : undefined;
  };
  return {
    primaries: codePoint(Field.Primaries),
    transfer: codePoint(Field.TransferCharacteristics),
    matrix: codePoint(Field.MatrixCoefficients),
    fullRange: IS_FULL_RANGE[numberAt(colour, Field.Range) ?? 0],
  };
}

function croppingIn(video?: Uint8Array): TrackEntry["cropping"] {
  const field = (id: number): number => numberAt(video, id) ?? 0;
  const [left, right] = [field(Field.PixelCropLeft), field(Field.PixelCropRight)];
  const [top, bottom] = [field(Field.PixelCropTop), field(Field.PixelCropBottom)];
  const [width, height] = [field(Field.PixelWidth) - left - right, field(Field.PixelHeight) - top - bottom];
  if (left + right + top + bottom === 0 || width <= 0 || height <= 0) return undefined;
  const [across, down] = [
    (field(Field.DisplayWidth) || width) * height,
    (field(Field.DisplayHeight) || height) * width,
  ];
  return {
    crop: { kind: "crop", width, height, offsetX: (left - right) / 2, offsetY: (top - bottom) / 2 },
    sampleAspect: across === down ? undefined : ratio(across, down),
  };
}

function strippedBy(encoding: Uint8Array): Uint8Array {
  if (childOf(encoding, Field.ContentEncryption)) {
    throw new ThimbleError("unsupported", "the Matroska file's video is encrypted");
  }
  const compression = childOf(encoding, Field.ContentCompression);
  const isOfBlocks = (numberAt(encoding, Field.ContentEncodingScope) ?? BLOCK_SCOPE) === BLOCK_SCOPE;
  if (compression && (numberAt(compression, Field.ContentCompAlgo) !== HEADER_STRIPPING || !isOfBlocks)) {
    throw new ThimbleError("unsupported", "the Matroska file compresses its video by more than header stripping");
  }
  return childOf(compression, Field.ContentCompSettings) ?? new Uint8Array();
}

function strippedHeaderOf(entry: Uint8Array): Uint8Array {
  const orderOf = (encoding: Uint8Array): number => numberAt(encoding, Field.ContentEncodingOrder) ?? 0;
  const encodings = childrenOf(childOf(entry, Field.ContentEncodings), Field.ContentEncoding);
  return concatenate(encodings.sort((a, b) => orderOf(a) - orderOf(b)).map(strippedBy));
}

/** The first HEVC or VVC track in the content of a Tracks element. */
export function findVideoEntry(tracks?: Uint8Array): TrackEntry {
  const videos = childrenOf(tracks, Id.TrackEntry).filter(
    (entry) => numberAt(entry, Field.TrackType) === VIDEO_TRACK && numberAt(entry, Field.FlagEnabled) !== 0,
  );
  if (videos.length === 0) throw new ThimbleError("unsupported", "the Matroska file has no video track");
  const content = videos.find((entry) => Object.hasOwn(CODEC_IDS, codecIdOf(entry)));
  const codecId = codecIdOf(content ?? videos[0]);
  if (!content) throw otherCodec(OTHER_IDS.get(codecId) ?? (codecId.replace(/^V_/, "") || "of no stated codec"));
  const video = childOf(content, Field.Video);
  return {
    content,
    number: numberAt(content, Field.TrackNumber) ?? 0,
    codec: CODEC_IDS[codecId],
    codecPrivate: childOf(content, Field.CodecPrivate),
    frameNanoseconds: numberAt(content, Field.DefaultDuration) ?? 0,
    colour: colourIn(childOf(video, Field.Colour)),
    cropping: croppingIn(video),
    strippedHeader: strippedHeaderOf(content),
  };
}

// What a TrackEntry says of its track.
import { ThimbleError } from "../../errors";
import type { Colour } from "../../frame";
import { type Crop, isIdentity, rotation, type Turn } from "../../pictures/transform";
import { concatenate } from "../../stream/nal";
import { frameRateOf } from "../frame-rate";
import { aspectOf, type Presentation } from "../presentation";
import { UNKNOWN_CODEC } from "../tracks";
import type { Track } from "../video";
import { childOf, childrenOf, floatAt, Id, numberAt } from "./elements";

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
  DisplayUnit: 0x54b2,
  Projection: 0x7670,
  ProjectionType: 0x7671,
  ProjectionPoseYaw: 0x7673,
  ProjectionPosePitch: 0x7674,
  ProjectionPoseRoll: 0x7675,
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

const KINDS: Record<number, Track["kind"]> = { 1: "video", 2: "audio", 17: "subtitles" };
const DisplayUnit = { Pixels: 0, Unknown: 4 } as const;
const BLOCK_SCOPE = 1;
const HEADER_STRIPPING = 3;
/** Frames have a few bytes in common, and each block costs as many. */
const MAX_STRIPPED_BYTES = 256;
const IS_FULL_RANGE: Record<number, boolean> = { 1: false, 2: true };
const CODEC_IDS: Map<string, string> = new Map([
  ["V_MPEGH/ISO/HEVC", "hevc"],
  ["V_MPEGI/ISO/VVC", "vvc"],
  ["V_MPEG4/ISO/AVC", "H.264 (AVC)"],
  ["V_MPEG2", "MPEG-2"],
  ["A_OPUS", "Opus"],
  ["A_AC3", "AC-3"],
  ["A_EAC3", "E-AC-3"],
]);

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

/** The display size is that of the cropped picture. */
function shapeIn(video?: Uint8Array): Pick<Presentation, "sampleAspect"> & { crop?: Crop } {
  const field = (id: number): number => numberAt(video, id) ?? 0;
  const [left, right] = [field(Field.PixelCropLeft), field(Field.PixelCropRight)];
  const [top, bottom] = [field(Field.PixelCropTop), field(Field.PixelCropBottom)];
  const [width, height] = [field(Field.PixelWidth) - left - right, field(Field.PixelHeight) - top - bottom];
  if (width <= 0 || height <= 0) return {};
  const unit = field(Field.DisplayUnit);
  const [across, down] = unit === DisplayUnit.Pixels ? [width, height] : [0, 0];
  const aspect = aspectOf(width, height, field(Field.DisplayWidth) || across, field(Field.DisplayHeight) || down);
  const crop: Crop = { kind: "crop", width, height, offsetX: (left - right) / 2, offsetY: (top - bottom) / 2 };
  return {
    sampleAspect: unit === DisplayUnit.Unknown ? undefined : aspect,
    crop: left + right + top + bottom > 0 ? crop : undefined,
  };
}

/** A flat picture's pose: half a turn of yaw or pitch mirrors it, and then it rolls anticlockwise. */
function turnsIn(projection?: Uint8Array): Turn[] {
  if (numberAt(projection, Field.ProjectionType)) return [];
  const angle = (id: number): number => floatAt(projection, id) ?? 0;
  const [flipX, flipY] = [Field.ProjectionPoseYaw, Field.ProjectionPosePitch].map((id) => Math.abs(angle(id)) === 180);
  const roll = angle(Field.ProjectionPoseRoll);
  return [{ ...rotation(0), flipX, flipY }, rotation(roll % 90 === 0 ? -roll : 0)].filter((step) => !isIdentity(step));
}

export function presentationOf(entry: Uint8Array): Presentation {
  const video = childOf(entry, Field.Video);
  const { crop, sampleAspect } = shapeIn(video);
  return {
    frameRate: frameRateOf(numberAt(entry, Field.DefaultDuration) ?? 0, 1e9),
    sampleAspect,
    colour: colourIn(childOf(video, Field.Colour)),
    transforms: [...(crop ? [crop] : []), ...turnsIn(childOf(video, Field.Projection))],
  };
}

export function codecPrivateOf(entry: Uint8Array): Uint8Array | undefined {
  return childOf(entry, Field.CodecPrivate);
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

/** What header stripping took off the front of each frame. */
export function strippedHeaderOf(entry: Uint8Array): Uint8Array {
  const orderOf = (encoding: Uint8Array): number => numberAt(encoding, Field.ContentEncodingOrder) ?? 0;
  const encodings = childrenOf(childOf(entry, Field.ContentEncodings), Field.ContentEncoding);
  const header = concatenate(encodings.sort((a, b) => orderOf(a) - orderOf(b)).map(strippedBy));
  if (header.length <= MAX_STRIPPED_BYTES) return header;
  throw new ThimbleError(
    "over-limit",
    `the Matroska file strips ${header.length} bytes from each frame; the limit is ${MAX_STRIPPED_BYTES}`,
  );
}

/** The tracks in the content of a Tracks element. Disabled ones come last. */
export function listTracks(tracks: Uint8Array | undefined): (Track & { entry: Uint8Array })[] {
  const isDisabled = (entry: Uint8Array): boolean => numberAt(entry, Field.FlagEnabled) === 0;
  const entries = childrenOf(tracks, Id.TrackEntry);
  return [...entries.filter((entry) => !isDisabled(entry)), ...entries.filter(isDisabled)].map((entry) => {
    const [id, codecId] = [numberAt(entry, Field.TrackNumber) ?? 0, codecIdOf(entry)];
    const codec = CODEC_IDS.get(codecId) ?? (codecId.replace(/^[VAS]_/, "") || UNKNOWN_CODEC);
    return { id, kind: KINDS[numberAt(entry, Field.TrackType) ?? 0] ?? "data", codec, entry };
  });
}

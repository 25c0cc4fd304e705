import { SequenceTools } from "../abi";
import { SIF_POLICIES, type SifPolicy } from "../abi/names";
import { type ReadOptions, readVideo, type Video } from "../containers";
import { presentedFormat } from "../containers/presentation";
import { ThimbleError } from "../errors";
import { CHROMA_NAMES, type Colour, displayWidthOf, frameBytes, type Ratio } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { type Transform, transformedSize } from "../pictures/transform";
import type { Codec } from "../stream/nal";
import type { HdrMetadata } from "../stream/sei-log";
import { endedPackets } from "./decode-file";
import { type Extent, ExtentMeter } from "./extent";
import type { LayerSelection } from "./layers";
import { sequenceFormat } from "./records";
import type { ModuleStatistics } from "./stream-decoder";
import { Survey, type SurveyedFormat } from "./survey";

const PROFILES: Record<Codec, Record<number, string>> = {
  hevc: { 1: "Main", 2: "Main 10", 3: "Main Still Picture", 4: "Range extensions" },
  vvc: {
    1: "Main 10",
    17: "Multilayer Main 10",
    33: "Main 10 4:4:4",
    49: "Multilayer Main 10 4:4:4",
    65: "Main 10 Still Picture",
    97: "Main 10 4:4:4 Still Picture",
  },
};
const PARALLEL_TOOLS = ["wavefronts", "tiles", "slices"];
const EDGES = [undefined, "top", "left", "both"];
const TOP_EDGE = 1;

export interface FormatDescription {
  profile: string;
  tier: "Main" | "High";
  level: number;
  width: number;
  height: number;
  codedWidth: number;
  codedHeight: number;
  chromaFormat: string;
  bitDepth: number;
  chromaBitDepth: number;
  fields: boolean;
  ctuSize: number;
  /** `max_dec_pic_buffering`. */
  pictures: number;
  /** The most that it really keeps at once. */
  picturesUsed: number;
  reorder: number;
  /** The bytes of the declared number of coded pictures. */
  pictureFloorBytes: number;
  colour: Colour;
  frameRate?: Ratio;
  sampleAspect?: Ratio;
}

export interface SifDescription {
  /** The policy that the stream declares, and its edges. */
  declared: SifPolicy | null;
  edges: string | null;
  /** The policy that `violations` were counted against. */
  checked: SifPolicy | null;
  blocks: number;
  violations: number;
}

/** The first format's fields stand at the top; `formats` lists them all. An image of tiles has its whole size there. */
export interface StreamDescription extends FormatDescription, Extent, HdrMetadata {
  codec: Codec;
  container: Video["container"];
  /** Of the first frame as a viewer sees it: cropped, turned, and with square pixels. */
  displayWidth: number;
  displayHeight: number;
  otherTracks: Video["otherTracks"];
  hasIccProfile: boolean;
  /** Coded pictures, of which each field and each tile of an image is one. */
  frames: number;
  /** Those that the edit list leaves out. */
  hiddenFrames: number;
  /** Degrees clockwise, after which the picture may be mirrored from left to right. */
  rotation: number;
  mirrored: boolean;
  crop?: { width: number; height: number };
  grid?: Video["grid"];
  parallelTools: string[];
  hasUpperLayers: boolean;
  /** As the VPS describes them. An image's alpha is no layer. */
  layers: number;
  views: number;
  hasAlpha: boolean;
  formats: FormatDescription[];
  sif?: SifDescription;
}

function describeSequence(video: Video, { sequence, use }: SurveyedFormat): FormatDescription {
  const { width, height, codedWidth, codedHeight, ctuSize, pictures, reorder, level } = sequence;
  const format = sequenceFormat(sequence);
  return {
    profile: PROFILES[video.codec][sequence.profile] ?? `profile ${sequence.profile}`,
    tier: sequence.tier ? "High" : "Main",
    level: Number((video.codec === "hevc" ? level / 30 : (level >> 4) + (level & 15) / 30).toFixed(1)),
    ...{ width, height, codedWidth, codedHeight },
    chromaFormat: CHROMA_NAMES[sequence.chromaFormat],
    bitDepth: sequence.lumaDepth,
    chromaBitDepth: sequence.chromaDepth,
    fields: (sequence.tools & SequenceTools.Fields) !== 0,
    ...{ ctuSize, pictures, picturesUsed: use.pictures, reorder },
    pictureFloorBytes: pictures * frameBytes({ ...format, width: codedWidth, height: codedHeight }),
    ...presentedFormat(format, video),
  };
}

function describeTransforms(transforms: Transform[] = []): Pick<StreamDescription, "rotation" | "mirrored" | "crop"> {
  let [rotation, mirrored] = [0, false];
  for (const turn of transforms.filter((step) => step.kind === "turn")) {
    const degrees = (turn.transpose ? 90 : 0) + (turn.flipY ? 180 : 0);
    rotation = (rotation + (mirrored ? 360 - degrees : degrees)) % 360;
    mirrored = mirrored !== (turn.transpose !== (turn.flipX !== turn.flipY));
  }
  const crop = transforms.find((step) => step.kind === "crop");
  return { rotation, mirrored, crop: crop && { width: crop.width, height: crop.height } };
}

function describeSize(
  { image, transforms = [] }: Video,
  first: FormatDescription,
): Pick<StreamDescription, "width" | "height" | "displayWidth" | "displayHeight"> {
  const { width, height } = image?.layout ?? first;
  const frame = { width, height: first.fields ? 2 * height : height, sampleAspect: first.sampleAspect };
  const shown = transforms.reduce(transformedSize, frame);
  return { width, height, displayWidth: displayWidthOf(shown), displayHeight: shown.height };
}

function describeSif({ sifDeclared, sifBlocks, sifViolations }: ModuleStatistics, asked?: SifPolicy): SifDescription {
  const declared = sifDeclared < 0 ? null : SIF_POLICIES[sifDeclared & 3];
  return {
    declared,
    edges: EDGES[sifDeclared >> 2] ?? null,
    checked: asked ?? declared,
    blocks: sifBlocks,
    violations: sifViolations,
  };
}

export interface DescribeOptions extends ReadOptions, LayerSelection {
  /** Decodes a VVC stream to count its SIF blocks, against this policy or the declared one. */
  sif?: { policy?: SifPolicy; edges?: string };
  onWarning(warning: ThimbleError): void;
}

/** Reads a whole HEVC or VVC input, and says what it is. The survey has its needs. */
export async function describeStream(
  reader: ByteReader,
  { sif, onWarning, view, alpha, allLayers, layerSet, ...choice }: DescribeOptions,
): Promise<[StreamDescription, Survey]> {
  const video = await readVideo(reader, onWarning, choice);
  const countsSif = sif !== undefined && video.codec === "vvc";
  const edges = sif?.edges ? EDGES.indexOf(sif.edges) : TOP_EDGE;
  const sifCheck = sif?.policy && SIF_POLICIES.indexOf(sif.policy) + 4 * edges;
  const survey = new Survey(video.codec, onWarning, {
    countsLayers: true,
    view,
    alpha: alpha && !video.alpha,
    allLayers,
    layerSet,
    ...(countsSif && { headersOnly: false, threads: undefined, sifCheck }),
  });
  const meter = new ExtentMeter();
  for await (const packet of endedPackets(video, onWarning)) {
    meter.add(packet);
    await survey.add(packet);
  }
  const statistics = await survey.finish();
  if (!statistics || survey.formats.length === 0)
    throw new ThimbleError("damaged", "the input holds no picture that can be decoded");
  const formats = survey.formats.map((format) => describeSequence(video, format));
  const description: StreamDescription = {
    codec: video.codec,
    container: video.container,
    ...formats[0],
    ...describeSize(video, formats[0]),
    frames: statistics.codedPictures,
    hiddenFrames: meter.hidden,
    ...(await meter.finish(video, statistics.codedPictures, formats[0].frameRate)),
    otherTracks: video.otherTracks,
    hasIccProfile: video.iccProfile !== undefined,
    ...survey.hdr,
    ...describeTransforms(video.transforms),
    grid: video.grid,
    parallelTools: PARALLEL_TOOLS.filter((_, bit) => statistics.parallelTools & (1 << bit)),
    hasUpperLayers: statistics.upperLayerUnits > 0,
    layers: statistics.layers || 1,
    views: statistics.views || 1,
    hasAlpha: statistics.alphaLayers > 0 || video.alpha !== undefined,
    formats,
    sif: countsSif ? describeSif(statistics, sif.policy) : undefined,
  };
  return [description, survey];
}

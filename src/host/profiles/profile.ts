import type { Limits } from "../abi";
import {
  FILLS,
  INPUTS,
  PADDINGS,
  PRESETS,
  PRESETS_BY_SPEED,
  type Preset,
  SCHEDULES,
  SIF_EDGES,
  SIF_POLICIES,
} from "../abi/names";
import type { Features, ModuleName } from "../compile/features";
import { ThimbleError } from "../errors";

export const PROFILE_VERSION = 1;

/** By `chroma_format_idc`. */
export const CHROMA_FORMATS = ["4:0:0", "4:2:0", "4:2:2", "4:4:4"] as const;

/** A device, with every field filled in and every size in bytes. docs/profiles.md describes the fields. */
export interface Profile {
  /** The file's name, without its folder and extension. */
  name: string;
  version: number;
  description: string;
  modules: ModuleName[];
  concurrent: ModuleName[][];
  picture: {
    width: number;
    height: number;
    bitDepth: number;
    chromaFormat: (typeof CHROMA_FORMATS)[number];
    count: number;
    packed: boolean;
    verticalRange: number;
  };
  nalBytes: number;
  layers: number;
  simd: boolean;
  poll: boolean;
  threads: number;
  schedule: (typeof SCHEDULES)[number];
  lineBuffers: { width: number; bytes: number; dscDepth: number };
  sif: { policy: (typeof SIF_POLICIES)[number]; edges: (typeof SIF_EDGES)[number] };
  border: { padding: (typeof PADDINGS)[number]; fill: (typeof FILLS)[number] };
  encoder: {
    preset: Preset;
    slowestPreset: Preset;
    references: number;
    searchRange: number;
    input: (typeof INPUTS)[number];
  };
  display: { seiBytes: number; surfaceBytes: number; keepsPicture: boolean };
  budget: { flash: number; ram: number };
  /** `cc` is empty when flash is counted as WebAssembly. */
  native: { cc: string; flags: string[] };
  frameRate: number;
  mips: number;
}

/** A profile that cannot be found or read. */
export class ProfileError extends ThimbleError {
  override readonly name: string = "ProfileError";

  constructor(message: string) {
    super("damaged", message);
  }
}

export function isVideoModule(name: ModuleName): boolean {
  return name.endsWith("-dec") || name.endsWith("-enc");
}

export function carriesVideo(modules: ModuleName[]): boolean {
  return modules.some(isVideoModule);
}

/** Encoders pad pictures to whole blocks: 1080 rows are coded as 1088. */
function coded(side: number): number {
  return Math.ceil(side / 16) * 16;
}

function leavesOut({ encoder }: Profile, preset: Preset): boolean {
  return PRESETS_BY_SPEED.indexOf(preset) > PRESETS_BY_SPEED.indexOf(encoder.slowestPreset);
}

function hasNarrowLines({ lineBuffers, picture }: Profile): boolean {
  return lineBuffers.width > 0 && lineBuffers.width < picture.width;
}

/** The limits that the profile sets for one of its modules, or for its video modules when none is named. */
export function profileLimits(profile: Profile, name?: ModuleName): Limits {
  const { picture, lineBuffers } = profile;
  const { preset, slowestPreset } = profile.encoder;
  const isLink = name === "dsc";
  const [width, height] = [picture.width, picture.height].map((side) => (isLink ? side : coded(side)));
  // Beside a video codec, the link has to carry that video as 4:4:4 too.
  const chromaFormat = isLink && carriesVideo(profile.modules) ? "4:4:4" : picture.chromaFormat;
  return {
    width,
    height: Math.max(width, height),
    area: width * height,
    bitDepth: picture.bitDepth,
    chromaFormat: CHROMA_FORMATS.indexOf(chromaFormat),
    pictures: picture.count,
    nalBytes: isLink ? 0 : profile.nalBytes,
    lineWidth: hasNarrowLines(profile) ? lineBuffers.width : width,
    lineBufferBytes: lineBuffers.bytes,
    threads: name === "pixels" ? 1 : profile.threads,
    schedule: SCHEDULES.indexOf(profile.schedule),
    sifPolicy: SIF_POLICIES.indexOf(profile.sif.policy),
    sifEdges: SIF_EDGES.indexOf(profile.sif.edges) + 1,
    padding: PADDINGS.indexOf(profile.border.padding),
    fill: FILLS.indexOf(profile.border.fill),
    references: profile.encoder.references,
    searchRange: profile.encoder.searchRange,
    dscLineDepth: lineBuffers.dscDepth,
    seiBytes: profile.display.seiBytes,
    surfaceBytes: profile.display.surfaceBytes,
    verticalRange: name === "hevc-dec" ? picture.verticalRange : 0,
    preset: PRESETS.indexOf(leavesOut(profile, preset) ? slowestPreset : preset),
    input: INPUTS.indexOf(profile.encoder.input),
    layers: profile.layers,
  };
}

/** The compile-time switches of one of the profile's modules. */
export function profileFeatures(profile: Profile, name: ModuleName): Features {
  const { bitDepth, chromaFormat, packed, verticalRange } = profile.picture;
  if (name === "pixels") return { simd: profile.simd, deep: bitDepth > 8 };
  const common = { simd: profile.simd, threads: profile.threads > 1, poll: profile.poll };
  if (name === "dsc") return common;
  // In HEVC, more than 10 bits is a range extension, as more chroma is.
  const extended = CHROMA_FORMATS.indexOf(chromaFormat) > 1 || (name === "hevc-dec" && bitDepth > 10);
  const video = { ...common, deep: bitDepth > 8, fullChroma: extended && name.endsWith("-dec") };
  if (name.endsWith("-dec"))
    return {
      ...video,
      packed,
      onePicture: name === "hevc-dec" && verticalRange > 0,
      tileLines: hasNarrowLines(profile),
      layers: profile.layers > 1,
      edgeStages: common.threads && profile.schedule === "edges",
      display: !video.deep && Object.values(profile.display).some(Boolean),
    };
  return {
    ...video,
    withoutFast: leavesOut(profile, "fast"),
    withoutBalanced: leavesOut(profile, "balanced"),
    withoutBest: leavesOut(profile, "best"),
    rows: profile.encoder.input === "rows",
  };
}

import { FILLS, INPUTS, PADDINGS, PRESETS_BY_SPEED, SCHEDULES, SIF_EDGES, SIF_POLICIES } from "../abi/names";
import { MODULE_NAMES } from "../compile/features";
import { CHROMA_FORMATS, PROFILE_VERSION } from "./profile";
import { flag, integer, type Kind, listWith, oneOf, rate, setOf, size, text, words } from "./values";

export interface Field {
  kind: Kind<unknown>;
  /** A field without a default must be stated, in the file or in one that it extends. */
  default?: unknown;
  about: string;
}

export const MOST_THREADS = 16;
const MB = 2 ** 20;
/** The longest side that level 6.2 allows. */
const LONGEST_SIDE = 16888;

function field<Value>(kind: Kind<Value>, fallback: Value | undefined, about: string): Field {
  return { kind, default: fallback, about };
}

/** Every field of a profile, by its dotted path. The reader and the JSON Schema both come from this table. */
export const FIELDS: Record<string, Field> = {
  $schema: field(text, "", "Where an editor finds this schema."),
  version: field(oneOf([PROFILE_VERSION]), undefined, "The version of the profile format."),
  extends: field(text, "", "A shipped profile's name, or a path from this file, whose fields this one starts with."),
  description: field(text, "", "What the device is. Reports show it."),
  modules: field(setOf(oneOf(MODULE_NAMES)), undefined, "The modules that the device carries."),
  concurrent: field(listWith(setOf(oneOf(MODULE_NAMES))), [], "Groups of modules that run at once, whose RAM adds up."),
  "picture.width": field(integer(16, LONGEST_SIDE), undefined, "The widest picture, in luma samples."),
  "picture.height": field(integer(16, LONGEST_SIDE), undefined, "With the width, gives the largest picture's area."),
  "picture.bitDepth": field(integer(8, 16), 8, "The deepest samples."),
  "picture.chromaFormat": field(oneOf(CHROMA_FORMATS), "4:2:0", "The fullest chroma format."),
  "picture.count": field(integer(0, 20), 0, "How many of the largest pictures a video module holds."),
  "picture.packed": field(flag, false, "Decoders keep 10-bit pictures at four samples in five bytes."),
  "picture.verticalRange": field(
    integer(0, 1024),
    0,
    "With a count of 1: HEVC whose motion stays within this many rows is decoded over its reference.",
  ),
  nalBytes: field(size(0, 256 * MB), 0, "The largest NAL unit."),
  layers: field(integer(1, 4), 1, "How many layers a decoder takes at once, each with picture.count pictures."),
  simd: field(flag, false, "Whether the runtime has 128-bit SIMD."),
  poll: field(flag, false, "Whether the runtime has WASI's poll_oneoff, with which a command waits for its streams."),
  threads: field(integer(1, MOST_THREADS), 1, "Threads in all. More than one needs wasi-threads."),
  schedule: field(oneOf(SCHEDULES), "auto", "How threads share a picture; auto lets the controller choose."),
  "lineBuffers.width": field(integer(0, LONGEST_SIDE), 0, "The widest line, in luma samples; 0 for picture.width."),
  "lineBuffers.bytes": field(size(0, 256 * MB), 0, "The bytes set aside for line buffers; 0 for as many as needed."),
  "lineBuffers.dscDepth": field(
    oneOf([0, 8, 9, 10, 11, 12, 13, 14, 15, 16]),
    0,
    "The bits per sample of DSC's line buffer; 0 for full depth.",
  ),
  "sif.policy": field(oneOf(SIF_POLICIES), "free", "How far VVC's interpolation filter index may travel."),
  "sif.edges": field(oneOf(SIF_EDGES), "top", "The CTU edges that the SIF policy guards."),
  "border.padding": field(oneOf(PADDINGS), "min", "The size to which encoders pad a picture."),
  "border.fill": field(oneOf(FILLS), "replicate", "What encoders pad a picture with."),
  "encoder.preset": field(oneOf(PRESETS_BY_SPEED), "balanced", "The default preset, or the slowest if that is faster."),
  "encoder.slowestPreset": field(
    oneOf(PRESETS_BY_SPEED),
    "best",
    "The code and memory of slower presets are left out.",
  ),
  "encoder.references": field(integer(0, 15), 0, "The most reference pictures; 0 leaves it to the preset."),
  "encoder.searchRange": field(integer(0, 1024), 0, "The longest motion search in samples; 0 leaves it to the preset."),
  "encoder.input": field(
    oneOf(INPUTS),
    "frames",
    "Encoders hold a frame of input and of output, or only a row of CTUs.",
  ),
  "display.seiBytes": field(size(0, MB), 0, "The room for each decoded picture's SEI messages."),
  "display.surfaceBytes": field(size(0, 256 * MB), 0, "The room for a decoder's copies as NV12 or P010."),
  "display.keepsPicture": field(flag, false, "Whether a decoder can keep the picture on screen through a reset."),
  "budget.flash": field(size(1, 4096 * MB), undefined, "The most bytes for all modules together."),
  "budget.ram": field(
    size(1, 4096 * MB),
    undefined,
    "The most linear memory for any one module, or group in concurrent.",
  ),
  "native.cc": field(text, "", "A C compiler for the device. Flash is then the native code that it makes."),
  "native.flags": field(words, [], "That compiler's flags, such as -Os or -mcpu=cortex-a53."),
  frameRate: field(rate(0.01, 1000), 30, "The frames per second that the simulator must hold."),
  mips: field(rate(1, 1000000), 2000, "Millions of WebAssembly instructions that one core runs in a second."),
};

/** The names directly inside a group such as `picture`, or at the top for "". */
export function namesIn(group: string): string[] {
  const prefix = group && `${group}.`;
  const inside = Object.keys(FIELDS).filter((path) => path.startsWith(prefix));
  return [...new Set(inside.map((path) => path.slice(prefix.length).split(".")[0]))];
}

export function joinPath(group: string, name: string): string {
  return group ? `${group}.${name}` : name;
}

function schemaOf(path: string): Record<string, unknown> {
  const known = FIELDS[path];
  if (known) return { description: known.about, ...known.kind.schema, default: known.default };
  const properties = Object.fromEntries(namesIn(path).map((name) => [name, schemaOf(joinPath(path, name))]));
  return { type: "object", additionalProperties: false, properties };
}

/** The contents of targets/profile.schema.json. */
export function profileSchema(): Record<string, unknown> {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Thimble device profile",
    allowComments: true,
    allowTrailingCommas: true,
    ...schemaOf(""),
    anyOf: [{ required: ["extends"] }, { required: ["version", "modules", "picture", "budget"] }],
  };
}

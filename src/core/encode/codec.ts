// What a codec gives the encoder shell. Its entry file calls the four `use` functions once, at the top level.
import { Preset } from "../abi/encoder";
import { Limits } from "../abi/limits";
import { Coder } from "./coder";

/** Where the standards differ in what the shell writes itself. */
export const enum CodecRules {
  /** A slice may end after any CTU, and a bin after each says whether it does. Otherwise the PPS lays slices out. */
  SlicesEndAnywhere = 1,
  /** The decoded picture hash has dph_sei_single_component_flag. */
  HashHasComponentFlag = 2,
  HasSifPolicy = 4,
  /** Every vector keeps to `Plan.verticalRange`, so a picture can be reconstructed over its reference. */
  BoundsVectors = 8,
  /** Deblocking changes up to seven samples on each side of an edge, and not three. */
  HasLongFilters = 16,
}

let rules: i32 = 0;
export let maxQp: i32 = 0;
export let syncColumn: i32 = 0;
export let levelIdc = changetype<(major: i32, minor: i32) => i32>(0);
export let preferredReferences = changetype<(preset: Preset) => i32>(0);

export let entropyBytes: i32 = 0;
export let layOutCodec = changetype<(limits: Limits) => void>(0);
export let contextBytes = changetype<(bytesPerSample: i32) => i32>(0);
export let lineBytes = changetype<(width: i32, bytesPerSample: i32, hasSaoRow: bool) => i32>(0);
export let motionBytes = changetype<(width: i32, height: i32, area: i32) => i32>(0);

export let startSequence = changetype<() => void>(0);
export let writeParameterSets = changetype<() => void>(0);
export let startPicture = changetype<() => void>(0);
export let startSeiUnit = changetype<(isSuffix: bool) => void>(0);
export let writeSliceHeader = changetype<(coder: Coder) => void>(0);

export let startSubstream = changetype<(coder: Coder, isInherited: bool) => void>(0);
export let decideCtu = changetype<(coder: Coder) => void>(0);
export let filterCtu = changetype<(coder: Coder) => void>(0);
export let writeCtu = changetype<(coder: Coder) => void>(0);

/** @inline */
export function codecHas(rule: CodecRules): bool {
  return (rules & rule) !== 0;
}

/**
 * - `sync` is the CTU column after which a wavefront's contexts are kept for the row below.
 * - `level` gives general_level_idc.
 * - `references` gives how many pictures a preset would like to predict from.
 */
export function useCodecRules(
  flags: i32,
  highestQp: i32,
  sync: i32,
  level: (major: i32, minor: i32) => i32,
  references: (preset: Preset) => i32,
): void {
  rules = flags;
  maxQp = highestQp;
  syncColumn = sync;
  levelIdc = level;
  preferredReferences = references;
}

/**
 * - `entropy` is the size of what `writeCtu` changes, such as its contexts, at the start of a thread's context.
 * - `layOut` claims the codec's shared regions, and `context` gives the size of each thread's.
 * - `lines` gives the size of the line buffers for a tile that wide.
 * - `motion` gives the most that it keeps with a picture of at most that width, height and area.
 */
export function useCodecMemory(
  entropy: i32,
  layOut: (limits: Limits) => void,
  context: (bytesPerSample: i32) => i32,
  lines: (width: i32, bytesPerSample: i32, hasSaoRow: bool) => i32,
  motion: (width: i32, height: i32, area: i32) => i32,
): void {
  entropyBytes = entropy;
  layOutCodec = layOut;
  contextBytes = context;
  lineBytes = lines;
  motionBytes = motion;
}

/**
 * - `sequence` sets up what holds for the whole stream, once the plan is made.
 * - `parameterSets` writes their NAL units, before each key picture.
 * - `picture` sets up what the threads share for `task()`. A picture that comes out too large is started again.
 * - `sliceHeader` writes a slice's NAL unit up to its data, after that data has been coded.
 * - `seiUnit` starts a NAL unit of SEI messages.
 */
export function useCodecHeaders(
  sequence: () => void,
  parameterSets: () => void,
  picture: () => void,
  sliceHeader: (coder: Coder) => void,
  seiUnit: (isSuffix: bool) => void,
): void {
  startSequence = sequence;
  startSeiUnit = seiUnit;
  writeParameterSets = parameterSets;
  startPicture = picture;
  writeSliceHeader = sliceHeader;
}

/**
 * The steps of a CTU, on any thread. The shell writes the terminating bins.
 * - `substream` starts a slice or a wavefront. If `isInherited`, the entropy state is already that of the row above.
 * - `decide` chooses the CTU's modes and reconstructs it. It may be called again with another QP or slice, so it must
 *   leave the entropy state and the line buffers alone.
 * - `filter` commits the CTU to the line buffers, and chooses and applies its loop filters.
 * - `write` encodes its syntax.
 */
export function useCodecCtus(
  substream: (coder: Coder, isInherited: bool) => void,
  decide: (coder: Coder) => void,
  filter: (coder: Coder) => void,
  write: (coder: Coder) => void,
): void {
  startSubstream = substream;
  decideCtu = decide;
  filterCtu = filter;
  writeCtu = write;
}

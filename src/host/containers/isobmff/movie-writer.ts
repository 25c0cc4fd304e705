// The boxes that describe a movie of one video track.
import type { FrameFormat } from "../../frame";
import { type Codec, concatenate, NAL_SYNTAX } from "../../stream/nal";
import { box, fullBox, integers, text, u8, u16, u32, u64, zeros } from "./box-writer";
import type { TrackClock } from "./track-clock";

export const TRACK_ID = 1;
const FIXED_ONE = 0x10000;
const UNIT_MATRIX: Uint8Array = u32(FIXED_ONE, 0, 0, 0, FIXED_ONE, 0, 0, 0, 0x40000000);
const UNDETERMINED_LANGUAGE = 0x55c4;
const DPI_72 = 72 * FIXED_ONE;

export interface Track {
  codec: Codec;
  format: FrameFormat;
  clock: TrackClock;
  parameterSets: Uint8Array[];
}

/** Where the samples lie. A chunk is a run of samples with nothing between them. */
export interface SampleIndex {
  sizes: number[];
  /** In the clock's ticks. */
  starts: number[];
  /** The numbers of the key frames, from 1. */
  keys: number[];
  chunks: { offset: number; samples: number }[];
}

function withoutEscapes(nal: Uint8Array): Uint8Array {
  return nal.filter((byte, at) => !(byte === 3 && nal[at - 1] === 0 && nal[at - 2] === 0));
}

function setArrays({ codec, parameterSets }: Track): Uint8Array[] {
  const typeOf = (nal: Uint8Array): number => NAL_SYNTAX[codec].type(nal, 0);
  const types = [...new Set(parameterSets.map(typeOf))].sort((a, b) => a - b);
  const arrays = types.map((type) => {
    const sets = parameterSets.filter((nal) => typeOf(nal) === type);
    return concatenate([u8(0x80 | type), u16(sets.length), ...sets.flatMap((nal) => [u16(nal.length), nal])]);
  });
  return [u8(arrays.length), ...arrays];
}

/** ISO/IEC 14496-15, 8.3.3 and 11.2.4. The profile and level are copied from their fixed places in the SPS. */
function configurationBox(track: Track, sps: Uint8Array): Uint8Array {
  const { width, height, chromaFormat, lumaDepth, chromaDepth } = track.format;
  if (track.codec === "hevc") {
    const layers = (((sps[2] >> 1) & 7) + 1) * 8 + (sps[2] & 1) * 4;
    const formats = u8(0xfc, 0xfc | chromaFormat, 0xf8 | (lumaDepth - 8), 0xf8 | (chromaDepth - 8));
    return box("hvcC", u8(1), sps.subarray(3, 15), u16(0xf000), formats, u16(0), u8(layers | 3), ...setArrays(track));
  }
  const sublayers = (sps[3] >> 5) + 1;
  const formats = u8(0, (sublayers << 4) | chromaFormat, ((lumaDepth - 8) << 5) | 0x1f);
  const level = u8(1, sps[4], sps[5], sps[6] & 0xc0, ...(sublayers > 1 ? [0] : []), 0);
  return fullBox("vvcC", 0, 0, u8(0xff), formats, level, u16(width, height, 0), ...setArrays(track));
}

function sampleEntry(track: Track): Uint8Array {
  const { codec, parameterSets, format } = track;
  const { width, height, colour, sampleAspect } = format;
  const sps = parameterSets.find((nal) => NAL_SYNTAX[codec].type(nal, 0) === NAL_SYNTAX[codec].spsType);
  if (!sps) throw new TypeError("the first access unit must hold the parameter sets");
  const codes = [colour.primaries, colour.transfer, colour.matrix];
  const hasColour = colour.fullRange || codes.some((code) => code !== 2);
  return box(
    codec === "hevc" ? "hvc1" : "vvc1",
    ...[zeros(6), u16(1), zeros(16), u16(width, height), u32(DPI_72, DPI_72, 0), u16(1), zeros(32), u16(24, 0xffff)],
    configurationBox(track, withoutEscapes(sps)),
    ...(hasColour ? [box("colr", text("nclx"), u16(...codes), u8(colour.fullRange ? 0x80 : 0))] : []),
    ...(sampleAspect ? [box("pasp", u32(sampleAspect.numerator, sampleAspect.denominator))] : []),
  );
}

/** Each sample lasts until the next one starts. */
export function durationsOf(starts: number[], end: number): number[] {
  return starts.map((start, index) => (starts[index + 1] ?? end) - start);
}

function runsOf(values: number[]): [count: number, value: number][] {
  const runs: [number, number][] = [];
  for (const value of values) {
    const last = runs.at(-1);
    if (last?.[1] === value) last[0]++;
    else runs.push([1, value]);
  }
  return runs;
}

function sampleTable(track: Track, { sizes, starts, keys, chunks }: SampleIndex): Uint8Array {
  const table = (type: string, rows: number[][], size: number = 4): Uint8Array =>
    fullBox(type, 0, 0, u32(rows.length), integers(size, rows.flat()));
  const groups = chunks.flatMap(({ samples }, index) =>
    samples === chunks[index - 1]?.samples ? [] : [[index + 1, samples, 1]],
  );
  const isWide = chunks.some(({ offset }) => offset >= 2 ** 32);
  return box(
    "stbl",
    fullBox("stsd", 0, 0, u32(1), sampleEntry(track)),
    table("stts", runsOf(durationsOf(starts, track.clock.end))),
    ...(keys.length < sizes.length
      ? [
          table(
            "stss",
            keys.map((key) => [key]),
          ),
        ]
      : []),
    table("stsc", groups),
    fullBox("stsz", 0, 0, u32(0, sizes.length), integers(4, sizes)),
    table(
      isWide ? "co64" : "stco",
      chunks.map(({ offset }) => [offset]),
      isWide ? 8 : 4,
    ),
  );
}

/** Without an index, the movie's samples are to follow in fragments. */
export function movieBox(track: Track, index?: SampleIndex): Uint8Array {
  const { clock, format } = track;
  const { numerator = 1, denominator = 1 } = format.sampleAspect ?? {};
  const duration = u64(index ? clock.end : 0);
  const times = [zeros(16), u32(clock.timescale), duration];
  const size = u32(Math.round((format.width * numerator) / denominator) * FIXED_ONE, format.height * FIXED_ONE);
  const media = box(
    "mdia",
    fullBox("mdhd", 1, 0, ...times, u16(UNDETERMINED_LANGUAGE, 0)),
    fullBox("hdlr", 0, 0, zeros(4), text("vide"), zeros(12), text("Video\0")),
    box(
      "minf",
      fullBox("vmhd", 0, 1, zeros(8)),
      box("dinf", fullBox("dref", 0, 0, u32(1), fullBox("url ", 0, 1))),
      sampleTable(track, index ?? { sizes: [], starts: [], keys: [], chunks: [] }),
    ),
  );
  return box(
    "moov",
    fullBox("mvhd", 1, 0, ...times, u32(FIXED_ONE), u16(0x100), zeros(10), UNIT_MATRIX, zeros(24), u32(TRACK_ID + 1)),
    box("trak", fullBox("tkhd", 1, 3, zeros(16), u32(TRACK_ID, 0), duration, zeros(16), UNIT_MATRIX, size), media),
    ...(index ? [] : [box("mvex", fullBox("trex", 0, 0, u32(TRACK_ID, 1, clock.frameTicks, 0, 0)))]),
  );
}

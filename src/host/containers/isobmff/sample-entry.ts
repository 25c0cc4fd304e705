// How a coded stream is described to those who store or play it: ISO/IEC 14496-15.
import type { Colour, FrameFormat } from "../../frame";
import { type Codec, concatenate, holdsSps, NAL_SYNTAX, nalUnits } from "../../stream/nal";
import { box, fullBox, text, u8, u16, u32, zeros } from "./box-writer";

/** A run of pictures with the same parameter sets. */
export interface CodedFormat {
  codec: Codec;
  format: FrameFormat;
  parameterSets: Uint8Array[];
}

/** The VPS, SPS and PPS, which a configuration record holds. */
const RECORD_TYPES: Record<Codec, number[]> = { hevc: [32, 33, 34], vvc: [14, 15, 16] };
/** The first of each pair forbids those sets in samples. */
const ENTRY_TYPES: Record<Codec, [string, string]> = { hevc: ["hvc1", "hev1"], vvc: ["vvc1", "vvi1"] };
const DPI_72 = 72 << 16;

/** Parts an access unit in Annex B into the sets of a configuration record and the rest. */
export function splitParameterSets(codec: Codec, accessUnit: Uint8Array): { sets: Uint8Array[]; rest: Uint8Array[] } {
  // A PPS with no SPS is a change within the sequence, and stays with its picture.
  const startsSequence = holdsSps(codec, accessUnit);
  const isSet = (nal: Uint8Array): boolean =>
    startsSequence && RECORD_TYPES[codec].includes(NAL_SYNTAX[codec].type(nal, 0));
  const units = [...nalUnits(accessUnit)];
  return { sets: units.filter(isSet).map((nal) => Uint8Array.from(nal)), rest: units.filter((nal) => !isSet(nal)) };
}

export function areSameSets(a: Uint8Array[], b: Uint8Array[]): boolean {
  return a.join(" ") === b.join(" ");
}

export function withLengths(units: Uint8Array[]): Uint8Array {
  return concatenate(units.flatMap((nal) => [u32(nal.length), nal]));
}

/** Without its emulation prevention bytes, so that the profile and level lie at fixed places. */
function spsOf({ codec, parameterSets }: CodedFormat): Uint8Array {
  const sps = parameterSets.find((nal) => NAL_SYNTAX[codec].type(nal, 0) === NAL_SYNTAX[codec].spsType);
  if (!sps) throw new TypeError("the first access unit must hold the parameter sets");
  return sps.filter((byte, at) => !(byte === 3 && sps[at - 1] === 0 && sps[at - 2] === 0));
}

function setArrays({ codec, parameterSets }: CodedFormat): Uint8Array[] {
  const typeOf = (nal: Uint8Array): number => NAL_SYNTAX[codec].type(nal, 0);
  const types = [...new Set(parameterSets.map(typeOf))].sort((a, b) => a - b);
  const arrays = types.map((type) => {
    const sets = parameterSets.filter((nal) => typeOf(nal) === type);
    return concatenate([u8(0x80 | type), u16(sets.length), ...sets.flatMap((nal) => [u16(nal.length), nal])]);
  });
  return [u8(arrays.length), ...arrays];
}

/** 8.3.3 and 11.2.4: the contents of `hvcC` or `vvcC`, and WebCodecs' `description`. */
export function configurationRecord(coded: CodedFormat): Uint8Array {
  const { width, height, chromaFormat, lumaDepth, chromaDepth } = coded.format;
  const sps = spsOf(coded);
  if (coded.codec === "hevc") {
    const layers = (((sps[2] >> 1) & 7) + 1) * 8 + (sps[2] & 1) * 4;
    const formats = u8(0xfc, 0xfc | chromaFormat, 0xf8 | (lumaDepth - 8), 0xf8 | (chromaDepth - 8));
    return concatenate([u8(1), sps.subarray(3, 15), u16(0xf000), formats, u16(0), u8(layers | 3), ...setArrays(coded)]);
  }
  const sublayers = (sps[3] >> 5) + 1;
  const formats = u8(0, (sublayers << 4) | chromaFormat, ((lumaDepth - 8) << 5) | 0x1f);
  const level = u8(1, sps[4], sps[5], sps[6] & 0xc0, ...(sublayers > 1 ? [0] : []), 0);
  return concatenate([u8(0xff), formats, level, u16(width, height, 0), ...setArrays(coded)]);
}

export function entryType(codec: Codec, hasSetsInSamples: boolean): string {
  return ENTRY_TYPES[codec][hasSetsInSamples ? 1 : 0];
}

/** E.3 and E.6, such as `hvc1.1.6.L93.90` and `vvc1.1.L51`. */
export function codecString(coded: CodedFormat, hasSetsInSamples: boolean): string {
  const [type, sps] = [entryType(coded.codec, hasSetsInSamples), spsOf(coded)];
  if (coded.codec === "vvc") return `${type}.${sps[4] >> 1}.${sps[4] & 1 ? "H" : "L"}${sps[5]}`;
  const hex = (value: number): string => value.toString(16).toUpperCase();
  let compatibility = 0;
  for (let profile = 0; profile < 32; profile++)
    compatibility += ((sps[4 + (profile >> 3)] >> (7 - (profile & 7))) & 1) * 2 ** profile;
  const constraints = [...sps.subarray(8, 14)];
  while (constraints.at(-1) === 0) constraints.pop();
  const level = `${sps[3] & 32 ? "H" : "L"}${sps[14]}`;
  return [type, sps[3] & 31, hex(compatibility), level, ...constraints.map(hex)].join(".");
}

export function configurationBox(coded: CodedFormat): Uint8Array {
  const record = configurationRecord(coded);
  return coded.codec === "hevc" ? box("hvcC", record) : fullBox("vvcC", 0, 0, record);
}

export function colourBox({ primaries, transfer, matrix, fullRange }: Colour): Uint8Array {
  return box("colr", text("nclx"), u16(primaries, transfer, matrix), u8(fullRange ? 0x80 : 0));
}

/** None for square samples. */
export function aspectBoxes({ sampleAspect }: FrameFormat): Uint8Array[] {
  return sampleAspect ? [box("pasp", u32(sampleAspect.numerator, sampleAspect.denominator))] : [];
}

export function visualSampleEntry(coded: CodedFormat, hasSetsInSamples: boolean): Uint8Array {
  const { width, height, colour } = coded.format;
  const hasColour = colour.fullRange || [colour.primaries, colour.transfer, colour.matrix].some((code) => code !== 2);
  return box(
    entryType(coded.codec, hasSetsInSamples),
    ...[zeros(6), u16(1), zeros(16), u16(width, height), u32(DPI_72, DPI_72, 0), u16(1), zeros(32), u16(24, 0xffff)],
    configurationBox(coded),
    ...(hasColour ? [colourBox(colour)] : []),
    ...aspectBoxes(coded.format),
  );
}

import { Scratch } from "../io/scratch";

export const CODECS = ["hevc", "vvc"] as const;
export type Codec = (typeof CODECS)[number];

/** Above the coded picture buffer of either codec's highest level. */
export const MAX_UNIT_BYTES = 128 << 20;

/** What the host knows of a codec's NAL unit headers. The rest is the module's business. */
export interface NalSyntax {
  /** Takes the position of a header's first byte. */
  type(bytes: Uint8Array, at: number): number;
  /** `nuh_layer_id`, likewise. */
  layer(bytes: Uint8Array, at: number): number;
  /** Likewise, of a VPS: `vps_max_layers_minus1`. */
  upperLayers(bytes: Uint8Array, at: number): number;
  vpsType: number;
  lastSliceType: number;
  /** Types that come before a picture's first slice. */
  prefixTypes: number[];
  /** Types that later pictures refer to. */
  parameterSetTypes: number[];
  pictureHeaderType?: number;
  spsType: number;
  randomAccessTypes: number[];
  /** Leading pictures that are skipped when decoding starts at their random access picture. */
  skippedLeadingTypes: number[];
}

export const NAL_SYNTAX: Record<Codec, NalSyntax> = {
  hevc: {
    type: (bytes: Uint8Array, at: number): number => (bytes[at] >> 1) & 63,
    layer: (bytes: Uint8Array, at: number): number => ((bytes[at] & 1) << 5) | (bytes[at + 1] >> 3),
    upperLayers: (bytes: Uint8Array, at: number): number => ((bytes[at + 2] & 3) << 4) | (bytes[at + 3] >> 4),
    vpsType: 32,
    lastSliceType: 31,
    prefixTypes: [32, 33, 34, 35, 39],
    parameterSetTypes: [32, 33, 34],
    spsType: 33,
    randomAccessTypes: [16, 17, 18, 19, 20, 21],
    skippedLeadingTypes: [8, 9],
  },
  vvc: {
    type: (bytes: Uint8Array, at: number): number => bytes[at + 1] >> 3,
    layer: (bytes: Uint8Array, at: number): number => bytes[at] & 63,
    upperLayers: (bytes: Uint8Array, at: number): number => ((bytes[at + 2] & 15) << 2) | (bytes[at + 3] >> 6),
    vpsType: 14,
    lastSliceType: 11,
    prefixTypes: [12, 13, 14, 15, 16, 17, 19, 20, 23],
    parameterSetTypes: [14, 15, 16, 17],
    pictureHeaderType: 19,
    spsType: 15,
    randomAccessTypes: [7, 8, 9],
    skippedLeadingTypes: [3],
  },
};

export const START_CODE: Uint8Array = Uint8Array.of(0, 0, 0, 1);

/** The position just after the first start code whose last byte lies at or after `from`, or -1. */
export function nextNal(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(1, from); at >= 0; at = bytes.indexOf(1, at + 3)) {
    if (bytes[at - 1] === 0 && bytes[at - 2] === 0) return at + 1;
  }
  return -1;
}

/** The position of the first slice's header in Annex B data, or -1. */
export function firstSlice(syntax: NalSyntax, bytes: Uint8Array): number {
  let at = nextNal(bytes, 0);
  while (at >= 0 && syntax.type(bytes, at) > syntax.lastSliceType) at = nextNal(bytes, at);
  return at;
}

/** The NAL units of whole Annex B data, without start codes or trailing zeros. */
export function* nalUnits(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = nextNal(bytes, 0); start >= 0; ) {
    const next = nextNal(bytes, start);
    let end = next < 0 ? bytes.length : next - 3;
    while (end > start && bytes[end - 1] === 0) end--;
    if (end > start) yield bytes.subarray(start, end);
    start = next;
  }
}

/** Whether decoding can start at an access unit, given the parameter sets that its container keeps apart. */
export function isEntryPoint(codec: Codec, unit: Uint8Array, parameterSets: Uint8Array = new Uint8Array()): boolean {
  const syntax = NAL_SYNTAX[codec];
  const slice = firstSlice(syntax, unit);
  if (slice < 0 || !syntax.randomAccessTypes.includes(syntax.type(unit, slice))) return false;
  return holdsSps(codec, parameterSets) || holdsSps(codec, unit.subarray(0, slice));
}

export function holdsSps(codec: Codec, bytes: Uint8Array): boolean {
  const syntax = NAL_SYNTAX[codec];
  let at = nextNal(bytes, 0);
  while (at >= 0 && syntax.type(bytes, at) !== syntax.spsType) at = nextNal(bytes, at);
  return at >= 0;
}

/** Whether the data has a VPS that describes several layers. */
export function declaresLayers(codec: Codec, bytes: Uint8Array): boolean {
  const syntax = NAL_SYNTAX[codec];
  return [...nalUnits(bytes)].some((nal) => syntax.type(nal, 0) === syntax.vpsType && syntax.upperLayers(nal, 0) > 0);
}

export function startsWithStartCode(bytes: Uint8Array): boolean {
  const first = bytes.findIndex((byte) => byte !== 0);
  return first >= 2 && bytes[first] === 1;
}

export function concatenate(pieces: Uint8Array[], scratch: Scratch = new Scratch()): Uint8Array {
  const whole = scratch.take(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

export function toAnnexB(units: Uint8Array[], scratch?: Scratch): Uint8Array {
  return concatenate(
    units.flatMap((unit) => [START_CODE, unit]),
    scratch,
  );
}

/** The whole NAL units at the start of length-prefixed data, and what is left after them. */
export function splitPrefixed(bytes: Uint8Array, lengthSize: number): { units: Uint8Array[]; rest: Uint8Array } {
  const units: Uint8Array[] = [];
  let at = 0;
  while (at + lengthSize <= bytes.length) {
    const end = at + lengthSize + bytes.subarray(at, at + lengthSize).reduce((length, byte) => length * 256 + byte, 0);
    if (end > bytes.length) break;
    if (end > at + lengthSize) units.push(bytes.subarray(at + lengthSize, end));
    at = end;
  }
  return { units, rest: bytes.subarray(at) };
}

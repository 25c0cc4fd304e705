// SEI messages, and the meaning of those that a player passes on (H.265 Annex D, H.274).

/** The display that the video was graded on (SMPTE ST 2086). */
export interface MasteringDisplay {
  /** CIE 1931 `[x, y]`. */
  primaries: Record<"red" | "green" | "blue" | "white", [x: number, y: number]>;
  /** In cd/m². */
  maxLuminance: number;
  minLuminance: number;
}

/** In cd/m²: the brightest sample, and the brightest picture's mean. 0 where it is not known. */
export interface LightLevel {
  maxCll: number;
  maxFall: number;
}

/** A part that the message leaves out stays as in the time code before. */
export interface TimeCode {
  hours?: number;
  minutes?: number;
  seconds?: number;
  frames: number;
  dropFrame: boolean;
}

type Meaning =
  | { kind: "captions" /** CTA-708's `cc_data` triplets. */; ccData: Uint8Array }
  | { kind: "hdr10plus" }
  | { kind: "masteringDisplay"; masteringDisplay: MasteringDisplay }
  | { kind: "lightLevel"; lightLevel: LightLevel }
  | { kind: "timeCode"; timeCodes: TimeCode[] }
  | { kind: "userData"; uuid: string; data: Uint8Array }
  | { kind: "other" };

/** `type` is `payloadType`, and `payload` is free of emulation prevention bytes. */
export type SeiMessage = { type: number; payload: Uint8Array } & Meaning;

/** `payloadType` */
export const SeiType = {
  Registered: 4,
  Unregistered: 5,
  PictureHash: 132,
  TimeCode: 136,
  MasteringDisplay: 137,
  LightLevel: 144,
} as const;
/** How ITU-T T.35 payloads start: ATSC A/53's "GA94" with `cc_data`, and SMPTE ST 2094-40. */
const CAPTIONS = [0xb5, 0x00, 0x31, 0x47, 0x41, 0x39, 0x34, 0x03];
const HDR10_PLUS = [0xb5, 0x00, 0x3c, 0x00, 0x01, 0x04];
const UUID_BYTES = 16;
const NAL_HEADER_BYTES = 2;
/** The `counting_type` that drops frames 0 and 1 of most minutes. */
export const DROP_FRAME_COUNTING = 4;

function registeredMeaning(payload: Uint8Array): Meaning {
  const startsWith = (prefix: number[]): boolean => prefix.every((byte, index) => payload[index] === byte);
  if (startsWith(HDR10_PLUS)) return { kind: "hdr10plus" };
  if (!startsWith(CAPTIONS)) return { kind: "other" };
  const [start, count] = [CAPTIONS.length + 2, payload[CAPTIONS.length] & 31];
  return { kind: "captions", ccData: payload.subarray(start, start + 3 * count) };
}

function userData(payload: Uint8Array): Meaning {
  const digits = Array.from(payload.subarray(0, UUID_BYTES), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const uuid = digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  return { kind: "userData", uuid, data: payload.subarray(UUID_BYTES) };
}

function masteringDisplay(view: DataView): MasteringDisplay {
  const point = (index: number): [number, number] => [
    view.getUint16(4 * index) / 50000,
    view.getUint16(4 * index + 2) / 50000,
  ];
  return {
    primaries: { red: point(2), green: point(0), blue: point(1), white: point(3) },
    maxLuminance: view.getUint32(16) / 10000,
    minLuminance: view.getUint32(20) / 10000,
  };
}

/** H.265 D.2.27 */
function timeCodes(payload: Uint8Array): TimeCode[] {
  let position = 0;
  const read = (bits: number): number => {
    let value = 0;
    for (const end = position + bits; position < end; position++)
      value = 2 * value + ((payload[position >> 3] >> (~position & 7)) & 1);
    return value;
  };
  const codes: TimeCode[] = [];
  for (let left = read(2); left > 0; left--) {
    if (!read(1)) continue; // clock_timestamp_flag
    const [, countingType, isFull, , isDropped, frames] = [1, 5, 1, 1, 1, 9].map(read);
    const code: TimeCode = { frames, dropFrame: countingType === DROP_FRAME_COUNTING || isDropped === 1 };
    for (const [part, bits] of [
      ["seconds", 6],
      ["minutes", 6],
      ["hours", 5],
    ] as const) {
      if (!isFull && !read(1)) break;
      code[part] = read(bits);
    }
    read(read(5)); // time_offset_length, time_offset_value
    if (position <= 8 * payload.length) codes.push(code);
  }
  return codes;
}

function meaningOf(type: number, payload: Uint8Array): Meaning {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  if (type === SeiType.Registered) return registeredMeaning(payload);
  if (type === SeiType.Unregistered && payload.length >= UUID_BYTES) return userData(payload);
  if (type === SeiType.TimeCode) return { kind: "timeCode", timeCodes: timeCodes(payload) };
  if (type === SeiType.MasteringDisplay && payload.length >= 24)
    return { kind: "masteringDisplay", masteringDisplay: masteringDisplay(view) };
  if (type === SeiType.LightLevel && payload.length >= 4)
    return { kind: "lightLevel", lightLevel: { maxCll: view.getUint16(0), maxFall: view.getUint16(2) } };
  return { kind: "other" };
}

/** The whole messages of an SEI NAL unit, as copies. The picture hash, which is the decoder's own, is left out. */
export function* seiMessages(unit: Uint8Array): Generator<SeiMessage> {
  const rbsp = unit.filter((byte, at) => byte !== 3 || unit[at - 1] !== 0 || unit[at - 2] !== 0);
  let at = NAL_HEADER_BYTES;
  const byteSum = (): number => {
    let sum = 0;
    for (; rbsp[at] === 255; at++) sum += 255;
    return sum + rbsp[at++];
  };
  while (at + 2 < rbsp.length) {
    const [type, size] = [byteSum(), byteSum()];
    if (!(at + size <= rbsp.length)) return;
    const payload = rbsp.subarray(at, at + size);
    at += size;
    if (type !== SeiType.PictureHash) yield { type, payload, ...meaningOf(type, payload) };
  }
}

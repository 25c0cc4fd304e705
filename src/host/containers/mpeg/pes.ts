// The headers of PES packets, which transport and program streams share: ITU-T H.222.0, 2.4.3.6.
import type { Clock, Stamps } from "../unindexed/clock";

export const SYSTEM_CLOCK: Clock = { rate: 90_000, wrap: 2 ** 33 };
/** The start code, `stream_id` and `PES_packet_length`. */
export const PES_PREFIX_BYTES = 6;
const STAMP_BYTES = 5;
const MAX_MPEG1_STUFFING = 16;

export interface PesHeader {
  bytes: number;
  stamps?: Stamps;
  isScrambled?: boolean;
}

/** The `stream_id` after a start code at this position, or -1. */
export function streamIdAt(bytes: Uint8Array, at: number): number {
  return bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1 ? (bytes[at + 3] ?? -1) : -1;
}

export function isVideoId(streamId: number): boolean {
  return streamId >> 4 === 0xe;
}

function ticksAt(header: Uint8Array, at: number): number {
  const fifteenBits = (from: number): number => (header[from] << 7) | (header[from + 1] >> 1);
  return ((header[at] >> 1) & 7) * 2 ** 30 + (fifteenBits(at + 1) << 15) + fifteenBits(at + 3);
}

/** `flags` are `PTS_DTS_flags`. */
function stampsAt(header: Uint8Array, at: number, flags: number): Stamps | undefined {
  const count = flags - 1;
  if (count < 1 || count > 2 || at + count * STAMP_BYTES > header.length) return undefined;
  return { shown: ticksAt(header, at), decoded: count === 2 ? ticksAt(header, at + STAMP_BYTES) : undefined };
}

/** ISO/IEC 11172-1's form, which FFmpeg writes into `.mpg` files. */
function parseMpeg1Header(packet: Uint8Array): PesHeader {
  let at = PES_PREFIX_BYTES;
  while (packet[at] === 0xff && at < PES_PREFIX_BYTES + MAX_MPEG1_STUFFING) at++;
  if (packet[at] >> 6 === 1) at += 2;
  const flags = packet[at] >> 4;
  return {
    bytes: at + (flags === 2 || flags === 3 ? (flags - 1) * STAMP_BYTES : 1),
    stamps: stampsAt(packet, at, flags),
  };
}

/** The header of a program stream's packet, which may be in either form. */
export function parsePackedHeader(packet: Uint8Array): PesHeader | undefined {
  return packet[PES_PREFIX_BYTES] >> 6 === 2 ? parsePesHeader(packet) : parseMpeg1Header(packet);
}

/** Undefined until all of it is there. */
export function parsePesHeader(packet: Uint8Array): PesHeader | undefined {
  const [control, flags, length] = packet.subarray(PES_PREFIX_BYTES, PES_PREFIX_BYTES + 3);
  const bytes = PES_PREFIX_BYTES + 3 + length;
  if (!(bytes <= packet.length)) return undefined;
  const stamps = stampsAt(packet.subarray(0, bytes), PES_PREFIX_BYTES + 3, flags >> 6);
  return { bytes, stamps, isScrambled: (control & 0x30) !== 0 };
}

// The packs and packets of a program stream: H.222.0, 2.5.3.
import type { ByteReader } from "../../io/byte-reader";
import { nextNal } from "../../stream/nal";
import { isVideoId, PES_PREFIX_BYTES, streamIdAt } from "./pes";

/** No NAL unit's first byte is as high as these. */
const [END_CODE, PACK] = [0xb9, 0xba];
const START_CODE_BYTES = 4;
const [MPEG1_PACK_BYTES, MPEG2_PACK_BYTES] = [12, 14];
/** A packet that states no length is cut into parts of this size. */
const MAX_OPEN_BYTES = 1 << 24;

export interface PesPacket {
  position: number;
  streamId: number;
  /** With its header. */
  bytes: Uint8Array;
  /** It has fewer bytes than it says. */
  isCut: boolean;
}

function nextStartCode(bytes: Uint8Array, from: number): number {
  let at = nextNal(bytes, from + 2);
  while (at >= 0 && bytes[at] < END_CODE) at = nextNal(bytes, at);
  return at < 0 || at === bytes.length ? -1 : at - 3;
}

/** What the header at this position says of its own size. */
function statedBytes(bytes: Uint8Array, at: number): number {
  const streamId = bytes[at + 3];
  if (streamId === END_CODE) return START_CODE_BYTES;
  if (streamId !== PACK) return PES_PREFIX_BYTES + ((bytes[at + 4] << 8) | bytes[at + 5]);
  return bytes[at + 4] >> 6 === 1 ? MPEG2_PACK_BYTES + (bytes[at + 13] & 7) : MPEG1_PACK_BYTES;
}

/** Where a pack or a video packet starts that leads straight to another, at or after `from`; or -1. */
export function findProgramStream(bytes: Uint8Array, from: number): number {
  for (let at = nextStartCode(bytes, from); at >= 0; at = nextStartCode(bytes, at + 1)) {
    const isLikely = bytes[at + 3] === PACK || isVideoId(bytes[at + 3]);
    if (isLikely && streamIdAt(bytes, at + statedBytes(bytes, at)) >= END_CODE) return at;
  }
  return -1;
}

/** Moves to the next start code of the system layer, past padding and what a vendor has put in. */
async function findStartCode(reader: ByteReader): Promise<boolean> {
  do {
    const at = nextStartCode(reader.buffered, 0);
    reader.take(at >= 0 ? at : Math.max(0, reader.buffered.length - START_CODE_BYTES));
    if (at >= 0) return true;
  } while (await reader.readMore());
  return false;
}

/** The size of a video packet that states none, as some recorders write a large picture. */
async function measureOpenPacket(reader: ByteReader): Promise<number> {
  let from = START_CODE_BYTES;
  do {
    const at = nextStartCode(reader.buffered, from);
    if (at >= 0) return at;
    from = Math.max(from, reader.buffered.length - START_CODE_BYTES);
  } while (from < MAX_OPEN_BYTES && (await reader.readMore()));
  return reader.buffered.length;
}

/** Each packet is good until the next is asked for. */
export async function* pesPackets(reader: ByteReader): AsyncGenerator<PesPacket> {
  while (await findStartCode(reader)) {
    const streamId = reader.buffered[3];
    if (streamId <= PACK) {
      reader.take(START_CODE_BYTES);
      continue;
    }
    const stated = statedBytes(await reader.peek(PES_PREFIX_BYTES), 0);
    const size = stated === PES_PREFIX_BYTES && isVideoId(streamId) ? await measureOpenPacket(reader) : stated;
    let bytes = await reader.peek(size);
    // A packet that does not lead to another may have lost bytes, and then holds the start of the next.
    if (
      streamIdAt(reader.buffered, size) < END_CODE &&
      (isVideoId(streamId) || reader.buffered.length >= size + START_CODE_BYTES)
    ) {
      const next = nextStartCode(bytes, START_CODE_BYTES);
      if (next >= 0) bytes = bytes.subarray(0, next);
    }
    yield { position: reader.position, streamId, bytes: reader.take(bytes.length), isCut: bytes.length < size };
  }
}

// The packets of a transport stream: H.222.0, 2.4.3.2.

const SYNC = 0x47;
const PACKET_BYTES = 188;
/** Plain, with Blu-ray's time code, and with DVB's or ATSC's parity bytes. */
const PITCHES = [188, 192, 204, 208];
const LONGEST_PITCH = 208;
const [SYNCS_TO_TRUST, SYNCS_TO_SEARCH] = [4, 8];
/** A pattern that fills a file has the rhythm at every other byte, and is not worth looking through. */
const MAX_FALSE_RUNS = 1024;
const PID_COUNT = 1 << 13;
const [HAS_PAYLOAD, HAS_ADAPTATION] = [0x10, 0x20];

/** What shows a transport stream that starts within its first packet. */
export const SIGNATURE_BYTES: number = SYNCS_TO_TRUST * LONGEST_PITCH;

export interface Payload {
  /** Of the packet, in the file. */
  position: number;
  pid: number;
  startsUnit: boolean;
  /** The tuner could not correct it, so any of its bits may be wrong. */
  isFlagged: boolean;
  isScrambled: boolean;
  /** Its counter and its programme's clock may jump. */
  isDiscontinuity: boolean;
  counter: number;
  data: Uint8Array;
}

export function thirteenBits(bytes: Uint8Array, at: number): number {
  return ((bytes[at] & 0x1f) << 8) | bytes[at + 1];
}

function startsPacket(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === SYNC && (bytes[at + 3] & (HAS_PAYLOAD | HAS_ADAPTATION)) !== 0;
}

function syncsInRhythm(bytes: Uint8Array, start: number, pitch: number): number {
  let count = 0;
  while (count < SYNCS_TO_SEARCH && startsPacket(bytes, start + count * pitch)) count++;
  return count;
}

/** Still video can repeat a byte in such a rhythm too, but has no counter that goes up with it, and no table. */
function arePackets(bytes: Uint8Array, start: number, pitch: number, count: number): boolean {
  const counters = new Map<number, number>();
  for (let at = start; count > 0; count--, at += pitch) {
    const { pid, counter, startsUnit, data } = parsePacket(bytes, at, at);
    const isAssociation = pid === 0 && startsUnit && data[0] === 0 && data[1] === 0 && data[2] >> 4 === 0xb;
    if (isAssociation || counters.get(pid) === ((counter - 1) & 15)) return true;
    counters.set(pid, counter);
  }
  return false;
}

/** Where a run of packets starts, at or after `from`; or -1. */
export function findTransportStream(bytes: Uint8Array, from: number): number {
  for (let start = from, falseRuns = 0; start < bytes.length && falseRuns < MAX_FALSE_RUNS; start++) {
    if (!startsPacket(bytes, start)) continue;
    for (const pitch of PITCHES) {
      const count = syncsInRhythm(bytes, start, pitch);
      if (count < SYNCS_TO_TRUST) continue;
      if (arePackets(bytes, start, pitch, count)) return start;
      falseRuns++;
    }
  }
  return -1;
}

function parsePacket(bytes: Uint8Array, at: number, position: number): Payload {
  const flags = bytes[at + 1];
  const control = bytes[at + 3];
  const adaptationBytes = control & HAS_ADAPTATION ? 1 + bytes[at + 4] : 0;
  return {
    position,
    pid: thirteenBits(bytes, at + 1),
    startsUnit: (flags & 0x40) !== 0,
    isFlagged: (flags & 0x80) !== 0,
    isScrambled: control >= 0x40,
    isDiscontinuity: adaptationBytes > 1 && bytes[at + 5] >= 0x80,
    counter: control & 15,
    data: bytes.subarray(control & HAS_PAYLOAD ? at + 4 + adaptationBytes : at + PACKET_BYTES, at + PACKET_BYTES),
  };
}

/** Walks the packets of a file, and finds their rhythm again after junk, a lost byte or a bad sync byte. */
export class PacketWalker {
  /** Bytes before this position in the file are done with. */
  position: number;
  /** Whether the input has ended part of the way through a packet. */
  isCut: boolean = false;
  /** Whether a packet was found at `position`. The next may then lie anywhere after its first byte. */
  private isLocked: boolean = false;
  private pitch: number = PACKET_BYTES;
  private readonly isKnownPid: Uint8Array = new Uint8Array(PID_COUNT);

  constructor(position: number) {
    this.position = position;
  }

  /** `bytes` lie at `origin` in the file. With `isLast`, no more will come. */
  walk(bytes: Uint8Array, origin: number, isLast: boolean, take: (payload: Payload) => void): void {
    for (let at = this.next(bytes, origin, isLast); at >= 0; at = this.next(bytes, origin, isLast)) {
      this.position = origin + at;
      this.isLocked = true;
      this.isCut = false;
      take(parsePacket(bytes, at, origin + at));
    }
  }

  private next(bytes: Uint8Array, origin: number, isLast: boolean): number {
    if (this.isLocked) {
      const at = this.position - origin + this.pitch;
      if (at + PACKET_BYTES <= bytes.length && bytes[at] === SYNC) {
        this.isKnownPid[thirteenBits(bytes, at + 1)] = 1;
        return at;
      }
      if (at + 2 * this.pitch >= bytes.length && !isLast) return -1;
      this.isCut = bytes[at] === SYNC;
      const isInStep = (count: number): boolean => (bytes[at + count * this.pitch] ?? SYNC) === SYNC;
      const isOnlySyncBad = isInStep(1) && isInStep(2) && this.isKnownPid[thirteenBits(bytes, at + 1)];
      if (isOnlySyncBad && at + PACKET_BYTES <= bytes.length) return at;
      [this.position, this.isLocked] = [this.position + 1, false];
    }
    const end = bytes.length - (isLast ? PACKET_BYTES - 1 : LONGEST_PITCH + 4);
    for (let at = bytes.indexOf(SYNC, this.position - origin); at >= 0 && at < end; at = bytes.indexOf(SYNC, at + 1)) {
      if (!startsPacket(bytes, at)) continue;
      const pitch = [this.pitch, ...PITCHES].find((pitch) => startsPacket(bytes, at + pitch));
      this.pitch = pitch ?? this.pitch;
      if (pitch || this.isKnownPid[thirteenBits(bytes, at + 1)]) return at;
    }
    this.position = Math.max(this.position, origin + end);
    return -1;
  }
}

// MPEG-2 transport streams (ITU-T H.222.0). Mediabunny's reader drops VVC's stream type, so this one is our own.

import { ThimbleError } from "../errors";
import type { Ratio } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { Scratch } from "../io/scratch";
import { CODECS, type Codec, concatenate, nextNal } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { codecIn, ownCodec } from "./annex-b";
import { frameRateOf, type Video, type Warn } from "./video";

const SYNC = 0x47;
const PACKET_BYTES = 188;
/** Plain, with Blu-ray's time code, and with DVB's parity bytes. */
const PACKET_PITCHES = [188, 192, 204];
const SYNCS_TO_TRUST = 4;
/** How far the programme tables are looked for. The packets before them are decoded too. */
const MAX_SEARCH_BYTES = 16 << 20;
const PAT_PID = 0;
const PMT_TABLE = 2;
const HAS_PTS = 0x80;
const HAS_DTS = 0x40;
const CLOCK_RATE = 90_000;
const CLOCK_WRAP = 2 ** 33;
/** The upper half of a PES packet's `stream_id`. */
const VIDEO_STREAM_IDS = 0xe;
const STREAM_TYPES: Record<number, string> = {
  1: "MPEG-1",
  2: "MPEG-2",
  16: "MPEG-4 part 2",
  27: "H.264 (AVC)",
  36: "hevc",
  51: "vvc",
  234: "VC-1",
};

interface Payload {
  pid: number;
  startsUnit: boolean;
  isScrambled: boolean;
  /** Undefined after a signalled discontinuity. */
  counter?: number;
  data: Uint8Array;
}

function parsePacket(packet: Uint8Array): Payload | undefined {
  const [, flags, low, control, adaptationBytes, adaptationFlags] = packet;
  if (!(control & 0x10)) return undefined;
  const hasAdaptation = (control & 0x20) !== 0;
  return {
    pid: ((flags & 0x1f) << 8) | low,
    startsUnit: (flags & 0x40) !== 0,
    isScrambled: control >= 0x40,
    counter: hasAdaptation && adaptationBytes > 0 && adaptationFlags & 0x80 ? undefined : control & 15,
    data: packet.subarray(hasAdaptation ? 5 + adaptationBytes : 4, PACKET_BYTES),
  };
}

/** Walks the packets in a run of bytes, and finds their rhythm again after damage. */
class PacketWalker {
  offset: number;
  private readonly pitch: number;
  private isLocked: boolean = true;

  constructor(pitch: number, offset: number) {
    this.pitch = pitch;
    this.offset = offset;
  }

  *walk(bytes: Uint8Array): Generator<Payload> {
    while (this.offset + (this.isLocked ? PACKET_BYTES : this.pitch + 1) <= bytes.length) {
      const at = this.offset;
      this.isLocked = bytes[at] === SYNC && (this.isLocked || bytes[at + this.pitch] === SYNC);
      this.offset += this.isLocked ? this.pitch : 1;
      const payload = this.isLocked && parsePacket(bytes.subarray(at));
      if (payload) yield payload;
    }
  }
}

/** Gathers the sections of one table from its packets. */
class SectionReader {
  private held?: Uint8Array;

  add({ startsUnit, data }: Payload): Uint8Array | undefined {
    const held = startsUnit ? data.slice(1 + data[0]) : this.held && concatenate([this.held, data]);
    const length = held && held.length >= 3 ? 3 + (((held[1] & 15) << 8) | held[2]) : Infinity;
    const isWhole = held !== undefined && held.length >= length;
    this.held = isWhole ? undefined : held;
    return isWhole ? held.subarray(0, length - 4) : undefined;
  }
}

function thirteenBits(bytes: Uint8Array, at: number): number {
  return ((bytes[at] & 0x1f) << 8) | bytes[at + 1];
}

function* streamsOf(map: Uint8Array): Generator<{ type: number; pid: number }> {
  const lengthAt = (at: number): number => thirteenBits(map, at) & 0xfff;
  for (let at = 12 + lengthAt(10); at + 5 <= map.length; at += 5 + lengthAt(at + 3)) {
    yield { type: map[at], pid: thirteenBits(map, at + 1) };
  }
}

interface Stream {
  /** One of ours, or another's name. */
  codec: string;
  pid: number;
}

/** Finds the video streams of all programmes. */
class StreamFinder {
  readonly listed: Stream[] = [];
  /** The first stream that shows a sequence header, for a recording that has lost its tables. */
  unlisted?: Stream;
  private readonly tables: Map<number, SectionReader> = new Map([[PAT_PID, new SectionReader()]]);
  private readonly mapsSeen: Set<number> = new Set();
  private readonly videoPids: Set<number> = new Set();

  get hasAllMaps(): boolean {
    return this.mapsSeen.size > 0 && this.mapsSeen.size === this.tables.size - 1;
  }

  add(payload: Payload): void {
    const { pid, startsUnit, data } = payload;
    const section = this.tables.get(pid)?.add(payload);
    if (section && pid === PAT_PID) this.addProgrammes(section);
    else if (section?.[0] === PMT_TABLE && !this.mapsSeen.has(pid)) {
      this.mapsSeen.add(pid);
      for (const { type, pid } of streamsOf(section))
        if (STREAM_TYPES[type]) this.listed.push({ codec: STREAM_TYPES[type], pid });
    }
    if (startsUnit && nextNal(data, 0) === 3 && data[3] >> 4 === VIDEO_STREAM_IDS) this.videoPids.add(pid);
    const codec = !this.unlisted && this.videoPids.has(pid) && codecIn(data);
    if (codec) this.unlisted = { codec, pid };
  }

  private addProgrammes(section: Uint8Array): void {
    for (let at = 8; at + 4 <= section.length; at += 4) {
      const pid = thirteenBits(section, at + 2);
      if ((section[at] || section[at + 1]) && !this.tables.has(pid)) this.tables.set(pid, new SectionReader());
    }
  }
}

/** The first HEVC or VVC stream of any programme. */
async function findStream(reader: ByteReader, walker: PacketWalker): Promise<{ codec: Codec; pid: number }> {
  const finder = new StreamFinder();
  let ours: Stream | undefined;
  do {
    for (const payload of walker.walk(reader.buffered)) finder.add(payload);
    ours = finder.listed.find(({ codec }) => CODECS.includes(codec as Codec));
    if (ours || (finder.hasAllMaps && (finder.listed.length > 0 || finder.unlisted))) break;
  } while (walker.offset < MAX_SEARCH_BYTES && (await reader.readMore()));
  const stream = ours ?? finder.listed[0] ?? finder.unlisted;
  if (!stream) throw new ThimbleError("unsupported", "the transport stream holds no HEVC or VVC video");
  return { codec: ownCodec(stream.codec), pid: stream.pid };
}

function ticksAt(header: Uint8Array, at: number): number {
  const [a, b, c, d, e] = header.subarray(at);
  return ((a >> 1) & 7) * 2 ** 30 + ((b << 22) | ((c >> 1) << 15) | (d << 7) | (e >> 1));
}

/** From one reading of the clock to another, across its wrap. */
function ticksBetween(earlier: number, later: number): number {
  return ((later - earlier + 1.5 * CLOCK_WRAP) % CLOCK_WRAP) - CLOCK_WRAP / 2;
}

/** Strips the headers of PES packets, and turns their time stamps into microseconds from the first. */
class PesReader {
  /** From the first two decoding times. */
  rate?: Ratio;
  /** A header that has not all come yet. */
  private header?: Uint8Array;
  private last?: { shown: number; decoded: number };
  private elapsed: number = 0;

  add({ startsUnit, data }: Payload): Packet | undefined {
    const header = startsUnit ? data : this.header && concatenate([this.header, data]);
    if (!header) return { data };
    const isWhole = header.length >= 9 && header.length >= 9 + header[8];
    this.header = isWhole ? undefined : header.slice();
    if (!isWhole || header[0] !== 0 || header[1] !== 0 || header[2] !== 1) return undefined;
    const timing = header[7] & HAS_PTS && header[8] >= 5 ? { timestamp: this.timeOf(header) } : undefined;
    return { data: header.subarray(9 + header[8]), timing };
  }

  private timeOf(header: Uint8Array): number {
    const [shown, decoded] = [ticksAt(header, 9), ticksAt(header, header[7] & HAS_DTS ? 14 : 9)];
    if (this.last) {
      this.elapsed += ticksBetween(this.last.shown, shown);
      this.rate ??= frameRateOf(ticksBetween(this.last.decoded, decoded), CLOCK_RATE);
    }
    this.last = { shown, decoded };
    return (this.elapsed * 1e6) / CLOCK_RATE;
  }
}

async function* packets(
  reader: ByteReader,
  walker: PacketWalker,
  pid: number,
  pes: PesReader,
  warn: Warn,
): AsyncGenerator<Packet> {
  const scratch = new Scratch();
  let last: Payload | undefined;
  do {
    let batch: Packet[] = [];
    const joined = (): Packet => ({
      data: concatenate(
        batch.map(({ data }) => data),
        scratch,
      ),
      timing: batch[0]?.timing,
    });
    for (const payload of walker.walk(reader.buffered)) {
      if (payload.pid !== pid) continue;
      if (payload.isScrambled) throw new ThimbleError("unsupported", "the transport stream's video is scrambled");
      const step =
        payload.counter === undefined || last?.counter === undefined ? 1 : (payload.counter - last.counter) & 15;
      const isRepeat =
        step === 0 && payload.data.length === last?.data.length && !payload.startsUnit === !last.startsUnit;
      last = payload;
      if (isRepeat) continue;
      // Files that were joined end to end start counting again between pictures, and lose nothing.
      if (step !== 1 && !payload.startsUnit)
        warn(new ThimbleError("damaged", "packets are missing from the transport stream"));
      const packet = pes.add(payload);
      if (packet?.timing && batch.length > 0) {
        yield joined();
        batch = [];
      }
      if (packet) batch.push(packet);
    }
    yield { ...joined(), ends: reader.size === undefined ? "pause" : undefined };
    walker.offset -= reader.take(walker.offset).length;
  } while (await reader.readMore());
}

/** Undefined when the input is not a transport stream. It may start in the middle of a packet. */
export async function readTransportStream(reader: ByteReader, warn: Warn): Promise<Video | undefined> {
  const head = await reader.peek(SYNCS_TO_TRUST * Math.max(...PACKET_PITCHES));
  for (const pitch of PACKET_PITCHES) {
    const isStart = (at: number): boolean =>
      Array.from({ length: SYNCS_TO_TRUST }).every((_, index) => head[at + index * pitch] === SYNC);
    const offset = head.subarray(0, pitch).findIndex((_, at) => isStart(at));
    if (offset < 0) continue;
    const { codec, pid } = await findStream(reader, new PacketWalker(pitch, offset));
    const pes = new PesReader();
    return {
      container: "MPEG-TS",
      codec,
      packets: packets(reader, new PacketWalker(pitch, offset), pid, pes, warn),
      get estimatedRate(): Ratio | undefined {
        return pes.rate;
      },
    };
  }
  return undefined;
}

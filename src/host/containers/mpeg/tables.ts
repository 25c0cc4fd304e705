// A transport stream's programme association and programme map tables: H.222.0, 2.4.4.
import { concatenate } from "../../stream/nal";
import type { Track } from "../video";
import { listingOf } from "./stream-types";
import { type Payload, thirteenBits } from "./transport-packets";

const PAT_PID = 0;
const [PAT_TABLE, PMT_TABLE, STUFFING] = [0, 2, 0xff];
const [HEADER_BYTES, CRC_BYTES] = [8, 4];
/** A multiplex has a few dozen. */
const MAX_PROGRAMMES = 256;
/** Of one programme. */
const MAX_STREAMS = 64;

/** Annex A's CRC, which is 0 over a section and its own CRC. */
export function sectionCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ ((crc >> 31) & 0x04c11db7);
  }
  return crc >>> 0;
}

function twelveBits(bytes: Uint8Array, at: number): number {
  return thirteenBits(bytes, at) & 0xfff;
}

/** Gathers the sections of one PID. Several may share a packet, and one may span several. */
class SectionReader {
  private held?: Uint8Array;

  *add({ startsUnit, data }: Payload): Generator<Uint8Array> {
    if (this.held) yield* this.split(concatenate([this.held, startsUnit ? data.subarray(1, 1 + data[0]) : data]));
    if (startsUnit) yield* this.split(data.slice(1 + data[0]));
  }

  private *split(bytes: Uint8Array): Generator<Uint8Array> {
    let rest = bytes;
    while (rest.length >= 3 && rest[0] !== STUFFING && rest.length >= 3 + twelveBits(rest, 1)) {
      const section = rest.subarray(0, 3 + twelveBits(rest, 1));
      const isCurrent = section.length >= HEADER_BYTES + CRC_BYTES && (section[5] & 1) === 1;
      if (isCurrent && sectionCrc(section) === 0) yield section;
      rest = rest.subarray(section.length);
    }
    this.held = rest.length > 0 && rest[0] !== STUFFING ? rest : undefined;
  }
}

export interface Programme {
  number: number;
  mapPid: number;
  /** Absent until its map has come. */
  streams?: Track[];
  /** Of its map's section. Files that were joined end to end change their tables and keep the version. */
  crc?: string;
}

function streamsOf(map: Uint8Array, programme: number): Track[] {
  const streams: Track[] = [];
  for (let at = 12 + twelveBits(map, 10); at + 5 <= map.length - CRC_BYTES; at += 5 + twelveBits(map, at + 3)) {
    const descriptors = map.subarray(at + 5, at + 5 + twelveBits(map, at + 3));
    streams.push({ id: thirteenBits(map, at + 1), ...listingOf(map[at], descriptors), programme });
  }
  return streams.slice(0, MAX_STREAMS);
}

/** The tables as they stand, from sections that pass their CRC. */
export class Tables {
  /** In the order of the association table. */
  programmes: Programme[] = [];
  /** Each section of that table, by its number. */
  private readonly associations: Uint8Array[] = [];
  private readers: Map<number, SectionReader> = new Map([[PAT_PID, new SectionReader()]]);

  /** Returns whether anything changed. */
  add(payload: Payload): boolean {
    const reader = this.readers.get(payload.pid);
    if (!reader) return false;
    let hasChanged = false;
    for (const section of reader.add(payload)) {
      if (section[0] === PMT_TABLE) hasChanged = this.addMap(section, payload.pid) || hasChanged;
      else if (section[0] === PAT_TABLE && payload.pid === PAT_PID)
        hasChanged = this.addAssociations(section) || hasChanged;
    }
    return hasChanged;
  }

  /** How a PID is listed; by this programme, if several share it. */
  listing(pid: number, programme?: number): Track | undefined {
    const listings = this.programmes.flatMap(({ streams }) => streams?.find(({ id }) => id === pid) ?? []);
    return listings.find((track) => track.programme === programme) ?? listings[0];
  }

  private addMap(section: Uint8Array, pid: number): boolean {
    const [number, crc] = [(section[3] << 8) | section[4], section.subarray(-CRC_BYTES).join()];
    const programme = this.programmes.find((known) => known.number === number && known.mapPid === pid);
    if (!programme || programme.crc === crc) return false;
    Object.assign(programme, { crc, streams: streamsOf(section, number) });
    return true;
  }

  private addAssociations(section: Uint8Array): boolean {
    const [index, lastIndex] = section.subarray(6);
    if (this.associations[index]?.subarray(-CRC_BYTES).join() === section.subarray(-CRC_BYTES).join()) return false;
    this.associations[index] = section;
    this.associations.length = lastIndex + 1;
    const old = new Map(this.programmes.map((programme) => [programme.number, programme]));
    this.programmes = [];
    for (const part of this.associations.filter(Boolean)) {
      for (
        let at = HEADER_BYTES;
        at + 4 + CRC_BYTES <= part.length && this.programmes.length < MAX_PROGRAMMES;
        at += 4
      ) {
        const [number, mapPid] = [(part[at] << 8) | part[at + 1], thirteenBits(part, at + 2)];
        const known = old.get(number);
        // Number 0 leads to the network's table.
        if (number !== 0) this.programmes.push(known?.mapPid === mapPid ? known : { number, mapPid });
      }
    }
    const pids = [PAT_PID, ...this.programmes.map(({ mapPid }) => mapPid)];
    this.readers = new Map(pids.map((pid) => [pid, this.readers.get(pid) ?? new SectionReader()]));
    return true;
  }
}

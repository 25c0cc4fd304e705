// Picks the video's packets out of a transport stream, and follows it when it moves to another PID.
import type { OtherTracks } from "../tracks";
import type { Track, TrackChoice } from "../video";
import { isVideoId, streamIdAt } from "./pes";
import { Sighting } from "./sighting";
import { Tables } from "./tables";
import type { Payload } from "./transport-packets";

/** Where the video is. */
export interface Tuning {
  pid: number;
  programme?: number;
}

/** A video PID that has just appeared. It may be the next home of ours, ahead of the table that says so. */
interface Newcomer {
  held: Payload[];
  pictures: number;
  /** How many pictures of ours have started since it came. */
  oursSince: number;
  sighting: Sighting;
}

/** After this many pictures, a newcomer has either taken over or runs beside ours. */
const PICTURES_TO_DECIDE = 30;
const MAX_HELD_PACKETS = 1 << 14;
const MAX_NEWCOMERS = 8;

export class ProgrammeFollower {
  tuning: Tuning;
  /** What the tables now say of the video's PID. */
  listing?: Track;
  private readonly tables: Tables = new Tables();
  private readonly newcomers: Map<number, Newcomer> = new Map();
  private readonly passedOver: Set<number> = new Set();
  /** Where the tables have moved the video. It goes there with the next picture. */
  private successor?: Track;

  constructor(
    tuning: Tuning,
    private readonly codec: string,
    private readonly choice: TrackChoice,
    private readonly others?: OtherTracks,
  ) {
    this.tuning = tuning;
  }

  /** Takes a packet of another PID than the video's. Gives those that turn out to be the video's after all. */
  addOther(payload: Payload): Payload[] {
    if (this.tables.add(payload)) this.readTables();
    else this.hold(payload);
    const { pid } = payload;
    const [newcomer, successor] = [this.newcomers.get(pid), this.successor];
    if (successor && this.newcomers.has(successor.id) && (pid === successor.id || !newcomer))
      return this.moveTo(successor.id);
    if (!newcomer || (newcomer.pictures <= PICTURES_TO_DECIDE && newcomer.held.length < MAX_HELD_PACKETS)) return [];
    return this.decide(pid, newcomer);
  }

  /** Says that a picture of the video has started. */
  notePicture(): void {
    for (const newcomer of this.newcomers.values()) newcomer.oursSince++;
  }

  finish(): Payload[] {
    return [...this.newcomers].flatMap(([pid, newcomer]) => this.decide(pid, newcomer));
  }

  private hold(payload: Payload): void {
    const { pid, data, startsUnit, isScrambled, isFlagged } = payload;
    let newcomer = this.newcomers.get(pid);
    if (!newcomer) {
      if (!startsUnit || isFlagged || this.passedOver.has(pid)) return;
      if (isScrambled ? this.tables.listing(pid)?.kind !== "video" : !isVideoId(streamIdAt(data, 0))) return;
      // Damage makes up PIDs that never come again.
      if (this.newcomers.size === MAX_NEWCOMERS) this.passOver(...[...this.newcomers][0]);
      newcomer = { held: [], pictures: 0, oursSince: 0, sighting: new Sighting() };
      this.newcomers.set(pid, newcomer);
    }
    newcomer.held.push({ ...payload, data: data.slice() });
    newcomer.sighting.add(data, isScrambled);
    if (startsUnit) newcomer.pictures++;
  }

  private decide(pid: number, newcomer: Newcomer): Payload[] {
    const { programme } = this.tuning;
    const listed = this.tables.listing(pid, programme)?.programme;
    const isAnothers =
      listed !== undefined && listed !== programme && (this.listing || this.choice.programme !== undefined);
    const hasTakenOver = newcomer.oursSince === 0 && newcomer.sighting.codec === this.codec;
    if (hasTakenOver && !isAnothers && this.choice.track === undefined) return this.moveTo(pid);
    this.passOver(pid, newcomer);
    return [];
  }

  private passOver(id: number, { sighting, pictures }: Newcomer): void {
    const listing = this.tables.listing(id);
    this.newcomers.delete(id);
    if (!listing && pictures < 2) return;
    this.passedOver.add(id);
    const codec = sighting.name(listing?.kind === "video" ? listing.codec : undefined);
    this.others?.leaveOut({ ...listing, id, kind: "video", codec });
  }

  private moveTo(pid: number): Payload[] {
    const held = this.newcomers.get(pid)?.held ?? [];
    this.newcomers.delete(pid);
    this.others?.remove(pid);
    this.listing = this.tables.listing(pid, this.tuning.programme);
    [this.tuning, this.successor] = [{ pid, programme: this.listing?.programme }, undefined];
    return held;
  }

  private readTables(): void {
    const { pid, programme } = this.tuning;
    const { programmes } = this.tables;
    const ours = programmes.find(({ number }) => number === programme);
    const listing = this.tables.listing(pid, programme);
    this.listing = listing && (listing.programme === programme || !ours?.streams) ? listing : undefined;
    this.successor = undefined;
    if (this.listing && !ours) this.tuning = { pid, programme: this.listing.programme };
    if (this.listing || programme === undefined || this.choice.track !== undefined) return;
    const searched = ours ? [ours] : this.choice.programme === undefined ? programmes : [];
    const videos = searched.flatMap(({ streams = [] }) => streams).filter(({ kind }) => kind === "video");
    this.successor = videos.find(({ codec }) => codec === this.codec) ?? (ours && videos[0]);
    if (this.successor) this.passedOver.delete(this.successor.id);
  }
}

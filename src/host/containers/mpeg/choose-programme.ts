// Looks into the start of a transport stream for video that is present, clear and ours.
import type { ByteReader } from "../../io/byte-reader";
import { isChosen, isOwnCodec } from "../tracks";
import type { Reading, Track } from "../video";
import { isVideoId, parsePesHeader, SYSTEM_CLOCK, streamIdAt } from "./pes";
import { Sighting } from "./sighting";
import { Tables } from "./tables";
import { PacketWalker, type Payload } from "./transport-packets";

/** How far the search goes. The packets that it passes are decoded too. */
export const MAX_SEARCH_BYTES: number = 16 << 20;
/** Tables repeat twice a second, so a programme that shows nothing while a later one plays this long is absent. */
const PATIENCE_TICKS = 2 * SYSTEM_CLOCK.rate;
const MAX_LISTED = 1024;

export interface Findings {
  /** Those that are present: the listed ones in the tables' order, then the rest. */
  videos: Track[];
  listed: Track[];
  /** The programmes that the last association table lists. */
  together: Set<number | undefined>;
}

class ProgrammeSearch {
  private readonly tables: Tables = new Tables();
  /** Those that have been listed, of which a later table may drop some. */
  private readonly listed: Map<string, Track> = new Map();
  private readonly sightings: Map<number, Sighting> = new Map();
  private readonly scrambled: Map<number, Sighting> = new Map();
  private readonly firstTimes: Map<number, number> = new Map();
  /** The streams that have played for as long as we wait for others. */
  private readonly established: Set<number> = new Set();

  add(payload: Payload): void {
    const { pid, data, isFlagged, isScrambled } = payload;
    if (isFlagged) return;
    if (this.tables.add(payload)) this.noteListed();
    const header = payload.startsUnit && !isScrambled && this.startsVideo(payload) ? parsePesHeader(data) : undefined;
    if (header && !this.sightings.has(pid)) this.sightings.set(pid, new Sighting());
    if (isScrambled && !this.scrambled.has(pid)) this.scrambled.set(pid, new Sighting());
    const sighting = this.sightings.get(pid) ?? this.scrambled.get(pid);
    sighting?.add(
      isScrambled || !this.sightings.has(pid) ? new Uint8Array() : data.subarray(header?.bytes),
      isScrambled,
    );
    if (!header?.stamps) return;
    if (!this.firstTimes.has(pid)) this.firstTimes.set(pid, header.stamps.shown);
    if (Math.abs(header.stamps.shown - (this.firstTimes.get(pid) ?? 0)) > PATIENCE_TICKS) this.established.add(pid);
  }

  get findings(): Findings {
    const order = new Map(this.tables.programmes.map(({ number }, index) => [number, index]));
    const rank = ({ programme = 0 }: Track): number => order.get(programme) ?? -1;
    const listed = [...this.listed.values()].sort((a, b) => rank(a) - rank(b));
    const listedPids = new Set(listed.map(({ id }) => id));
    const unlisted = [...this.sightings].filter(([pid, { codec }]) => codec && !listedPids.has(pid));
    const videos = listed.flatMap((track): Track[] => {
      const isVideo = track.kind === "video";
      const sighting = this.sightings.get(track.id) ?? (isVideo ? this.scrambled.get(track.id) : undefined);
      return sighting ? [{ ...track, kind: "video", codec: sighting.name(isVideo ? track.codec : undefined) }] : [];
    });
    return {
      listed,
      together: new Set(order.keys()),
      videos: [...videos, ...unlisted.map(([id, seen]): Track => ({ id, kind: "video", codec: seen.name() }))],
    };
  }

  /** Whether reading on could not bring a better choice. */
  isSettled(choice: Reading): boolean {
    const { videos, listed } = this.findings;
    const isKnown = ({ id }: Track): boolean => (this.sightings.get(id) ?? this.scrambled.get(id))?.isKnown === true;
    const best = videos.find((video) => isChosen(video, choice) && isOwnCodec(video.codec) && isKnown(video));
    if (best && (this.established.has(best.id) || choice.track !== undefined)) return true;
    const programmes = this.tables.programmes.filter(({ number }) => (choice.programme ?? number) === number);
    const ahead = best
      ? programmes.slice(0, 1 + programmes.findIndex(({ number }) => number === best.programme))
      : programmes;
    if (ahead.length === 0 || ahead.some(({ streams }) => !streams)) return false;
    const rivals = listed.filter((track) => track.kind === "video" && isChosen(track, choice));
    if (best)
      return rivals
        .slice(
          0,
          Math.max(
            0,
            rivals.findIndex(({ id }) => id === best.id),
          ),
        )
        .every(isKnown);
    // A scrambled programme may turn clear, so only another codec's video ends the search.
    return rivals.length > 0 && rivals.every(({ id }) => this.sightings.get(id)?.codec && this.established.has(id));
  }

  private noteListed(): void {
    for (const track of this.tables.programmes.flatMap(({ streams = [] }) => streams)) {
      const key = `${track.programme} ${track.id}`;
      if (!this.listed.has(key) && this.listed.size < MAX_LISTED) this.listed.set(key, track);
    }
  }

  private startsVideo({ pid, data }: Payload): boolean {
    const streamId = streamIdAt(data, 0);
    return isVideoId(streamId) || (streamId >= 0 && this.tables.listing(pid)?.kind === "video");
  }
}

/** The reader does not move. */
export async function searchProgrammes(reader: ByteReader, choice: Reading): Promise<Findings> {
  const [search, walker] = [new ProgrammeSearch(), new PacketWalker(reader.position)];
  for (let isLast = false; ; isLast = !(await reader.readMore())) {
    walker.walk(reader.buffered, reader.position, isLast, (payload) => search.add(payload));
    if (isLast || reader.buffered.length >= MAX_SEARCH_BYTES || search.isSettled(choice)) return search.findings;
  }
}

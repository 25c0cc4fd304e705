// Choosing among a file's tracks, and saying what was left out.
import { ThimbleError } from "../errors";
import { CODECS, type Codec } from "../stream/nal";
import type { Reading, Track } from "./video";

/** A message names this many tracks. */
const MAX_NAMED = 8;

export const UNKNOWN_CODEC = "of an unknown codec";

export function isOwnCodec(name: string | undefined): name is Codec {
  return CODECS.includes(name as Codec);
}

export function codecName(codec: string): string {
  return isOwnCodec(codec) ? codec.toUpperCase() : codec;
}

export function ownCodec(name: string): Codec {
  if (isOwnCodec(name)) return name;
  const advice = /^(encrypted|scrambled)$/.test(name) ? "" : "; Thimble decodes HEVC, VVC and DSC";
  throw new ThimbleError("unsupported", `the video is ${name}${advice}`);
}

function nameTracks(tracks: Track[]): string {
  const names = tracks.slice(0, MAX_NAMED).map(({ id, codec, programme }) => {
    return `${programme === undefined ? "" : `programme ${programme}, `}track ${id} (${codecName(codec)})`;
  });
  return names.join("; ") + (tracks.length > MAX_NAMED ? `; and ${tracks.length - MAX_NAMED} more` : "");
}

export function noticeLeftOut(tracks: Track[], { notice }: Reading, what: string = "video"): void {
  if (tracks.length > 0) notice(`other ${what} in the file, left out: ${nameTracks(tracks)}`);
}

export function isChosen({ id, programme }: Track, choice: Reading): boolean {
  return (choice.track ?? id) === id && (choice.programme ?? programme) === programme;
}

/** The first of the videos that the user's choice allows and that is ours. `file` is what a message calls the input. */
export function chooseVideo<Video extends Track>(
  videos: Video[],
  choice: Reading,
  file: string,
): Video & { codec: Codec } {
  if (videos.length === 0) throw new ThimbleError("unsupported", `${file} has no video track`);
  const allowed = videos.filter((video) => isChosen(video, choice));
  if (allowed.length === 0) {
    const asked = (["programme", "track"] as const).flatMap((key) =>
      choice[key] === undefined ? [] : `${key} ${choice[key]}`,
    );
    throw new ThimbleError("unsupported", `${file} has no video in ${asked.join(", ")}; it has ${nameTracks(videos)}`);
  }
  const chosen = allowed.find(({ codec }) => isOwnCodec(codec)) ?? allowed[0];
  return { ...chosen, codec: ownCodec(chosen.codec) };
}

/** For a file that lists its tracks ahead: the one to decode, and the rest. Tells of the videos among those. */
export function chooseListed<Listed extends Track>(
  tracks: Listed[],
  reading: Reading,
  file: string,
): [chosen: Listed & { codec: Codec }, others: Track[]] {
  const isVideo = ({ kind }: Track): boolean => kind === "video";
  const chosen = chooseVideo(tracks.filter(isVideo), reading, file);
  const others = tracks.filter(({ id }) => id !== chosen.id).map(({ id, kind, codec }) => ({ id, kind, codec }));
  noticeLeftOut(others.filter(isVideo), reading);
  return [chosen, others];
}

/** The other tracks of a file that shows them only as it goes. */
export class OtherTracks {
  readonly list: Track[] = [];
  private readonly known: Map<string, Track> = new Map();
  private readonly told: Set<Track> = new Set();

  constructor(private readonly reading: Reading) {}

  /** One that a table lists, and that may be absent. */
  add(track: Track): Track {
    const key = `${track.kind} ${track.id}`;
    if (!this.known.has(key)) this.known.set(key, this.list[this.list.push({ ...track }) - 1]);
    return this.known.get(key) as Track;
  }

  /** One that has become the video. */
  remove(id: number): void {
    const index = this.list.findIndex((track) => track.id === id);
    if (index >= 0) this.list.splice(index, 1);
  }

  /** One whose data has come. */
  leaveOut(track: Track): void {
    const known = this.add(track);
    if (track.kind !== "video" || this.told.has(known)) return;
    this.told.add(Object.assign(known, track));
    if (this.told.size <= MAX_NAMED) noticeLeftOut([known], this.reading);
    else if (this.told.size === MAX_NAMED + 1)
      this.reading.notice("the file holds still more video, which is left out");
  }
}

/** For video that comes in the place of ours, and that the running decoder cannot take. */
export function changeOfCodec(codec: string): ThimbleError {
  return new ThimbleError("unsupported", `the video changes to ${codecName(codec)}, and that part is left out`);
}

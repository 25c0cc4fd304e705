// Walks a file's index: its movie box, its fragments, and those of any files that were joined to it.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import type { Codec } from "../../stream/nal";
import type { Timing } from "../../stream/unit-splitter";
import { changeOfCodec } from "../tracks";
import type { Reading } from "../video";
import type { Box } from "./box";
import { type FragmentContext, fragmentSamples, type Sample, type SampleList, tableSamples } from "./samples";
import { TopLevel } from "./top-level";
import { listTracks, VideoTrack } from "./track";

/** An index may list this many times the file's bytes, which allows for samples that are used twice. */
const MAX_REUSE = 4;
/** A sample costs at least this, and its index entry has 4 bytes or is shared with samples that have data. */
const LEAST_SAMPLE_BYTES = 32;

export function overfullIndex(): ThimbleError {
  return new ThimbleError("over-limit", "the file's index lists far more data than the file can hold");
}

/** Holds the work that an index asks for to what its file can contain. */
export class Allowance {
  private spent: number = 0;

  constructor(private readonly reader: ByteReader) {}

  /** `end` is where the bytes lie. Those beyond the input cost little, since reading stops there. */
  spend(bytes: number, end: number = 0): void {
    const { size, position } = this.reader;
    this.spent += Math.max(end > (size ?? Infinity) ? 0 : bytes, LEAST_SAMPLE_BYTES);
    if (this.spent <= MAX_REUSE * (size ?? Math.max(position, bytes > 0 ? end : 0))) return;
    throw overfullIndex();
  }
}

export interface TimedSample extends Sample {
  timing: Timing;
}

/** The samples of a movie box or of one fragment. They can be gone through again. */
export interface Stretch {
  track: VideoTrack;
  samples(): Generator<TimedSample>;
}

export interface Movie {
  moov: Box;
  /** Of the box that follows it. */
  position: number;
  track: VideoTrack;
  codec: Codec;
}

/** Keeps timestamps rising where a new header, or a fragment, starts the clock again. */
class MovieClock {
  private shift: number = 0;
  private end: number = -Infinity;

  place(track: VideoTrack, list: SampleList, allowance: Allowance, mayRestart: boolean): Stretch {
    let shift: number | undefined;
    const settle = (first: Sample): number => {
      const { timestamp, hidden } = track.timingOf(first);
      const gap = this.end - (hidden ? 0 : timestamp) - this.shift;
      if (mayRestart && gap > 0) this.shift += gap;
      return this.shift;
    };
    const pass = (timing: Timing): void => {
      if (!timing.hidden) this.end = Math.max(this.end, timing.timestamp + (timing.duration ?? 0));
    };
    let counted = 0;
    function* samples(): Generator<TimedSample> {
      let index = 0;
      for (const sample of list.samples()) {
        shift ??= settle(sample);
        const timing = track.timingOf(sample);
        timing.timestamp += shift;
        if (++index > counted) {
          counted++;
          allowance.spend(sample.size, sample.offset + sample.size);
          pass(timing);
        }
        if (sample.size > 0) yield Object.assign(sample, { timing });
      }
    }
    return { track, samples };
  }
}

function contextOf(moov: Box, { id }: VideoTrack, origin: number): FragmentContext {
  const defaults = (moov.find("mvex")?.all("trex") ?? []).map((box) => box.parse("trex"));
  return { trackId: id, defaults: new Map(defaults.map((trex) => [trex.track_id, trex])), origin };
}

/** The track of a later movie box that goes on from ours. */
function successorIn(moov: Box, { track, codec }: Movie, { warn }: Reading): VideoTrack | undefined {
  const videos = listTracks(moov).filter(({ kind }) => kind === "video");
  const usable = videos.filter((video) => video.codec === codec);
  const next = usable.find(({ id }) => id === track.id) ?? usable[0];
  if (!next && videos.length > 0) warn(changeOfCodec(videos[0].codec));
  return next && new VideoTrack(moov, next, codec);
}

/** Each stretch must be gone through before the next one is. */
export async function* stretches(reader: ByteReader, movie: Movie, reading: Reading): AsyncGenerator<Stretch> {
  const [file, clock, allowance] = [new TopLevel(reader, movie.position), new MovieClock(), new Allowance(reader)];
  let track: VideoTrack | undefined = movie.track;
  let context = contextOf(movie.moov, track, 0);
  let list = tableSamples(track.table, 0);
  let [origin, mayRestart, isFragmented] = [0, false, movie.moov.find("mvex") !== undefined];
  let lastStart = 0;
  // Samples wait until the header of their box has been read, since a pipe cannot go back to it.
  let waiting: Stretch[] = [clock.place(track, list, allowance, false)];
  for (let header = await file.next(); header; header = await file.next()) {
    const { type, position } = header;
    const box: Box | undefined = type === "moov" || (type === "moof" && track) ? await file.load(header) : undefined;
    if (box || type === "mdat" || type === "ftyp") yield* waiting.splice(0);
    if (type === "ftyp") origin = position;
    if (type === "mdat" && origin > context.origin) await reader.spool();
    if (box?.type === "moov") {
      if (!isFragmented && origin === context.origin && !box.find("mvex")) {
        reading.notice("the file has a second index (moov box), which is left out");
        continue;
      }
      [track, mayRestart, isFragmented] = [successorIn(box, movie, reading), true, box.find("mvex") !== undefined];
      if (!track) continue;
      [context, list] = [contextOf(box, track, origin), tableSamples(track.table, origin)];
      waiting = [clock.place(track, list, allowance, true)];
      mayRestart = list.end === 0;
    } else if (box && track) {
      list = fragmentSamples(box, position, list.end, context);
      waiting = [clock.place(track, list, allowance, mayRestart || (list.start ?? Infinity) < lastStart)];
      if (list.start !== undefined) [lastStart, mayRestart] = [list.start, false];
    }
  }
  yield* waiting;
}

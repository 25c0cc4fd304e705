import { ThimbleError } from "../../errors";
import { ratio } from "../../frame";
import type { ByteReader } from "../../io/byte-reader";
import { Scratch } from "../../io/scratch";
import { holdsSps, isEntryPoint, MAX_UNIT_BYTES } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import {
  commonDuration,
  FRAMES_FOR_RATE,
  frameRateOf,
  type Run,
  rateFromMilliseconds,
  stepsBetween,
} from "../frame-rate";
import type { Rounded } from "../presentation";
import { changeOfCodec, chooseListed } from "../tracks";
import { ignoreFault, quietly, type Reading, sampleToAnnexB, type Video } from "../video";
import type { Box } from "./box";
import type { Configuration } from "./configuration";
import { codecOf } from "./properties";
import { durationRuns, type Sample } from "./samples";
import { Allowance, type Movie, type Stretch, stretches } from "./stretches";
import { listTracks, VideoTrack } from "./track";

const MAX_RATE_SAMPLES = 1024;
/** A frame of more ticks than this is of a usual rate if it is within one tick of it. */
const FINE_TICKS = 10_000;

/** Where reading starts: at a sample of the first stretch that is held, and then with those still to come. */
interface Start {
  held: Stretch[];
  skipped: number;
  rest: AsyncGenerator<Stretch>;
}

async function readSample(reader: ByteReader, { offset, size }: Sample): Promise<Uint8Array> {
  if (size > MAX_UNIT_BYTES || offset < 0)
    throw new ThimbleError("damaged", `the index gives a sample of ${size} bytes at ${offset}`);
  if (!reader.canSeek(offset))
    throw new ThimbleError("unsupported", "the file's samples lie out of order, so it cannot come through a pipe");
  await reader.seek(offset);
  return reader.read(size);
}

async function* startingWith({ held, rest }: Start): AsyncGenerator<Stretch> {
  yield* held.splice(0);
  yield* rest;
}

async function* packets(reader: ByteReader, { codec }: Movie, start: Start, { warn }: Reading): AsyncGenerator<Packet> {
  const [scratch, allowance] = [new Scratch(), new Allowance(reader)];
  let [skipped, hasSps] = [start.skipped, false];
  let current: { entry: Box; configuration?: Configuration } | undefined;
  for await (const { track, samples } of startingWith(start)) {
    for (const sample of samples()) {
      if (skipped-- > 0) continue;
      const entry = track.entry(sample.entry);
      if (entry !== current?.entry) {
        allowance.spend(entry.body.length / 16, sample.offset);
        const isOurs = codecOf(entry.type) === codec;
        if (!isOurs) warn(changeOfCodec(codecOf(entry.type)));
        current = { entry, configuration: isOurs ? track.configuration(sample.entry, warn) : undefined };
        hasSps ||= holdsSps(codec, current.configuration?.parameterSets ?? new Uint8Array());
        if (current.configuration) yield { data: current.configuration.parameterSets };
      }
      if (!current.configuration) continue;
      const bytes = await readSample(reader, sample);
      const isCut = bytes.length < sample.size;
      const data = sampleToAnnexB(bytes, current.configuration.lengthSize, isCut ? () => {} : warn, scratch);
      hasSps ||= holdsSps(codec, data);
      yield { data, timing: sample.timing, ends: "unit" };
      if (isCut) throw new ThimbleError("damaged", "the file is cut short: its index lists more samples than it holds");
    }
  }
  if (current && !hasSps)
    throw new ThimbleError("damaged", "the file has no parameter sets, in its configuration box or among its samples");
}

/** Reads ahead until there are samples to tell the rate by: in a pipe, only to the first that come. */
async function firstSamples(start: Start, isPipe: boolean): Promise<Sample[]> {
  const samples: Sample[] = [];
  while (samples.length < (isPipe ? 1 : FRAMES_FOR_RATE) && start.held.length <= FRAMES_FOR_RATE) {
    const { value: stretch } = await start.rest.next();
    if (!stretch) break;
    start.held.push(stretch);
    if (stretch.track !== start.held[0].track) break;
    for (const sample of stretch.samples()) if (samples.push(sample) === MAX_RATE_SAMPLES) return samples;
  }
  return samples;
}

function frameRateFrom({ table, timescale }: VideoTrack, samples: Sample[]): Rounded | undefined {
  const listed = durationRuns(table);
  const runs = commonDuration(listed) > 0 ? listed : samples.map(({ duration }): Run => [1, duration]);
  // A muxer makes decoding times up, so the times at which pictures are shown tell more.
  const steps = stepsBetween(samples.map(({ time }) => time)).map((ticks): Run => [1, ticks]);
  const [common, rounded] = [commonDuration(runs), rateFromMilliseconds(runs, timescale)];
  if (!rounded) return common > FINE_TICKS ? frameRateOf(common, timescale) : ratio(timescale, common);
  const isAlike = steps.length >= FRAMES_FOR_RATE / 4 && Math.abs(commonDuration(steps) - common) < timescale / 500;
  return (isAlike && rateFromMilliseconds(steps, timescale)) || rounded;
}

/** `isEntry` says whether decoding can start at a sync sample. */
async function findStart(
  rest: AsyncGenerator<Stretch>,
  timestamp: number,
  isEntry?: (track: VideoTrack, sample: Sample) => Promise<boolean>,
): Promise<Start & { key?: [VideoTrack, Sample] }> {
  const start: Start & { key?: [VideoTrack, Sample] } = { held: [], skipped: 0, rest };
  for (let { value: stretch } = await rest.next(); stretch; { value: stretch } = await rest.next()) {
    start.held.push(stretch);
    let index = 0;
    for (const sample of stretch.samples()) {
      // A key frame is shown after all that is decoded before it.
      if (Math.round(sample.timing.timestamp) > timestamp) return start;
      if (sample.isSync && (!isEntry || (await isEntry(stretch.track, sample))))
        Object.assign(start, { held: [stretch], skipped: index, key: [stretch.track, sample] });
      index++;
    }
  }
  return start;
}

async function seek(reader: ByteReader, movie: Movie, reading: Reading, timestamp: number): Promise<Start> {
  const isEntry = async (track: VideoTrack, sample: Sample): Promise<boolean> => {
    const { lengthSize, parameterSets } = track.configuration(sample.entry, () => {});
    const unit = sampleToAnnexB(await readSample(reader, sample), lengthSize, () => {});
    return isEntryPoint(movie.codec, unit, parameterSets);
  };
  const start = await findStart(stretches(reader, movie, reading), timestamp);
  // Muxers also mark as sync samples pictures that only begin a refresh, or that lack their parameter sets.
  if (!start.key || (await isEntry(...start.key))) return start;
  return findStart(stretches(reader, movie, reading), timestamp, isEntry);
}

async function durationOf(parts: AsyncIterable<Stretch> | Stretch[]): Promise<number | undefined> {
  let [first, end] = [Infinity, -Infinity];
  const measure = async (): Promise<void> => {
    for await (const { samples } of parts) {
      for (const { timing } of samples()) {
        if (!timing.hidden)
          [first, end] = [Math.min(first, timing.timestamp), Math.max(end, timing.timestamp + (timing.duration ?? 0))];
      }
    }
  };
  await measure().catch(ignoreFault);
  return end > first ? end - first : undefined;
}

/** `position` is where the movie box ends. */
export async function readMovie(reader: ByteReader, moov: Box, position: number, reading: Reading): Promise<Video> {
  const [listed, otherTracks] = chooseListed(listTracks(moov), reading, "the MP4 file");
  const { codec } = listed;
  const track = new VideoTrack(moov, listed, codec);
  const movie: Movie = { moov, position, track, codec };
  const isPipe = reader.size === undefined;
  const start: Start = { held: [], skipped: 0, rest: stretches(reader, movie, reading) };

  const ahead = isPipe ? start : { ...start, held: [], rest: stretches(reader.fork(), movie, quietly(reading)) };
  const found = firstSamples(ahead, isPipe);
  const frameRate = frameRateFrom(track, (await (isPipe ? found : found.catch(ignoreFault))) ?? []);
  return {
    ...track.presentation,
    container: "MP4",
    codec,
    otherTracks,
    frameRate,
    packets: packets(reader, movie, start, reading),
    async seek(timestamp: number): Promise<void> {
      if (!isPipe) Object.assign(start, await seek(reader, movie, reading, timestamp).catch(ignoreFault));
    },
    duration: async () => (isPipe ? undefined : durationOf(stretches(reader.fork(), movie, quietly(reading)))),
  };
}

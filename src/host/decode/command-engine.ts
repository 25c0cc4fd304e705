// Decodes with the module running as a command under another runtime: Annex B goes in, and Y4M comes back.

import { Limits } from "../abi";
import { SCHEDULES } from "../abi/names";
import { emptyRecord } from "../abi/record";
import type { Video } from "../containers";
import { type DeviceModule, deviceModule, sizedModule } from "../device";
import { ThimbleError } from "../errors";
import { describeFormat } from "../frame";
import { ByteReader } from "../io/byte-reader";
import { readY4m } from "../pictures/y4m";
import { platform } from "../platform";
import { nearestShipped } from "../platform/node";
import { loadProfile } from "../profiles";
import { CommandError, runCommand, runtimeFeatures } from "../runtimes";
import { firstSlice, NAL_SYNTAX } from "../stream/nal";
import { accessUnits, type Timing } from "../stream/unit-splitter";
import type { Engine } from "./decode-file";
import { type Picture, sequenceFormat } from "./records";
import { defaultThreads, windowFor } from "./sizing";
import type { StreamOptions } from "./stream-decoder";
import { Survey } from "./survey";

/** Further than any picture is reordered. */
const REORDER_WINDOW = 64;

/** Y4M carries no times, so each picture that comes back takes the earliest that is left. */
class TimingQueue {
  private readonly timings: Timing[] = [];

  add(timing: Timing): void {
    const recent = this.timings.slice(-REORDER_WINDOW);
    const later = recent.filter(({ timestamp }) => timestamp > timing.timestamp).length;
    this.timings.splice(this.timings.length - later, 0, timing);
  }

  take(): Timing | undefined {
    return this.timings.shift();
  }
}

/** The video as Annex B, noting on the way its formats and the times of the pictures that will come out. */
async function* annexB(
  video: Video,
  survey: Survey,
  queue: TimingQueue,
  keyframesOnly?: boolean,
): AsyncGenerator<Uint8Array> {
  const syntax = NAL_SYNTAX[video.codec];
  let keys = 0;
  for await (const { data, timing } of accessUnits(video.codec, video.packets)) {
    await survey.add({ data, ends: "unit" });
    const type = syntax.type(data, firstSlice(syntax, data));
    const isKey = syntax.randomAccessTypes.includes(type);
    if (isKey) keys++;
    const isSkipped = keyframesOnly ? !isKey : keys <= 1 && syntax.skippedLeadingTypes.includes(type);
    if (timing && !isSkipped) queue.add(timing);
    yield data.slice();
  }
}

async function* copiesOf(reader: ByteReader): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of reader.chunks()) yield chunk.slice();
  } finally {
    reader.close();
  }
}

/** A module that cannot grow must be sized for the whole stream. */
async function moduleFor(video: Video, survey: Survey, runtime: string, options: StreamOptions): Promise<DeviceModule> {
  await survey.finish();
  if (survey.formats.length === 0) throw new ThimbleError("damaged", "the input holds no picture that can be decoded");
  const { simd, threads: hasThreads } = runtimeFeatures(runtime);
  const threads = hasThreads ? (options.threads ?? defaultThreads()) : 1;
  const unset = emptyRecord(Limits);
  const schedule = SCHEDULES.indexOf(options.schedule ?? "auto");
  const limits = { ...unset, ...survey.needs, nalBytes: windowFor(survey.needs.nalBytes), threads, schedule };
  const name = `${video.codec}-dec` as const;
  return sizedModule(
    name,
    nearestShipped(name, { simd, threads: threads > 1, ...survey.features, ...options.build }),
    limits,
  );
}

/** Y4M has no place for the matrix, so it is taken from the headers. */
function withColour(picture: Picture, survey: Survey): Picture {
  const formats = survey.formats.map(({ sequence }) => sequenceFormat(sequence));
  const format = formats.find((known) => describeFormat(known) === describeFormat(picture)) ?? formats[0];
  return { ...picture, colour: format?.colour ?? picture.colour };
}

export function commandEngine(runtime: string): Engine {
  return async function* (video, options) {
    const survey = new Survey(video.codec, () => {});
    const queue = new TimingQueue();
    let input = annexB(video, survey, queue, options.keyframesOnly);
    if (options.target === undefined) input = copiesOf(new ByteReader(await platform.spool(input)));
    const module =
      options.target === undefined
        ? await moduleFor(video, survey, runtime, options)
        : await deviceModule(loadProfile(options.target), `${video.codec}-dec`, { threads: options.threads });
    const flags = [...(options.verify ? ["--verify"] : []), ...(options.keyframesOnly ? ["--keyframes"] : [])];
    const output = await ByteReader.open(runCommand(runtime, module.wasm, flags, input));
    try {
      if ((await output.peek(1)).length === 0) return;
      for await (const frame of readY4m(output)) yield { ...withColour(frame, survey), ...queue.take() };
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      options.onWarning(error);
    } finally {
      output.close();
      const { memoryBytes, wasm, limits } = module;
      options.onEnd?.({
        codec: video.codec,
        container: video.container,
        memoryBytes,
        moduleBytes: wasm.length,
        threads: limits.threads,
      });
    }
  };
}

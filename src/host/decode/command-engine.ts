// Decodes with the module running as a command under another runtime: Annex B goes in, and Y4M comes back.

import type { Video } from "../containers";
import { isDeviceBuild } from "../driver/choose";
import { CommandDriver, type CommandOptions } from "../driver/command";
import { defaultThreads } from "../driver/options";
import { ThimbleError } from "../errors";
import { describeFormat } from "../frame";
import { ByteReader } from "../io/byte-reader";
import { readY4m } from "../pictures/y4m";
import { platform } from "../platform";
import { gated } from "../stream/join-gate";
import { firstSlice, NAL_SYNTAX } from "../stream/nal";
import { accessUnits, type Timing } from "../stream/unit-splitter";
import type { Engine } from "./decode-file";
import { type Picture, sequenceFormat } from "./records";
import { windowFor } from "./sizing";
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
  for await (const { data, timing } of gated(video.codec, accessUnits(video.codec, video.packets))) {
    await survey.add({ data, ends: "unit" });
    const type = syntax.type(data, firstSlice(syntax, data));
    const isKey = syntax.randomAccessTypes.includes(type);
    if (isKey) keys++;
    const isSkipped = keyframesOnly ? !isKey : keys <= 1 && syntax.skippedLeadingTypes.includes(type);
    if (timing && !isSkipped) queue.add(timing);
    yield data;
  }
}

/** A library build must be sized for the whole stream, so that is read, and kept, before the command starts. */
async function* surveyed(input: AsyncIterable<Uint8Array>, survey: Survey): AsyncGenerator<Uint8Array> {
  yield* input;
  await survey.finish();
  if (survey.formats.length === 0) throw new ThimbleError("damaged", "the input holds no picture that can be decoded");
}

/** Y4M has no place for the matrix or HDR metadata, so they are taken from the headers. */
function withColour(picture: Picture, survey: Survey): Picture {
  const formats = survey.formats.map(({ sequence }) => sequenceFormat(sequence));
  const format = formats.find((known) => describeFormat(known) === describeFormat(picture)) ?? formats[0];
  return { ...picture, ...survey.hdr, colour: format?.colour ?? picture.colour };
}

export function commandEngine(runtime: string, onNotice?: CommandOptions["onNotice"]): Engine {
  return async function* (video, options) {
    const [survey, queue] = [new Survey(video.codec, () => {}), new TimingQueue()];
    const input = annexB(video, survey, queue, options.keyframesOnly);
    const kept = isDeviceBuild(options) ? undefined : new ByteReader(await platform.spool(surveyed(input, survey)));
    let driver: CommandDriver | undefined;
    try {
      driver = await CommandDriver.load(
        runtime,
        `${video.codec}-dec`,
        { ...options, onNotice },
        {
          features: survey.features,
          usefulThreads: defaultThreads(),
          fit: (instance) => instance.setLimits({ ...survey.needs, nalBytes: windowFor(survey.needs.nalBytes) }),
        },
      );
      const flags = { verify: options.verify, keyframes: options.keyframesOnly };
      for await (const frame of driver.run(flags, kept?.chunks() ?? input, readY4m, options.onWarning))
        yield { ...withColour(frame, survey), ...queue.take() };
    } finally {
      kept?.close();
      options.onEnd?.({ codec: video.codec, container: video.container, ...driver?.footprint });
    }
  };
}

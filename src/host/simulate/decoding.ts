import { ParallelTools } from "../abi";
import type { Video } from "../containers";
import { type DecoderInstance, readCounters, readNeeds, readSequence } from "../decode/records";
import { StreamDecoder } from "../decode/stream-decoder";
import { roomForPictures } from "../device/fit";
import { ThimbleError } from "../errors";
import type { Profile } from "../profiles";
import { accessUnits } from "../stream/unit-splitter";
import { addFrame, addWork, Meter, type Run, type RunOptions, type Work } from "./meter";
import { PARSING } from "./stages";
import { rowSharing, type Sharing } from "./timing";

/** These let threads parse side by side. */
const SUBSTREAMS = ParallelTools.Wavefronts | ParallelTools.Tiles;
/** The controller gives each thread at least this many CTUs. */
const LEAST_CTUS_PER_THREAD = 12;

function sharingOf({ threads, schedule }: Profile, instance: DecoderInstance, work: Work): Sharing {
  const { codedWidth, codedHeight, ctuSize } = readSequence(instance);
  const [columns, rows] = [codedWidth, codedHeight].map((side) => Math.ceil(side / ctuSize));
  const useful = schedule === "auto" ? Math.floor((columns * rows) / LEAST_CTUS_PER_THREAD) : threads;
  const sharesParsing = schedule !== "pipeline" && (readCounters(instance).parallelTools & SUBSTREAMS) !== 0;
  const workers = schedule === "serial" ? 1 : Math.min(threads, useful);
  return rowSharing(workers, columns, rows, sharesParsing ? 0 : work[PARSING]);
}

async function drop(pictures: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of pictures);
}

/** Decodes a stream with the device's own module, one access unit at a time. */
export async function runDecoder(video: Video, profile: Profile, options: RunOptions): Promise<Run> {
  // Threads that wait for each other never run the same instructions twice, so one does all the work.
  const meter = await Meter.of(profile, `${video.codec}-dec`);
  const { module } = meter;
  const onWarning = (warning: ThimbleError): void => {
    if (warning.kind === "over-limit") throw warning;
    options.onWarning(warning);
  };
  const decoder = new StreamDecoder(video.codec, { wasm: meter.wasm, onWarning });
  const run: Run = { module, frames: [], slack: Number.POSITIVE_INFINITY };
  try {
    const instance = await decoder.open();
    meter.read(instance.exports);
    let coded = 0;
    for await (const { data } of accessUnits(video.codec, video.packets)) {
      await drop(decoder.decode({ data, ends: "unit" }));
      const before = coded;
      coded = readCounters(instance).codedPictures;
      if (coded === before) continue;
      const [work, needs] = [meter.read(instance.exports), readNeeds(instance)];
      run.slack = Math.min(run.slack, Math.max(0, roomForPictures(module.limits, needs) - needs.pictures));
      if (addFrame(run, work, sharingOf(profile, instance, work), options)) break;
    }
    await drop(decoder.flush());
    const last = run.frames.at(-1);
    if (!last) throw new ThimbleError("damaged", "the input holds no picture that can be decoded");
    last.work = addWork([last.work, meter.read(instance.exports)]);
    return run;
  } finally {
    decoder.close();
  }
}

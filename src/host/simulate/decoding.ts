import { ParallelTools } from "../abi";
import type { Video } from "../containers";
import {
  type DecoderInstance,
  readCounters,
  readNeeds,
  readSequence,
  readUse,
  sequenceFormat,
} from "../decode/records";
import { StreamDecoder } from "../decode/stream-decoder";
import { roomForPictures } from "../device/fit";
import { ThimbleError } from "../errors";
import type { Profile } from "../profiles";
import { accessUnits } from "../stream/unit-splitter";
import {
  addFrame,
  addWork,
  instructionsIn,
  Meter,
  perSecond,
  type Run,
  type RunOptions,
  type SharingOn,
  type Work,
} from "./meter";
import { LOOP_FILTERS, PARSING } from "./stages";
import { batchSharing, rowSharing } from "./timing";

/** These let threads parse side by side. */
const SUBSTREAMS = ParallelTools.Wavefronts | ParallelTools.Tiles;
/** The controller gives each thread at least this many CTUs. */
const LEAST_CTUS_PER_THREAD = 12;

/** The CTU rows that the controller gives each thread in a batch of the `edges` schedule. */
function batchRowsPerThread(ctus: number, ctuSize: number): number {
  const area = ctus * ctuSize ** 2;
  return Math.max((area > 2 ** 22 ? 256 : area > 2 ** 19 ? 128 : 64) / ctuSize, 1);
}

function sharingOf({ schedule, picture }: Profile, instance: DecoderInstance, work: Work): SharingOn {
  const { codedWidth, codedHeight, ctuSize } = readSequence(instance);
  const [columns, rows] = [codedWidth, codedHeight].map((side) => Math.ceil(side / ctuSize));
  const useful = schedule === "auto" ? Math.floor((columns * rows) / LEAST_CTUS_PER_THREAD) : Number.POSITIVE_INFINITY;
  const isSlim = picture.packed || picture.verticalRange > 0 || codedWidth > instance.limits.lineWidth;
  const isSerial = schedule === "serial" || isSlim;
  const sharesParsing = schedule !== "pipeline" && (readCounters(instance).parallelTools & SUBSTREAMS) !== 0;
  // Layers are parsed side by side.
  const parsing = sharesParsing ? 0 : work[PARSING] / readNeeds(instance).layers;
  const filters = schedule === "edges" ? LOOP_FILTERS.reduce((sum, stage) => sum + work[stage], 0) : 0;
  return (threads) => {
    const byRows = rowSharing(isSerial ? 1 : Math.min(threads, useful), columns, rows, parsing);
    const batchRows = byRows.workers * batchRowsPerThread(columns * rows, ctuSize);
    return batchSharing(byRows, { filters, instructions: instructionsIn(work), columns, rows, batchRows });
  };
}

/** An image's tiles are coded pictures, decoded one after another, of one frame. */
function asOneFrame({ frames }: Run): Run["frames"] {
  const sharing: SharingOn = (threads) => ({
    ...frames[0].sharing(threads),
    serial: frames.reduce((sum, tile) => sum + tile.sharing(threads).serial, 0),
  });
  return [{ work: addWork(frames.map(({ work }) => work)), sharing }];
}

async function drop(pictures: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of pictures);
}

/** Decodes a stream with the device's own module, one access unit at a time. */
export async function runDecoder(video: Video, profile: Profile, options: RunOptions): Promise<Run> {
  const meter = await Meter.of(profile, `${video.codec}-dec`);
  const { module } = meter;
  const onWarning = (warning: ThimbleError): void => {
    if (warning.kind === "over-limit") throw warning;
    options.onWarning(warning);
  };
  const decoder = new StreamDecoder(video.codec, { ...options.layers, wasm: meter.wasm, onWarning });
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
      const [work, needs] = [meter.read(instance.exports), { ...readNeeds(instance), ...readUse(instance) }];
      if (!run.size) {
        const { width, height, frameRate } = sequenceFormat(readSequence(instance));
        run.size = { width, height };
        run.inputRate = perSecond(video.frameRate ?? frameRate ?? video.estimatedRate);
      }
      run.slack = Math.min(run.slack, Math.max(0, roomForPictures(profile, module.limits, needs) - needs.pictures));
      if (addFrame(run, work, sharingOf(profile, instance, work), video.grid ? { onWarning } : options)) break;
    }
    await drop(decoder.flush());
    const last = run.frames.at(-1);
    if (!last) throw new ThimbleError("damaged", "the input holds no picture that can be decoded");
    last.work = addWork([last.work, meter.read(instance.exports)]);
    if (!video.grid) return run;
    return { module, frames: asOneFrame(run), slack: 0, size: { width: video.grid.width, height: video.grid.height } };
  } finally {
    decoder.close();
  }
}

import type { EncoderExports, Limits } from "../abi";
import { frameRateOf } from "../encode/encoder-config";
import { FrameEncoder } from "../encode/frame-encoder";
import { checkEncodeOptions, type EncodeOptions } from "../encode/options";
import type { Frame } from "../frame";
import { ModuleInstance } from "../module/instance";
import type { Profile } from "../profiles";
import type { Codec } from "../stream/nal";
import { addFrame, Meter, perSecond, type Run, type RunOptions, type SharingOn } from "./meter";
import { columnSharing, rowSharing } from "./timing";

const CTU_SIZE = 64;

/** Threads go by wavefronts, or by tiles when the picture is wider than the line buffers. */
function sharingOf({ lineWidth }: Limits, { width, height }: Frame): SharingOn {
  if (width > lineWidth) return (threads) => columnSharing(threads, Math.ceil(width / lineWidth), 0);
  return (threads) => rowSharing(threads, Math.ceil(width / CTU_SIZE), Math.ceil(height / CTU_SIZE), 0);
}

/** Encodes frames with the device's own module, as if they came from its sensor at the profile's frame rate. */
export async function runEncoder(
  frames: AsyncIterable<Frame> | Frame[],
  profile: Profile,
  codec: Codec,
  settings: EncodeOptions,
  options: RunOptions,
): Promise<Run> {
  checkEncodeOptions(codec, settings);
  const meter = await Meter.of(profile, `${codec}-enc`);
  const instance = await ModuleInstance.create<EncoderExports>(meter.wasm);
  const run: Run = { module: meter.module, frames: [], slack: 0 };
  let encoder: FrameEncoder | undefined;
  try {
    for await (const frame of frames) {
      if (!encoder) {
        encoder = new FrameEncoder(instance, codec, { ...frame, frameRate: frameRateOf(profile.frameRate) }, settings);
        meter.read(instance.exports);
        run.size = { width: frame.width, height: frame.height };
        run.inputRate = perSecond(frame.frameRate);
      }
      encoder.encode(frame);
      if (addFrame(run, meter.read(instance.exports), sharingOf(meter.module.limits, frame), options)) break;
    }
    return run;
  } finally {
    instance.close();
  }
}

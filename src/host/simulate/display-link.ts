import type { DscExports } from "../abi";
import type { DriverOptions } from "../driver/exports";
import { needsOf } from "../dsc/module";
import type { DscOptions } from "../dsc/options";
import { DscDecoder } from "../dsc/picture-decoder";
import { DscEncoder } from "../dsc/picture-encoder";
import type { DscInstance } from "../dsc/records";
import type { Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { ModuleInstance } from "../module/instance";
import type { Profile } from "../profiles";
import { addFrame, Meter, type Run, type RunOptions, type SharingOn, type Work } from "./meter";
import { PACKING } from "./stages";
import { columnSharing } from "./timing";

function sharingOf({ schedule }: Profile, instance: DscInstance, work: Work): SharingOn {
  const { width, lineWidth } = needsOf(instance);
  return (threads) => columnSharing(schedule === "serial" ? 1 : threads, Math.ceil(width / lineWidth), work[PACKING]);
}

/** `code` yields after each picture. */
async function runLink(
  profile: Profile,
  options: RunOptions,
  code: (module: DriverOptions) => AsyncIterable<unknown>,
): Promise<Run> {
  const meter = await Meter.of(profile, "dsc");
  const instance = await ModuleInstance.create<DscExports>(meter.wasm);
  const run: Run = { module: meter.module, frames: [], slack: 0 };
  try {
    for await (const _ of code({ instance })) {
      const work = meter.read(instance.exports);
      const { width, height } = needsOf(instance);
      run.size ??= { width, height };
      if (addFrame(run, work, sharingOf(profile, instance, work), options)) break;
    }
    return run;
  } finally {
    instance.close();
  }
}

export function runDscDecoder(reader: ByteReader, profile: Profile, options: RunOptions): Promise<Run> {
  return runLink(profile, options, (module) =>
    new DscDecoder({ ...module, onWarning: options.onWarning }).decode(reader),
  );
}

export function runDscEncoder(
  frames: AsyncIterable<Frame>,
  profile: Profile,
  settings: DscOptions,
  options: RunOptions,
): Promise<Run> {
  return runLink(profile, options, async function* (module) {
    const encoder = new DscEncoder({ ...settings, ...module });
    for await (const frame of frames) yield await encoder.encode(frame);
  });
}

// Feeds frames to the module line by line.

import { DscSettings, Status } from "../abi";
import type { DriverOptions } from "../driver/exports";
import type { Footprint } from "../driver/options";
import { describeFormat, type Frame, type FrameFormat } from "../frame";
import { DscModule } from "./module";
import { checkDscOptions, type DscOptions, extractPps, settingsFor } from "./options";
import { type DscInstance, LineCopier } from "./records";
import { codableFrame } from "./source";

/** Gives the module the settings for such frames, and returns its status. */
export function configure(instance: DscInstance, format: FrameFormat, options: DscOptions): number {
  const settings = settingsFor(format, options);
  const address = instance.exports.thimble_settings();
  instance.write(DscSettings, address, settings);
  if (options.pps) {
    const pps = extractPps(options.pps);
    instance.bytes(address + DscSettings.bytes, pps.length).set(pps);
  }
  return instance.exports.thimble_configure();
}

function encodeLines(instance: DscInstance, frame: Frame): Uint8Array {
  const { exports } = instance;
  let file = new Uint8Array(frame.width * frame.height + 1024);
  let size = 0;
  const lines = new LineCopier(instance, frame);
  for (
    let status = exports.thimble_encode();
    instance.check(status) !== Status.Ended;
    status = exports.thimble_encode()
  ) {
    if (status === Status.NeedInput) {
      lines.toModule();
      exports.thimble_push_line();
      continue;
    }
    const piece = instance.bytes(exports.thimble_output(), exports.thimble_output_bytes());
    if (size + piece.length > file.length) {
      const larger = new Uint8Array(2 * (size + piece.length));
      larger.set(file);
      file = larger;
    }
    file.set(piece, size);
    size += piece.length;
  }
  instance.checkGuards();
  return file.subarray(0, size);
}

/** Encodes frames as DSC pictures, each of which stands alone. */
export class DscEncoder {
  private readonly options: DscOptions;
  private readonly module: DscModule;
  private format?: string;

  constructor(options: DscOptions & DriverOptions = {}) {
    checkDscOptions(options);
    this.options = options;
    this.module = new DscModule(options);
  }

  get statistics(): Footprint | undefined {
    return this.module.statistics;
  }

  /** The bytes of one `.dsc` file. */
  async encode(source: Frame): Promise<Uint8Array> {
    const frame = codableFrame(source);
    // The slices follow from the module's limits, which must not be those of an earlier format.
    if (this.format !== describeFormat(frame)) this.module.forgetSize();
    this.format = describeFormat(frame);
    const [instance, status] = await this.module.begin((module) => configure(module, frame, this.options));
    instance.check(status);
    return encodeLines(instance, frame);
  }

  close(): void {
    this.module.close();
  }
}

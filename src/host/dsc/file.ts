// DSC files, for `decodeFile` and the commands.

import type { Footprint } from "../driver/options";
import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { DscDecoder, type DscDecoderOptions } from "./picture-decoder";
import type { DscPicture } from "./records";

export { isDsc } from "./records";

export interface DecodeDscOptions extends DscDecoderOptions {
  /** Takes the place of the module on this engine, as `DscCommandDecoder` of ./command does. */
  createDecoder?(options: DscDecoderOptions): Pick<DscDecoder, "decode" | "statistics" | "close">;
  /** Called once at the end, if a module ran. */
  onModule?(statistics: Footprint): void;
}

/**
 * Each picture is good until the next is asked for. A refused header is thrown when it is the first, and is a warning
 * after pictures that are still good.
 */
export async function* decodeDsc(reader: ByteReader, options: DecodeDscOptions): AsyncGenerator<DscPicture> {
  const decoder = options.createDecoder?.(options) ?? new DscDecoder({ ...options, reusesFrame: true });
  let count = 0;
  try {
    for await (const picture of decoder.decode(reader)) {
      count++;
      yield picture;
    }
  } catch (error) {
    if (count === 0 || !(error instanceof ThimbleError) || error.kind === "io") throw error;
    options.onWarning(error);
  } finally {
    decoder.close();
    if (decoder.statistics) options.onModule?.(decoder.statistics);
  }
}

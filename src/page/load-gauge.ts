import { type DecoderInstance, readCounters as readDecoderCounters } from "../host/decode/records";
import type { Profile } from "../host/profiles/profile";
import { readCounters } from "../host/simulate/instrument";

/** The load of each picture on a device, from the instructions that its module counts. Threads share them evenly. */
export class LoadGauge {
  private readonly instance: DecoderInstance;
  private readonly instructionsPerPeriod: number;
  private instructions: number = 0;
  private pictures: number = 0;

  constructor(instance: DecoderInstance, { mips, threads, frameRate }: Profile) {
    this.instance = instance;
    this.instructionsPerPeriod = (mips * 1e6 * threads) / frameRate;
  }

  /** The load of the picture decoded since the last reading, in frame periods; nothing when there was none. */
  read(): number[] {
    const { codedPictures } = readDecoderCounters(this.instance);
    if (codedPictures === this.pictures) return [];
    const [instructions] = readCounters(this.instance.exports, 1);
    const load = (instructions - this.instructions) / this.instructionsPerPeriod;
    [this.instructions, this.pictures] = [instructions, codedPictures];
    return [load];
  }
}

import type { ModuleInstance } from "../host/module/instance";
import type { Profile } from "../host/profiles/profile";
import { readCounters } from "../host/simulate/instrument";

/** The load on a device, from the instructions that its module counts. Threads share them evenly. */
export class LoadGauge {
  private readonly instance: ModuleInstance;
  private readonly instructionsPerPeriod: number;
  private instructions: number = 0;

  constructor(instance: ModuleInstance, { mips, threads, frameRate }: Profile) {
    this.instance = instance;
    this.instructionsPerPeriod = (mips * 1e6 * threads) / frameRate;
  }

  /** The work since the last reading, in frame periods. */
  read(): number {
    const before = this.instructions;
    [this.instructions] = readCounters(this.instance.exports, 1);
    return (this.instructions - before) / this.instructionsPerPeriod;
  }
}

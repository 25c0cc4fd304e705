// How much memory the DSC module needs for each picture.

import { type DscExports, Limits, Status } from "../abi";
import { emptyRecord } from "../abi/record";
import { type DriverOptions, ExportsDriver, footprintOf } from "../driver/exports";
import type { Footprint } from "../driver/options";
import { platform } from "../platform";
import { offerBuilds } from "../platform/browser-modules";
import { DSC_BUILDS } from "../platform/embedded";
import type { DscInstance } from "./records";

/** Slices are seldom more than this many across. */
const MOST_DEFAULT_THREADS = 8;
/** A smaller picture is done before a thread has started. */
const LEAST_THREADED_AREA = 1 << 20;
const NO_LIMITS = emptyRecord(Limits);

export function needsOf(instance: DscInstance): Limits {
  return instance.read(Limits, instance.exports.thimble_needs());
}

/** The limits for a module that has no device behind it. */
export function limitsFor(needs: Limits, threads: number): Limits {
  return { ...needs, dscLineDepth: 0, lineBufferBytes: 0, threads };
}

/** A device's module, or else the library's, which is replaced whenever a picture needs more. */
export class DscModule {
  private readonly driver: ExportsDriver<DscExports>;
  private readonly isThreadCountAsked: boolean;
  private running?: DscInstance;
  private last?: Footprint;

  constructor(options: DriverOptions) {
    offerBuilds(DSC_BUILDS);
    this.driver = new ExportsDriver("dsc", options, Math.min(platform.cores(), MOST_DEFAULT_THREADS));
    this.isThreadCountAsked = options.threads !== undefined;
  }

  /** Of the module that ran last. */
  get statistics(): Footprint | undefined {
    return this.last;
  }

  /** The running module. The library's first has no room for any picture, and only says what one needs. */
  async inspector(): Promise<DscInstance> {
    return this.running ?? this.open(NO_LIMITS);
  }

  /** Calls `begin`, which starts a picture, on a module that is large enough, if there can be one. */
  async begin(begin: (instance: DscInstance) => number): Promise<[DscInstance, status: number]> {
    const instance = await this.inspector();
    const status = begin(instance);
    if (status !== Status.OverLimit || this.driver.isFixed) return [instance, status];
    const needs = needsOf(instance);
    const isShared = this.isThreadCountAsked || needs.area >= LEAST_THREADED_AREA;
    const larger = await this.open(
      limitsFor(needs, isShared && needs.lineWidth < needs.width ? this.driver.threads : 1),
    );
    return [larger, begin(larger)];
  }

  /** Lets go of a module that was sized for earlier pictures. */
  forgetSize(): void {
    if (!this.driver.isFixed) this.close();
  }

  close(): void {
    this.running?.close();
    this.running = undefined;
  }

  private async open(limits: Limits): Promise<DscInstance> {
    this.close();
    this.running = await this.driver.open({}, limits);
    this.last = footprintOf(this.running);
    return this.running;
  }
}

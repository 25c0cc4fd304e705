// Which build of the DSC module runs, and with how much memory.

import type { DscExports } from "../abi";
import { Limits, Status } from "../abi";
import { SCHEDULES } from "../abi/names";
import { emptyRecord } from "../abi/record";
import type { ModuleOptions } from "../decode/sizing";
import { ModuleInstance } from "../module/instance";
import { engineHasSimd, loadModule } from "../module/load";
import { platform } from "../platform";
import type { DscInstance } from "./records";

export interface DscModuleOptions extends ModuleOptions {
  /** An instance that is not yet open. It runs under the limits that it holds. */
  instance?: ModuleInstance;
}

export interface DscStatistics {
  memoryBytes: number;
  moduleBytes: number;
  threads: number;
}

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
  private readonly options: DscModuleOptions;
  private readonly isFixed: boolean;
  private readonly threads: number;
  private running?: DscInstance;
  private last?: DscStatistics;

  constructor(options: DscModuleOptions) {
    this.options = options;
    this.isFixed = [options.target, options.wasm, options.instance].some((given) => given !== undefined);
    this.threads = platform.hasThreads ? (options.threads ?? Math.min(platform.cores(), MOST_DEFAULT_THREADS)) : 1;
  }

  /** Of the module that ran last. */
  get statistics(): DscStatistics | undefined {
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
    if (status !== Status.OverLimit || this.isFixed) return [instance, status];
    const needs = needsOf(instance);
    const isShared = this.options.threads !== undefined || needs.area >= LEAST_THREADED_AREA;
    const larger = await this.open(limitsFor(needs, isShared && needs.lineWidth < needs.width ? this.threads : 1));
    return [larger, begin(larger)];
  }

  /** Lets go of a module that was sized for earlier pictures. */
  forgetSize(): void {
    if (!this.isFixed) this.close();
  }

  close(): void {
    this.running?.close();
    this.running = undefined;
  }

  private async create(): Promise<DscInstance> {
    const { target, wasm, instance, threads, build } = this.options;
    if (instance) return instance as DscInstance;
    const device = wasm ?? (target === undefined ? undefined : await platform.deviceModule(target, "dsc", threads));
    const choice = { simd: engineHasSimd(), threads: this.threads > 1, ...build };
    return ModuleInstance.create<DscExports>(device ?? (await loadModule("dsc", choice)));
  }

  private async open(limits: Limits): Promise<DscInstance> {
    this.close();
    const instance = await this.create();
    const { schedule } = this.options;
    this.running = instance;
    instance.setLimits({ ...(!this.isFixed && limits), ...(schedule && { schedule: SCHEDULES.indexOf(schedule) }) });
    const threads = Math.max(instance.limits.threads, 1);
    instance.open();
    this.last = { memoryBytes: instance.memoryBytes, moduleBytes: instance.moduleBytes, threads };
    return instance;
  }
}

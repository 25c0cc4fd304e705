// Runs any of the five modules on this JavaScript engine, through its exports.
import type { DecoderExports, Limits } from "../abi";
import type { Features, ModuleName } from "../compile/features";
import { type CommonExports, ModuleInstance } from "../module/instance";
import { type CompiledModule, engineHasSimd } from "../module/load";
import { platform } from "../platform";
import { askedLimits, chooseBuild, isDeviceBuild } from "./choose";
import type { Footprint, ModuleOptions } from "./options";

export interface DriverOptions extends ModuleOptions {
  /** An instance that is not yet open. It runs under the limits that it holds. */
  instance?: ModuleInstance;
}

export class ExportsDriver<Exports extends CommonExports> {
  /** The limits are a device's, and never change. */
  readonly isFixed: boolean;
  /** The most that a library build runs on. */
  readonly threads: number;
  private readonly name: ModuleName;
  private readonly options: DriverOptions;

  /** `usefulThreads` is for when the options name no count. */
  constructor(name: ModuleName, options: DriverOptions, usefulThreads: number) {
    this.name = name;
    this.options = options;
    this.isFixed = isDeviceBuild(options) || options.instance !== undefined;
    this.threads = platform.hasThreads && options.build?.threads !== false ? (options.threads ?? usefulThreads) : 1;
  }

  /** A library build has at least the `needed` features, and is compiled once for each process. */
  load(needed: Features): Promise<CompiledModule> {
    const engine = { simd: engineHasSimd(), threads: platform.hasThreads };
    return chooseBuild(this.name, this.options, engine, { threads: this.threads > 1, ...needed });
  }

  /** An instance that is not yet open. A device's build keeps its own limits in place of `limits`. */
  async create(needed: Features, limits: Partial<Limits>): Promise<ModuleInstance<Exports>> {
    const instance = this.options.instance ?? (await ModuleInstance.create(await this.load(needed)));
    if (!this.isFixed) instance.setLimits(limits);
    instance.setLimits(askedLimits(this.options));
    return instance as ModuleInstance<Exports>;
  }

  async open(needed: Features, limits: Partial<Limits>): Promise<ModuleInstance<Exports>> {
    const instance = await this.create(needed, limits);
    try {
      instance.open();
      return instance;
    } catch (error) {
      instance.close();
      throw error;
    }
  }
}

export function footprintOf({ memoryBytes, moduleBytes, limits }: ModuleInstance): Footprint {
  return { memoryBytes, moduleBytes, threads: Math.max(limits.threads, 1) };
}

type InputExports = CommonExports & Pick<DecoderExports, "thimble_input_room" | "thimble_input" | "thimble_push">;

/** Pushes as much as a decoder's input window takes, and returns the count. */
export function pushSome(instance: ModuleInstance<InputExports>, data: Uint8Array): number {
  const { exports } = instance;
  const part = data.subarray(0, exports.thimble_input_room());
  instance.bytes(exports.thimble_input(), part.length).set(part);
  exports.thimble_push(part.length);
  return part.length;
}

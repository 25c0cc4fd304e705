// Which build runs, and with how much memory.

import { type DecoderExports, type Limits, type Sequence, SequenceTools } from "../abi";
import { SCHEDULES, type Schedule } from "../abi/names";
import { ModuleInstance } from "../module/instance";
import { type BuildChoice, engineHasSimd, loadModule } from "../module/load";
import { platform } from "../platform";
import type { Codec } from "../stream/nal";
import type { DecoderInstance, Needs } from "./records";

export interface ModuleOptions {
  /** Node only: a shipped profile's name or a profile's path. That device's build then runs, under its limits. */
  target?: string;
  /** A module as `thimble build` writes it. It runs under the limits that it holds. */
  wasm?: Uint8Array;
  /** The default is the target's, or the machine's cores. */
  threads?: number;
  schedule?: Schedule;
  /** Compile-time switches, such as `{ simd: false }`. */
  build?: BuildChoice;
}

export const MAX_THREADS = 64;
/** Past this many, a thread costs its start and its memory and finds no row to work on. */
const MAX_DEFAULT_THREADS = 16;
/** Pictures smaller than this are decoded before a thread has started. */
const LEAST_THREADED_AREA = 256 * 256;
const NAL_STEP_BYTES = 1 << 18;

/** Enough to read parameter sets. The first picture then says what is needed. */
const FIRST_LIMITS: Partial<Limits> = {
  width: 8,
  height: 8,
  area: 64,
  bitDepth: 8,
  chromaFormat: 0,
  pictures: 1,
  lineWidth: 8,
  lineBufferBytes: 0,
  threads: 1,
};

export function defaultThreads(): number {
  return Math.min(platform.cores(), MAX_DEFAULT_THREADS);
}

/** Room for a unit of this many bytes, and to spare, so that the window seldom grows. */
export function windowFor(unitBytes: number): number {
  return Math.ceil((1.25 * unitBytes + 1) / NAL_STEP_BYTES) * NAL_STEP_BYTES;
}

export function featuresFor(sequence: Sequence): { deep: boolean; fullChroma: boolean } {
  return {
    deep: Math.max(sequence.lumaDepth, sequence.chromaDepth) > 8,
    fullChroma: (sequence.tools & SequenceTools.FullChroma) !== 0,
  };
}

/** Chooses a decoder's modules: a device's one, or the smallest of the library's that takes each sequence. */
export class Sizing {
  /** The limits are a device's, and never change. */
  readonly isFixed: boolean;
  private readonly name: `${Codec}-dec`;
  private readonly options: ModuleOptions;
  private readonly threads: number;
  private build: BuildChoice;

  constructor(codec: Codec, options: ModuleOptions) {
    this.name = `${codec}-dec`;
    this.options = options;
    this.isFixed = options.target !== undefined || options.wasm !== undefined;
    this.threads = platform.hasThreads ? (options.threads ?? defaultThreads()) : 1;
    // VVC has no 8-bit profile, so a build without depth would most often be loaded only to be replaced.
    this.build = { simd: engineHasSimd(), threads: this.threads > 1, deep: codec === "vvc", ...options.build };
  }

  async openFirst(unitBytes: number): Promise<DecoderInstance> {
    const { target, wasm, threads } = this.options;
    if (!this.isFixed) return this.open({ ...FIRST_LIMITS, nalBytes: windowFor(unitBytes) });
    const device = wasm ?? (await platform.deviceModule(target as string, this.name, threads));
    const instance = await ModuleInstance.create<DecoderExports>(device);
    return this.start(instance, this.options.schedule ? { schedule: SCHEDULES.indexOf(this.options.schedule) } : {});
  }

  /** The threads for a sequence. They never become fewer. */
  threadsFor(running: DecoderInstance, needs: Needs): number {
    const isWorthThreads = this.options.threads !== undefined || needs.area >= LEAST_THREADED_AREA;
    return Math.max(running.limits.threads, isWorthThreads ? this.threads : 1);
  }

  /** A new instance when the running build lacks a feature that the sequence needs; otherwise undefined. */
  async openBetter(running: DecoderInstance, sequence: Sequence, needs: Needs): Promise<DecoderInstance | undefined> {
    const { deep, fullChroma } = featuresFor(sequence);
    if ((!deep || this.build.deep) && (!fullChroma || this.build.fullChroma)) return undefined;
    this.build = { ...this.build, deep: deep || this.build.deep, fullChroma: fullChroma || this.build.fullChroma };
    return this.open({ ...FIRST_LIMITS, ...needs, threads: this.threadsFor(running, needs) });
  }

  private async open(limits: Partial<Limits>): Promise<DecoderInstance> {
    const instance = await ModuleInstance.create<DecoderExports>(await loadModule(this.name, this.build));
    return this.start(instance, { ...limits, schedule: SCHEDULES.indexOf(this.options.schedule ?? "auto") });
  }

  private start(instance: DecoderInstance, limits: Partial<Limits>): DecoderInstance {
    try {
      instance.open(limits);
      return instance;
    } catch (error) {
      instance.close();
      throw error;
    }
  }
}

// Runs any of the five modules as its streaming command, under another runtime. Node only.
import type { Limits } from "../abi";
import type { Features, ModuleName } from "../compile/features";
import { blankOf } from "../device/layout";
import type { ThimbleError } from "../errors";
import { ByteReader } from "../io/byte-reader";
import { ModuleInstance } from "../module/instance";
import { loadProfile } from "../profiles";
import { CommandError, hasThreads, runCommand, runtimeFeatures } from "../runtimes";
import { askedLimits, chooseBuild, isDeviceBuild } from "./choose";
import type { Footprint, ModuleOptions } from "./options";

export interface CommandOptions extends ModuleOptions {
  /** Told when the runtime makes the module run otherwise than was asked. */
  onNotice?(text: string): void;
}

/** What it takes to make a library build ready for some work. A device's build needs only `overrides`. */
export interface Sizing {
  features?: Features;
  /** The threads for when the options name no count. */
  usefulThreads?: number;
  /** Limits that stand above a device's. */
  overrides?: Partial<Limits>;
  /** Sets the limits of an instance, which is only measured: a command cannot grow its memory. */
  fit(instance: ModuleInstance): void | Promise<void>;
}

/** A flag has a value, or is `true` to stand alone. One that is `false` or undefined is left out, and a list repeats. */
export type Flags = Record<string, string | string[] | number | boolean | undefined>;

function commandLine(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    if (Array.isArray(value)) return value.flatMap((each) => [`--${name}`, each]);
    return value === true ? [`--${name}`] : [`--${name}`, `${value}`];
  });
}

/** The runtime may still be writing a chunk when its source reuses it. */
async function* copiesOf(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield new Uint8Array(chunk);
}

async function canUseThreads(runtime: string, options: CommandOptions, usefulThreads: number): Promise<boolean> {
  const asked = options.threads ?? (options.target === undefined ? undefined : loadProfile(options.target).threads);
  if (asked === undefined) return usefulThreads > 1 && runtimeFeatures(runtime).threads;
  if (asked === 1) return false;
  if (await hasThreads(runtime)) return true;
  options.onNotice?.(`${runtime} has no wasi-threads, so the module runs on one thread, not ${asked}`);
  return false;
}

export class CommandDriver {
  private constructor(
    private readonly runtime: string,
    private readonly wasm: Uint8Array<ArrayBuffer>,
    readonly footprint: Footprint,
    readonly limits: Limits,
  ) {}

  static async load(
    runtime: string,
    name: ModuleName,
    options: CommandOptions,
    sizing: Sizing,
  ): Promise<CommandDriver> {
    const { features, usefulThreads = 1, fit } = sizing;
    const engine = { ...runtimeFeatures(runtime), threads: await canUseThreads(runtime, options, usefulThreads) };
    const overrides = { ...askedLimits(options), ...sizing.overrides };
    const build = await chooseBuild(name, options, engine, { ...features, threads: engine.threads }, overrides);
    const instance = await ModuleInstance.create(build);
    let { wasm } = build;
    if (!isDeviceBuild(options)) {
      await fit(instance);
      instance.setLimits({ ...overrides, threads: engine.threads ? (options.threads ?? usefulThreads) : 1 });
      wasm = blankOf(instance, wasm).fix(instance.limits);
    }
    const { memoryBytes } = blankOf(instance, wasm).layOut(instance.limits);
    return new CommandDriver(
      runtime,
      wasm,
      {
        memoryBytes,
        moduleBytes: wasm.length,
        threads: instance.limits.threads,
      },
      instance.limits,
    );
  }

  /** What `parse` finds in the command's output. If the command fails, a `CommandError` follows, or goes to `warn`. */
  async *run<Item>(
    flags: Flags,
    input: AsyncIterable<Uint8Array> | Uint8Array[],
    parse: (output: ByteReader) => AsyncIterable<Item>,
    warn?: (warning: ThimbleError) => void,
  ): AsyncGenerator<Item> {
    const bytes = runCommand(this.runtime, this.wasm, commandLine(flags), copiesOf(input));
    const output = await ByteReader.open(bytes);
    try {
      if ((await output.peek(1)).length > 0) yield* parse(output);
    } catch (error) {
      if (!warn || !(error instanceof CommandError) || error.kind !== "damaged") throw error;
      warn(error);
    } finally {
      output.close();
      await bytes.return(undefined);
    }
  }
}

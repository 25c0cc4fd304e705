import { buildName, type Features, type ModuleName } from "../compile/features";
import { platform } from "../platform";
import { awake } from "../platform/awake";
import { findMemory, readSections } from "../wasm/binary";
import { probeModule } from "../wasm/probe";

/** A module's bytes, compiled once for any number of instances. */
export interface CompiledModule {
  module: WebAssembly.Module;
  wasm: Uint8Array<ArrayBuffer>;
  /** The pages that its memory may have, if it says. */
  maxPages?: number;
  /** The shared memory that a build with threads imports. Engines do not tell its size. */
  sharedMemory?: WebAssembly.MemoryDescriptor;
}

export async function compileBinary(bytes: Uint8Array): Promise<CompiledModule> {
  const wasm = bytes as Uint8Array<ArrayBuffer>;
  const module = await awake(WebAssembly.compile(wasm));
  const { initial, maximum, shared } = findMemory(readSections(wasm));
  return { module, wasm, maxPages: maximum, sharedMemory: shared ? { initial, maximum, shared } : undefined };
}

export interface BuildChoice extends Features {
  /** Node only: `false` compiles several times faster, to slow code with function names. */
  optimize?: boolean;
}

export function engineHasSimd(): boolean {
  return WebAssembly.validate(probeModule({ simd: true }));
}

const loaded = new Map<string, Promise<CompiledModule>>();

/** The smallest build at hand that has these features, compiled once for each process. */
export function loadModule(name: ModuleName, choice: BuildChoice): Promise<CompiledModule> {
  const key = `${buildName(name, choice)}${choice.optimize === false ? ".debug" : ""}`;
  let module = loaded.get(key);
  if (!module) {
    module = platform.readModule(name, choice).then(compileBinary);
    loaded.set(key, module);
    module.catch(() => loaded.delete(key));
  }
  return module;
}

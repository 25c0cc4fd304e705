import { buildName, type Features, type ModuleName } from "../compile/features";
import { platform } from "../platform";
import { type CompiledModule, compileBinary } from "./binary";

export interface BuildChoice extends Features {
  /** Node only: `false` compiles several times faster, to slow code with function names. */
  optimize?: boolean;
}

/** A module that adds one type and one function, whose only instruction makes a vector. */
const SIMD_PROBE: number[] = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

export function engineHasSimd(): boolean {
  return WebAssembly.validate(new Uint8Array(SIMD_PROBE));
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

import type { ModuleName } from "../compile/features";
import type { Region } from "../module/instance";

/** One change to a profile that is enough by itself. */
export interface Remedy {
  field: string;
  value: string | number | string[];
}

export interface BudgetLine {
  bytes: number;
  /** The modules whose figures add up to `bytes`. */
  modules: ModuleName[];
  /** `null` when the profile sets no limit. */
  limit: number | null;
  fits: boolean;
  remedies: Remedy[];
}

export interface ModuleBudget {
  name: ModuleName;
  /** Of its `.wasm` file. */
  moduleBytes: number;
  /** Its native code where the profile names a compiler, and otherwise `moduleBytes`. */
  flashBytes: number;
  memoryBytes: number;
  lineBufferBytes: number;
  regions: Region[];
}

/** What `thimble budget --json` prints for one device. */
export interface Budget {
  version: 1;
  target: string;
  /** Every figure is within its budget, and there are no `problems`. */
  fits: boolean;
  /** What keeps a module from taking the profile's largest picture. */
  problems: string[];
  /** The compiler, with its flags, whose code `flash` counts; `null` when it counts WebAssembly. */
  compiler: string | null;
  /** The sum of the modules. */
  flash: BudgetLine;
  /** The memory of the largest module, or group that runs at once. */
  ram: BudgetLine;
  lineBuffers: BudgetLine;
  modules: ModuleBudget[];
}

/** The module, or the group that runs at once, with the most of a figure. */
export function peakOf<Figure extends string>(
  modules: ({ name: ModuleName } & Record<Figure, number>)[],
  concurrent: ModuleName[][],
  figure: Figure,
): Pick<BudgetLine, "bytes" | "modules"> {
  const sums = [...concurrent, ...modules.map(({ name }) => [name])].map((group) => ({
    bytes: modules.reduce((sum, module) => sum + (group.includes(module.name) ? module[figure] : 0), 0),
    modules: group,
  }));
  return sums.reduce((peak, sum) => (sum.bytes > peak.bytes ? sum : peak));
}

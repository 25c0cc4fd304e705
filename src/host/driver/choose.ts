// The one place that chooses among a given module, a target's, and the library's builds.
import type { Limits } from "../abi";
import { SCHEDULES } from "../abi/names";
import type { Features, ModuleName } from "../compile/features";
import { type CompiledModule, compileBinary, loadModule } from "../module/load";
import type { ModuleOptions } from "./options";
import { targetModule } from "./target";

/** What the engine that will run the module can do. */
export interface Abilities {
  simd: boolean;
  threads: boolean;
}

/** Whether the limits are a device's, which never change. The library's builds are sized to the work. */
export function isDeviceBuild({ wasm, target }: ModuleOptions): boolean {
  return wasm !== undefined || target !== undefined;
}

/** The limits that options stand above, in any build. */
export function askedLimits({ schedule }: ModuleOptions): Partial<Limits> {
  return { schedule: schedule && SCHEDULES.indexOf(schedule) };
}

/** `needed` is for a library build, and `overrides` for a target's. */
export async function chooseBuild(
  name: ModuleName,
  options: ModuleOptions,
  engine: Abilities,
  needed: Features,
  overrides: Partial<Limits> = {},
): Promise<CompiledModule> {
  const { wasm, target, threads, build } = options;
  if (wasm !== undefined) return compileBinary(wasm);
  const asksForEdges = options.schedule === "edges" && name.endsWith("-dec");
  if (target !== undefined) {
    // Of the schedules, only this one needs code and memory of its own.
    const asked = { ...(asksForEdges && askedLimits(options)), ...overrides, threads };
    return compileBinary(await targetModule(target, name, asked, engine.threads));
  }
  const features = { simd: engine.simd, ...needed, ...build, ...(!engine.threads && { threads: false }) };
  // Its stages are apart on one thread too, but the package has no build for that without SIMD.
  const hasStages = asksForEdges && engine.threads && (build?.threads ?? (features.threads || features.simd));
  return loadModule(name, hasStages ? { ...features, threads: true, edgeStages: true } : features);
}

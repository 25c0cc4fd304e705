import { buildDevice } from "../device/build";
import { type Profile, profileOf } from "../profiles";
import { exactSize } from "../profiles/values";
import { flashRemedies, layoutRemedies } from "./remedies";
import { type Budget, type BudgetLine, type ModuleBudget, peakOf, type Remedy } from "./result";
import { whyNotRun } from "./runs";

export type { Budget, BudgetLine } from "./result";

async function measureModules(profile: Profile): Promise<ModuleBudget[]> {
  const modules: ModuleBudget[] = [];
  for (const module of await buildDevice(profile)) {
    const { name, wasm, memoryBytes, lineBufferBytes, regions } = module;
    const flashBytes = profile.native.cc
      ? await (await import("../native")).nativeCodeBytes(module, profile.native)
      : wasm.length;
    modules.push({ name, moduleBytes: wasm.length, flashBytes, memoryBytes, lineBufferBytes, regions });
  }
  return modules;
}

async function line(
  field: string,
  { bytes, modules }: Pick<BudgetLine, "bytes" | "modules">,
  limit: number | null,
  findRemedies: (limit: number) => Remedy[] | Promise<Remedy[]>,
): Promise<BudgetLine> {
  const fits = limit === null || bytes <= limit;
  const remedies = fits ? [] : [...(await findRemedies(limit)), { field, value: exactSize(bytes) }];
  return { bytes, modules, limit, fits, remedies };
}

/** Builds a device's modules, tries them, and holds their flash, RAM and line buffers against its profile. */
export async function checkBudget(target: string | Profile): Promise<Budget> {
  const profile = profileOf(target);
  const { budget, concurrent, native } = profile;
  const modules = await measureModules(profile);
  const all = peakOf(modules, [profile.modules], "flashBytes");
  const flash = await line("budget.flash", all, budget.flash, (limit) =>
    flashRemedies(modules, concurrent, all.bytes - limit),
  );
  const layoutLine = (
    field: string,
    figure: "memoryBytes" | "lineBufferBytes",
    limit: number | null,
  ): Promise<BudgetLine> =>
    line(field, peakOf(modules, concurrent, figure), limit, (most) => layoutRemedies(profile, figure, most));
  const ram = await layoutLine("budget.ram", "memoryBytes", budget.ram);
  const lineBuffers = await layoutLine("lineBuffers.bytes", "lineBufferBytes", profile.lineBuffers.bytes || null);
  const problems = await whyNotRun(profile);
  return {
    version: 1,
    target: profile.name,
    fits: flash.fits && ram.fits && lineBuffers.fits && problems.length === 0,
    problems,
    compiler: native.cc ? [native.cc, ...native.flags].join(" ") : null,
    flash,
    ram,
    lineBuffers,
    modules,
  };
}

import { compileModule, type ModuleName } from "../compile";
import { buildDevice } from "../device/build";
import { type Layout, openBlank } from "../device/layout";
import type { Region } from "../module/instance";
import { loadProfile } from "../profiles";
import { type Profile, profileFeatures, profileLimits } from "../profiles/profile";
import { exactSize } from "../profiles/values";

/** One change to a profile that is enough by itself. */
export interface Remedy {
  field: string;
  value: string | number | string[];
}

export interface BudgetLine {
  bytes: number;
  /** `null` when the profile sets no limit. */
  limit: number | null;
  fits: boolean;
  remedies: Remedy[];
}

export interface ModuleBudget {
  name: ModuleName;
  moduleBytes: number;
  memoryBytes: number;
  lineBufferBytes: number;
  regions: Region[];
}

export interface Budget {
  version: 1;
  target: string;
  fits: boolean;
  /** The sum of the modules. */
  flash: BudgetLine;
  /** The memory of the largest module. */
  ram: BudgetLine;
  lineBuffers: BudgetLine;
  modules: ModuleBudget[];
}

/** A field that can be turned down: from `now`, in steps, as far as `least`. */
interface Dial {
  field: string;
  now: number;
  least: number;
  step: number;
  set(value: number): Partial<Profile>;
  spell?(value: number): string;
}

function dials({ picture, lineBuffers, nalBytes, threads, modules }: Profile): Dial[] {
  const pictureDial = (member: "count" | "bitDepth" | "width" | "height", least: number, step: number): Dial => ({
    field: `picture.${member}`,
    now: picture[member],
    least,
    step,
    set: (value) => ({ picture: { ...picture, [member]: value } }),
  });
  const encodes = modules.some((name) => name.endsWith("-enc"));
  return [
    pictureDial("count", encodes ? 3 : 1, 1),
    pictureDial("bitDepth", 8, 2),
    pictureDial("width", 64, 32),
    pictureDial("height", 64, 32),
    {
      field: "nalBytes",
      now: nalBytes,
      least: 2 ** 15,
      step: 2 ** 15,
      set: (nalBytes) => ({ nalBytes }),
      spell: exactSize,
    },
    { field: "threads", now: threads, least: 1, step: 1, set: (threads) => ({ threads }) },
    {
      field: "lineBuffers.width",
      now: lineBuffers.width || picture.width,
      least: encodes ? 256 : 64,
      step: 32,
      set: (width) => ({ lineBuffers: { ...lineBuffers, width } }),
    },
  ];
}

/** For each dial that can do it alone, the highest setting at which the modules' layouts pass. */
async function layoutRemedies(profile: Profile, passes: (layout: Layout) => boolean): Promise<Remedy[]> {
  const checks: ((changed: Profile) => boolean)[] = [];
  for (const name of profile.modules) {
    const { layOut } = await openBlank(await compileModule(name, profileFeatures(profile, name)));
    checks.push((changed) => passes(layOut(profileLimits(changed, name))));
  }
  return dials(profile).flatMap(({ field, now, least, step, set, spell }) => {
    for (let value = (Math.ceil(now / step) - 1) * step; value >= least; value -= step) {
      if (checks.every((check) => check({ ...profile, ...set(value) })))
        return { field, value: spell?.(value) ?? value };
    }
    return [];
  });
}

function flashRemedies(modules: ModuleBudget[], excess: number): Remedy[] {
  const enough = modules.length > 1 ? modules.filter(({ moduleBytes }) => moduleBytes >= excess) : [];
  const without = (dropped: ModuleBudget): string[] =>
    modules.filter((kept) => kept !== dropped).map(({ name }) => name);
  return enough.map((dropped) => ({ field: "modules", value: without(dropped) }));
}

async function line(
  field: string,
  bytes: number,
  limit: number | null,
  findRemedies: () => Remedy[] | Promise<Remedy[]>,
): Promise<BudgetLine> {
  const fits = limit === null || bytes <= limit;
  return { bytes, limit, fits, remedies: fits ? [] : [...(await findRemedies()), { field, value: exactSize(bytes) }] };
}

/** Builds a device's modules, and holds their flash, RAM and line buffers against its profile. */
export async function checkBudget(target: string | Profile): Promise<Budget> {
  const profile = typeof target === "string" ? loadProfile(target) : target;
  const { budget } = profile;
  const modules = (await buildDevice(profile)).map(({ name, wasm, memoryBytes, lineBufferBytes, regions }) => ({
    name,
    moduleBytes: wasm.length,
    memoryBytes,
    lineBufferBytes,
    regions,
  }));
  const flashBytes = modules.reduce((sum, { moduleBytes }) => sum + moduleBytes, 0);
  const ramBytes = Math.max(...modules.map(({ memoryBytes }) => memoryBytes));
  const lineBytes = Math.max(...modules.map(({ lineBufferBytes }) => lineBufferBytes));

  const flash = await line("budget.flash", flashBytes, budget.flash, () =>
    flashRemedies(modules, flashBytes - budget.flash),
  );
  const ram = await line("budget.ram", ramBytes, budget.ram, () =>
    layoutRemedies(profile, ({ memoryBytes }) => memoryBytes <= budget.ram),
  );
  const lineBuffers = await line("lineBuffers.bytes", lineBytes, profile.lineBuffers.bytes || null, () =>
    layoutRemedies(profile, ({ lineBufferBytes }) => lineBufferBytes <= profile.lineBuffers.bytes),
  );
  const fits = flash.fits && ram.fits && lineBuffers.fits;
  return { version: 1, target: profile.name, fits, flash, ram, lineBuffers, modules };
}

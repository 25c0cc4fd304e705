import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Limits, Schedule } from "../abi";
import { compileModule, type Features, type ModuleName } from "../compile";
import { PACKAGE_ROOT } from "../compile/package-root";
import { ThimbleError } from "../errors";
import { profileOf } from "../profiles";
import { type Profile, profileFeatures, profileLimits } from "../profiles/profile";
import { listOf } from "../profiles/values";
import { type Layout, openBlank } from "./layout";

/** A module as a device gets it: its limits are filled in, and its memory starts at its maximum. */
export interface DeviceModule extends Layout {
  name: ModuleName;
  wasm: Uint8Array<ArrayBuffer>;
  features: Features;
  limits: Limits;
}

export async function sizedModule(name: ModuleName, features: Features, limits: Limits): Promise<DeviceModule> {
  const blank = await openBlank(await compileModule(name, features));
  const layout = blank.layOut(limits);
  if (!Number.isFinite(layout.memoryBytes)) {
    throw new ThimbleError(
      "over-limit",
      `${name} would need over 4 GB, more than WebAssembly addresses; take smaller or fewer pictures`,
    );
  }
  return { name, features, limits, ...layout, wasm: blank.fix(limits) };
}

export function notCarried(profile: Profile, name: ModuleName): string | undefined {
  return profile.modules.includes(name) ? undefined : `it carries ${listOf(profile.modules, "and")}, not ${name}`;
}

/** One of a device's modules. `overrides` are for flags that stand above the profile, such as `--threads`. */
export async function deviceModule(
  profile: Profile,
  name: ModuleName,
  overrides: Partial<Limits> = {},
): Promise<DeviceModule> {
  const missing = notCarried(profile, name);
  if (missing) throw new ThimbleError("unsupported", `${profile.name} cannot do this: ${missing}`);
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  const limits: Limits = { ...profileLimits(profile, name), ...Object.fromEntries(given) };
  const features = profileFeatures(profile, name);
  const threads = features.threads || limits.threads > 1;
  const edgeStages = threads && limits.schedule === Schedule.Edges && name.endsWith("-dec");
  return sizedModule(name, { ...features, threads, edgeStages }, limits);
}

/** All of a device's modules, as `thimble build` writes them. */
export async function buildDevice(target: string | Profile): Promise<DeviceModule[]> {
  const profile = profileOf(target);
  const modules: DeviceModule[] = [];
  for (const name of profile.modules) modules.push(await deviceModule(profile, name));
  return modules;
}

/** The contents of `thimble.h`: the module interface, for C. */
export function interfaceHeader(): Uint8Array {
  return readFileSync(join(PACKAGE_ROOT, "src", "core", "abi", "thimble.h"));
}

// Changes to a profile that would each bring a figure under its budget.
import { compileModule, type ModuleName } from "../compile";
import { type Blank, openBlank } from "../device/layout";
import { type Profile, profileFeatures, profileLimits } from "../profiles/profile";
import { exactSize } from "../profiles/values";
import { type ModuleBudget, peakOf, type Remedy } from "./result";
import { whyNotRun } from "./runs";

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
    pictureDial("count", modules.includes("vvc-enc") ? 2 : 1, 1),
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

/** For each dial that can do it alone, the highest setting at which `figure` is within `limit` and the device still runs. */
export async function layoutRemedies(
  profile: Profile,
  figure: "memoryBytes" | "lineBufferBytes",
  limit: number,
): Promise<Remedy[]> {
  const blanks: [ModuleName, Blank][] = [];
  for (const name of profile.modules)
    blanks.push([name, await openBlank(await compileModule(name, profileFeatures(profile, name)))]);
  const passes = (changed: Profile): boolean => {
    const layouts = blanks.map(([name, { layOut }]) => ({ name, ...layOut(profileLimits(changed, name)) }));
    return peakOf(layouts, profile.concurrent, figure).bytes <= limit;
  };
  const remedies: Remedy[] = [];
  for (const { field, now, least, step, set, spell } of dials(profile)) {
    let value = (Math.ceil(now / step) - 1) * step;
    while (value >= least && !passes({ ...profile, ...set(value) })) value -= step;
    if (value >= least && (await whyNotRun({ ...profile, ...set(value) }, profile)).length === 0)
      remedies.push({ field, value: spell?.(value) ?? value });
  }
  return remedies;
}

export function flashRemedies(modules: ModuleBudget[], concurrent: ModuleName[][], excess: number): Remedy[] {
  const canGo = ({ name, flashBytes }: ModuleBudget): boolean =>
    modules.length > 1 && flashBytes >= excess && !concurrent.flat().includes(name);
  return modules.filter(canGo).map((dropped) => ({
    field: "modules",
    value: modules.filter((kept) => kept !== dropped).map(({ name }) => name),
  }));
}

// What would make a device keep up.
import { PRESETS_BY_SPEED, type Preset } from "../abi/names";
import type { Profile } from "../profiles";
import { MOST_THREADS } from "../profiles/fields";
import { shareNeeded } from "./estimate";
import { instructionsIn, type Run, type Size } from "./meter";
import type { Advice } from "./result";
import { SAFE_HEADROOM } from "./timing";

const SAFE_SHARE = 1 - SAFE_HEADROOM;
const SIZE_STEP = 8;
const LEAST_SIDE = 16;

/** An encoder's run again with another preset, on the input's first frames. Undefined if the build lacks the preset. */
export interface PresetTrial {
  preset: Preset;
  run(preset: Preset): Promise<Run | undefined>;
}

function smallerSize({ width, height }: Size, areaShare: number): Size | undefined {
  const shrink = (side: number): number => Math.floor((side * Math.sqrt(areaShare)) / SIZE_STEP) * SIZE_STEP;
  const size = { width: shrink(width), height: shrink(height) };
  return Math.min(size.width, size.height) >= LEAST_SIDE ? size : undefined;
}

/** Whole frames a second, or below 2, two digits. */
function roundedDown(rate: number): number {
  const scale = rate >= 2 ? 1 : 10 ** (1 - Math.floor(Math.log10(rate)));
  return Math.floor(rate * scale) / scale;
}

/** `run` as it would go with the trial's preset: the frames that the trial lacks gain as its later ones did. */
function extended(trial: Run, run: Run): Run {
  const [from, to] = [Math.min(1, trial.frames.length - 1), trial.frames.length];
  const sum = ({ frames }: Run): number =>
    frames.slice(from, to).reduce((total, { work }) => total + instructionsIn(work), 0);
  const ratio = sum(trial) / sum(run);
  const frames = run.frames.map(
    ({ work, sharing }, index) => trial.frames[index] ?? { work: { all: instructionsIn(work) * ratio }, sharing },
  );
  return { ...run, frames };
}

async function fasterPreset(run: Run, profile: Profile, trial: PresetTrial): Promise<Preset | undefined> {
  for (const preset of PRESETS_BY_SPEED.slice(0, PRESETS_BY_SPEED.indexOf(trial.preset)).reverse()) {
    const tried = await trial.run(preset);
    if (tried && shareNeeded(extended(tried, run), profile) <= SAFE_SHARE) return preset;
  }
  return undefined;
}

function moreThreads(run: Run, profile: Profile): number | undefined {
  for (let threads = profile.threads + 1; threads <= MOST_THREADS; threads++) {
    if (shareNeeded(run, { ...profile, threads }) <= SAFE_SHARE) return threads;
  }
  return undefined;
}

export async function advise(run: Run, profile: Profile, trial?: PresetTrial): Promise<Advice> {
  const affordable = SAFE_SHARE / shareNeeded(run, profile);
  if (affordable >= 1) return {};
  return {
    preset: trial && (await fasterPreset(run, profile, trial)),
    size: run.size && smallerSize(run.size, affordable),
    frameRate: roundedDown(profile.frameRate * affordable),
    threads: moreThreads(run, profile),
  };
}

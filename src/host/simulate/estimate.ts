import type { Profile } from "../profiles";
import { addWork, instructionsIn, type Run, type Work } from "./meter";
import type { Advice, Simulation } from "./result";
import { criticalPath, lateFrames, neededSpeed, verdictOf } from "./timing";

/** Each frame's time on the device, in frame periods. */
function loadsOf({ frames }: Run, { mips, frameRate, threads }: Profile): number[] {
  return frames.map(
    ({ work, sharing }) => criticalPath(instructionsIn(work), sharing(threads)) / ((mips * 1e6) / frameRate),
  );
}

/** The share of the device's speed that a run needs. */
export function shareNeeded(run: Run, profile: Profile): number {
  return neededSpeed(loadsOf(run, profile), run.slack);
}

/** Turns a run's counts into time on the device. */
export function estimate(
  run: Run,
  profile: Profile,
  input: string,
  warnings: string[],
  advice: Advice = {},
): Simulation {
  const { module, frames, slack } = run;
  const { mips, frameRate } = profile;
  const loads = loadsOf(run, profile);
  const late = lateFrames(loads, slack);
  const needed = neededSpeed(loads, slack);
  const total = addWork(frames.map(({ work }) => work));
  const used = (work: Work): Work => Object.fromEntries(Object.entries(work).filter(([stage]) => total[stage] > 0));
  return {
    version: 1,
    input,
    target: profile.name,
    description: profile.description,
    module: module.name,
    moduleBytes: module.wasm.length,
    memoryBytes: module.memoryBytes,
    ramBudget: profile.budget.ram,
    regions: module.regions,
    frameRate,
    inputRate: run.inputRate ?? null,
    ...run.size,
    mips,
    threads: frames.reduce((most, { sharing }) => Math.max(most, sharing(profile.threads).workers), 1),
    frames: frames.length,
    instructions: instructionsIn(total),
    stages: used(total),
    meanLoad: loads.reduce((sum, load) => sum + load, 0) / loads.length,
    peakLoad: loads.reduce((peak, load) => Math.max(peak, load), 0),
    slack,
    lateFrames: late.filter(Boolean).length,
    neededMips: needed * mips,
    headroom: 1 - needed,
    verdict: verdictOf(1 - needed),
    advice,
    warnings,
    perFrame: frames.map(({ work }, index) => ({
      instructions: instructionsIn(work),
      stages: used(work),
      load: loads[index],
      late: late[index],
    })),
  };
}

import type { Profile } from "../profiles";
import { addWork, instructionsIn, type Run, type Work } from "./meter";
import type { Simulation } from "./result";
import { criticalPath, lateFrames, neededSpeed, verdictOf } from "./timing";

/** Turns a run's counts into time on the device. */
export function estimate(run: Run, profile: Profile, input: string, warnings: string[]): Simulation {
  const { module, frames, slack } = run;
  const { mips, frameRate } = profile;
  const perPeriod = (mips * 1e6) / frameRate;
  const loads = frames.map(({ work, sharing }) => criticalPath(instructionsIn(work), sharing) / perPeriod);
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
    mips,
    threads: frames.reduce((most, { sharing }) => Math.max(most, sharing.workers), 1),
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
    warnings,
    perFrame: frames.map(({ work }, index) => ({
      instructions: instructionsIn(work),
      stages: used(work),
      load: loads[index],
      late: late[index],
    })),
  };
}

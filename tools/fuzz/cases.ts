// The process that runs one target's cases. It says which case it is on, so that its parent can tell a hang.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { mutate, type Random } from "./mutate";
import { type Build, TARGETS } from "./targets";

export interface Job extends Build {
  target: string;
  seed: number;
  first: number;
  /** The first case that is not run. */
  end: number;
  /** Where the case under way is kept. */
  folder: string;
}

export type Progress = { starting: number; path: string } | { isSound: boolean } | { finding: string };

/** Each case has a generator of its own, so it can be run again by its number. */
function randomFor(seed: number, index: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index, 0x85ebca77);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
}

function tell(progress: Progress): Promise<unknown> {
  return new Promise((sent) => process.send?.(progress, sent));
}

/** Memory that one case may add to the most that the process has had. */
const MAX_KILOBYTES = 200 << 10;

async function runCapped(input: Buffer): Promise<boolean> {
  const [{ maxRSS }, cpu] = [process.resourceUsage(), process.cpuUsage()];
  const isSound = await target.run(input);
  const { user, system } = process.cpuUsage(cpu);
  if (target.maxSeconds === undefined) return isSound;
  if (user + system > target.maxSeconds * 1e6) throw new Error(`it takes more than ${target.maxSeconds} s of CPU`);
  if (process.resourceUsage().maxRSS - maxRSS > MAX_KILOBYTES) throw new Error("it takes more than 200 MB");
  return isSound;
}

const job: Job = JSON.parse(process.argv[2]);
const { simd, threads, optimize } = job;
const target = await TARGETS[job.target]({ simd, threads, optimize }, randomFor(0, 0));
if (target.seeds.length === 0) throw new Error(`there is no ${job.target} stream to start from; set THIMBLE_DATA`);
const path = join(job.folder, `running.${process.pid}`);
mkdirSync(dirname(path), { recursive: true });
for (let index = job.first; index < job.end; index++) {
  const input = (target.mutate ?? mutate)(target.seeds, randomFor(job.seed, index));
  writeFileSync(path, input);
  await tell({ starting: index, path });
  await tell(
    await runCapped(input).then(
      (isSound) => ({ isSound }),
      (error: Error) => ({ finding: error.stack ?? `${error}` }),
    ),
  );
  // The parent may have to copy the case before the next takes its place.
  await new Promise((resume) => process.once("message", resume));
}
process.disconnect();

// Mutates valid inputs and looks for traps, hangs and writes outside a region. The same seed gives the same cases.
import { fork } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Job, Progress } from "./cases";
import { TARGETS } from "./targets";

const USAGE = `npm run fuzz -- [${Object.keys(TARGETS).join(" ")}] [options]
  --cases N     for each target; the default is 300
  --seconds N   for each target, in place of --cases
  --seed N      the default is 1
  --first N     the case to start at, as to run a finding again
  --threads N   also run on N threads, and compare
  --scalar      use the builds without SIMD
  --debug       use unoptimised builds, whose traps name their function
Streams under $THIMBLE_DATA are mutated along with the fixtures. Findings are saved in out/fuzz.`;

const HANG_SECONDS = 60;

class Tally {
  cases: number = 0;
  sound: number = 0;
  findings: number = 0;
  private readonly seen: Set<string> = new Set();

  /** Only the first finding of each kind is saved and shown. */
  addFinding({ target, seed, folder }: Job, index: number, input: string, text: string): void {
    this.findings++;
    const kind = text.split("\n").slice(0, 3).join("\n");
    if (this.seen.has(kind)) return;
    this.seen.add(kind);
    const path = join(folder, `${target}-seed${seed}-case${index}.bin`);
    copyFileSync(input, path);
    console.log(`${path}: ${text.split("\n").slice(0, 6).join("\n")}`);
  }
}

/** Runs cases until they are done, time is up, or the process hangs or dies. Returns the case to go on from. */
async function runCases(job: Job, tally: Tally, isTimeUp: () => boolean): Promise<number> {
  const child = fork(new URL("cases.ts", import.meta.url), [JSON.stringify(job)]);
  let running: { starting: number; path: string } | undefined;
  let [isStopped, watchdog]: [boolean, NodeJS.Timeout?] = [false];
  child.on("message", (progress: Progress) => {
    clearTimeout(watchdog);
    if ("starting" in progress) {
      running = progress;
      watchdog = setTimeout(() => child.kill("SIGKILL"), HANG_SECONDS * 1000);
      return;
    }
    tally.cases++;
    if ("isSound" in progress) tally.sound += Number(progress.isSound);
    else if (running) tally.addFinding(job, running.starting, running.path, progress.finding);
    isStopped = isTimeUp();
    if (isStopped) child.kill("SIGKILL");
    else child.send("next");
  });
  const [status, signal] = await once(child, "exit");
  clearTimeout(watchdog);
  if (!running) throw new Error(`cannot start on ${job.target}`);
  const failed = status !== 0 && !isStopped;
  if (failed) tally.addFinding(job, running.starting, running.path, signal === "SIGKILL" ? "it hangs" : "it crashes");
  rmSync(running.path);
  return failed ? running.starting + 1 : job.end;
}

async function fuzz(job: Job, seconds: number): Promise<Tally> {
  const tally = new Tally();
  let deadline: number | undefined;
  const isTimeUp = (): boolean => {
    deadline ??= Date.now() + seconds * 1000;
    return Date.now() >= deadline;
  };
  for (let first = job.first; first < job.end; ) first = await runCases({ ...job, first }, tally, isTimeUp);
  return tally;
}

const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
const { values, positionals } = parseArgs({
  options: {
    cases: text,
    seconds: text,
    seed: text,
    first: text,
    threads: text,
    scalar: flag,
    debug: flag,
    help: flag,
  },
  allowPositionals: true,
});
const isWrong = (value: string | boolean): boolean => typeof value === "string" && !/^\d+$/.test(value);
if (values.help || Object.values(values).some(isWrong) || positionals.some((name) => !Object.hasOwn(TARGETS, name))) {
  console.error(USAGE);
  process.exit(values.help ? 0 : 2);
}
const first = Number(values.first ?? 0);
const common = {
  seed: Number(values.seed ?? 1),
  first,
  end: first + Number(values.cases ?? (values.seconds ? 2 ** 31 : 300)),
  threads: Number(values.threads ?? 1),
  simd: !values.scalar,
  optimize: !values.debug,
  folder: join("out", "fuzz"),
};
for (const target of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  const { cases, sound, findings } = await fuzz({ ...common, target }, Number(values.seconds ?? Infinity));
  console.log(
    `${target}: ${cases} cases, ${cases - sound - findings} of them refused or concealed; ${findings} findings`,
  );
  if (findings > 0) process.exitCode = 1;
}

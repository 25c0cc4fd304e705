// Decodes every stream that a manifest lists, and compares the md5 of its pictures.
import { type ChildProcess, fork } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type Arguments, type Option, optionsHelp, parseCommandLine, UsageError } from "../../src/cli/support/command";
import { SCHEDULES } from "../../src/host/abi/names";
import type { DecodeFileOptions } from "../../src/host/decode/decode-file";
import { check, type Outcome } from "./check";
import { type Entry, readManifest } from "./manifest";

const USAGE = "Usage: npm run conformance -- FOLDER [options]";
const OPTIONS: Record<string, Option> = {
  filter: { value: "REGEX", help: "Only the streams whose names match." },
  every: { value: "N", help: "Only every Nth of them." },
  "max-bytes": { value: "N", help: "Only files up to this size." },
  scalar: { help: "Use builds without SIMD." },
  threads: { value: "N", help: "Threads for each stream. The default is 1." },
  schedule: { value: "S", help: SCHEDULES.join(", ") },
  jobs: { value: "N", help: "Streams at a time. The default is 1." },
  timeout: { value: "SECONDS", help: "Fail a stream that takes longer. The default is 600." },
  full: { help: "Use the build with every depth and chroma format for all streams." },
  debug: { help: "Use an unoptimised full build with guards: quick to compile, slow to run." },
  packed: { help: "Use builds with packed pictures, on the 10-bit 4:2:0 streams of one layer." },
  verify: { help: "Check picture hashes too, which names the first wrong frame." },
  verbose: { help: "Name the streams that pass too." },
};

function decodeOptions(args: Arguments): DecodeFileOptions {
  const build = {
    simd: !args.has("scalar"),
    ...((args.has("full") || args.has("debug")) && { deep: true, fullChroma: true }),
    ...(args.has("packed") && { deep: true, packed: true }),
    ...(args.has("debug") && { guards: true, optimize: false }),
  };
  return {
    build,
    threads: args.integer("threads", 1) ?? 1,
    schedule: args.choice("schedule", SCHEDULES),
    verify: args.has("verify"),
  };
}

function chooseEntries(args: Arguments): Entry[] {
  const filter = new RegExp(args.text("filter") ?? "");
  const [every, maxBytes] = [args.integer("every", 1) ?? 1, args.integer("max-bytes", 1) ?? Infinity];
  const entries = readManifest(args.input)
    .filter(({ name, path }) => filter.test(name) && (statSync(path, { throwIfNoEntry: false })?.size ?? 0) <= maxBytes)
    .filter(({ isMain10, isMultiLayer }) => !args.has("packed") || (isMain10 && !isMultiLayer))
    .filter((_, index) => index % every === 0);
  if (entries.length === 0) throw new UsageError("no stream is chosen");
  return entries;
}

/** Checks streams in a process of its own, which is replaced when a stream hangs or crashes it. */
class Job {
  private child?: ChildProcess;

  run(entry: Entry, options: DecodeFileOptions, seconds: number): Promise<Outcome> {
    const child = this.child ?? fork(fileURLToPath(import.meta.url), [], { env: { ...process.env, THIMBLE_JOB: "1" } });
    this.child = child;
    return new Promise((resolve) => {
      const settle = (outcome: Outcome): void => {
        clearTimeout(timer);
        child.removeAllListeners();
        resolve(outcome);
      };
      const fail = (failure: string): void => {
        this.stop();
        settle({ failure, frames: 0, seconds });
      };
      const timer = setTimeout(fail, seconds * 1000, `no end after ${seconds} s`);
      child.once("message", settle).once("exit", () => fail("the process died"));
      child.send({ entry, options });
    });
  }

  stop(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}

/** Counts and prints outcomes. */
class Score {
  passed: number = 0;
  failed: number = 0;
  private readonly apart: string[] = [];

  add({ name, correction }: Entry, { failure, warning, frames, seconds }: Outcome, isVerbose: boolean): void {
    if (failure) {
      this.failed++;
      console.log(`FAIL ${name}: ${failure}`);
    } else if (correction) {
      this.apart.push(`${name}: corrected: ${correction.reason}; the first ${correction.exactFrames} frames match`);
    } else {
      this.passed++;
      const remark = warning ? `; warning: ${warning}` : "";
      if (remark || isVerbose) console.log(`ok   ${name}: ${frames} frames, ${seconds.toFixed(2)} s${remark}`);
    }
  }

  finish(): void {
    if (this.apart.length > 0) console.log([`${this.apart.length} not counted:`, ...this.apart].join("\n  "));
    console.log(`${this.passed} passed, ${this.failed} failed`);
  }
}

async function runAll(args: Arguments): Promise<number> {
  const [queue, options, score] = [chooseEntries(args), decodeOptions(args), new Score()];
  const timeout = args.integer("timeout", 1) ?? 600;
  const work = async (job: Job): Promise<void> => {
    for (let entry = queue.shift(); entry; entry = queue.shift()) {
      score.add(entry, await job.run(entry, options, timeout), args.has("verbose"));
    }
    job.stop();
  };
  await Promise.all(Array.from({ length: args.integer("jobs", 1, 64) ?? 1 }, () => work(new Job())));
  score.finish();
  return score.failed > 0 ? 1 : 0;
}

async function main(): Promise<number> {
  try {
    const args = parseCommandLine({ usage: USAGE, takesInput: true, options: OPTIONS }, process.argv.slice(2));
    if (!args.has("help")) return await runAll(args);
    console.log(`${USAGE}\n\n${optionsHelp(OPTIONS)}`);
    return 0;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(`${error.message}\n${USAGE}`);
    return 2;
  }
}

if (process.env.THIMBLE_JOB) {
  process.on("message", async ({ entry, options }) => process.send?.(await check(entry, options)));
} else process.exitCode = await main();

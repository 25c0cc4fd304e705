// Runs test files on all cores: `run-tests.ts [--jobs N] [--skip PLACE] PLACE...`.
// A process takes one file after another, since a warm engine and compiler save more than the tests cost.
import { type ChildProcess, fork } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, stripVTControlCharacters } from "node:util";

/** The lines with which uvu ends a run. */
const SUMMARY = /\n {2}Total: +(\d+)\n {2}Passed: +(\d+)\n {2}Skipped: +\d+\n {2}Duration: .*\n/;

interface Outcome {
  passed: number;
  failed: number;
  output: string;
}

/** A place is a test file, a folder, or a `.txt` file that lists places. */
function testFiles(place: string): string[] {
  if (place.endsWith(".txt")) return (readFileSync(place, "utf8").match(/^[^#\s].*/gm) ?? []).flatMap(testFiles);
  const inside = statSync(place).isDirectory() ? readdirSync(place, { recursive: true }).map(String).sort() : [""];
  return inside.map((name) => join(place, name)).filter((file) => file.endsWith(".test.ts"));
}

async function serveFiles(): Promise<void> {
  const { run } = await import("uvu/run");
  process.on("message", (file: string) => {
    Object.assign(globalThis, { UVU_QUEUE: [] });
    void run([{ name: file, file: resolve(file) }]);
  });
}

/** A file that ends its process, or has no tests, counts as one failure. */
function runFile(child: ChildProcess, file: string): Promise<Outcome> {
  return new Promise((settle) => {
    let output = "";
    const finish = (passed: number, failed: number): void => {
      for (const stream of [child.stdout, child.stderr]) stream?.removeAllListeners("data");
      child.removeAllListeners("close");
      settle({ passed, failed, output });
    };
    const read = (text: string): void => {
      output += stripVTControlCharacters(text);
      const [, total, passed] = (SUMMARY.exec(output) ?? []).map(Number);
      if (total !== undefined) finish(passed, total === 0 ? 1 : total - passed);
    };
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", read);
    child.once("close", () => finish(0, 1)).send(file);
  });
}

async function runAll(): Promise<void> {
  const options = { jobs: { type: "string" }, skip: { type: "string", multiple: true } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const skipped = new Set(values.skip?.flatMap(testFiles));
  const queue = positionals.flatMap(testFiles).filter((file) => !skipped.has(file));
  let [passed, failed] = [0, 0];
  const work = async (): Promise<void> => {
    let child: ChildProcess | undefined;
    for (let file = queue.shift(); file; file = queue.shift()) {
      if (!child?.connected) child = fork(fileURLToPath(import.meta.url), ["--serve"], { silent: true });
      const started = performance.now();
      const outcome = await runFile(child, file);
      [passed, failed] = [passed + outcome.passed, failed + outcome.failed];
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      if (outcome.failed > 0) console.log(`FAIL ${file}\n${outcome.output}`);
      else console.log(`ok   ${file}: ${outcome.passed} in ${seconds} s`);
    }
    if (child?.connected) child.disconnect();
  };
  await Promise.all(Array.from({ length: Number(values.jobs ?? Math.min(availableParallelism(), 8)) }, work));
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
}

await (process.argv[2] === "--serve" ? serveFiles() : runAll());

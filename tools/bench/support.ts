// What the benchmark's sections share.
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../src/host/compile/package-root";

export interface Settings {
  /** The folder of test data. */
  data: string;
  /** Each figure is the best of this many runs. */
  repeats: number;
  /** Compares CPU time instead of wall time, for a busy machine. */
  useCpuTime: boolean;
  /** Chooses streams by name. */
  filter: RegExp;
  /** The command of another built checkout, to run in turns with this one's. */
  baseline?: string;
}

/** A section prints its own tables. */
export type Section = (settings: Settings) => Promise<void>;

export function commandOf(checkout: string): string {
  return join(checkout, "dist", "node", "cli.js");
}

export const CLI: string = commandOf(PACKAGE_ROOT);
/** Holds the peers, and the streams made for the benchmark. */
export const WORK_FOLDER: string = join(PACKAGE_ROOT, ".tools", "bench");

/** Runs a program from PATH to its end, and throws unless it succeeds. */
export function run(program: string, args: string[]): SpawnSyncReturns<string> {
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.error) throw new Error(`cannot run ${program}; is it on PATH? ${result.error.message}`);
  if (result.status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${result.stderr}`);
  return result;
}

/** What `thimble ... --json` prints, from a cold process. */
export function thimbleJson<Result>(args: string[], cli: string = CLI): Result {
  return JSON.parse(run(process.execPath, [cli, ...args, "--json"]).stdout);
}

/** The path of a file in the work folder, which `make` writes the first time. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const path = join(WORK_FOLDER, name);
  if (existsSync(path)) return path;
  mkdirSync(WORK_FOLDER, { recursive: true });
  const partial = join(WORK_FOLDER, `partial-${name}`);
  await make(partial);
  renameSync(partial, path);
  return path;
}

/** Runs the contenders in turn, `repeats` times over, so that all meet the same load. Gives the fastest run of each. */
export function race<Run extends { seconds: number }>(repeats: number, contenders: (() => Run)[]): Run[] {
  const rounds = Array.from({ length: repeats }, () => contenders.map((contender) => contender()));
  return contenders.map((_, index) => rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[0]);
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function megabytes(bytes: number): string {
  return (bytes / 2 ** 20).toFixed(1);
}

/** Prints a Markdown table whose first row is the heading. */
export function printTable(title: string, rows: string[][]): void {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]): string =>
    `| ${widths.map((width, column) => (row[column] ?? "").padEnd(width)).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log([`### ${title}`, "", ...[rows[0], rule, ...rows.slice(1)].map(line), ""].join("\n"));
}

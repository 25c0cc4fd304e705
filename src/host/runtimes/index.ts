import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { resolveOptional } from "../compile/optional-package";
import { ThimbleError } from "../errors";
import { usesSimd } from "../wasm/instructions";
import { probeModule } from "../wasm/probe";
import { CommandError } from "./command-error";
import { type Input, programOf, runProgram } from "./programs";
import { runWasmerJs } from "./wasmer-js";

export { CommandError } from "./command-error";

/** Node's own engine, which calls a module's exports. The others run it as a command. */
const DEFAULT_RUNTIME = "node";
const WASMER_JS = "@wasmer/wasi";

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Throws, saying what is allowed, unless `runtime` can be run. */
export function checkRuntime(runtime: string): void {
  if (runtime === WASMER_JS) resolveOptional(WASMER_JS, "this runtime");
  if (runtime === DEFAULT_RUNTIME || runtime === WASMER_JS) return;
  const folders = basename(runtime) === runtime ? (process.env.PATH ?? "").split(delimiter) : [""];
  if (folders.some((folder) => [runtime, `${runtime}.exe`].some((name) => isProgram(join(folder, name))))) return;
  throw new ThimbleError(
    "unsupported",
    `there is no runtime "${runtime}" on PATH; --runtime takes ${DEFAULT_RUNTIME}, ${WASMER_JS}, ` +
      "or a WASI command such as wasmer, wasmtime or iwasm",
  );
}

/** The features that suit a runtime, when no target says which to use. */
export function runtimeFeatures(runtime: string): { simd: boolean; threads: boolean } {
  const { simd, threads } = runtime === WASMER_JS ? { simd: true, threads: false } : programOf(runtime);
  return { simd, threads };
}

function start(
  runtime: string,
  wasm: Uint8Array<ArrayBuffer>,
  args: string[],
  input: Input,
): AsyncGenerator<Uint8Array> {
  checkRuntime(runtime);
  return runtime === WASMER_JS ? runWasmerJs(wasm, args, input) : runProgram(runtime, wasm, args, input);
}

async function canRun(runtime: string, features: { simd?: boolean; threads?: boolean }): Promise<boolean> {
  try {
    for await (const _ of start(runtime, probeModule(features), [], []));
    return true;
  } catch (error) {
    if (error instanceof CommandError) return false;
    throw error;
  }
}

/** Whether a runtime has wasi-threads, which for most depends on their version and how they were built. */
export async function hasThreads(runtime: string): Promise<boolean> {
  return runtime !== WASMER_JS && (runtimeFeatures(runtime).threads || canRun(runtime, { threads: true }));
}

async function failsForSimd(runtime: string, wasm: Uint8Array): Promise<boolean> {
  return usesSimd(wasm) && !(await canRun(runtime, { simd: true })) && canRun(runtime, {});
}

/**
 * Runs a module as its streaming command under any runtime but the default, and yields its standard output.
 * If it fails, a `CommandError` follows all that it wrote.
 */
export async function* runCommand(
  runtime: string,
  wasm: Uint8Array<ArrayBuffer>,
  args: string[],
  input: Input,
): AsyncGenerator<Uint8Array> {
  try {
    yield* start(runtime, wasm, args, input);
  } catch (error) {
    if (!(error instanceof CommandError) || !(await failsForSimd(runtime, wasm))) throw error;
    const hint = `${runtime} cannot run SIMD code: give --scalar, or with a target set "simd": false in its profile`;
    throw new CommandError(error.status, `${error.message}\n${hint}`, "unsupported");
  }
}

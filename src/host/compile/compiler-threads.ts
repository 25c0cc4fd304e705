// The compiler runs on threads of its own. That leaves the caller's event loop free, gives the memory back, and avoids
// the caller's module loaders, which would spend longer on the compiler's 14 MB of code than it does on most builds.
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { resolveOptional } from "./optional-package";

export interface CompileJob {
  parameters: string[];
  /** Each file's text, by its absolute path. */
  sources: Map<string, string>;
}

export interface CompileResult {
  wasm: Uint8Array<ArrayBuffer>;
  failure?: string;
}

const THREAD = `
  const { parentPort, workerData: compiler } = require("node:worker_threads");
  parentPort.on("message", async ({ parameters, sources }) => {
    const { default: asc } = await import(compiler);
    let wasm;
    const { error, stderr } = await asc.main(parameters, {
      readFile: (name, folder) => sources.get(require("node:path").resolve(folder, name)) ?? null,
      writeFile: (name, contents) => { if (name.endsWith(".wasm")) wasm = contents; },
    });
    parentPort.postMessage({ wasm, failure: error && error.message + "\\n" + stderr });
  });`;

/** A thread's later builds take under half the time of its first, so it waits this long for another. */
const LINGER_MS = 20_000;

/** Each waiting thread, with the timer that ends it. Neither keeps the process alive. */
const idle = new Map<Worker, NodeJS.Timeout>();

function compilerUrl(): string {
  const manifest = resolveOptional("assemblyscript", "this build does not come with the package, and compiling it");
  return pathToFileURL(join(manifest, "..", "dist", "asc.js")).href;
}

function takeThread(): Worker {
  const [thread] = idle.keys();
  if (!thread) return new Worker(THREAD, { eval: true, execArgv: [], workerData: compilerUrl() });
  clearTimeout(idle.get(thread));
  idle.delete(thread);
  thread.ref();
  return thread;
}

function releaseThread(thread: Worker): void {
  const end = (): void => {
    idle.delete(thread);
    void thread.terminate();
  };
  idle.set(thread, setTimeout(end, LINGER_MS).unref());
  thread.unref();
}

export async function compileOnThread(job: CompileJob): Promise<CompileResult> {
  const thread = takeThread();
  thread.postMessage(job);
  const [result] = await once(thread, "message");
  releaseThread(thread);
  return result;
}

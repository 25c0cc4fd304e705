import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { THREAD_SOURCE, type ThreadPool } from "./threads";

/** Started ahead of need, and waiting to be told which module to run. */
const spareWorkers: Worker[] = [];

/** Undefined when the system has no thread to give. */
function startWorker(): Worker | undefined {
  try {
    // Loaded here, since most short runs never start a thread.
    const threads: typeof import("node:worker_threads") = createRequire(import.meta.url)("node:worker_threads");
    const source = `require("node:worker_threads").parentPort.once("message", ${THREAD_SOURCE})`;
    const worker = new threads.Worker(source, { eval: true, execArgv: [], env: {} });
    worker.unref();
    return worker;
  } catch {
    return undefined;
  }
}

/** A worker takes as long to start as a few pictures to decode. This lets it do so while the module is loaded. */
export function startSpareWorkers(count: number): void {
  while (spareWorkers.length < count) {
    const worker = startWorker();
    if (!worker) return;
    spareWorkers.push(worker);
  }
}

export function threadPool(module: WebAssembly.Module, memory: WebAssembly.Memory): ThreadPool {
  const workers: Worker[] = [];
  return {
    spawn(argument: number): number {
      const worker = spareWorkers.shift() ?? startWorker();
      if (!worker) return -1;
      const id = workers.push(worker);
      worker.postMessage({ module, memory, id, argument });
      return id;
    },
    stop(): void {
      for (const worker of workers.splice(0)) void worker.terminate();
    },
  };
}

import { closeSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import { devNull } from "node:os";
import type { Worker } from "node:worker_threads";
import { isOutOfMemory } from "../errors";
import { THREAD_SOURCE, type ThreadPool } from "./threads";

/** Started ahead of need, and waiting to be told which module to run. */
const spareWorkers: Worker[] = [];

/** What a worker's event loop opens, and what is left to the caller for its files. */
const [WORKER_DESCRIPTORS, SPARE_DESCRIPTORS] = [4, 12];
/** Those that may not have opened theirs yet. */
const starting: Set<Worker> = new Set();

/** Throws unless so many files can be opened. Workers would take the last, and the next output could not be written. */
function checkDescriptors(count: number): void {
  const opened: number[] = [];
  try {
    while (opened.length < count) opened.push(openSync(devNull, "r"));
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}

/** Undefined when the system has no thread to give. */
function startWorker(): Worker | undefined {
  try {
    checkDescriptors((starting.size + 1) * WORKER_DESCRIPTORS + SPARE_DESCRIPTORS);
    // Loaded here, since most short runs never start a thread.
    const threads: typeof import("node:worker_threads") = createRequire(import.meta.url)("node:worker_threads");
    const source = `require("node:worker_threads").parentPort.once("message", ${THREAD_SOURCE})`;
    const worker = new threads.Worker(source, { eval: true, execArgv: [], env: {} });
    starting.add(worker);
    for (const event of ["online", "exit"]) worker.once(event, () => starting.delete(worker));
    // One that fails to start takes no work, and the others do its share. A trap in one that has started is a fault.
    worker.once("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "ERR_WORKER_INIT_FAILED" && !isOutOfMemory(error)) throw error;
    });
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

import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import {
  buildName,
  type CompileOptions,
  compileModule,
  type Features,
  type ModuleName,
  SHIPPED_FOLDER,
} from "../compile";
import { THREAD_SOURCE, type ThreadPool } from "../module/wasi";
import { openFile, spoolToFile } from "./node-files";
import { type Platform, substitutes } from "./platform";

/** The smallest build that comes with the package and can do the work of `wanted`; failing that, `wanted`. */
export function nearestShipped(name: ModuleName, wanted: CompileOptions): CompileOptions {
  const isShipped = (features: Features): boolean =>
    existsSync(join(SHIPPED_FOLDER, `${buildName(name, features)}.wasm`));
  return (wanted.optimize !== false && substitutes(wanted).find(isShipped)) || wanted;
}

async function deviceModule(target: string, name: ModuleName, threads?: number): Promise<Uint8Array> {
  const [profiles, device] = await Promise.all([import("../profiles"), import("../device/build")]);
  return (await device.deviceModule(profiles.loadProfile(target), name, { threads })).wasm;
}

function threadPool(module: WebAssembly.Module, memory: WebAssembly.Memory): ThreadPool {
  const workers = new Set<Worker>();
  let lastId = 0;
  return {
    spawn(argument: number): number {
      try {
        // Loaded here, since most short runs never start a thread.
        const threads: typeof import("node:worker_threads") = createRequire(import.meta.url)("node:worker_threads");
        const worker = new threads.Worker(`(${THREAD_SOURCE})(require("node:worker_threads").workerData)`, {
          eval: true,
          execArgv: [],
          env: {},
          workerData: { module, memory, id: ++lastId, argument },
        });
        worker.once("exit", () => workers.delete(worker));
        worker.unref();
        workers.add(worker);
        return lastId;
      } catch {
        return -1;
      }
    },
    stop(): void {
      for (const worker of workers) void worker.terminate();
    },
  };
}

export const platform: Platform = {
  cores: availableParallelism,
  hasThreads: typeof SharedArrayBuffer === "function",
  readModule: (name, wanted) => compileModule(name, nearestShipped(name, wanted)),
  deviceModule,
  threadPool,
  open: openFile,
  spool: spoolToFile,
};

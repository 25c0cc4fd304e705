import { availableParallelism } from "node:os";
import { type CompileOptions, compileModule, type ModuleName } from "../compile";
import { isShipped } from "../compile/shipped";
import { openFile, spoolToFile } from "./node-files";
import { threadPool } from "./node-threads";
import { type Platform, substitutes } from "./platform";

/** The smallest build that comes with the package and can do the work of `wanted`; failing that, `wanted`. */
export function nearestShipped(name: ModuleName, wanted: CompileOptions): CompileOptions {
  return (wanted.optimize !== false && substitutes(wanted).find((features) => isShipped(name, features))) || wanted;
}

async function deviceModule(target: string, name: ModuleName, threads?: number): Promise<Uint8Array> {
  const [profiles, device] = await Promise.all([import("../profiles"), import("../device/build")]);
  return (await device.deviceModule(profiles.loadProfile(target), name, { threads })).wasm;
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

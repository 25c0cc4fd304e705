import { availableParallelism } from "node:os";
import { type CompileOptions, compileModule, type ModuleName } from "../compile";
import { isShipped } from "../compile/shipped";
import { createFile, openFile, spoolToFile } from "./node-files";
import { threadPool } from "./node-threads";
import { type Platform, substitutes } from "./platform";

/** The smallest build that comes with the package and can do the work of `wanted`; failing that, `wanted`. */
function nearestShipped(name: ModuleName, wanted: CompileOptions): CompileOptions {
  return (wanted.optimize !== false && substitutes(wanted).find((features) => isShipped(name, features))) || wanted;
}

export const platform: Platform = {
  cores: availableParallelism,
  hasThreads: typeof SharedArrayBuffer === "function",
  readModule: (name, wanted) => compileModule(name, nearestShipped(name, wanted)),
  allocate: (bytes) => Buffer.allocUnsafeSlow(bytes).buffer,
  threadPool,
  open: openFile,
  spool: spoolToFile,
  create: createFile,
};

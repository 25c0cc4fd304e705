// Gives a module's bytes: from among those that come with the package, from the user's cache, or from the compiler.
import { ThimbleError } from "../errors";
import type { CompileOptions, ModuleName } from "./features";
import { IS_BUNDLED } from "./package-root";
import { isShipped, readShipped } from "./shipped";

export * from "./features";

async function exactBuild(name: ModuleName, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const mayBeShipped = options.optimize !== false && isShipped(name, options);
  // Bundling drops the shipped builds that are stale, so a bundle need not spend its start on reading their sources.
  if (mayBeShipped && IS_BUNDLED) return readShipped(name, options);
  const { compileEntry, isFresh, moduleEntry } = await import("./cache");
  return mayBeShipped && isFresh(name, options) ? readShipped(name, options) : compileEntry(moduleEntry(name), options);
}

let hasWarnedOfEdges: boolean = false;

/** A module, with no limits patched in. */
export async function compileModule(name: ModuleName, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return await exactBuild(name, options);
  } catch (error) {
    // An install without the compiler can still run `edges`, in the simpler form that every build with threads has.
    if (!options.edgeStages || !(error instanceof ThimbleError)) throw error;
    const wasm = await exactBuild(name, { ...options, edgeStages: false });
    if (!hasWarnedOfEdges)
      console.warn(`thimble: edges will take one row at a time, and store no decisions: ${error.message}`);
    hasWarnedOfEdges = true;
    return wasm;
  }
}

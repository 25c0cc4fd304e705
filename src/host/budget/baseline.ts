// How a budget has changed since an earlier one.
import { ThimbleError } from "../errors";
import type { Budget, ModuleBudget } from "./result";

/** In bytes, each. Flash is `null` when one budget counts native code and the other WebAssembly. */
export interface Change {
  flash: number | null;
  ram: number;
  lineBuffers: number;
  /** A module that only one of the two has counts as 0 in the other. */
  modules: { name: string; flashBytes: number | null; memoryBytes: number; lineBufferBytes: number }[];
}

function isBudget(value: unknown): value is Budget {
  const { target, flash, ram, lineBuffers, modules } = Object(value);
  const figures = Array.isArray(modules)
    ? modules.flatMap((module) => [module?.moduleBytes, module?.memoryBytes, module?.lineBufferBytes])
    : [undefined];
  return (
    typeof target === "string" && [flash?.bytes, ram?.bytes, lineBuffers?.bytes, ...figures].every(Number.isFinite)
  );
}

/** The budgets in what `thimble budget --json` printed, for one target or several. `file` names it in messages. */
export function readBaseline(text: string, file: string): Budget[] {
  let saved: { version?: number; targets?: unknown };
  try {
    saved = Object(JSON.parse(text));
  } catch (cause) {
    throw new ThimbleError("damaged", `${file} is not JSON; a baseline is what thimble budget --json prints`, {
      cause,
    });
  }
  const budgets = Array.isArray(saved.targets) ? saved.targets : [saved];
  if (saved.version === 1 && budgets.every(isBudget)) return budgets;
  throw new ThimbleError("damaged", `${file} is not what this version of thimble budget --json prints`);
}

export function changeSince(before: Budget, now: Budget): Change {
  const isSameMeasure = Boolean(before.compiler) === Boolean(now.compiler);
  const names = new Set([...now.modules, ...before.modules].map(({ name }) => name));
  const modules = [...names].map((name) => {
    const [old, current] = [before, now].map((budget) => budget.modules.find((module) => module.name === name));
    const rise = (figure: (module: ModuleBudget) => number): number =>
      (current ? figure(current) : 0) - (old ? figure(old) : 0);
    return {
      name,
      // The first budgets counted only WebAssembly, and had no flashBytes.
      flashBytes: isSameMeasure ? rise((module) => module.flashBytes ?? module.moduleBytes) : null,
      memoryBytes: rise((module) => module.memoryBytes),
      lineBufferBytes: rise((module) => module.lineBufferBytes),
    };
  });
  return {
    flash: isSameMeasure ? now.flash.bytes - before.flash.bytes : null,
    ram: now.ram.bytes - before.ram.bytes,
    lineBuffers: now.lineBuffers.bytes - before.lineBuffers.bytes,
    modules,
  };
}

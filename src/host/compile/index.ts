import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { readSections, Section, writeSections } from "../device/wasm-binary";
import { type CompileOptions, compilerArguments, runCompiler } from "./asc";
import { buildName, type ModuleName } from "./features";
import { PACKAGE_ROOT } from "./package-root";
import { sourceDigest } from "./sources";

export type { CompileOptions } from "./asc";
export * from "./features";

/** Where the package keeps the common builds, each beside a `.digest` file of what it was made from. */
export const SHIPPED_FOLDER: string = join(PACKAGE_ROOT, "dist", "modules");

function cacheFolder(): string {
  return process.env.THIMBLE_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "thimble");
}

function writeWhole(path: string, contents: Uint8Array | string): void {
  mkdirSync(dirname(path), { recursive: true });
  const partial = `${path}.${process.pid}.part`;
  writeFileSync(partial, contents);
  renameSync(partial, path);
}

function moduleEntry(name: ModuleName): string {
  return join(PACKAGE_ROOT, "src", "core", "wasi", `${name}.ts`);
}

/** The names come last, so the result is the start of `wasm`. */
function withoutNames(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  return writeSections(readSections(wasm).filter(({ id }) => id !== Section.custom));
}

async function compileWithNames(entry: string, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const path = resolve(PACKAGE_ROOT, entry);
  const digest = sourceDigest(path, compilerArguments(options));
  const name = buildName(basename(path, ".ts"), options);
  const shipped = join(SHIPPED_FOLDER, name);
  if (existsSync(`${shipped}.digest`) && readFileSync(`${shipped}.digest`, "utf8") === digest) {
    return Buffer.concat([readFileSync(`${shipped}.wasm`), readFileSync(`${shipped}.names`)]);
  }
  const cached = join(cacheFolder(), `${name}.${digest}.wasm`);
  if (existsSync(cached)) return readFileSync(cached);
  const wasm = await runCompiler(path, options);
  try {
    writeWhole(cached, wasm);
  } catch {
    // A read-only home costs the next caller a compile, and no more.
  }
  return wasm;
}

/** Compiles any core entry file, or takes the result of an earlier compile of the same sources. */
export async function compileEntry(entry: string, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const wasm = await compileWithNames(entry, options);
  return options.names || options.optimize === false ? wasm : withoutNames(wasm);
}

/** One of the five modules, with no limits patched in. */
export function compileModule(name: ModuleName, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  return compileEntry(moduleEntry(name), options);
}

/** Puts a build among those that come with the package. */
export async function shipModule(name: ModuleName, options: CompileOptions): Promise<number> {
  const named = await compileWithNames(moduleEntry(name), options);
  const wasm = withoutNames(named);
  const shipped = join(SHIPPED_FOLDER, buildName(name, options));
  writeWhole(`${shipped}.wasm`, wasm);
  writeWhole(`${shipped}.names`, named.subarray(wasm.length));
  writeWhole(`${shipped}.digest`, sourceDigest(moduleEntry(name), compilerArguments(options)));
  return wasm.length;
}

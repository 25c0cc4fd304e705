// Compiles the core, and keeps each result under a digest of its sources.

import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { readSections, Section, writeSections } from "../wasm/binary";
import { compilerArguments, runCompiler, TRANSFORM } from "./asc";
import { buildName, type CompileOptions, type Features, type ModuleName } from "./features";
import { PACKAGE_ROOT } from "./package-root";
import { shippedPath } from "./shipped";
import { sourceDigest } from "./sources";

function cacheFolder(): string {
  return process.env.THIMBLE_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "thimble");
}

function writeWhole(path: string, contents: Uint8Array | string): void {
  mkdirSync(dirname(path), { recursive: true });
  const partial = `${path}.${randomUUID()}.part`;
  writeFileSync(partial, contents);
  renameSync(partial, path);
}

export function moduleEntry(name: ModuleName): string {
  return join(PACKAGE_ROOT, "src", "core", "wasi", `${name}.ts`);
}

/** The names come last, so the result is the start of `wasm`. */
function withoutNames(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  return writeSections(readSections(wasm).filter(({ id }) => id !== Section.custom));
}

function digestOf(entry: string, options: CompileOptions): string {
  return sourceDigest(entry, [...compilerArguments(options), readFileSync(join(PACKAGE_ROOT, TRANSFORM), "utf8")]);
}

const CHECKSUM_BYTES = 32;

const checksum = (wasm: Uint8Array): Buffer => createHash("sha256").update(wasm).digest();

/** A file of the cache, in version 2, is a module and then its checksum. One that is damaged counts as absent. */
function readCached(path: string): Uint8Array<ArrayBuffer> | undefined {
  if (!existsSync(path)) return undefined;
  const file = readFileSync(path);
  const wasm = file.subarray(0, -CHECKSUM_BYTES);
  return checksum(wasm).equals(file.subarray(-CHECKSUM_BYTES)) ? wasm : undefined;
}

async function compileWithNames(entry: string, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const path = resolve(PACKAGE_ROOT, entry);
  const digest = digestOf(path, options);
  const cached = join(cacheFolder(), `${buildName(basename(path, ".ts"), options)}.${digest}.v2`);
  const earlier = readCached(cached);
  if (earlier) return earlier;
  const wasm = await runCompiler(path, options);
  try {
    writeWhole(cached, Buffer.concat([wasm, checksum(wasm)]));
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

function moduleDigest(name: ModuleName, features: Features): string {
  return digestOf(moduleEntry(name), features);
}

/** Whether a shipped build was made from today's sources. */
export function isFresh(name: ModuleName, features: Features): boolean {
  return readFileSync(shippedPath(name, features, "digest"), "utf8") === moduleDigest(name, features);
}

/** Puts a build among those that come with the package, and returns its size. */
export async function shipModule(name: ModuleName, features: Features): Promise<number> {
  const named = await compileWithNames(moduleEntry(name), features);
  const wasm = withoutNames(named);
  writeWhole(shippedPath(name, features, "wasm"), wasm);
  writeWhole(shippedPath(name, features, "names"), gzipSync(named.subarray(wasm.length)));
  writeWhole(shippedPath(name, features, "digest"), moduleDigest(name, features));
  return wasm.length;
}

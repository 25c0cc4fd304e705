// How much flash a module takes once a C compiler has made native code of it.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import type { DeviceModule } from "../device/build";
import { ThimbleError } from "../errors";
import { COMMON_FLAGS, cLibrary } from "./library";

export interface NativeCompiler {
  /** The compiler's name or path. */
  cc: string;
  /** They come after the library's own, and so win over them. */
  flags?: string | string[];
}

function debianPackage(cc: string): string | undefined {
  const [, machine] = /^(\w+-(?:linux-\w+|none-eabi))-gcc$/.exec(cc) ?? [];
  return machine ? `gcc-${machine}` : { cc: "gcc", gcc: "gcc", clang: "clang" }[cc];
}

function missingCompiler(cc: string): string {
  const name = debianPackage(cc);
  const advice = name ? `on Debian or Ubuntu, "apt install ${name}" gives it` : "install your device's GCC or Clang";
  return `cannot find the C compiler ${cc}: ${advice}, or give its path in "native.cc"`;
}

async function runCompiler(cc: string, parameters: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(cc, parameters, { maxBuffer: 1 << 26 })).stdout;
  } catch (cause) {
    const { code, stderr } = cause as { code?: string; stderr?: string };
    const complaint = stderr?.split("\n").find((line) => /error/.test(line)) ?? stderr?.trim();
    throw new ThimbleError("io", code === "ENOENT" ? missingCompiler(cc) : `${cc} failed: ${complaint || code}`, {
      cause,
    });
  }
}

/** The bytes of the sections that an ELF object stores and loads: code, constants and initial data. */
function loadedBytes(object: Buffer, cc: string): number {
  const [ALLOCATED, NO_BITS] = [2, 8];
  if (object.toString("latin1", 0, 4) !== "\x7fELF")
    throw new ThimbleError(
      "unsupported",
      `${cc} does not make ELF objects with these flags, so its code cannot be measured`,
    );
  const [table, sizes, size] = object[4] === 2 ? [40, 58, 32] : [32, 46, 20];
  let total = 0;
  for (let index = 0; index < object.readUInt16LE(sizes + 2); index++) {
    const header = object.readUInt32LE(table) + index * object.readUInt16LE(sizes);
    const isLoaded = object.readUInt32LE(header + 8) & ALLOCATED && object.readUInt32LE(header + 4) !== NO_BITS;
    if (isLoaded) total += object.readUInt32LE(header + size);
  }
  return total;
}

/** The module as its C library's Makefile compiles it, without what it calls in the compiler's own libraries. */
export async function nativeCodeBytes(module: DeviceModule, { cc, flags = [] }: NativeCompiler): Promise<number> {
  const machine = (await runCompiler(cc, ["-dumpmachine"])).trim();
  const own = typeof flags === "string" ? flags.split(/\s+/).filter(Boolean) : flags;
  const neon = module.features.simd && /^arm.*hf$/.test(machine) ? ["-mfpu=neon"] : [];
  const folder = mkdtempSync(join(tmpdir(), "thimble-"));
  try {
    // The code needs nothing of thimble.h.
    for (const [path, text] of (await cLibrary([module])).set("thimble.h", "")) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    const [source, object] = [join(folder, `${module.name}.c`), join(folder, "module.o")];
    await runCompiler(cc, ["-O2", ...COMMON_FLAGS, ...neon, ...own, "-fno-lto", "-c", source, "-o", object]);
    return loadedBytes(readFileSync(object), cc);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

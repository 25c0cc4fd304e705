import { join, relative } from "node:path";
import { compileOnThread } from "./compiler-threads";
import { type CompileOptions, FEATURE_NAMES, SWITCHES } from "./features";
import { PACKAGE_ROOT } from "./package-root";
import { readSources } from "./sources";
import { tighten } from "./tighten";

export const TRANSFORM = "./src/core/base/asc-transform.js";
const RUNTIME = "./src/core/base/no-heap";

/** A shared memory must declare a maximum. This is all that 32 bits address. */
const MAX_PAGES = 65536;

/**
 * TypeScript has no decorators on functions and AssemblyScript has no one-byte strings, so the core spells both in a
 * form that the two accept, and this turns them into what AssemblyScript means by them. A field's `!` is for
 * TypeScript alone: AssemblyScript would test the field for null at every read.
 */
function expand(source: string): string {
  return source
    .replace(/^( +\w+)!:/gm, "$1:")
    .replace(/\/\*\* @inline \*\//g, "@inline")
    .replace(/\/\*\* @external (\S+) (\S+) \*\//g, '@external("$1", "$2")')
    .replace(/\bascii\(\s*("(?:[^"\\]|\\.)*"),?\s*\)/g, (call: string, literal: string) => {
      const bytes = [...Buffer.from(JSON.parse(literal), "latin1"), 0];
      return `memory.data<u8>([${bytes}])${call.replace(/[^\n]/g, "")}`;
    });
}

export function compilerArguments(options: CompileOptions): string[] {
  const optimize = options.optimize ?? true;
  return [
    ...["--runtime", RUNTIME, "--use", "abort=", "--noAssert"],
    // The memory below this is laid out in src/core/base/low-memory.ts.
    ...["--memoryBase", "4096"],
    ...["--transform", TRANSFORM],
    // The shadow stack serves only a garbage collector. The compiler takes 0 for its default of 32 KB.
    ...["--stackSize", "256"],
    // Warning 201 is about mixing usize with i32, which matters only to 64-bit memories.
    ...["--disableWarning", "201"],
    ...(optimize ? ["-O3"] : []),
    // This adds the functions' names, and changes no code.
    "--debug",
    ...(options.simd ? ["--enable", "simd"] : []),
    ...(options.threads
      ? ["--enable", "threads", "--importMemory", "--sharedMemory", "--maximumMemory", `${MAX_PAGES}`]
      : []),
    ...FEATURE_NAMES.flatMap((feature) => ["--use", `${SWITCHES[feature]}=${options[feature] ? 1 : 0}`]),
  ];
}

export async function runCompiler(entry: string, options: CompileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const source = relative(PACKAGE_ROOT, entry).replaceAll("\\", "/");
  const files = [...readSources(entry), ...readSources(join(PACKAGE_ROOT, `${RUNTIME}.ts`))];
  const { wasm, failure } = await compileOnThread({
    parameters: [source, "--baseDir", PACKAGE_ROOT, "-o", "module.wasm", ...compilerArguments(options)],
    sources: new Map(files.map(([path, text]) => [path, expand(text)])),
  });
  if (failure) throw new Error(`cannot compile ${source}: ${failure}`);
  return (options.optimize ?? true) ? tighten(wasm) : wasm;
}

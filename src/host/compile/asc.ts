import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { FEATURE_NAMES, type Features, SWITCHES } from "./features";
import { PACKAGE_ROOT } from "./package-root";

export interface CompileOptions extends Features {
  /** `false` compiles several times faster, to slow code with function names. */
  optimize?: boolean;
  /** Keeps function names in optimised code, for profilers. */
  names?: boolean;
}

/** A shared memory must declare a maximum. This is all that 32 bits address. */
const MAX_PAGES = 65536;

/**
 * TypeScript has no decorators on functions and AssemblyScript has no one-byte strings, so the core spells both in a
 * form that the two accept, and this turns them into what AssemblyScript means by them.
 */
function expand(source: string): string {
  return source
    .replace(/\/\*\* @inline \*\//g, "@inline")
    .replace(/\/\*\* @external (\S+) (\S+) \*\//g, '@external("$1", "$2")')
    .replace(/\bascii\(\s*("(?:[^"\\]|\\.)*"),?\s*\)/g, (call: string, literal: string) => {
      const bytes = [...Buffer.from(JSON.parse(literal), "latin1"), 0];
      return `memory.data<u8>([${bytes}])${call.replace(/[^\n]/g, "")}`;
    });
}

function readSource(name: string, folder: string): string | null {
  try {
    return expand(readFileSync(resolve(folder, name), "utf8"));
  } catch {
    return null;
  }
}

export function compilerArguments(options: CompileOptions): string[] {
  const optimize = options.optimize ?? true;
  return [
    ...["--runtime", "./src/core/base/no-heap", "--use", "abort=", "--noAssert", "--stackSize", "0"],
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
  const { default: asc } = await import("assemblyscript/asc");
  let wasm = new Uint8Array();
  const source = relative(PACKAGE_ROOT, entry).replaceAll("\\", "/");
  const { error, stderr } = await asc.main(
    [source, "--baseDir", PACKAGE_ROOT, "-o", join("out", "module.wasm"), ...compilerArguments(options)],
    {
      readFile: readSource,
      writeFile: (_name: string, contents: string | Uint8Array): void => {
        if (typeof contents !== "string") wasm = new Uint8Array(contents);
      },
    },
  );
  if (error) throw new Error(`cannot compile ${source}: ${error.message}\n${stderr}`);
  return wasm;
}

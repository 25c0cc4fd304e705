// A device's modules as a C library that needs only a C compiler.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compileModule } from "../compile";
import { PACKAGE_ROOT } from "../compile/package-root";
import type { DeviceModule } from "../device/build";
import { openBlank } from "../device/layout";
import { translate } from "./translate/module";

const EMBED = join(PACKAGE_ROOT, "src", "embed");

/** What every compiler gets, beside the level of optimisation. A fused multiply-add would change an encoder's choices. */
export const COMMON_FLAGS: string[] = [
  ...["-ffp-contract=off", "-fno-math-errno"],
  ...["-ffunction-sections", "-fdata-sections", "-fno-asynchronous-unwind-tables", "-fno-unwind-tables"],
];

/** The first line of each file says this. */
export const LIBRARY_MARK: string = "Made by thimble build";

/** The text of each file, by its path in the library's folder. */
export type Files = Map<string, string>;

/** The files that are the same for all modules, with the blanks of the build files filled in. */
export function supportFiles(modules: DeviceModule[]): Files {
  const blanks: Record<string, string> = {
    MODULES: modules.map(({ name }) => name).join(" "),
    FLAGS: COMMON_FLAGS.join(" "),
    SIMD: modules.some(({ features }) => features.simd) ? "yes" : "",
    THREADS: modules.some(({ features }) => features.threads) ? "yes" : "",
  };
  const paths = readdirSync(EMBED).flatMap((name) =>
    name === "runtime" ? readdirSync(join(EMBED, name)).map((header) => `${name}/${header}`) : [name],
  );
  const filled = (path: string): string =>
    readFileSync(join(EMBED, path), "utf8").replace(/@([A-Z]+)@/g, (_, blank: string) => blanks[blank]);
  return new Map(paths.map((path) => [path, filled(path)]));
}

/** `NAME.c` and `NAME.h`, from the build of the module that has ARM's forms of the kernels. */
async function moduleFiles({ name, features, limits }: DeviceModule): Promise<Files> {
  const blank = await openBlank(await compileModule(name, { ...features, arm: true, poll: true, names: true }));
  const { source, header } = await translate(name, blank.fix(limits));
  return new Map([
    [`${name}.c`, source],
    [`${name}.h`, header],
  ]);
}

/** All of the library but `thimble.h`, which every build has. */
export async function cLibrary(modules: DeviceModule[]): Promise<Files> {
  const files = supportFiles(modules);
  for (const module of modules) for (const [path, text] of await moduleFiles(module)) files.set(path, text);
  const note = `${LIBRARY_MARK}, which overwrites it. See docs/c-library.md in the package thimble-codec.`;
  return new Map(
    [...files].map(([path, text]) => [path, `${/\.[ch]$/.test(path) ? `/* ${note} */` : `# ${note}`}\n${text}`]),
  );
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../src/host/compile/package-root";
import { cHeader } from "./c-header";
import { hostTypes } from "./host-types";
import { withTables } from "./manual";
import { type AbiFile, readAbi } from "./read";

export const ABI_FOLDER: string = join(PACKAGE_ROOT, "src/core/abi");

/** What each copy of the interface should hold, by its path. */
export function derivedCopies(files: AbiFile[] = readAbi(ABI_FOLDER)): Map<string, string> {
  const page = join(PACKAGE_ROOT, "docs/module-interface.md");
  return new Map([
    [join(PACKAGE_ROOT, "src/host/abi/index.ts"), hostTypes(files)],
    [join(ABI_FOLDER, "thimble.h"), cHeader(files)],
    [page, withTables(readFileSync(page, "utf8"), files)],
  ]);
}

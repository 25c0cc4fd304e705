import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json"))) {
    if (folder === dirname(folder)) throw new Error("cannot find the folder of the thimble-codec package");
    folder = dirname(folder);
  }
  return folder;
}

/** The package's folder, whether this code runs from its source or from a bundle. */
export const PACKAGE_ROOT: string = findRoot();

export const IS_BUNDLED: boolean = !import.meta.url.endsWith(".ts");

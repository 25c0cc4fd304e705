import { createRequire } from "node:module";
import { join } from "node:path";
import { ThimbleError } from "../errors";
import { PACKAGE_ROOT } from "./package-root";

/** The path of the manifest of a package that a light install leaves out. `purpose` is the subject of the complaint. */
export function resolveOptional(name: string, purpose: string): string {
  const require = createRequire(join(PACKAGE_ROOT, "package.json"));
  try {
    return require.resolve(`${name}/package.json`);
  } catch (cause) {
    const version = require("./package.json").optionalDependencies[name];
    const remedy = `npm install --save-exact ${name}@${version}`;
    throw new ThimbleError("unsupported", `${purpose} needs the optional package ${name}: run "${remedy}"`, { cause });
  }
}

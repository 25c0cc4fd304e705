// Installs the locked packages when they are missing or stale, so that one command works on a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  const install = spawnSync("npm ci --include=dev --include=optional --ignore-scripts", {
    shell: true,
    stdio: "inherit",
  });
  process.exitCode = install.status ?? 1;
}

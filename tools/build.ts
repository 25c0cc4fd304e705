// Compiles the builds that come with the package, side by side. Rarer ones are compiled when first asked for.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { buildName, type Features, type ModuleName } from "../src/host/compile";
import { isFresh, shipModule } from "../src/host/compile/cache";
import { isShipped, shippedPath } from "../src/host/compile/shipped";

const SHIPPED: [ModuleName, Features][] = [
  ["hevc-dec", {}],
  ["hevc-dec", { simd: true }],
  ["hevc-dec", { simd: true, deep: true }],
  ["hevc-dec", { simd: true, deep: true, fullChroma: true }],
  ["hevc-dec", { simd: true, threads: true }],
  ["hevc-dec", { simd: true, threads: true, deep: true }],
  ["hevc-dec", { simd: true, threads: true, deep: true, fullChroma: true }],
  ["vvc-dec", { simd: true, deep: true }],
  ["vvc-dec", { simd: true, deep: true, fullChroma: true }],
  ["vvc-dec", { simd: true, threads: true, deep: true }],
  ["vvc-dec", { simd: true, threads: true, deep: true, fullChroma: true }],
  ["hevc-enc", {}],
  ["hevc-enc", { simd: true }],
  ["hevc-enc", { simd: true, threads: true, deep: true }],
  ["hevc-enc", { simd: true, deep: true }],
  ["vvc-enc", { simd: true }],
  ["vvc-enc", { simd: true, threads: true, deep: true }],
  ["vvc-enc", { simd: true, deep: true }],
  ["dsc", { simd: true }],
  ["dsc", { simd: true, threads: true }],
];

async function buildOne(index: number): Promise<void> {
  const [name, features] = SHIPPED[index];
  console.error(`${buildName(name, features)}.wasm: ${await shipModule(name, features)} bytes`);
}

function dropStale(): void {
  for (const build of SHIPPED.filter((build) => isShipped(...build) && !isFresh(...build))) {
    for (const part of ["digest", "wasm", "names"] as const) rmSync(shippedPath(...build, part), { force: true });
  }
}

/** Makes the missing builds whose names start with one of `prefixes`, or all that are missing. */
async function buildAll(prefixes: string[]): Promise<void> {
  const wanted = (index: number): boolean =>
    prefixes.length === 0 || prefixes.some((prefix) => buildName(...SHIPPED[index]).startsWith(prefix));
  const queue = [...SHIPPED.keys()].filter((index) => wanted(index) && !isShipped(...SHIPPED[index]));
  const work = async (): Promise<void> => {
    for (let index = queue.shift(); index !== undefined; index = queue.shift()) {
      const child = spawn(process.execPath, [...process.execArgv, process.argv[1], "--index", `${index}`], {
        stdio: "inherit",
      });
      const [status] = await once(child, "exit");
      if (status !== 0) process.exitCode = 1;
    }
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
}

const parameters = process.argv.slice(2);
if (parameters[0] === "--index") await buildOne(Number(parameters[1]));
else {
  dropStale();
  if (parameters[0] !== "--only-drop-stale") await buildAll(parameters);
}

// Compiles the builds that come with the package, side by side. Rarer ones are compiled when first asked for.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { buildName, type Features, type ModuleName, shipModule } from "../src/host/compile";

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

/** Takes the builds whose names start with one of `prefixes`, or all of them. */
async function buildAll(prefixes: string[]): Promise<void> {
  const wanted = (index: number): boolean =>
    prefixes.length === 0 || prefixes.some((prefix) => buildName(...SHIPPED[index]).startsWith(prefix));
  const queue = [...SHIPPED.keys()].filter(wanted);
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
await (parameters[0] === "--index" ? buildOne(Number(parameters[1])) : buildAll(parameters));

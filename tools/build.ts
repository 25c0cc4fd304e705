// Compiles the builds that come with the package, side by side. Rarer ones are compiled when first asked for.
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { buildName, type Features, type ModuleName } from "../src/host/compile";
import { isFresh, shipModule } from "../src/host/compile/cache";
import { isShipped, shippedPath } from "../src/host/compile/shipped";
import { shippedProfiles } from "../src/host/profiles";
import { profileFeatures } from "../src/host/profiles/profile";

type Build = [ModuleName, Features];

const LIBRARY_BUILDS: Build[] = [
  ["hevc-dec", {}],
  ["hevc-dec", { simd: true }],
  ["hevc-dec", { simd: true, deep: true }],
  ["hevc-dec", { simd: true, deep: true, fullChroma: true }],
  ["hevc-dec", { simd: true, threads: true }],
  ["hevc-dec", { simd: true, threads: true, deep: true }],
  ["hevc-dec", { simd: true, threads: true, deep: true, fullChroma: true }],
  ["hevc-dec", { simd: true, deep: true, packed: true }],
  ["hevc-dec", { simd: true, onePicture: true }],
  ["vvc-dec", { simd: true, deep: true }],
  ["vvc-dec", { simd: true, deep: true, packed: true }],
  ["vvc-dec", { simd: true, deep: true, fullChroma: true }],
  ["vvc-dec", { simd: true, threads: true, deep: true }],
  ["vvc-dec", { simd: true, threads: true, deep: true, fullChroma: true }],
  ["hevc-dec", { simd: true, deep: true, fullChroma: true, overlay: true }],
  ["vvc-dec", { simd: true, deep: true, fullChroma: true, overlay: true }],
  ["hevc-dec", { simd: true, deep: true, fullChroma: true, layers: true }],
  ["hevc-dec", { simd: true, threads: true, deep: true, fullChroma: true, layers: true, edgeStages: true }],
  ["vvc-dec", { simd: true, deep: true, fullChroma: true, layers: true }],
  ["vvc-dec", { simd: true, threads: true, deep: true, fullChroma: true, layers: true, edgeStages: true }],
  ["hevc-enc", {}],
  ["hevc-enc", { rows: true, withoutFast: true, withoutBalanced: true, withoutBest: true }],
  ["hevc-enc", { simd: true, rows: true, withoutBalanced: true, withoutBest: true }],
  ["hevc-enc", { simd: true }],
  ["hevc-enc", { simd: true, threads: true, deep: true }],
  ["hevc-enc", { simd: true, deep: true }],
  ["vvc-enc", { simd: true }],
  ["vvc-enc", { simd: true, threads: true, deep: true }],
  ["vvc-enc", { simd: true, deep: true }],
  ["dsc", { simd: true }],
  ["dsc", { simd: true, threads: true }],
  ["pixels", { simd: true, deep: true }],
  ["pixels", { deep: true }],
];

/** An install without the compiler must still run every shipped profile. */
const DEVICE_BUILDS: Build[] = shippedProfiles().flatMap((profile) =>
  profile.modules.map((name): Build => [name, profileFeatures(profile, name)]),
);

const SHIPPED: Build[] = [
  ...new Map([...LIBRARY_BUILDS, ...DEVICE_BUILDS].map((build) => [buildName(...build), build])).values(),
];

/** The slowest come first, so that the cores finish together. */
const QUICK_TEST_BUILDS: Build[] = [
  ["vvc-enc", { simd: true }],
  ["vvc-dec", { simd: true, deep: true }],
  ["hevc-enc", { simd: true }],
  ["hevc-dec", { simd: true }],
  ["hevc-dec", { simd: true, deep: true }],
  ["hevc-dec", { simd: true, threads: true }],
  ["dsc", { simd: true }],
  ["dsc", { simd: true, threads: true }],
  ["pixels", { simd: true, deep: true }],
  ["pixels", { deep: true }],
];

function dropStale(): void {
  for (const build of SHIPPED.filter((build) => isShipped(...build) && !isFresh(...build))) {
    for (const part of ["digest", "wasm", "names"] as const) rmSync(shippedPath(...build, part), { force: true });
  }
}

async function buildMissing(builds: Build[]): Promise<void> {
  const queue = builds.filter((build) => !isShipped(...build));
  const work = async (): Promise<void> => {
    for (let build = queue.shift(); build; build = queue.shift()) {
      console.error(`${buildName(...build)}.wasm: ${await shipModule(...build)} bytes`);
    }
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
}

/** Those whose names start with one of `prefixes`, or all. */
function named(prefixes: string[]): Build[] {
  return SHIPPED.filter(
    (build) => prefixes.length === 0 || prefixes.some((prefix) => buildName(...build).startsWith(prefix)),
  );
}

const parameters = process.argv.slice(2);
dropStale();
if (parameters[0] === "--for-quick-tests") await buildMissing(QUICK_TEST_BUILDS);
else if (parameters[0] !== "--only-drop-stale") await buildMissing(named(parameters));

// Times the exports of a kernel test's entry file, in their scalar and SIMD builds.
import { compileEntry } from "../../src/host/compile/cache";
import { printTable, type Settings } from "./support";

export type Kernels = Record<string, (...args: number[]) => number>;
/** An export's name, then its arguments. */
export type KernelCall = [string, ...number[]];

/** Long enough for the engine's optimising compiler to step in. */
const MILLISECONDS_PER_REPEAT = 100;
const CALLS_PER_ROUND = 200;

/** The scalar build of a kernel test's entry file, then its SIMD build. */
export function bothForms(entry: string): Promise<WebAssembly.Module[]> {
  return Promise.all(
    [false, true].map(async (simd) => new WebAssembly.Module(await compileEntry(entry, { deep: true, simd }))),
  );
}

export function instantiate(form: WebAssembly.Module): { kernels: Kernels; memory: ArrayBuffer } {
  const { exports } = new WebAssembly.Instance(form);
  const memory = exports.memory as WebAssembly.Memory;
  memory.grow(10);
  return { kernels: exports as Kernels, memory: memory.buffer };
}

/** The fastest of many rounds. */
export function bestNanoseconds(round: () => void, { repeats }: Settings): number {
  let best = Infinity;
  for (const end = performance.now() + MILLISECONDS_PER_REPEAT * repeats; performance.now() < end; ) {
    const start = performance.now();
    round();
    best = Math.min(best, performance.now() - start);
  }
  return best * 1e6;
}

/** `prepare` fills a build's memory, and returns the calls to time by their labels. */
export async function timeKernels(
  title: string,
  entry: string,
  settings: Settings,
  prepare: (memory: ArrayBuffer, kernels: Kernels) => Record<string, KernelCall>,
): Promise<void> {
  const [scalars, simds] = (await bothForms(entry)).map(instantiate).map(({ memory, kernels }) =>
    Object.entries(prepare(memory, kernels)).map(([label, [name, ...args]]) => {
      const round = (): void => {
        for (let call = 0; call < CALLS_PER_ROUND; call++) kernels[name](...args);
      };
      return { label, time: bestNanoseconds(round, settings) / CALLS_PER_ROUND };
    }),
  );
  const rows = scalars.map(({ label, time }, index) => {
    const simd = simds[index].time;
    return [label, time.toFixed(0), simd.toFixed(0), (time / simd).toFixed(1)];
  });
  printTable(`${title}, with the call from JavaScript`, [["Kernel", "Scalar, ns", "SIMD, ns", "Gain"], ...rows]);
}

// Times the exports of a kernel test's entry file, in their scalar and SIMD builds.
import { compileEntry } from "../../src/host/compile/cache";
import { printTable, type Settings } from "./support";

export type Kernels = Record<string, (...args: number[]) => number>;
/** An export's name, then its arguments. */
export type KernelCall = [string, ...number[]];

const CALLS = 2000;

/** The best of many rounds, which also gives the engine time to optimise. */
function nanoseconds(kernels: Kernels, [name, ...args]: KernelCall, rounds: number): number {
  let best = Infinity;
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    for (let call = 0; call < CALLS; call++) kernels[name](...args);
    best = Math.min(best, performance.now() - start);
  }
  return (best * 1e6) / CALLS;
}

/** `prepare` fills a build's memory, and returns the calls to time by their labels. */
export async function timeKernels(
  title: string,
  entry: string,
  settings: Settings,
  prepare: (memory: ArrayBuffer, kernels: Kernels) => Record<string, KernelCall>,
): Promise<void> {
  const forms: [string, number][][] = [];
  for (const simd of [false, true]) {
    const { instance } = await WebAssembly.instantiate(await compileEntry(entry, { deep: true, simd }), {});
    const memory = instance.exports.memory as WebAssembly.Memory;
    const kernels = instance.exports as Kernels;
    memory.grow(8);
    const calls = Object.entries(prepare(memory.buffer, kernels));
    forms.push(calls.map(([label, call]) => [label, nanoseconds(kernels, call, 15 * settings.repeats)]));
  }
  const rows = forms[0].map(([label, scalar], index) => {
    const simd = forms[1][index][1];
    return [label, scalar.toFixed(0), simd.toFixed(0), (scalar / simd).toFixed(1)];
  });
  printTable(`${title}, with the call from JavaScript`, [["Kernel", "Scalar, ns", "SIMD, ns", "Gain"], ...rows]);
}

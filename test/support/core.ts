import { fileURLToPath } from "node:url";
import { compileEntry } from "../../src/host/compile/cache";

/** The switches that choose among the forms of a kernel. */
export const KERNEL_FORMS = [{}, { simd: true }, { arm: true }, { simd: true, arm: true }];

/**
 * Compiles a test's entry file and instantiates it. `free` is the first address past the module's own data, with
 * `pages` of 64 KB after it.
 */
export async function loadEntry(url, options = {}, pages = 16) {
  const wasm = await compileEntry(fileURLToPath(url), { optimize: false, ...options });
  const { instance } = await WebAssembly.instantiate(wasm, {});
  const { memory } = instance.exports;
  const free = Math.max(memory.grow(pages + 1), 1) * 65536;
  const { buffer } = memory;
  const views = {
    u8: new Uint8Array(buffer),
    u16: new Uint16Array(buffer),
    i16: new Int16Array(buffer),
    i32: new Int32Array(buffer),
  };
  return { ...instance.exports, ...views, free };
}

/** A repeatable source of integers from 0 up to, but not including, its argument. */
export function seededRandom(seed) {
  let state = seed >>> 0;
  return (limit) => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
}

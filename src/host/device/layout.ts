import { Limits } from "../abi";
import { ModuleInstance, type Region } from "../module/instance";
import { withData, withFixedMemory } from "../wasm/binary";

const PAGE_BYTES = 65536;

export interface Layout {
  /** The whole linear memory, in whole pages. Infinite when it does not fit 32 bits. */
  memoryBytes: number;
  lineBufferBytes: number;
  /** In address order. What is left of the last page comes last, so they add up to the memory. */
  regions: Region[];
}

/** A compiled module, which says how it would use memory under any limits and can be fixed to them. */
export interface Blank {
  layOut(limits: Limits): Layout;
  /** The module with its limits filled in, and a memory of just the size that they need. */
  fix(limits: Limits): Uint8Array<ArrayBuffer>;
}

function layOut(instance: ModuleInstance, limits: Limits): Layout {
  instance.setLimits(limits);
  const measured = instance.exports.thimble_measure() >>> 0;
  if (measured === 0) return { memoryBytes: Number.POSITIVE_INFINITY, lineBufferBytes: 0, regions: [] };
  const memoryBytes = Math.ceil(measured / PAGE_BYTES) * PAGE_BYTES;
  const rest = { name: "rest of the last page", offset: measured, bytes: memoryBytes - measured, isLineBuffer: false };
  const regions = [...instance.regions(), rest].filter(({ bytes }) => bytes > 0);
  const lineBufferBytes = regions.reduce((sum, { bytes, isLineBuffer }) => sum + (isLineBuffer ? bytes : 0), 0);
  return { memoryBytes, lineBufferBytes, regions };
}

export async function openBlank(wasm: Uint8Array): Promise<Blank> {
  return blankOf(await ModuleInstance.create(wasm), wasm);
}

/** `instance` is one of `wasm`, and is never opened. */
export function blankOf(instance: ModuleInstance, wasm: Uint8Array): Blank {
  const { thimble_limits, thimble_device_limits } = instance.exports;
  return {
    layOut: (limits) => layOut(instance, limits),
    fix(limits) {
      instance.setLimits(limits);
      const pages = Math.ceil(instance.measure() / PAGE_BYTES);
      const record = instance.bytes(thimble_limits(), Limits.bytes);
      return withFixedMemory(withData(wasm, thimble_device_limits(), record), pages);
    },
  };
}

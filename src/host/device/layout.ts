import { ModuleInstance, type Region } from "../module/instance";
import { LIMIT_FIELDS, type Limits } from "../module/limits";
import { withFixedMemory } from "./wasm-binary";

const PAGE_BYTES = 65536;
const MARKER = "THIMBLE1";

export interface Layout {
  /** The whole linear memory, in whole pages. Infinite when it does not fit 32 bits. */
  memoryBytes: number;
  lineBufferBytes: number;
  /** The module's own data comes first, and what is left of the last page comes last. */
  regions: Region[];
}

function layOut(instance: ModuleInstance, limits: Limits): Layout {
  instance.setLimits(limits);
  const measured = instance.exports.thimble_measure() >>> 0;
  if (measured === 0) return { memoryBytes: Number.POSITIVE_INFINITY, lineBufferBytes: 0, regions: [] };
  const regions = instance
    .regions()
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => a.offset - b.offset);
  const memoryBytes = Math.ceil(measured / PAGE_BYTES) * PAGE_BYTES;
  const sum = (some: Region[]): number => some.reduce((total, { bytes }) => total + bytes, 0);
  regions.unshift({ name: "tables and state", offset: 0, bytes: regions[0]?.offset ?? measured, isLineBuffer: false });
  const spare = memoryBytes - sum(regions);
  regions.push({ name: "unused", offset: memoryBytes - spare, bytes: spare, isLineBuffer: false });
  return { memoryBytes, lineBufferBytes: sum(regions.filter((region) => region.isLineBuffer)), regions };
}

/** Asks the module's own layout routine how it would use memory under any limits. */
export async function layoutMeasurer(wasm: Uint8Array<ArrayBuffer>): Promise<(limits: Limits) => Layout> {
  const instance = await ModuleInstance.create(wasm);
  return (limits) => layOut(instance, limits);
}

/** The same module with its limits filled in, and a memory of just the size that they need. */
export async function patchModule(
  wasm: Uint8Array<ArrayBuffer>,
  limits: Limits,
  memoryBytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const patched = withFixedMemory(wasm, memoryBytes / PAGE_BYTES);
  const marker = Buffer.from(patched.buffer).indexOf(MARKER, 0, "latin1");
  if (marker < 0) throw new Error(`the module has no ${MARKER} record for its limits`);
  const record = new DataView(patched.buffer, marker + MARKER.length);
  for (const [index, field] of LIMIT_FIELDS.entries()) record.setInt32(4 * index, limits[field], true);
  const found = (await ModuleInstance.create(patched)).limits;
  if (LIMIT_FIELDS.some((field) => found[field] !== limits[field])) {
    throw new Error(`the module's ${MARKER} record does not hold its limits in one piece`);
  }
  return patched;
}

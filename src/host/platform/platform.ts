import type { Features, ModuleName } from "../compile/features";
import type { ByteSource } from "./byte-source";
import type { ByteTarget } from "./byte-target";
import type { ThreadPool } from "./threads";

/** All that differs between Node and browsers. */
export interface Platform {
  /** How many threads are worth using. */
  cores(): number;
  /** Whether this thread can share memory with others and wait for them. */
  hasThreads: boolean;
  /** The first of its substitutes that comes with the package; failing that, `wanted`, where it can be compiled. */
  readModule(name: ModuleName, wanted: Features & { optimize?: boolean }): Promise<Uint8Array>;
  /** Memory that the caller will fill, and that therefore need not be cleared. */
  allocate(bytes: number): ArrayBuffer;
  threadPool(module: WebAssembly.Module, memory: WebAssembly.Memory): ThreadPool;
  /** Opens a path in Node, or a URL in a browser. */
  open(location: string | URL): Promise<ByteSource>;
  /** Stores a stream outside the heap, for a format that must be read out of order. */
  spool(chunks: AsyncIterable<Uint8Array>): Promise<ByteSource>;
  /** Node only: starts a file, which gets its name when it is closed whole. */
  create(path: string): Promise<ByteTarget>;
}

/** The builds that can do the work of `wanted`, smallest first. */
export function substitutes(wanted: Features): Features[] {
  const extras: Features[] = [{}, { deep: true }, { deep: true, fullChroma: true }];
  // One build serves both of the rarer uses of threads.
  if (wanted.threads && (wanted.layers || wanted.edgeStages))
    extras.push({ deep: true, fullChroma: true, layers: true, edgeStages: true });
  return extras.map((extra) => ({ ...wanted, ...extra }));
}

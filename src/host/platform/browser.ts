import { buildName, type Features, type ModuleName } from "../compile/features";
import { ThimbleError } from "../errors";
import { readFirstBuild } from "./browser-modules";
import { type ByteSource, blobSource, streamSource } from "./byte-source";
import { type Platform, substitutes } from "./platform";
import { THREAD_SOURCE, type ThreadPool } from "./threads";

function readModule(name: ModuleName, wanted: Features): Promise<Uint8Array> {
  return readFirstBuild(substitutes(wanted).map((features) => buildName(name, features)));
}

function threadPool(module: WebAssembly.Module, memory: WebAssembly.Memory): ThreadPool {
  const script = new Blob([`onmessage = ({ data }) => { (${THREAD_SOURCE})(data); close(); }`], {
    type: "text/javascript",
  });
  const url = URL.createObjectURL(script);
  const workers: Worker[] = [];
  return {
    spawn(argument: number): number {
      const id = workers.push(new Worker(url));
      workers[id - 1].postMessage({ module, memory, id, argument });
      return id;
    },
    stop(): void {
      for (const worker of workers) worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

async function open(url: string | URL): Promise<ByteSource> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new ThimbleError("io", `cannot read ${url}: status ${response.status}`);
  return streamSource(response.body);
}

async function spool(chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(new Blob([chunk.slice()]));
  return blobSource(new Blob(parts));
}

export const platform: Platform = {
  cores: (): number => navigator.hardwareConcurrency || 1,
  // A page's own thread may not wait for others; a worker may.
  hasThreads: globalThis.crossOriginIsolated === true && typeof document === "undefined",
  readModule,
  allocate: (bytes) => new ArrayBuffer(bytes),
  threadPool,
  open,
  spool,
  create: () => Promise.reject(new TypeError("a path needs Node; in a browser, give a writable stream or no target")),
};

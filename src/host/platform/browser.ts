import { buildName, type Features, type ModuleName } from "../compile/features";
import { ThimbleError } from "../errors";
import { type ByteSource, blobSource, streamSource } from "./byte-source";
import { modulesUrl } from "./modules-url";
import { type Platform, substitutes } from "./platform";
import { THREAD_SOURCE, type ThreadPool } from "./threads";

async function readModule(name: ModuleName, wanted: Features): Promise<Uint8Array> {
  for (const features of substitutes(wanted)) {
    const response = await fetch(new URL(`${buildName(name, features)}.wasm`, modulesUrl()));
    // A development server may answer any path with its index page.
    if (response.ok && !response.headers.get("content-type")?.startsWith("text/html"))
      return new Uint8Array(await response.arrayBuffer());
  }
  throw new ThimbleError(
    "io",
    `cannot load ${buildName(name, wanted)}.wasm from ${modulesUrl()}; setModulesUrl says where they are`,
  );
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
  threadPool,
  open,
  spool,
};

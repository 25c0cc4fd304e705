import { compileBinary } from "../module/load";
import { awake } from "../platform/awake";
import { concat } from "../wasm/binary";
import { CommandError } from "./command-error";
import type { Input } from "./programs";

/** What a threaded module needs besides WASI. It gets no threads here, and so does all the work on its own. */
function threadImports(sharedMemory?: WebAssembly.MemoryDescriptor): WebAssembly.Imports {
  if (!sharedMemory) return {};
  return { env: { memory: new WebAssembly.Memory(sharedMemory) }, wasi: { "thread-spawn": () => -1 } };
}

/** Runs a module under @wasmer/wasi, which has no streams: all input and all output are held in memory. */
export async function* runWasmerJs(
  wasm: Uint8Array<ArrayBuffer>,
  args: string[],
  input: Input,
): AsyncGenerator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of input) chunks.push(Uint8Array.from(chunk));
  const { init, WASI } = await import("@wasmer/wasi");
  await awake(init());
  const wasi = new WASI({ args: ["module.wasm", ...args], env: {} });
  try {
    const { module, sharedMemory } = await compileBinary(wasm);
    const imports = { ...wasi.getImports(module), ...threadImports(sharedMemory) };
    wasi.instantiate(await awake(WebAssembly.instantiate(module, imports)), {});
    wasi.setStdinBuffer(concat(chunks));
    const status = wasi.start();
    yield wasi.getStdoutBuffer();
    if (status !== 0) throw new CommandError(status, wasi.getStderrString());
  } finally {
    wasi.free();
  }
}

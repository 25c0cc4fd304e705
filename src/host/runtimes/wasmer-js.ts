import { awake } from "../platform/awake";
import { concat, findMemory, readSections } from "../wasm/binary";
import { CommandError } from "./command-error";
import type { Input } from "./programs";

/** What a threaded module needs besides WASI. It gets no threads here, and so does all the work on its own. */
function threadImports(wasm: Uint8Array): WebAssembly.Imports {
  const { initial, maximum, shared } = findMemory(readSections(wasm));
  if (!shared) return {};
  return { env: { memory: new WebAssembly.Memory({ initial, maximum, shared }) }, wasi: { "thread-spawn": () => -1 } };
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
    const module = await awake(WebAssembly.compile(wasm));
    const imports = { ...wasi.getImports(module), ...threadImports(wasm) };
    wasi.instantiate(await awake(WebAssembly.instantiate(module, imports)), {});
    wasi.setStdinBuffer(concat(chunks));
    const status = wasi.start();
    yield wasi.getStdoutBuffer();
    if (status !== 0) throw new CommandError(status, wasi.getStderrString());
  } finally {
    wasi.free();
  }
}

/** A module's bytes, compiled once for any number of instances. */
export interface CompiledModule {
  module: WebAssembly.Module;
  /** The size of the `.wasm` file. */
  bytes: number;
  /** The shared memory that a build with threads imports. */
  sharedMemory?: WebAssembly.MemoryDescriptor;
}

const IMPORT_SECTION = 2;
const FUNCTION_IMPORT = 0;

/** Engines do not tell the size of an imported memory, so this reads it from the import section. */
function importedMemory(wasm: Uint8Array): WebAssembly.MemoryDescriptor | undefined {
  let position = 8;
  const leb128 = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (wasm[position] & 127) * scale;
      if (wasm[position++] < 128) return value;
    }
  };
  const skipSized = (): void => {
    const size = leb128();
    position += size;
  };
  while (position < wasm.length && wasm[position++] !== IMPORT_SECTION) skipSized();
  if (position >= wasm.length) return undefined;
  leb128();
  for (let count = leb128(); count > 0; count--) {
    skipSized();
    skipSized();
    const kind = wasm[position++];
    leb128();
    if (kind !== FUNCTION_IMPORT) return { initial: leb128(), maximum: leb128(), shared: true };
  }
  return undefined;
}

export async function compileBinary(wasm: Uint8Array): Promise<CompiledModule> {
  const module = await WebAssembly.compile(wasm as Uint8Array<ArrayBuffer>);
  return { module, bytes: wasm.length, sharedMemory: importedMemory(wasm) };
}

/**
 * The imports of a module that is driven through its exports. Only the command (`_start`) does input and output, so
 * every WASI call answers "not implemented". Worker threads run this function from its text: it may name nothing
 * outside itself.
 */
export function minimalImports(
  module: WebAssembly.Module,
  given: Record<string, WebAssembly.ImportValue | undefined>,
): WebAssembly.Imports {
  const ENOSYS = 52;
  const imports: WebAssembly.Imports = {};
  for (const { module: namespace, name } of WebAssembly.Module.imports(module)) {
    imports[namespace] ??= {};
    imports[namespace][name] = given[name] ?? ((): number => ENOSYS);
  }
  return imports;
}

/** The threads behind one instance's `wasi.thread-spawn`. */
export interface ThreadPool {
  /** Runs `wasi_thread_start(id, argument)` on another thread. Returns the id, or -1. */
  spawn(argument: number): number;
  stop(): void;
}

/** The source of a function that runs one thread, given `{module, memory, id, argument}`. */
export const THREAD_SOURCE: string = `({ module, memory, id, argument }) =>
  new WebAssembly.Instance(module, (${minimalImports})(module, { memory })).exports.wasi_thread_start(id, argument)`;

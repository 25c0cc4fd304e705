import { minimalImports } from "../../src/host/platform/threads";

class Exit {
  constructor(readonly status: number) {}
}

/** A header alone may promise gigabytes of concealed picture. Past this much, the disk is full. */
const MOST_OUTPUT_BYTES = 1 << 24;
const [SUCCESS, NO_SPACE] = [0, 51];
const STANDARD_ERROR = 2;

/** Runs a module's streaming command in this thread, and drops its output. Throws unless it ends in good order. */
export function runAsCommand(module: WebAssembly.Module, args: string[], input: Uint8Array): number {
  const words = (address: number): Uint32Array => new Uint32Array(memory.buffer, address, 2);
  const put = (address: number, bytes: Uint8Array): void => new Uint8Array(memory.buffer).set(bytes, address);
  const store = (address: number, value: number): number => {
    words(address)[0] = value;
    return SUCCESS;
  };
  const texts = ["module", ...args].map((text) => Buffer.from(`${text}\0`));
  let [read, written, hasMessage] = [0, 0, false];
  const wasi = {
    args_sizes_get: (count: number, bytes: number) =>
      store(count, texts.length) | store(bytes, Buffer.concat(texts).length),
    args_get(pointers: number, text: number) {
      put(text, Buffer.concat(texts));
      for (const index of texts.keys()) store(pointers + 4 * index, text + Buffer.concat(texts.slice(0, index)).length);
      return SUCCESS;
    },
    fd_read(_fd: number, vector: number, _count: number, result: number) {
      const piece = input.subarray(read, read + words(vector)[1]);
      put(words(vector)[0], piece);
      read += piece.length;
      return store(result, piece.length);
    },
    fd_write(fd: number, vector: number, _count: number, result: number) {
      if (fd === STANDARD_ERROR) hasMessage = true;
      else if (written > MOST_OUTPUT_BYTES) return NO_SPACE;
      else written += words(vector)[1];
      return store(result, words(vector)[1]);
    },
    proc_exit(status: number) {
      throw new Exit(status);
    },
  };
  const { exports } = new WebAssembly.Instance(module, minimalImports(module, wasi));
  const memory = exports.memory as WebAssembly.Memory;
  let status = 0;
  try {
    (exports._start as () => void)();
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
    status = error.status;
  }
  if (status !== 0 && !hasMessage) throw new Error(`the command exited with ${status} and said nothing`);
  // A command that never got as far as laying out its memory has no guards to check.
  const overrun = written > 0 ? (exports.thimble_guards as () => number)() : 0;
  if (overrun !== 0) throw new Error("the command wrote past a region");
  return status;
}

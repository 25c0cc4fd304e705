// Runs a module as its command on this engine, with the test as its WASI.
import * as assert from "uvu/assert";
import { ModuleInstance } from "../../src/host/module/instance";
import { compileBinary } from "../../src/host/module/load";
import { minimalImports } from "../../src/host/platform/threads";

const LIMITS = { width: 128, height: 128, area: 128 * 128, lineWidth: 128, bitDepth: 8, chromaFormat: 3 };
const EAGAIN = 6;

/** Returns what the command wrote. `isReady(file)` may put a call off, and `calls` are further imports, which get the instance first. */
export async function runAsCommand(wasm, args, input, { isReady = () => true, calls = {} } = {}) {
  const { module, sharedMemory } = await compileBinary(wasm);
  const output = [];
  const words = Buffer.from(["module", ...args, ""].join("\0"));
  const transfer = (move) => (file, vector, _count, result) => {
    if (!isReady(file)) return EAGAIN;
    instance.words(result, 1)[0] = move(instance.bytes(...instance.words(vector, 2)));
    return 0;
  };
  let taken = 0;
  const wasi = {
    memory: sharedMemory && new WebAssembly.Memory(sharedMemory),
    fd_read: transfer((bytes) => {
      const count = input.copy(bytes, 0, taken);
      taken += count;
      return count;
    }),
    fd_write: transfer((bytes) => output.push(bytes.slice()) && bytes.length),
    proc_exit: () => assert.unreachable(`the command failed: ${Buffer.from(output.at(-1))}`),
    args_sizes_get(count, bytes) {
      [instance.words(count, 1)[0], instance.words(bytes, 1)[0]] = [args.length + 1, words.length];
    },
    args_get(pointers, text) {
      instance.bytes(text, words.length).set(words);
      const starts = [...words.keys()].filter((at) => at === 0 || words[at - 1] === 0);
      instance.words(pointers, args.length + 1).set(starts.map((start) => text + start));
    },
  };
  for (const [name, call] of Object.entries(calls)) wasi[name] = (...values) => call(instance, ...values);
  const { exports } = await WebAssembly.instantiate(module, minimalImports(module, wasi));
  const instance = new ModuleInstance({ memory: wasi.memory, ...exports }, 0);
  instance.setLimits({ ...LIMITS, pictures: 6, nalBytes: 1 << 16, sifEdges: 1 });
  instance.grow();
  exports._start();
  instance.checkGuards();
  return Buffer.concat(output);
}

// Counts the ARM instructions that a few small jobs take through the C library, and fails when one has risen, or when
// its output is not that of the WebAssembly module. With `--figures` it takes the whole streams of the manual in their place.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { ModuleName } from "../../src/host/compile";
import { deviceModule } from "../../src/host/device";
import { loadProfile, type Profile } from "../../src/host/profiles";
import { runCommand } from "../../src/host/runtimes";
import { holdCounts } from "../count-record";
import { buildCounter, emitLibrary, emulate, type Machine, make } from "./programs";

interface Case {
  machine: Machine;
  target: string;
  module: ModuleName;
  /** An encoder gets this HEVC stream's first pictures. */
  file: string;
  arguments: string;
}

async function onDesktop(profile: Profile, name: ModuleName, words: string[], input: Buffer): Promise<Buffer> {
  const { wasm } = await deviceModule(profile, name);
  const source = (async function* () {
    yield input;
  })();
  const pieces: Uint8Array[] = [];
  for await (const piece of runCommand("@wasmer/wasi", wasm, words, source)) pieces.push(piece);
  return Buffer.concat(pieces);
}

const SOURCE_FRAMES = 30;
const plugin = await buildCounter();

const record = new URL(process.argv.includes("--figures") ? "figures.json" : "counts.json", import.meta.url);

await holdCounts<Case>(record, async (known, data) => {
  const { machine, module } = known;
  const words = known.arguments.split(" ").filter(Boolean);
  const file = readFileSync(join(data, known.file));
  const input = module.endsWith("-enc")
    ? await onDesktop(loadProfile("stb-hd"), "hevc-dec", ["--frames", `${SOURCE_FRAMES}`], file)
    : file;
  // Threads that wait for each other never repeat exactly.
  const profile = { ...loadProfile(known.target), threads: 1, modules: [module] };
  const folder = await emitLibrary(profile);
  await make(machine, folder, [module]);
  const { status, output, messages } = emulate(machine, ["-plugin", plugin, join(folder, module), ...words], input);
  const [, count] = /^instructions (\d+)$/m.exec(messages) ?? [];
  if (status !== 0 || !count) throw new Error(`${module} failed on ${machine}: ${messages}`);
  if (!output.equals(await onDesktop(profile, module, words, input)))
    throw new Error(`${module} gives other bytes on ${machine} than on the desktop, for ${known.file}`);
  return Number(count);
});

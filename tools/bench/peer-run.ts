// Times one peer on one stream, after a pass that warms it up, and prints the figures as JSON.
import { readVideo } from "../../src/host/containers";
import { ByteReader } from "../../src/host/io/byte-reader";
import { accessUnits } from "../../src/host/stream/unit-splitter";
import { loadPeer } from "./peers";

/** Not every peer shows its memory, so it is picked up as the peer is instantiated. */
function watchMemories(): WebAssembly.Memory[] {
  const memories: WebAssembly.Memory[] = [];
  const { instantiate } = WebAssembly;
  const watched = async (bytes: BufferSource, imports: WebAssembly.Imports): Promise<unknown> => {
    const result = await instantiate(bytes, imports);
    memories.push(...Object.values(result.instance.exports).filter((value) => value instanceof WebAssembly.Memory));
    return result;
  };
  Object.assign(WebAssembly, { instantiate: watched });
  return memories;
}

const [name, path] = process.argv.slice(2);
const { codec, packets } = await readVideo(await ByteReader.open(path));
const units: Uint8Array[] = [];
for await (const { data } of accessUnits(codec, packets)) units.push(data.slice());

const memories = watchMemories();
const { decode, moduleBytes } = await loadPeer(name, process.env.THIMBLE_PEERS as string);
decode(units);
const memoryBytes = memories[0].buffer.byteLength;
const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
const frames = decode(units);
const seconds = (performance.now() - started) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
console.log(JSON.stringify({ frames, seconds, cpuSeconds: (user + system) / 1e6, memoryBytes, moduleBytes }));

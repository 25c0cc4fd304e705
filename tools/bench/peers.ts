// How to drive the WebAssembly HEVC decoders on npm. The benchmark installs them; the package does not depend on them.
import { copyFileSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { concatenate } from "../../src/host/stream/nal";

/** Decodes access units and drops the pictures. Returns how many there were. */
type Decode = (units: Uint8Array[]) => number;

interface Peer {
  version: string;
  /** Within its package. */
  wasm: string;
  load(folder: string, wasmBinary: Uint8Array): Promise<Decode>;
}

const require = createRequire(import.meta.url);

async function loadHevcJs(folder: string): Promise<Decode> {
  // Its loader is CommonJS in a package of ES modules.
  copyFileSync(join(folder, "dist/wasm/hevc-decode.js"), join(folder, "dist/wasm/loader.cjs"));
  const module = await require(join(folder, "dist/wasm/loader.cjs"))();
  const FRAME_RECORD_BYTES = 48;
  return (units: Uint8Array[]): number => {
    const decoder = module._hevc_decoder_create();
    const [input, record] = [Math.max(...units.map(({ length }) => length)), FRAME_RECORD_BYTES].map((bytes) =>
      module._malloc(bytes),
    );
    let frames = 0;
    const take = (): void => {
      for (let index = 0; module._hevc_decoder_get_drained_frame(decoder, index, record) === 0; index++) frames++;
    };
    for (const unit of units) {
      module.HEAPU8.set(unit, input);
      module._hevc_decoder_feed(decoder, input, unit.length);
      module._hevc_decoder_drain(decoder, record);
      take();
    }
    module._hevc_decoder_flush(decoder);
    take();
    module._hevc_decoder_destroy(decoder);
    for (const address of [input, record]) module._free(address);
    return frames;
  };
}

async function loadLibde265(folder: string, wasmBinary: Uint8Array): Promise<Decode> {
  const module = await (await import(pathToFileURL(join(folder, "libde265.mjs")).href)).default({ wasmBinary });
  const WAITING_FOR_INPUT = 13;
  return (units: Uint8Array[]): number => {
    const decoder = new module.Decoder();
    let frames = 0;
    for (const unit of [...units, undefined]) {
      if (unit) decoder.pushData(unit, 0n);
      else decoder.flushData();
      for (let isBusy = true; isBusy; ) {
        const { more, error } = decoder.decode();
        isBusy = more && (error?.value ?? error) !== WAITING_FOR_INPUT;
        for (let picture = decoder.peekNextPicture(); picture; picture = decoder.peekNextPicture(), frames++)
          picture.delete();
      }
    }
    decoder.delete();
    return frames;
  };
}

async function loadFfmpeg(folder: string, wasmBinary: Uint8Array): Promise<Decode> {
  Object.assign(globalThis, { self: { location: { href: "" } } });
  const module = await require(join(folder, "dist/umd/ffmpeg-core.js"))({ wasmBinary });
  let frames = 0;
  module.setLogger(({ message }: { message: string }) => {
    frames = Number(/.*frame= *(\d+)/s.exec(message)?.[1] ?? frames);
  });
  return (units: Uint8Array[]): number => {
    module.FS.writeFile("input", concatenate(units));
    module.exec("-threads", "1", "-f", "hevc", "-i", "input", "-fps_mode", "passthrough", "-f", "null", "-");
    module.reset();
    return frames;
  };
}

export const PEERS: Record<string, Peer> = {
  "@ffmpeg/core": { version: "0.12.10", wasm: "dist/umd/ffmpeg-core.wasm", load: loadFfmpeg },
  "@hevcjs/core": { version: "1.4.5", wasm: "dist/wasm/hevc-decode.wasm", load: loadHevcJs },
  "@yume-chan/libde265": { version: "1.0.0", wasm: "libde265.wasm", load: loadLibde265 },
};

export async function loadPeer(name: string, modules: string): Promise<{ decode: Decode; moduleBytes: number }> {
  const wasm = readFileSync(join(modules, name, PEERS[name].wasm));
  return { decode: await PEERS[name].load(join(modules, name), wasm), moduleBytes: wasm.length };
}

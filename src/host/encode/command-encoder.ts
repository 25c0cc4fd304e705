// Encodes with the module running as a command under another runtime: Y4M goes in, and Annex B comes back.

import type { EncoderExports } from "../abi";
import { compileModule } from "../compile";
import { type DeviceModule, deviceModule, sizedModule } from "../device";
import type { Frame, FrameFormat } from "../frame";
import { ModuleInstance } from "../module/instance";
import { pictureEncoder } from "../pictures/write";
import { loadProfile } from "../profiles";
import { runCommand, runtimeFeatures } from "../runtimes";
import { type Codec, concatenate } from "../stream/nal";
import { accessUnits, type Packet } from "../stream/unit-splitter";
import { convertFrame } from "./convert";
import { DEFAULT_SIF_EDGES, prepareInstance } from "./frame-encoder";
import { type EncodeOptions, policyLimits, rateSettings } from "./options";

/** The device's module, or one sized for this format. */
export async function commandModule(
  codec: Codec,
  runtime: string,
  format: FrameFormat,
  options: EncodeOptions,
): Promise<DeviceModule> {
  const name = `${codec}-enc` as const;
  const overrides = { ...policyLimits(options), threads: options.threads };
  if (options.target !== undefined) return deviceModule(loadProfile(options.target), name, overrides);
  const { simd, threads: hasThreads } = runtimeFeatures(runtime);
  const threads = hasThreads ? (options.threads ?? 1) : 1;
  const features = { simd, threads: threads > 1, deep: format.lumaDepth > 8, ...options.build };
  const instance = await ModuleInstance.create<EncoderExports>(await compileModule(name, features));
  instance.setLimits({ threads, sifEdges: DEFAULT_SIF_EDGES });
  prepareInstance(instance, format, options);
  return sizedModule(name, features, instance.limits);
}

function commandArguments({ colour }: FrameFormat, options: EncodeOptions): string[] {
  const { qp, bitrate, bufferSize: buffer } = rateSettings(options);
  const values = {
    ...(bitrate > 0 ? { bitrate, buffer: buffer || undefined } : { qp }),
    preset: options.preset,
    keyint: options.keyInterval,
    "slice-bytes": options.sliceBytes,
    hash: options.hash,
    primaries: colour.primaries,
    transfer: colour.transfer,
    matrix: colour.matrix,
    "chroma-location": colour.chromaLocation,
  };
  return [
    ...Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, `${value}`])),
    ...(options.adaptiveQp ? ["--aq"] : []),
    ...(options.flatQp ? ["--flat-qp"] : []),
  ];
}

/** The access units of `frames`, coded in `format`. A fault in the frames is thrown after those before it are given. */
export async function* encodeByCommand(
  codec: Codec,
  runtime: string,
  module: DeviceModule,
  format: FrameFormat,
  frames: AsyncIterable<Frame>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const faults: unknown[] = [];
  async function* y4m(): AsyncGenerator<Uint8Array> {
    const encode = await pictureEncoder("y4m");
    let count = 0;
    try {
      for await (const frame of frames) {
        const { planes } = convertFrame(frame, format);
        for (const piece of encode({ ...format, width: frame.width, height: frame.height, planes }, count++ === 0))
          yield piece.slice();
      }
    } catch (error) {
      faults.push(error);
    }
  }
  async function* packets(): AsyncGenerator<Packet> {
    try {
      for await (const data of runCommand(runtime, module.wasm, commandArguments(format, options), y4m()))
        yield { data };
    } catch (error) {
      faults.push(error);
    }
  }
  // The splitter leaves the first zero of each unit's long start code at the end of the unit before.
  for await (const { data } of accessUnits(codec, packets())) {
    yield concatenate([Uint8Array.of(0), data.at(-1) === 0 ? data.subarray(0, -1) : data]);
  }
  if (faults.length > 0) throw faults[0];
}

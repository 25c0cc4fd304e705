// Encodes with the module running as a command under another runtime: Y4M goes in, and Annex B comes back.

import { Input, Settings } from "../abi";
import { CommandDriver, type CommandOptions, type Flags } from "../driver/command";
import type { Frame, FrameFormat } from "../frame";
import { pictureEncoder } from "../pictures/write";
import { type Codec, concatenate } from "../stream/nal";
import { accessUnits, type Packet } from "../stream/unit-splitter";
import { convertFrame } from "./convert";
import { DEFAULT_SIF_EDGES, type EncoderInstance, prepareInstance } from "./frame-encoder";
import { type EncodeOptions, policyLimits, rateSettings } from "./options";
import { bandedY4m } from "./rows";

/** The device's module, or one sized for this format. */
export function loadCommandEncoder(
  codec: Codec,
  runtime: string,
  format: FrameFormat,
  options: EncodeOptions & CommandOptions,
): Promise<CommandDriver> {
  return CommandDriver.load(runtime, `${codec}-enc`, options, {
    features: { deep: format.lumaDepth > 8 },
    overrides: policyLimits(options),
    fit(instance): void {
      instance.setLimits({ threads: options.threads, sifEdges: DEFAULT_SIF_EDGES });
      const encoder = instance as EncoderInstance;
      prepareInstance(encoder, format, options);
      // These limits become the module's own, and so give its default preset.
      encoder.setLimits({ preset: encoder.read(Settings, encoder.exports.thimble_settings()).preset });
    },
  });
}

function commandFlags({ colour }: FrameFormat, options: EncodeOptions): Flags {
  const { qp, bitrate, maxBitrate, bufferSize } = rateSettings(options);
  return {
    ...(bitrate > 0 ? { bitrate } : { qp }),
    "max-bitrate": maxBitrate || undefined,
    buffer: bufferSize || undefined,
    "min-qp": options.minQp,
    "max-qp": options.maxQp,
    "drop-frames": options.dropFrames,
    "temporal-layers": options.temporalLayers,
    "long-term": options.longTerm,
    refresh: options.refresh,
    roi: options.regions?.map(({ x, y, width, height, qpOffset }) => [x, y, width, height, qpOffset].join()),
    mask: options.masks?.map(({ x, y, width, height }) => [x, y, width, height].join()),
    preset: options.preset,
    keyint: options.keyInterval,
    "slice-bytes": options.sliceBytes,
    hash: options.hash,
    primaries: colour.primaries,
    transfer: colour.transfer,
    matrix: colour.matrix,
    "chroma-location": colour.chromaLocation,
    aq: options.adaptiveQp,
    "flat-qp": options.flatQp,
  };
}

/** The access units of `frames`, coded in `format`. A fault in the frames is thrown after those before it are given. */
export async function* encodeByCommand(
  codec: Codec,
  driver: CommandDriver,
  format: FrameFormat,
  frames: AsyncIterable<Frame>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const faults: unknown[] = [];
  async function* y4m(): AsyncGenerator<Uint8Array> {
    const encode = driver.limits.input === Input.Rows ? bandedY4m : await pictureEncoder("y4m");
    let count = 0;
    try {
      for await (const frame of frames) {
        const { planes } = convertFrame(frame, format, options.masks);
        yield* encode({ ...format, width: frame.width, height: frame.height, planes }, count++ === 0);
      }
    } catch (error) {
      faults.push(error);
    }
  }
  async function* packets(): AsyncGenerator<Packet> {
    try {
      for await (const data of driver.run(commandFlags(format, options), y4m(), (output) => output.chunks()))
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

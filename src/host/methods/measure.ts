// What one way of coding some frames costs. Each module runs at the least size that takes them, and is metered.
import { type DscExports, type EncoderExports, Limits } from "../abi";
import { SCHEDULES, type Schedule } from "../abi/names";
import { emptyRecord } from "../abi/record";
import type { Features, ModuleName } from "../compile/features";
import { decodeFile } from "../decode/decode-file";
import { StreamDecoder } from "../decode/stream-decoder";
import { sizedModule } from "../device";
import { inspectHeader } from "../dsc/describe";
import { limitsFor } from "../dsc/module";
import type { DscOptions } from "../dsc/options";
import { DscDecoder } from "../dsc/picture-decoder";
import { DscEncoder } from "../dsc/picture-encoder";
import { LONGEST_HEADER_BYTES } from "../dsc/records";
import { FrameEncoder } from "../encode/frame-encoder";
import type { EncodeOptions } from "../encode/options";
import type { ThimbleError } from "../errors";
import type { Frame } from "../frame";
import { ByteReader } from "../io/byte-reader";
import { ModuleInstance } from "../module/instance";
import { psnrOf, squaredError } from "../pictures/psnr";
import { instructionsIn, Meter, type Work } from "../simulate/meter";
import { type Codec, concatenate } from "../stream/nal";

/** One end of the link. */
export interface ModuleCost {
  instructions: number;
  /** Instructions by stage. */
  stages: Work;
  memoryBytes: number;
  lineBufferBytes: number;
}

export interface Cost {
  bits: number;
  /** Of the decoded pictures against the frames, over all samples. Null when they are the same. */
  psnr: number | null;
  encoder: ModuleCost;
  decoder: ModuleCost;
}

/** Only builds that come with the package, so that no compiler is needed. */
const BUILDS: Partial<Record<ModuleName, Features>> = { "hevc-dec": { threads: true }, "vvc-dec": { deep: true } };

/** The one of them that has every schedule in full. */
const SCHEDULES_BUILD: Features = { threads: true, deep: true, fullChroma: true, layers: true, edgeStages: true };

async function meterOf(
  name: ModuleName,
  limits: Limits,
  features: Features | undefined = BUILDS[name],
): Promise<Meter> {
  return Meter.over(await sizedModule(name, { simd: true, ...features }, limits));
}

function costOf(meter: Meter, { exports }: ModuleInstance): ModuleCost {
  const [stages, { memoryBytes, lineBufferBytes }] = [meter.read(exports), meter.module];
  return { instructions: instructionsIn(stages), stages, memoryBytes, lineBufferBytes };
}

/** The streams are our own, so any fault in them is a failure. */
function onWarning(warning: ThimbleError): never {
  throw warning;
}

/** For frames of 8 bits with no gaps. */
function psnrAgainst(frames: Frame[], decoded: Frame[]): number | null {
  const [source, shown] = [frames, decoded].map((list) =>
    concatenate(list.flatMap(({ planes }) => planes.map(({ data }) => data))),
  );
  const error = squaredError(source, shown, 0, source.length);
  return error === 0 ? null : psnrOf(error, source.length, 8);
}

export interface Coded {
  codec: Codec;
  frames: Frame[];
  stream: Uint8Array;
  encoder: ModuleCost;
  limits: Limits;
}

export async function encodeMetered(codec: Codec, frames: Frame[], options: EncodeOptions): Promise<Coded> {
  const fitted = await FrameEncoder.open(codec, frames[0], { ...options, threads: 1 });
  const { limits } = fitted.instance;
  fitted.close();
  const meter = await meterOf(`${codec}-enc`, limits);
  const encoder = new FrameEncoder(await ModuleInstance.create<EncoderExports>(meter.wasm), codec, frames[0], options);
  try {
    meter.read(encoder.instance.exports);
    const stream = concatenate(frames.map((frame) => encoder.encode(frame).slice()));
    return { codec, frames, stream, limits, encoder: costOf(meter, encoder.instance) };
  } finally {
    encoder.close();
  }
}

/** The pictures and the memory are those of `threads` threads. Instructions can be counted only on one. */
export async function decodeMetered(coded: Coded, threads: number = 1, schedule: Schedule = "auto"): Promise<Cost> {
  const { codec, frames, stream, encoder } = coded;
  const { sifPolicy, sifEdges } = coded.limits;
  const limits = { ...emptyRecord(Limits), threads, schedule: SCHEDULES.indexOf(schedule), sifPolicy, sifEdges };
  for await (const _ of decodeFile(stream, { threads: 1, onEnd: ({ needs }) => Object.assign(limits, needs) }));
  const meter = await meterOf(`${codec}-dec`, limits, schedule === "auto" ? undefined : SCHEDULES_BUILD);
  const decoded: Frame[] = [];
  for await (const frame of decodeFile(stream, { wasm: meter.module.wasm })) decoded.push(frame);
  const decoder = new StreamDecoder(codec, { wasm: meter.wasm, onWarning });
  try {
    const instance = await decoder.open();
    meter.read(instance.exports);
    for await (const _ of decoder.decode({ data: stream, ends: "stream" }));
    return { bits: 8 * stream.length, psnr: psnrAgainst(frames, decoded), encoder, decoder: costOf(meter, instance) };
  } finally {
    decoder.close();
  }
}

export async function overLink(frame: Frame, options: DscOptions): Promise<Cost> {
  const fitted = new DscEncoder({ ...options, threads: 1 });
  const stream = await fitted.encode(frame).finally(() => fitted.close());
  const { needs } = await inspectHeader(stream.subarray(0, LONGEST_HEADER_BYTES));
  const metered = async (code: (instance: ModuleInstance<DscExports>) => Promise<unknown>): Promise<ModuleCost> => {
    const meter = await meterOf("dsc", limitsFor(needs, 1));
    const instance = await ModuleInstance.create<DscExports>(meter.wasm);
    await code(instance);
    return costOf(meter, instance);
  };
  let psnr: number | null = null;
  const encoder = await metered((instance) => new DscEncoder({ ...options, instance }).encode(frame));
  const decoder = await metered(async (instance) => {
    for await (const picture of new DscDecoder({ instance, onWarning }).decode(await ByteReader.open(stream)))
      psnr = psnrAgainst([frame], [picture]);
  });
  return { bits: 8 * stream.length, psnr, encoder, decoder };
}

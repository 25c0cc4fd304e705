// Measures how far the simulator's estimate is from real time, with this machine as the device and Node as its runtime.
// Usage: tsx tools/estimate-error.ts TARGET [--codec hevc|vvc|dsc] [--preset P] [--threads N] INPUT...
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import type { Preset } from "../src/host/abi/names";
import { readVideo } from "../src/host/containers";
import { StreamDecoder } from "../src/host/decode/stream-decoder";
import { deviceModule } from "../src/host/device";
import { DscEncoder } from "../src/host/dsc/picture-encoder";
import { FrameEncoder } from "../src/host/encode/frame-encoder";
import { readFrames } from "../src/host/encode/sources";
import { copyFrame, type Frame } from "../src/host/frame";
import { ByteReader } from "../src/host/io/byte-reader";
import { loadProfile, type Profile } from "../src/host/profiles";
import { calibratedMips, type SimulateOptions, simulate } from "../src/host/simulate";
import { accessUnits } from "../src/host/stream/unit-splitter";

// A short run would otherwise be timed before the engine has optimised it.
setFlagsFromString("--no-liftoff");

const FRAMES = { decoding: 24, encoding: 12, dsc: 1 };
const REPEATS = 5;

const { values, positionals } = parseArgs({
  options: { codec: { type: "string" }, preset: { type: "string" }, threads: { type: "string" } },
  allowPositionals: true,
});
const [target, ...paths] = positionals;
const codec = values.codec as SimulateOptions["codec"];
const video = { preset: values.preset as Preset | undefined };

/** One thread is timed by processor time, which other programs disturb less. Comparing threads needs a quiet machine. */
function clock(): number {
  return values.threads ? performance.now() / 1e3 : process.cpuUsage().user / 1e6;
}

async function bestTime(work: () => unknown): Promise<number> {
  let seconds = Number.POSITIVE_INFINITY;
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const started = clock();
    await work();
    seconds = Math.min(seconds, clock() - started);
  }
  return seconds;
}

async function timeDecoder(reader: ByteReader, profile: Profile, count: number): Promise<number> {
  const stream = await readVideo(reader);
  const units: Uint8Array[] = [];
  for await (const { data } of accessUnits(stream.codec, stream.packets)) if (units.push(data.slice()) === count) break;
  const [data, { wasm }] = [Buffer.concat(units), await deviceModule(profile, `${stream.codec}-dec`)];
  const decoder = new StreamDecoder(stream.codec, { wasm, onWarning() {} });
  return bestTime(async () => {
    for await (const _ of decoder.decode({ data, ends: "stream" }));
  }).finally(() => decoder.close());
}

async function timeEncoder(reader: ByteReader, profile: Profile, count: number): Promise<number> {
  const frames: Frame[] = [];
  for await (const frame of readFrames(reader)) if (frames.push(copyFrame(frame)) === count) break;
  const { wasm } = await deviceModule(profile, codec === "hevc" || codec === "vvc" ? `${codec}-enc` : "dsc");
  const encoder =
    codec === "hevc" || codec === "vvc"
      ? await FrameEncoder.open(codec, frames[0], { ...video, wasm })
      : new DscEncoder({ wasm });
  return bestTime(async () => {
    for (const [index, frame] of frames.entries()) await encoder.encode(frame, index === 0);
  }).finally(() => encoder.close());
}

/** The speed that `--calibrate` would give for this input. */
async function measureMips(path: string, threads: number): Promise<number> {
  const profile = { ...loadProfile(target), threads };
  const frames = FRAMES[codec === undefined ? "decoding" : codec === "dsc" ? "dsc" : "encoding"];
  const reader = await ByteReader.open(path);
  const seconds = await (codec ? timeEncoder : timeDecoder)(reader, profile, frames).finally(() => reader.close());
  const mips = calibratedMips(await simulate(path, { ...profile, mips: 1e6 }, { frames, codec, video }), seconds);
  console.log(`${basename(path).padEnd(44)} ${mips} MIPS on ${threads} thread${threads > 1 ? "s" : ""}`);
  return mips;
}

/** Each input is calibrated on one thread, and estimated on several. */
async function threadErrors(threads: number): Promise<number[]> {
  const errors: number[] = [];
  for (const path of paths) {
    const calibrated = await measureMips(path, 1);
    errors.push(Math.abs((await measureMips(path, threads)) / calibrated - 1));
  }
  return errors;
}

/** Each input in turn is the calibration, and each of the others is estimated from it. */
async function inputErrors(): Promise<number[]> {
  const speeds: number[] = [];
  for (const path of paths) speeds.push(await measureMips(path, 1));
  return speeds.flatMap((calibrated, i) =>
    speeds.filter((_, j) => j !== i).map((real) => Math.abs(real / calibrated - 1)),
  );
}

if (paths.length < 2) throw new Error("give a target and two or more inputs");
const errors = (await (values.threads ? threadErrors(Number(values.threads)) : inputErrors())).sort((a, b) => a - b);
const [median, worst] = [errors[errors.length >> 1], errors[errors.length - 1]].map((error) => Math.round(100 * error));
console.log(`The estimated time is off by ${median}% in the median and ${worst}% at worst.`);

// Measures how far the simulator's estimate is from real time, with this machine as the device and Node as its runtime.
// Usage: tsx tools/estimate-error.ts TARGET STREAM...
import { basename } from "node:path";
import { readVideo } from "../src/host/containers";
import { StreamDecoder } from "../src/host/decode/stream-decoder";
import { deviceModule } from "../src/host/device";
import { ByteReader } from "../src/host/io/byte-reader";
import { loadProfile, type Profile } from "../src/host/profiles";
import { calibratedMips, simulate } from "../src/host/simulate";
import { accessUnits } from "../src/host/stream/unit-splitter";

const FRAMES = 24;
const REPEATS = 5;

/** One thread is timed by processor time, which other programs disturb less. Several need a quiet machine. */
function clock({ threads }: Profile): number {
  return threads > 1 ? performance.now() / 1e3 : process.cpuUsage().user / 1e6;
}

/** The speed that `--calibrate` would give for this stream. */
async function measureMips(path: string, profile: Profile): Promise<number> {
  const reader = await ByteReader.open(path);
  const { codec, packets } = await readVideo(reader);
  const units: Uint8Array[] = [];
  for await (const { data } of accessUnits(codec, packets)) if (units.push(data.slice()) === FRAMES) break;
  reader.close();
  const data = Buffer.concat(units);

  const decoder = new StreamDecoder(codec, {
    wasm: (await deviceModule(profile, `${codec}-dec`)).wasm,
    onWarning() {},
  });
  let seconds = Number.POSITIVE_INFINITY;
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const started = clock(profile);
    for await (const _ of decoder.decode({ data, ends: "stream" }));
    seconds = Math.min(seconds, clock(profile) - started);
  }
  decoder.close();
  return calibratedMips(await simulate(data, profile), seconds);
}

const [target, ...paths] = process.argv.slice(2);
if (paths.length < 2) throw new Error("give a target and two or more streams");
const speeds: number[] = [];
for (const path of paths) speeds.push(await measureMips(path, loadProfile(target)));
for (const [index, path] of paths.entries()) console.log(`${basename(path).padEnd(44)} ${speeds[index]} MIPS`);

// Each stream in turn is the calibration, and each of the others is estimated from it.
const errors = speeds.flatMap((calibrated, i) =>
  speeds.filter((_, j) => j !== i).map((real) => Math.abs(real / calibrated - 1)),
);
errors.sort((a, b) => a - b);
const [median, worst] = [errors[errors.length >> 1], errors[errors.length - 1]].map((error) => Math.round(100 * error));
console.log(`The estimated time is off by ${median}% in the median and ${worst}% at worst.`);

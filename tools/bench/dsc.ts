// DSC: speed beside gzip, which stands in for VESA's C model, and the quality of the packings.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PACKINGS, type Packing } from "../../src/host/abi/names";
import { DscEncoder } from "../../src/host/dsc/picture-encoder";
import type { Frame } from "../../src/host/frame";
import { decodeFile } from "../../src/host/index";
import { pictureEncoder } from "../../src/host/pictures/write";
import { psnr, readSource, TIMING_FRAMES, tiled } from "./dsc-frames";
import { cached, printTable, race, run, type Section, type Settings, thimbleJson, WORK_FOLDER } from "./support";

interface Timed {
  seconds: number;
}

async function writeFrame(frame: Frame, format: "ppm" | "y4m" | "yuv"): Promise<string> {
  const encode = await pictureEncoder(format);
  return cached(`dsc-1080p.${format}`, (path) => writeFileSync(path, Buffer.concat([...encode(frame, true)])));
}

function gzip(settings: Settings, path: string): Timed {
  const script = 'TIMEFORMAT="%3R %3U %3S"; time gzip -6 < "$1" > /dev/null';
  const [wall, user, system] = run("bash", ["-c", script, "gzip", path]).stderr.split(" ").map(Number);
  return { seconds: settings.useCpuTime ? user + system : wall };
}

function ours(settings: Settings, args: string[]): Timed {
  const { seconds, cpuSeconds } = thimbleJson<Timed & { cpuSeconds: number }>([...args, "--threads", "1"]);
  return { seconds: settings.useCpuTime ? cpuSeconds : seconds };
}

/** Both ways from file to file in a cold process, as the model was timed. */
export const besideGzip: Section = async (settings) => {
  const rows = [["Frame", "Way", "Ours, ms", "gzip, ms", "Ours / gzip", "Model / gzip", "Model / ours"]];
  for (const { name, source, pps, model } of TIMING_FRAMES) {
    const frame = tiled(await readSource(settings.data, source));
    const input = await writeFrame(frame, frame.rgb ? "ppm" : "y4m");
    const gzipped = frame.rgb ? input : await writeFrame(frame, "yuv");
    const [stream, output] = ["dsc", frame.rgb ? "ppm" : "yuv"].map((format) => join(WORK_FOLDER, `dsc-out.${format}`));
    const [encode, decode, peer] = race(settings.repeats, [
      () => ours(settings, ["encode", input, "-o", stream, "--pps", join(settings.data, "dsc", pps)]),
      () => ours(settings, ["decode", stream, "-o", output]),
      () => gzip(settings, gzipped),
    ]);
    for (const [way, { seconds }] of [
      ["encode", encode],
      ["decode", decode],
    ] as const) {
      const ratio = seconds / peer.seconds;
      const times = [seconds, peer.seconds].map((time) => (1000 * time).toFixed(0));
      rows.push([name, way, ...times, ratio.toFixed(2), `${model[way]}`, (model[way] / ratio).toFixed(1)]);
    }
  }
  printTable("DSC at 1080p, one thread", rows);
};

async function quality(source: Frame, packing: Packing, bitsPerPixel: number): Promise<string> {
  const encoder = new DscEncoder({ packing, bitsPerPixel, threads: 1 });
  const stream = await encoder.encode(source).finally(() => encoder.close());
  for await (const frame of decodeFile(stream, { threads: 1 })) return psnr(source, frame).toFixed(2);
  throw new Error("the stream gave no picture");
}

export const packings: Section = async ({ data }) => {
  const names = ["photo", "ui", "mix"];
  const sources = await Promise.all(names.map((name) => readSource(data, `src/${name}_420_8.y4m`)));
  const rates = [6, 4];
  const rows = [["Packing", ...rates.flatMap((rate) => names.map((name) => `${name}, ${rate} bpp`))]];
  for (const packing of PACKINGS) {
    const leastRate = PACKINGS.indexOf(packing) < PACKINGS.indexOf("upsample") ? 3 : 6;
    const row: string[] = [packing];
    for (const rate of rates) {
      for (const source of sources) row.push(rate < leastRate ? "" : await quality(source, packing, rate));
    }
    rows.push(row);
  }
  printTable("4:2:0 over DSC, PSNR in dB", rows);
};

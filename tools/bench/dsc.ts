// DSC: speed beside gzip, which stands in for VESA's C model, and beside another checkout; and the quality of the packings.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKINGS, type Packing } from "../../src/host/abi/names";
import { DscEncoder } from "../../src/host/dsc/picture-encoder";
import type { Frame } from "../../src/host/frame";
import { decodeFile } from "../../src/host/index";
import { pictureEncoder } from "../../src/host/pictures/write";
import { psnr, readSource, type Sequence, sequencesOf, TIMING_FRAMES, tiled } from "./dsc-frames";
import {
  cached,
  geometricMean,
  printTable,
  race,
  run,
  type Section,
  type Settings,
  thimbleJson,
  WORK_FOLDER,
} from "./support";

/** A sequence lasts this long at the slower command, so that the engine's warm-up counts for little. */
const LEAST_SECONDS = 2;
/** About what a later frame takes, as a share of the first one's time. */
const WARM_SHARE = 0.6;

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

function ours(settings: Settings, args: string[], cli?: string): Timed {
  const { seconds, cpuSeconds } = thimbleJson<Timed & { cpuSeconds: number }>([...args, "--threads", "1"], cli);
  return { seconds: settings.useCpuTime ? cpuSeconds : seconds };
}

/** Both ways from file to file in a cold process, as the model was timed. */
const besideGzip: Section = async (settings) => {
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

/** Gives the arguments of a command that codes so many frames, having written its input. */
type Job = (frames: number) => string[];

function repeated(path: string, first: Uint8Array, later: Uint8Array, frames: number): string {
  writeFileSync(path, first);
  for (let frame = 1; frame < frames; frame++) appendFileSync(path, later);
  return path;
}

/** The encoder's job must run first, since the decoder's repeats its first picture. */
async function jobsFor({ source, tiles, flags }: Sequence, data: string, folder: string): Promise<Record<string, Job>> {
  const frame = tiled(await readSource(data, source), ...tiles);
  const format = frame.rgb ? "ppm" : "y4m";
  const encode = await pictureEncoder(format);
  const [first, later] = [true, false].map((isFirst) => Buffer.concat([...encode(frame, isFirst)]));
  const inFolder = (name: string): string => join(folder, name);
  return {
    encode: (frames) => [
      "encode",
      repeated(inFolder(`in.${format}`), first, later, frames),
      "-o",
      inFolder("%d.dsc"),
      ...flags,
    ],
    decode(frames: number): string[] {
      const picture = readFileSync(inFolder("1.dsc"));
      return [
        "decode",
        repeated(inFolder("in.dsc"), picture, picture, frames),
        "-o",
        inFolder(frame.rgb ? "%d.ppm" : "out.y4m"),
      ];
    },
  };
}

/** The frames that it took to last long enough, and the times of this checkout and of any baseline. */
function timeLasting(settings: Settings, job: Job): [frames: number, times: Timed[]] {
  const commands = settings.baseline ? [undefined, settings.baseline] : [undefined];
  let frames = Math.ceil(LEAST_SECONDS / (WARM_SHARE * ours(settings, job(1), settings.baseline).seconds));
  for (;;) {
    const args = job(frames);
    const times = race(
      settings.repeats,
      commands.map((cli) => () => ours(settings, args, cli)),
    );
    const { seconds } = times[times.length - 1];
    if (seconds >= LEAST_SECONDS) return [frames, times];
    frames = Math.ceil((1.2 * frames * LEAST_SECONDS) / seconds);
  }
}

/** Both ways from file to file, in turns with any baseline. */
const sequences: Section = async (settings) => {
  const rows = [
    [
      "Sequence",
      "Way",
      "Frames",
      "Ours, s",
      "Frames a second",
      ...(settings.baseline ? ["Baseline, s", "Baseline / ours"] : []),
    ],
  ];
  const ratios: Record<string, number[]> = { encode: [], decode: [] };
  for (const sequence of sequencesOf(settings.data).filter(({ name }) => settings.filter.test(name))) {
    const folder = mkdtempSync(join(tmpdir(), "thimble-dsc-"));
    try {
      for (const [way, job] of Object.entries(await jobsFor(sequence, settings.data, folder))) {
        const [frames, [{ seconds }, baseline]] = timeLasting(settings, job);
        const beside = baseline ? [baseline.seconds, baseline.seconds / seconds] : [];
        if (baseline) ratios[way].push(baseline.seconds / seconds);
        const figures = [
          seconds.toFixed(2),
          (frames / seconds).toFixed(1),
          ...beside.map((figure) => figure.toFixed(2)),
        ];
        rows.push([sequence.name, way, `${frames}`, ...figures]);
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  for (const [way, each] of Object.entries(ratios))
    if (each.length > 0) rows.push(["Geometric mean", way, "", "", "", "", geometricMean(each).toFixed(2)]);
  printTable("DSC sequences, one thread", rows);
};

export const speed: Section = async (settings) => {
  await besideGzip(settings);
  await sequences(settings);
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

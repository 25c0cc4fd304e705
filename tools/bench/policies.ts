// What vvc-enc's SIF limits and paddings cost in bits, at the same luma PSNR.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FILLS, PADDINGS, SIF_POLICIES } from "../../src/host/abi/names";
import { describeStream } from "../../src/host/decode/describe";
import { FrameEncoder } from "../../src/host/encode/frame-encoder";
import type { EncodeOptions } from "../../src/host/encode/options";
import { copyFrame, type Frame } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";
import { readY4m } from "../../src/host/pictures/y4m";
import { concatenate } from "../../src/host/stream/nal";
import { bdRate, QPS, type RatePoint, signedPercent } from "./bd-rate";
import { cached, printTable, run, type Section, type Settings } from "./support";

const FRAMES = 20;
const CLIPS = [
  { name: "akiyo", file: "akiyo_cif.265", filter: "null" },
  { name: "foreman", file: "foreman_cif.264", filter: "null" },
  { name: "street", file: "street_1080p.264", filter: "crop=384:256" },
];

interface Point extends RatePoint {
  stream: Uint8Array;
}

async function framesOf(file: string, filter: string, { data }: Settings): Promise<Frame[]> {
  const options = ["-y", "-r", "30", "-i", join(data, "raw", file), "-frames:v", `${FRAMES}`, "-vf", filter];
  const path = await cached(`${file}.${filter.replace(/\W/g, "-")}.y4m`, (to) => run("ffmpeg", [...options, to]));
  const frames = [];
  for await (const frame of readY4m(await ByteReader.open(readFileSync(path)))) frames.push(copyFrame(frame));
  return frames;
}

/** For 8-bit frames with no gaps. */
async function curveOf(frames: Frame[], options: EncodeOptions): Promise<Point[]> {
  const area = frames[0].width * frames[0].height;
  const curve = [];
  for (const qp of QPS) {
    const encoder = await FrameEncoder.open("vvc", frames[0], { ...options, qp, threads: 1 });
    const units = [];
    let error = 0;
    for (const frame of frames) {
      units.push(encoder.encode(frame).slice());
      error += squaredError(frame.planes[0].data, copyFrame(encoder.reconstruction).planes[0].data, 0, area);
    }
    encoder.close();
    const stream = concatenate(units);
    const psnr = psnrOf(error, area * frames.length, 8);
    curve.push({ stream, psnr, kbps: (stream.length * 8 * 30) / frames.length / 1000 });
  }
  return curve;
}

/** The coding units with the alternative filter, at all QPs together. */
async function sifBlocks(curve: Point[]): Promise<number> {
  let blocks = 0;
  for (const { stream } of curve) {
    const [{ sif }] = await describeStream(await ByteReader.open(stream), { sif: {}, onWarning: console.error });
    blocks += sif?.blocks ?? 0;
  }
  return blocks;
}

function cost(anchor: Point[], curve: Point[]): string {
  return signedPercent(bdRate(anchor, curve), 2);
}

export const sifPolicies: Section = async (settings: Settings): Promise<void> => {
  const table = [["Clip", "Policy, top edge", "BD-rate against free", "Blocks with the filter"]];
  for (const { name, file, filter } of CLIPS.filter((clip) => settings.filter.test(clip.name))) {
    const frames = await framesOf(file, filter, settings);
    let free: Point[] | undefined;
    for (const sif of SIF_POLICIES) {
      const curve = await curveOf(frames, { sif });
      free ??= curve;
      table.push([curve === free ? name : "", sif, cost(free, curve), `${await sifBlocks(curve)}`]);
    }
  }
  printTable(`vvc-enc balanced, ${FRAMES} frames at QP ${QPS.join(", ")}`, table);
};

export const paddings: Section = async (settings: Settings): Promise<void> => {
  const frames = await framesOf("street_1080p.264", "crop=374:268", settings);
  const table = [["Padding", ...FILLS]];
  let anchor: Point[] | undefined;
  for (const padding of PADDINGS) {
    const row: string[] = [padding];
    for (const fill of FILLS) {
      const curve = await curveOf(frames, { padding, fill, preset: "fast" });
      anchor ??= curve;
      row.push(cost(anchor, curve));
    }
    table.push(row);
  }
  printTable(`vvc-enc fast, ${FRAMES} frames of 374x268: BD-rate against min with replicate`, table);
};

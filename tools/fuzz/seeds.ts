// The valid inputs that the fuzzer starts from.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKINGS } from "../../src/host/abi/names";
import { PACKAGE_ROOT } from "../../src/host/compile/package-root";
import { readVideo } from "../../src/host/containers";
import { DscEncoder } from "../../src/host/dsc/picture-encoder";
import { type ChromaFormat, createFrame, type Frame, UNKNOWN_COLOUR } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { encodePng } from "../../src/host/pictures/png";
import type { Random } from "./mutate";

/** A stream's start has its headers and its first few pictures, and short cases run often. */
const SEED_BYTES = 12_000;

function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
  );
}

function seedFiles(pattern: RegExp): string[] {
  const files = [join(PACKAGE_ROOT, "test", "fixtures"), process.env.THIMBLE_DATA ?? ""].flatMap(filesIn);
  return files.filter((path) => pattern.test(path));
}

/** The starts of the project's fixtures, and of the files under `$THIMBLE_DATA`, whose paths match. */
export function fileSeeds(pattern: RegExp): Buffer[] {
  return seedFiles(pattern).map((path) => Buffer.from(readFileSync(path).subarray(0, SEED_BYTES)));
}

/** Likewise as Annex B, and longer, so that each has some pictures of every layer. */
export async function layeredSeeds(pattern: RegExp): Promise<Buffer[]> {
  const seeds: Buffer[] = [];
  for (const path of seedFiles(pattern)) {
    const packets: Buffer[] = [];
    const video = await readVideo(await ByteReader.open(readFileSync(path)));
    for await (const { data } of video.packets) packets.push(Buffer.from(data));
    seeds.push(Buffer.concat(packets).subarray(0, 3 * SEED_BYTES));
  }
  return seeds;
}

/** A ramp with some grain. Samples of two bytes stay under 10 bits. */
function samples(count: number, depth: number, random: Random): Uint8Array {
  const values = Array.from({ length: count }, (_, index) => ((index % 200) + random(24)) << (depth > 8 ? 2 : 0));
  return depth > 8 ? new Uint8Array(Uint16Array.from(values).buffer) : Uint8Array.from(values);
}

export function y4mSeeds(random: Random): Buffer[] {
  const headers: [string, depth: number][] = [
    ["W32 H16 F25:1 Ip A1:1 C420jpeg", 8],
    ["W18 H34 F30000:1001 C420mpeg2 XYSCSS=420MPEG2 XCOLORRANGE=FULL", 8],
    ["W72 H24 F50:1 It A4:3 C420p10", 10],
    ["H16 W16", 8],
  ];
  return headers.map(([header, depth]) => {
    const [width, height] = [/W(\d+)/, /H(\d+)/].map((pattern) => Number(pattern.exec(header)?.[1]));
    const frame = (line: string): Uint8Array[] => [Buffer.from(line), samples(1.5 * width * height, depth, random)];
    return Buffer.concat([Buffer.from(`YUV4MPEG2 ${header}\n`), ...frame("FRAME\n"), ...frame("FRAME Ip\n")]);
  });
}

export function ppmSeeds(random: Random): Buffer[] {
  return [Buffer.concat([Buffer.from("P6\n# made up\n48 16\n255\n"), samples(3 * 48 * 16, 8, random)])];
}

export function pngSeeds(random: Random): Buffer[] {
  return [8, 16].map((depth) => Buffer.from(encodePng(drawnFrame(3, depth, true, random))));
}

function drawnFrame(chromaFormat: ChromaFormat, depth: number, rgb: boolean, random: Random): Frame {
  const format = { width: 96, height: 24, chromaFormat, lumaDepth: depth, chromaDepth: depth, rgb };
  return createFrame({ ...format, colour: UNKNOWN_COLOUR }, samples(3 * format.width * format.height, depth, random));
}

/** Whole pictures in every format and packing, the wrapper included. */
export async function dscSeeds(random: Random): Promise<Buffer[]> {
  const seeds: Buffer[] = [];
  for (const depth of [8, 10, 16]) {
    const cases = [
      ...PACKINGS.map((packing) => ({ frame: drawnFrame(1, depth, false, random), packing })),
      ...([2, 3] as const).map((format) => ({ frame: drawnFrame(format, depth, false, random) })),
      { frame: drawnFrame(3, depth, true, random) },
    ];
    for (const { frame, ...options } of cases) {
      const encoder = new DscEncoder({ ...options, threads: 1, sliceWidth: 48, variableRate: random(4) === 0 });
      seeds.push(Buffer.from(await encoder.encode(frame).finally(() => encoder.close())));
    }
  }
  return seeds;
}

// The DSC test pictures, for the benchmark and the system test.

import { join } from "node:path";
import { bytesPerSample, createFrame, type Frame, samplesOf } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";
import { readPictures } from "../../src/host/pictures/read";

/** The two 1080p frames: what each is tiled from, its PPS, and the MD5s of its stream and of its decoded planes. */
export const TIMING_FRAMES = [
  {
    name: "RGB to 8 bpp",
    source: "src/mix_rgb_8.ppm",
    pps: "timing/rgb_1080p.pps",
    streamMd5: "919958a731c97d0c4e0d6c4282d0472a",
    decodedMd5: "7b7216fbfeb6c1732ece059c6b7c2934",
    /** The time that VESA's C model takes, as a multiple of that of `gzip -6` on the source. */
    model: { encode: 10.5, decode: 5.1 },
  },
  {
    name: "4:2:0 to 6 bpp",
    source: "src/mix_420_8.y4m",
    pps: "timing/native420_1080p.pps",
    streamMd5: "f82403e9e592a6d5ad7545c8c305bf9b",
    decodedMd5: "ae907a3282dd6a0790638bbb556b3a76",
    model: { encode: 13.5, decode: 6.7 },
  },
];

/** A sequence that repeats one tiled picture, and the encoder's flags for it. */
export interface Sequence {
  name: string;
  source: string;
  tiles: [across: number, down: number];
  flags: string[];
}

/** Of 1080p and wider, with one to four slices a line. `data` is the folder of test data. */
export function sequencesOf(data: string): Sequence[] {
  return [
    ...TIMING_FRAMES.map(
      ({ name, source, pps }): Sequence => ({
        name: `1920x1080 mix, ${name}`,
        source,
        tiles: [6, 5],
        flags: ["--pps", join(data, "dsc", pps)],
      }),
    ),
    {
      name: "1920x1080 mix, 4:2:2 to 7 bpp, one slice",
      source: "src/mix_422_8.y4m",
      tiles: [6, 5],
      flags: ["--slice-width", "1920"],
    },
    { name: "2560x1080 text, RGB to 8 bpp", source: "src/ui_rgb_8.ppm", tiles: [8, 5], flags: [] },
    { name: "3840x2160 photo, RGB to 8 bpp", source: "src/photo_rgb_8.ppm", tiles: [12, 10], flags: [] },
    {
      name: "3840x2160 mix, 10-bit RGB to 10 bpp",
      source: "src/mix_rgb_10.ppm",
      tiles: [12, 10],
      flags: ["--bpp", "10"],
    },
  ];
}

/** `path` is within the `dsc` folder of the test data. */
export async function readSource(data: string, path: string): Promise<Frame> {
  const reader = await ByteReader.open(join(data, "dsc", path));
  const first = await (await readPictures(reader))?.next();
  reader.close();
  if (!first?.value) throw new Error(`${path} holds no picture`);
  return first.value;
}

/** A picture so many times across and down, each column of copies starting a further part of the way in. */
export function tiled(small: Frame, across: number = 6, down: number = 5): Frame {
  const large = createFrame({ ...small, width: across * small.width, height: down * small.height });
  for (const [index, { data, stride, width, height }] of small.planes.entries()) {
    const rowBytes = width * bytesPerSample(small);
    for (let y = 0; y < down * height; y++) {
      for (let column = 0; column < across; column++) {
        const from = ((y + Math.floor((column * height) / across)) % height) * stride;
        large.planes[index].data.set(data.subarray(from, from + rowBytes), (across * y + column) * rowBytes);
      }
    }
  }
  return large;
}

/** From one mean squared error over all samples of all planes, which must have no gaps between rows. */
export function psnr(a: Frame, b: Frame): number {
  let [sum, count] = [0, 0];
  for (const [index, plane] of a.planes.entries()) {
    const [ours, theirs] = [plane, b.planes[index]].map((each) => samplesOf(each, bytesPerSample(a)).samples);
    sum += squaredError(ours, theirs, 0, ours.length);
    count += ours.length;
  }
  return psnrOf(sum, count, a.lumaDepth);
}

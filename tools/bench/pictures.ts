// What an application does with frames: draw them, seek to one, and scale them.
import { join } from "node:path";
import { type DecodedFrame, type DecodeFileOptions, decodeFile } from "../../src/host";
import { bytesPerSample, copyFrame, type Frame, samplesOf } from "../../src/host/frame";
import { ByteReader } from "../../src/host/io/byte-reader";
import { adjuster } from "../../src/host/pictures/adjust";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";
import { readY4m } from "../../src/host/pictures/y4m";
import { cached, printTable, run, type Section, type Settings } from "./support";

const DRAWN = ["hevc/hevcjs_bbb1080_50f.265", "hevc/gen2brain_1080p.265", "real/hlg10-color-test.mp4"];
const SOUGHT = "real/hevc_test_moov_set_head_16s.mp4";
const SOUGHT_SECONDS = 9;
const SCALED: [file: string, sizes: string[]][] = [
  ["raw/street_1080p.264", ["1280x720", "640x360", "160x90"]],
  ["hevc/hevcjs_bbb1080_50f.265", ["1280x720", "640x360"]],
  ["raw/RitualDance_1080p_10bit.266", ["1280x720"]],
  ["raw/foreman_cif.264", ["176x144", "1280x720"]],
];

function milliseconds({ useCpuTime }: Settings): number {
  const { user, system } = process.cpuUsage();
  return useCpuTime ? (user + system) / 1000 : performance.now();
}

/** The least time of each job, after a round in which the engine warms up. */
async function bestTimes(settings: Settings, jobs: (() => Promise<unknown>)[]): Promise<number[]> {
  const best = jobs.map(() => Infinity);
  for (let round = 0; round <= settings.repeats; round++) {
    for (const [index, job] of jobs.entries()) {
      const started = milliseconds(settings);
      await job();
      if (round > 0) best[index] = Math.min(best[index], milliseconds(settings) - started);
    }
  }
  return best;
}

function framesOf(path: string, options: DecodeFileOptions = {}): AsyncGenerator<DecodedFrame> {
  return decodeFile(path, { threads: 1, borrow: true, ...options });
}

export const drawing: Section = async (settings) => {
  const rows = [["Stream", "Decoding, ms a frame", "toRgba", "copyTo as RGBA", "toRgba with sdr", "Scaling to 720p"]];
  for (const name of DRAWN.filter((name) => settings.filter.test(name))) {
    const path = join(settings.data, name);
    const frames = await firstFrames(path);
    const [pixels, scale] = [frames[0].toRgba(), adjuster({ scale: "x720" })];
    const forEach = (job: (frame: DecodedFrame) => unknown) => async (): Promise<void> => frames.forEach(job);
    const [decoding, ...others] = await bestTimes(settings, [
      () => countFrames(path, {}, frames.length),
      forEach((frame) => frame.toRgba()),
      forEach((frame) => frame.copyTo(pixels, { format: "RGBA" })),
      forEach((frame) => frame.toRgba({ sdr: true })),
      forEach(scale),
    ]);
    rows.push([name, (decoding / frames.length).toFixed(1), ...others.map((time) => (time / decoding).toFixed(2))]);
  }
  printTable("Drawing at 1080p, as a multiple of the time to decode on one thread", rows);
};

async function firstFrames(path: string): Promise<DecodedFrame[]> {
  const frames: DecodedFrame[] = [];
  for await (const frame of framesOf(path)) if (frames.push(frame.clone()) === 50) break;
  return frames;
}

async function countFrames(path: string, options: DecodeFileOptions, most: number = Infinity): Promise<number> {
  let count = 0;
  for await (const _ of framesOf(path, options)) if (++count === most) break;
  return count;
}

export const seeking: Section = async (settings) => {
  const path = join(settings.data, SOUGHT);
  let [before, sinceKey] = [0, 0];
  for await (const { timestamp, key } of framesOf(path)) {
    [before, sinceKey] = [before + 1, key ? 1 : sinceKey + 1];
    if (timestamp >= SOUGHT_SECONDS * 1e6) break;
  }
  const cut = ["-y", "-ss", `${SOUGHT_SECONDS}`, "-i", path, "-an", "-c", "copy"];
  const rest = await cached("from-key-frame.mp4", (partial) => run("ffmpeg", [...cut, partial]));
  let decoded = 0;
  const onEnd: DecodeFileOptions["onEnd"] = ({ codedPictures = 0 }) => (decoded = codedPictures);
  const [seek, fromKey] = await bestTimes(settings, [
    () => countFrames(path, { start: SOUGHT_SECONDS, onEnd }, 1),
    () => countFrames(rest, { coded: true }, sinceKey),
  ]);
  printTable(`The frame ${SOUGHT_SECONDS} seconds into ${SOUGHT}`, [
    ["Its number", "From its key frame", "Pictures decoded", "Time, against a file that starts at that key frame"],
    [`${before}`, `${sinceKey}`, `${decoded}`, (seek / fromKey).toFixed(2)],
  ]);
};

async function scaledByFfmpeg(input: string, name: string, filter: string): Promise<[string, Frame]> {
  const output = ["-frames:v", "1", "-vf", filter, "-strict", "-1"];
  const path = await cached(`${name}.y4m`, (partial) => run("ffmpeg", ["-y", "-i", input, ...output, partial]));
  const reader = await ByteReader.open(path);
  const { value } = await readY4m(reader).next();
  reader.close();
  return [path, copyFrame(value)];
}

function psnrText(frame: Frame, reference: Frame): string {
  const each = frame.planes.map((plane, index) => {
    const [ours, theirs] = [plane, reference.planes[index]].map((of) => samplesOf(of, bytesPerSample(frame)).samples);
    return psnrOf(squaredError(ours, theirs, 0, ours.length), ours.length, frame.lumaDepth).toFixed(1);
  });
  return each.join(", ");
}

export const scalingQuality: Section = async ({ data, filter }) => {
  const rows = [["Source", "Size", "Thimble", "FFmpeg's bicubic", "The same with accurate_rnd"]];
  for (const [file, sizes] of SCALED.filter(([file]) => filter.test(file))) {
    const name = file.replace(/\W/g, "-");
    const [path, source] = await scaledByFfmpeg(join(data, file), name, "null");
    for (const size of sizes) {
      const scaled = async (flags: string): Promise<Frame> =>
        (await scaledByFfmpeg(path, `${name}-${size}-${flags}`, `scale=${size}:flags=${flags}`))[1];
      const reference = await scaled("lanczos+accurate_rnd");
      const frames = [adjuster({ scale: size })(source), await scaled("bicubic"), await scaled("bicubic+accurate_rnd")];
      rows.push([file, size, ...frames.map((frame) => psnrText(frame, reference))]);
    }
  }
  printTable("Scaling: the PSNR of Y, Cb and Cr against FFmpeg's Lanczos", rows);
};

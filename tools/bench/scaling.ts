// Thimble against itself: more threads, larger pictures, and the cost of starting.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { CODECS, type Codec } from "../../src/host/stream/nal";
import { lasting, ours } from "./decoders";
import { makeStream, recoded, SERIAL_HEVC, STREET, type Stream, streamsOf, WAVEFRONT_HEVC } from "./streams";
import {
  CLI,
  geometricMean,
  megabytes,
  printTable,
  race,
  run,
  type Section,
  type Settings,
  thimbleJson,
} from "./support";

export const twoThreads: Section = async (given) => {
  const settings = { ...given, useCpuTime: false };
  const groups: Record<string, Stream[]> = {
    HEVC: await streamsOf(settings, "hevc", undefined, SERIAL_HEVC),
    "HEVC with wavefronts": await streamsOf(settings, "hevc", undefined, WAVEFRONT_HEVC),
    VVC: await streamsOf(settings, "vvc"),
  };
  const table = [["Stream", "Has", "Seconds on one", "Speed-up", "More MB"]];
  for (const [group, streams] of Object.entries(groups)) {
    const gains: number[] = [];
    for (const stream of await lasting(settings, streams, ["--threads", "2"])) {
      const contenders = ["1", "2"].map((count) => () => ours(settings, stream, ["--threads", count]));
      const [one, two] = race(settings.repeats, contenders);
      const tools = thimbleJson<{ parallelTools: string[] }>(["info", stream.path]).parallelTools.join(", ");
      const figures = [one.seconds, one.seconds / two.seconds];
      gains.push(figures[1]);
      table.push([
        stream.name,
        tools,
        ...figures.map((figure) => figure.toFixed(2)),
        megabytes(two.memoryBytes - one.memoryBytes),
      ]);
    }
    if (streams.length > 1) table.push([`${group}, mean`, "", "", geometricMean(gains).toFixed(2)]);
  }
  printTable("Two threads against one, wall time", table);
};

const SIZE_FRAMES = ["-frames:v", "24"];
/** The larger picture is four copies of the smaller, so it is as hard to decode. */
const SIZES: Record<string, string[]> = {
  1080: SIZE_FRAMES,
  2160: [...SIZE_FRAMES, "-filter_complex", "split[a][b];[a][b]hstack,split[c][d];[c][d]vstack"],
};

/** x265 makes the HEVC stream, and Thimble the VVC one. */
function streetAt(settings: Settings, codec: Codec, size: string): Promise<Stream> {
  const byX265 = recoded(STREET, "qp=32:pools=none:wpp=0", ["-preset", "veryfast", ...SIZES[size]]);
  const byThimble = (data: string, path: string): void => {
    const source = `${path}.y4m`;
    run("ffmpeg", ["-y", "-i", join(data, STREET), ...SIZES[size], "-fps_mode", "passthrough", source]);
    thimbleJson(["encode", source, "-o", path, "--preset", "fast", "--qp", "32", "--threads", "1"]);
    rmSync(source);
  };
  return makeStream(settings, `street-${size}`, codec, codec === "hevc" ? byX265 : byThimble);
}

export const pictureSizes: Section = async (settings) => {
  const table = [["Stream", "ns a luma sample", "Picture floor MB", "MB above it"]];
  for (const codec of CODECS) {
    const streams: Stream[] = [];
    for (const size of Object.keys(SIZES)) streams.push(await streetAt(settings, codec, size));
    // Each is timed twice, in full and for one frame, and the difference leaves the start out.
    const contenders = streams.flatMap((stream) =>
      [[], ["--frames", "1"]].map((flags) => () => ours(settings, stream, ["--threads", "1", ...flags])),
    );
    const runs = race(settings.repeats, contenders);
    for (const [index, { path }] of streams.entries()) {
      const [whole, first] = runs.slice(2 * index);
      const { width, height, pictureFloorBytes } = thimbleJson<Record<string, number>>(["info", path]);
      const nanoseconds = (1e9 * (whole.seconds - first.seconds)) / ((whole.frames - 1) * width * height);
      const memory = [pictureFloorBytes, whole.memoryBytes - pictureFloorBytes].map(megabytes);
      table.push([`${codec.toUpperCase()} ${width}x${height}`, nanoseconds.toFixed(2), ...memory]);
    }
  }
  printTable("Decoding by picture size", table);
};

export const startUp: Section = async ({ data, repeats }) => {
  const timed = (args: string[]) => (): { seconds: number } => {
    const started = performance.now();
    run(process.execPath, args);
    return { seconds: (performance.now() - started) / 1000 };
  };
  const files = ["hevc/cros_64x64-I.265", "real/sample_h265_Ateme_iframe_1.ts", "real/sample_still_photo.heic"];
  const [empty, ...decodes] = race(5 * repeats, [
    timed(["-e", ""]),
    ...files.map((file) => timed([CLI, "decode", join(data, file)])),
  ]);
  const milliseconds = (seconds: number): string => (1000 * seconds).toFixed(0);
  printTable("A one-frame file, whole process, wall time", [
    ["Run", "ms"],
    ["An empty Node program", milliseconds(empty.seconds)],
    ["Twice that and 100 ms", milliseconds(2 * empty.seconds + 0.1)],
    ...files.map((file, index) => [`thimble decode ${file}`, milliseconds(decodes[index].seconds)]),
  ]);
};

// Thimble against itself: more threads, larger pictures, and the cost of starting.
import { join } from "node:path";
import { ours } from "./decoders";
import { makeStream, type Stream, streamsOf, street } from "./streams";
import { CLI, geometricMean, megabytes, printTable, race, run, type Section, thimbleJson } from "./support";

export const twoThreads: Section = async (given) => {
  const settings = { ...given, useCpuTime: false };
  const wavefronts = await makeStream(settings, "street-wavefronts", "hevc", street("bitrate=4000:pools=1:wpp=1"));
  const groups: [string, Stream[]][] = [
    ["HEVC", await streamsOf(settings, "hevc")],
    ["HEVC", [wavefronts].filter(({ name }) => settings.filter.test(name))],
    ["VVC", await streamsOf(settings, "vvc")],
  ];
  const rows = groups.flatMap(([codec, streams]) => {
    const pairs = streams.map((stream) =>
      race(
        settings.repeats,
        ["1", "2"].map((count) => () => ours(settings, stream, ["--threads", count])),
      ),
    );
    const gains = pairs.map(([one, two]) => one.seconds / two.seconds);
    const lines = streams.map(({ name, path }, index) => [
      `${codec} ${name}`,
      thimbleJson<{ parallelTools: string[] }>(["info", path]).parallelTools.join(", "),
      gains[index].toFixed(2),
      megabytes(pairs[index][1].memoryBytes - pairs[index][0].memoryBytes),
    ]);
    return streams.length > 1 ? [...lines, [`${codec} mean`, "", geometricMean(gains).toFixed(2)]] : lines;
  });
  printTable("Two threads against one, wall time", [["Stream", "Has", "Speed-up", "More MB"], ...rows]);
};

/** The same 24 frames at the same QP. The larger picture is four copies of the smaller, so it is as hard to decode. */
export const pictureSizes: Section = async (settings) => {
  const parameters = "qp=32:pools=none:wpp=0";
  const fourCopies = ["-filter_complex", "split[a][b];[a][b]hstack,split[c][d];[c][d]vstack"];
  const streams = [
    await makeStream(settings, "street-1080", "hevc", street(parameters, ["-frames:v", "24", "-preset", "veryfast"])),
    await makeStream(
      settings,
      "street-2160",
      "hevc",
      street(parameters, ["-frames:v", "24", "-preset", "veryfast", ...fourCopies]),
    ),
  ];
  // Each is timed twice, in full and for one frame, and the difference leaves the start out.
  const contenders = streams.flatMap((stream) =>
    [[], ["--frames", "1"]].map((flags) => () => ours(settings, stream, ["--threads", "1", ...flags])),
  );
  const runs = race(settings.repeats, contenders);
  const rows = streams.map(({ path }, index) => {
    const [whole, first] = runs.slice(2 * index);
    const { width, height, pictureFloorBytes } = thimbleJson<Record<string, number>>(["info", path]);
    const nanoseconds = (1e9 * (whole.seconds - first.seconds)) / ((whole.frames - 1) * width * height);
    return [
      `${width}x${height}`,
      nanoseconds.toFixed(2),
      megabytes(pictureFloorBytes),
      megabytes(whole.memoryBytes - pictureFloorBytes),
    ];
  });
  printTable("HEVC by picture size", [["Size", "ns a luma sample", "Picture floor MB", "MB above it"], ...rows]);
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

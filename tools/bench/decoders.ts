import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Codec } from "../../src/host/stream/nal";
import { PEERS } from "./peers";
import { repeated, SERIAL_HEVC, type Stream, streamsOf } from "./streams";
import {
  cached,
  geometricMean,
  megabytes,
  printTable,
  race,
  run,
  type Section,
  type Settings,
  thimbleJson,
  WORK_FOLDER,
} from "./support";

/** Two seconds, and room for a later run to be faster. */
const LEAST_SECONDS = 2.2;

export interface DecodeRun {
  frames: number;
  seconds: number;
  memoryBytes: number;
  moduleBytes?: number;
}

/** A cold run of the command. */
export function ours(
  settings: Settings,
  stream: Stream,
  flags: string[] = ["--threads", "1"],
  cli?: string,
): DecodeRun {
  const result = thimbleJson<DecodeRun & { cpuSeconds: number }>(["decode", stream.path, ...flags], cli);
  return { ...result, seconds: settings.useCpuTime ? result.cpuSeconds : result.seconds };
}

/** FFmpeg's own clock leaves out its start. Its memory is the whole process's. */
function native(settings: Settings, stream: Stream, hasSimd: boolean): DecodeRun {
  const { stderr } = run("ffmpeg", [
    ...["-benchmark", "-nostdin", ...(hasSimd ? [] : ["-cpuflags", "0"]), "-threads", "1", "-filter_threads", "1"],
    ...["-f", stream.codec, "-i", stream.path, "-fps_mode", "passthrough", "-f", "null", "-"],
  ]);
  const last = (name: string): number =>
    Number([...stderr.matchAll(new RegExp(`${name}= *([\\d.]+)`, "g"))].at(-1)?.[1]);
  const seconds = settings.useCpuTime ? last("utime") + last("stime") : last("rtime");
  return { frames: last("frame"), seconds, memoryBytes: 1024 * last("maxrss") };
}

function peer(settings: Settings, name: string, stream: Stream): DecodeRun {
  const script = fileURLToPath(new URL("peer-run.ts", import.meta.url));
  const result = JSON.parse(run(process.execPath, [...process.execArgv, script, name, stream.path]).stdout);
  return { ...result, seconds: settings.useCpuTime ? result.cpuSeconds : result.seconds };
}

/** The first contender is the yardstick. A ratio counts only when both gave the same number of frames. */
function compare(
  title: string,
  settings: Settings,
  streams: Stream[],
  contenders: Record<string, (stream: Stream) => DecodeRun>,
): void {
  if (streams.length === 0) return;
  const runs = streams.map((stream) =>
    race(
      settings.repeats,
      Object.values(contenders).map((decode) => () => decode(stream)),
    ),
  );
  const rows = Object.keys(contenders).map((name, index) => {
    const ratios = runs.map((all) =>
      all[index].frames === all[0].frames ? all[0].seconds / all[index].seconds : Number.NaN,
    );
    const cells = runs.map(
      ({ [index]: { frames, seconds, memoryBytes } }, column) =>
        `${(frames / seconds).toFixed(1)} (${ratios[column].toFixed(2)}) / ${megabytes(memoryBytes)}`,
    );
    const code = Math.max(...runs.map((all) => all[index].moduleBytes ?? 0));
    return [name, ...cells, geometricMean(ratios).toFixed(2), code > 0 ? `${Math.round(code / 1024)}` : ""];
  });
  printTable(`${title}: fps (against the first) / MB`, [
    ["Decoder", ...streams.map(({ name }) => name), "Mean", "Code KB"],
    ...rows,
  ]);
}

/**
 * Each stream, played as many times over as it takes to last two seconds with the `flags` of the fastest contender, so that
 * the engine's warm-up counts for little.
 */
export async function lasting(settings: Settings, streams: Stream[], flags?: string[]): Promise<Stream[]> {
  const played: Stream[] = [];
  for (const stream of streams) {
    let [times, longer] = [1, stream];
    for (;;) {
      const { seconds } = ours(settings, longer, flags);
      if (seconds >= LEAST_SECONDS) break;
      times = Math.ceil((times * LEAST_SECONDS) / seconds);
      longer = await repeated(settings, stream, times);
    }
    played.push(longer);
  }
  return played;
}

export function besideNative(codec: Codec, hasSimd: boolean): Section {
  const flags = ["--threads", "1", ...(hasSimd ? [] : ["--scalar"])];
  return async (settings: Settings): Promise<void> =>
    compare(
      `${codec.toUpperCase()} decoding, ${hasSimd ? "SIMD" : "scalar"}, one thread`,
      settings,
      await (hasSimd ? lasting(settings, await streamsOf(settings, codec)) : streamsOf(settings, codec)),
      {
        [hasSimd ? "FFmpeg native" : "FFmpeg native, -cpuflags 0"]: (stream) => native(settings, stream, hasSimd),
        "Thimble, cold": (stream) => ours(settings, stream, flags),
        ...(settings.baseline && {
          "Baseline, cold": (stream: Stream) => ours(settings, stream, flags, settings.baseline),
        }),
      },
    );
}

/** The two profiles differ only in packing. */
export const packedPictures: Section = async (settings) => {
  const streams = [
    ...(await streamsOf(settings, "hevc", ["phone10"])),
    ...(await streamsOf(settings, "hevc", ["dance-x265"], SERIAL_HEVC)),
    ...(await streamsOf(settings, "vvc", ["lmcs", "dance", "dvb"])),
  ];
  compare("10-bit pictures, one thread", settings, await lasting(settings, streams), {
    Unpacked: (stream) => ours(settings, stream, ["--target", "stb-hd"]),
    Packed: (stream) => ours(settings, stream, ["--target", "stb-slim"]),
  });
};

export const besidePeers: Section = async (settings) => {
  const packages = Object.entries(PEERS).map(([name, { version }]) => `${name}@${version}`);
  await cached("peers", (folder) =>
    run("npm", ["install", "--prefix", folder, "--ignore-scripts", "--no-audit", ...packages]),
  );
  process.env.THIMBLE_PEERS = join(WORK_FOLDER, "peers", "node_modules");
  compare(
    "HEVC decoders in WebAssembly, one thread",
    settings,
    await streamsOf(settings, "hevc", ["street", "bbb", "phone10"]),
    {
      "FFmpeg native": (stream) => native(settings, stream, true),
      "Thimble, cold": (stream) => ours(settings, stream),
      ...Object.fromEntries(
        Object.keys(PEERS).map((name) => [`${name}, warm`, (stream: Stream) => peer(settings, name, stream)]),
      ),
    },
  );
};

// The encoders beside x265 ultrafast, on one thread: bits for the same luma PSNR, speed and memory.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PRESETS } from "../../src/host/abi/names";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";
import type { Codec } from "../../src/host/stream/nal";
import { bdRate, QPS, type RatePoint, signedPercent } from "./bd-rate";
import { type Panel, ratePlot } from "./rate-plot";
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

interface Clip {
  name: string;
  file: string;
  frames: number;
  rate: number;
  /** What FFmpeg must be told of the file. */
  input?: string[];
  depth?: number;
}

const CLIPS: Clip[] = [
  {
    name: "two people",
    file: "raw/CiscoVT2people_320x192_12fps.yuv",
    frames: 9,
    rate: 12,
    input: ["-f", "rawvideo", "-s", "320x192"],
  },
  { name: "akiyo", file: "raw/akiyo_cif.265", frames: 60, rate: 30 },
  { name: "foreman", file: "raw/foreman_cif.264", frames: 60, rate: 30 },
  { name: "street", file: "raw/street_1080p.264", frames: 12, rate: 30 },
  { name: "ritual dance", file: "raw/RitualDance_1080p_10bit.266", frames: 12, rate: 60, depth: 10 },
];
export const FULL_HD_CLIPS: Clip[] = [
  { name: "street", file: "raw/street_1080p.264", frames: 24, rate: 30 },
  { name: "ritual dance", file: "raw/RitualDance_1080p_10bit.266", frames: 24, rate: 60, depth: 10 },
  { name: "phone", file: "real/sample_edit_list.mp4", frames: 24, rate: 30, depth: 10, input: ["-noautorotate"] },
  { name: "broadcast", file: "real/mediabunny_hevc.ts", frames: 24, rate: 30 },
  {
    name: "dvb",
    file: "real/VVC_HDR_UHDTV1_OpenGOP_1920x1080_50fps_HLG10_40frames.ts",
    frames: 24,
    rate: 50,
    depth: 10,
  },
];
const ANCHOR = "--preset ultrafast --tune zerolatency --psy-rd 0 --psy-rdoq 0 --aq-mode 0 --keyint -1";
const ONE_THREAD = "--pools none --frame-threads 1 --no-wpp --no-info --no-progress";
const STREAM: string = join(WORK_FOLDER, "encoded.bin");
const SAMPLES: string = join(WORK_FOLDER, "decoded.yuv");

interface Point extends RatePoint {
  chromaPsnr: number;
  seconds: number;
  memoryBytes: number;
}

function sourceOf({ file, frames, rate, input = [] }: Clip, { data }: Settings): Promise<string> {
  const options = [...input, "-r", `${rate}`, "-i", join(data, file), "-frames:v", `${frames}`];
  return cached(`${basename(file)}.${frames}.y4m`, (path) => run("ffmpeg", ["-y", ...options, "-strict", "-1", path]));
}

/** A file's samples as FFmpeg decodes them. Its own PSNR filter would first convert between differently signalled ranges. */
function samplesIn(input: string[], { depth = 8 }: Clip): Uint8Array | Uint16Array {
  run("ffmpeg", ["-y", "-threads", "1", ...input, "-fps_mode", "passthrough", "-f", "rawvideo", SAMPLES]);
  const bytes = readFileSync(SAMPLES);
  return depth > 8 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
}

/** Of the stream last written. The PSNR is that of the mean squared error over all frames. */
function quality(clip: Clip, original: ArrayLike<number>, codec: Codec): Pick<Point, "kbps" | "psnr" | "chromaPsnr"> {
  const decoded = samplesIn(["-f", codec, "-i", STREAM], clip);
  if (decoded.length !== original.length) throw new Error(`a stream of ${clip.name} does not have all its frames`);
  const third = original.length / clip.frames / 3;
  let [luma, chroma] = [0, 0];
  for (let at = 0; at < original.length; at += 3 * third) {
    luma += squaredError(original, decoded, at, at + 2 * third);
    chroma += squaredError(original, decoded, at + 2 * third, at + 3 * third);
  }
  return {
    kbps: (statSync(STREAM).size * 8 * clip.rate) / clip.frames / 1000,
    psnr: psnrOf(luma, 2 * third * clip.frames, clip.depth ?? 8),
    chromaPsnr: psnrOf(chroma, third * clip.frames, clip.depth ?? 8),
  };
}

function x265Arguments(clip: Clip, source: string, qp: number): string[] {
  return [
    ...`${ANCHOR} ${ONE_THREAD} --qp ${qp} --output-depth ${clip.depth ?? 8}`.split(" "),
    "--input",
    source,
    "-o",
    STREAM,
  ];
}

/** The peak resident size, as Linux reports it while the program runs; 0 elsewhere. */
async function x265Memory(clip: Clip, source: string): Promise<number> {
  const child = spawn("x265", x265Arguments(clip, source, 32), { stdio: "ignore" });
  let bytes = 0;
  const watch = setInterval(() => {
    try {
      bytes =
        1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1] ?? bytes / 1024);
    } catch {
      // It has ended, or there is no /proc.
    }
  }, 5);
  await once(child, "exit").finally(() => clearInterval(watch));
  return bytes;
}

function timeX265(
  clip: Clip,
  source: string,
  qp: number,
  { useCpuTime }: Settings,
): Pick<Point, "seconds" | "memoryBytes"> {
  const started = performance.now();
  const { stdout } = run("bash", ["-c", 'x265 "$@" && times', "bash", ...x265Arguments(clip, source, qp)]);
  const wall = (performance.now() - started) / 1000;
  const cpu = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, minutes, seconds]) => sum + 60 * +minutes + +seconds,
    0,
  );
  return { seconds: useCpuTime ? cpu : wall, memoryBytes: 0 };
}

function timeThimble(
  codec: Codec,
  preset: string,
  source: string,
  qp: number,
  { useCpuTime }: Settings,
): Pick<Point, "seconds" | "memoryBytes"> {
  const flags = `--codec ${codec} --preset ${preset} --qp ${qp} --threads 1`.split(" ");
  const result = thimbleJson<Point & { cpuSeconds: number }>(["encode", source, "-o", STREAM, ...flags]);
  return { seconds: useCpuTime ? result.cpuSeconds : result.seconds, memoryBytes: result.memoryBytes };
}

/** The anchor's curve, then each preset's. Only `fast` is timed more than once, beside the anchor. */
function measureCurves(
  codec: Codec,
  presets: readonly string[],
  clip: Clip,
  source: string,
  settings: Settings,
): Point[][] {
  const original = samplesIn(["-i", source], clip);
  const rows = QPS.map((qp) => {
    const measured = (streamCodec: Codec, time: () => Pick<Point, "seconds" | "memoryBytes">): (() => Point) => {
      let known: ReturnType<typeof quality> | undefined;
      return (): Point => {
        const timing = time();
        known ??= quality(clip, original, streamCodec);
        return { ...timing, ...known };
      };
    };
    const anchor = measured("hevc", () => timeX265(clip, source, qp, settings));
    const [fast, ...slower] = presets.map((preset) =>
      measured(codec, () => timeThimble(codec, preset, source, qp, settings)),
    );
    return [...race(settings.repeats, [anchor, fast]), ...race(1, slower)];
  });
  return rows[0].map((_, index) => rows.map((row) => row[index]));
}

function totalSeconds(curve: Point[]): number {
  return curve.reduce((sum, { seconds }) => sum + seconds, 0);
}

function chromaOf(curve: Point[]): RatePoint[] {
  return curve.map(({ kbps, chromaPsnr }) => ({ kbps, psnr: chromaPsnr }));
}

/** The BD-rates of luma and of chroma. */
function savingsOf(anchor: Point[], curve: Point[]): string[] {
  return [bdRate(anchor, curve), bdRate(chromaOf(anchor), chromaOf(curve))].map((share) => signedPercent(share, 1));
}

/** The first of `presets` is `fast`. */
export function besideX265(codec: Codec, clips: Clip[] = CLIPS, presets: readonly string[] = PRESETS): Section {
  return async (settings: Settings): Promise<void> => {
    const names = ["x265 ultrafast", ...presets.map((preset) => `${codec}-enc ${preset}`)];
    const table = [["Clip", "Encoder", "BD-rate, luma", "BD-rate, chroma", "fps", "Speed", "Memory, MB"]];
    const [panels, fastSpeeds]: [Panel[], number[]] = [[], []];
    for (const clip of clips.filter(({ name }) => settings.filter.test(name))) {
      const source = await sourceOf(clip, settings);
      const curves = measureCurves(codec, presets, clip, source, settings);
      const [anchor] = curves;
      anchor[0].memoryBytes = await x265Memory(clip, source);
      for (const [index, curve] of curves.entries()) {
        const savings = index === 0 ? ["", ""] : savingsOf(anchor, curve);
        const speeds = [
          ((QPS.length * clip.frames) / totalSeconds(curve)).toFixed(1),
          (totalSeconds(anchor) / totalSeconds(curve)).toFixed(2),
        ];
        table.push([
          index === 0 ? clip.name : "",
          names[index],
          ...savings,
          ...speeds,
          megabytes(curve[0].memoryBytes),
        ]);
      }
      fastSpeeds.push(totalSeconds(anchor) / totalSeconds(curves[1]));
      panels.push({
        title: `${clip.name}, ${clip.frames} frames`,
        curves: curves.map((points, index) => ({ name: names[index], points })),
      });
    }
    if (panels.length === 0) return;
    table.push(["geometric mean", names[1], "", "", "", geometricMean(fastSpeeds).toFixed(2)]);
    printTable(`${codec}-enc beside x265, at QP ${QPS.join(", ")}`, table);
    const plot = join(WORK_FOLDER, `${codec}-enc.svg`);
    writeFileSync(plot, ratePlot(panels));
    console.log(`The curves are in ${plot}\n`);
  };
}

// The encoders beside x265 ultrafast, on one thread: bits for the same luma PSNR, speed and memory.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PRESETS_BY_SPEED } from "../../src/host/abi/names";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";
import type { Codec } from "../../src/host/stream/nal";
import { bdRate, QPS, type RatePoint, signedPercent } from "./bd-rate";
import { type Contender, type Cost, H264_PEERS, STREAM, thimble, X265, x265Memory } from "./encoder-contenders";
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
  WORK_FOLDER,
} from "./support";
import { WORST_BLOCK, worstBlockError } from "./worst-block";

interface Clip {
  name: string;
  file: string;
  frames: number;
  rate: number;
  /** What FFmpeg must be told of the file. */
  input?: string[];
  depth?: number;
  /** Adds a sensor's noise, which the file's own compression has removed. */
  isNoisy?: boolean;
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
export const FIXED_CLIPS: Clip[] = [
  { name: "car park", file: "camera/car-park.mp4", frames: 377, rate: 30 },
  { name: "highway", file: "camera/highway.avi", frames: 1699, rate: 30 },
  { name: "noisy car park", file: "camera/car-park.mp4", frames: 150, rate: 30, isNoisy: true },
  { name: "noisy highway", file: "camera/highway.avi", frames: 600, rate: 30, isNoisy: true },
];
const SAMPLES: string = join(WORK_FOLDER, "decoded.yuv");

interface Quality extends RatePoint {
  chromaPsnr: number;
  /** The luma PSNR of the worst block in any frame. */
  worstPsnr: number;
}

type Point = Quality & Cost;

function sourceOf({ file, frames, rate, input = [], isNoisy }: Clip, { data }: Settings): Promise<string> {
  const noise = isNoisy ? ["-vf", "noise=alls=6:allf=t"] : [];
  const options = [...input, "-r", `${rate}`, "-i", join(data, file), "-frames:v", `${frames}`, ...noise];
  const name = `${basename(file)}.${frames}${isNoisy ? ".noisy" : ""}.y4m`;
  return cached(name, (path) => run("ffmpeg", ["-y", ...options, "-strict", "-1", path]));
}

/** A file's samples as FFmpeg decodes them. Its own PSNR filter would first convert between differently signalled ranges. */
function samplesIn(input: string[], { depth = 8 }: Clip): Uint8Array | Uint16Array {
  run("ffmpeg", ["-y", "-threads", "1", ...input, "-fps_mode", "passthrough", "-f", "rawvideo", SAMPLES]);
  const bytes = readFileSync(SAMPLES);
  return depth > 8 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
}

/** A Y4M file's samples, and its width. */
interface Original {
  samples: ArrayLike<number>;
  width: number;
}

/** Of the stream last written. The PSNR is that of the mean squared error over all frames. */
function quality(clip: Clip, { samples, width }: Original, format: string): Quality {
  const { depth = 8, frames } = clip;
  const decoded = samplesIn(["-f", format, "-i", STREAM], clip);
  if (decoded.length !== samples.length) throw new Error(`a stream of ${clip.name} does not have all its frames`);
  const third = samples.length / frames / 3;
  let [luma, chroma, worst] = [0, 0, 0];
  for (let at = 0; at < samples.length; at += 3 * third) {
    luma += squaredError(samples, decoded, at, at + 2 * third);
    chroma += squaredError(samples, decoded, at + 2 * third, at + 3 * third);
    worst = Math.max(worst, worstBlockError(samples, decoded, at, width, (2 * third) / width));
  }
  return {
    kbps: (statSync(STREAM).size * 8 * clip.rate) / frames / 1000,
    psnr: psnrOf(luma, 2 * third * frames, depth),
    chromaPsnr: psnrOf(chroma, third * frames, depth),
    worstPsnr: psnrOf(worst, WORST_BLOCK ** 2, depth),
  };
}

/** Each contender's curve. Only the first two are timed more than once, side by side. */
function measureCurves(contenders: Contender[], clip: Clip, source: string, settings: Settings): Point[][] {
  const probe = run("ffprobe", [
    "-count_packets",
    "-show_entries",
    "stream=width,nb_read_packets",
    "-of",
    "csv=p=0",
    source,
  ]);
  const [width, frames] = probe.stdout.split(",").map(Number);
  if (frames !== clip.frames) throw new Error(`${clip.name} has ${frames} frames, and not ${clip.frames}`);
  const original = { samples: samplesIn(["-i", source], clip), width };
  const rows = QPS.map((qp) => {
    const runs = contenders.map(({ encode, format }) => {
      let known: Quality | undefined;
      return (): Point => {
        const cost = encode({ source, depth: clip.depth ?? 8, qp }, settings);
        known ??= quality(clip, original, format);
        return { ...cost, ...known };
      };
    });
    return [...race(settings.repeats, runs.slice(0, 2)), ...race(1, runs.slice(2))];
  });
  return contenders.map((_, index) => rows.map((row) => row[index]));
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

/** The QP at which the table gives the mean and the worst block. */
const SHOWN_QP = 32;

function rowOf(clip: Clip, anchor: Point[], curve: Point[]): string[] {
  const { psnr, worstPsnr, memoryBytes } = curve[QPS.indexOf(SHOWN_QP)];
  return [
    ...(curve === anchor ? ["", ""] : savingsOf(anchor, curve)),
    `${psnr.toFixed(1)}, ${worstPsnr.toFixed(1)}`,
    ((QPS.length * clip.frames) / totalSeconds(curve)).toFixed(1),
    (totalSeconds(anchor) / totalSeconds(curve)).toFixed(2),
    memoryBytes > 0 ? megabytes(memoryBytes) : "",
  ];
}

/** The mean speed is that of the first of `presets`. */
export function besideX265(
  codec: Codec,
  clips: Clip[] = CLIPS,
  presets: readonly string[] = PRESETS_BY_SPEED,
): Section {
  return async (settings: Settings): Promise<void> => {
    const ours = presets.map((preset) => thimble(codec, preset));
    const shown = `Mean and worst block at QP ${SHOWN_QP}, dB`;
    const table = [["Clip", "Encoder", "BD-rate, luma", "BD-rate, chroma", shown, "fps", "Speed", "Memory, MB"]];
    const [panels, speeds]: [Panel[], number[]] = [[], []];
    for (const clip of clips.filter(({ name }) => settings.filter.test(name))) {
      const { depth = 8 } = clip;
      const contenders = [X265, ...ours, ...(codec === "hevc" && depth === 8 ? H264_PEERS : [])];
      const source = await sourceOf(clip, settings);
      const curves = measureCurves(contenders, clip, source, settings);
      const [anchor] = curves;
      anchor[QPS.indexOf(SHOWN_QP)].memoryBytes = await x265Memory({ source, depth, qp: SHOWN_QP });
      for (const [index, curve] of curves.entries())
        table.push([index === 0 ? clip.name : "", contenders[index].name, ...rowOf(clip, anchor, curve)]);
      speeds.push(totalSeconds(anchor) / totalSeconds(curves[1]));
      panels.push({
        title: `${clip.name}, ${clip.frames} frames`,
        curves: curves.map((points, index) => ({ name: contenders[index].name, points })),
      });
    }
    if (panels.length === 0) return;
    table.push(["geometric mean", ours[0].name, "", "", "", "", geometricMean(speeds).toFixed(2)]);
    printTable(`${codec}-enc beside x265, at QP ${QPS.join(", ")}`, table);
    const plot = join(WORK_FOLDER, `${codec}-enc.svg`);
    writeFileSync(plot, ratePlot(panels));
    console.log(`The curves are in ${plot}\n`);
  };
}

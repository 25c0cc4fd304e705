// Simulates each row of the manual's table of what the shipped profiles sustain, and fails unless the device keeps up.
// Usage: tsx tools/sustained-jobs.ts [PROFILE...]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Preset } from "../src/host/abi/names";
import { loadProfile, shippedNames } from "../src/host/profiles";
import { CODECS, type Simulation, simulate } from "../src/host/simulate";

/** The file in $THIMBLE_DATA behind each source that the table names. */
const SOURCES: Record<string, string> = {
  "IP camera": "real/ipcam_hi3518_stream_chn0.h265",
  "phone call": "real/iphone_11s.messenger.704x1280.265",
  "web video": "real/mediabunny_hevc.ts",
  "phone video": "real/sample_edit_list.mp4",
  "UHD video": "hevc/tishi43_in4k26M.265",
  "HD broadcast": "real/VVC_HDR_UHDTV1_OpenGOP_1920x1080_50fps_HLG10_40frames.ts",
  "UHD broadcast": "real/VVC_UHDTV1_OpenGOP_3840x2160_60fps_HLG10_40frames.ts",
};
const FRAMES = { video: 16, dsc: 1 };
const ROW = /^\| `([\w-]+)` \| `([\w-]+)`(?:, `(\w+)`)? \| ([\w ]+) \| (\d+)x(\d+) \| ([\d.]+) \|/gm;

interface Job {
  target: string;
  module: string;
  preset?: Preset;
  source: string;
  size: string;
  frameRate: number;
}

function readJobs(): Job[] {
  const manual = readFileSync(new URL("../docs/profiles.md", import.meta.url), "utf8");
  return [...manual.matchAll(ROW)].map(([, target, module, preset, source, width, height, rate]) => ({
    target,
    module,
    preset: preset as Preset,
    source,
    size: `${width}x${height}`,
    frameRate: Number(rate),
  }));
}

/** An encoder's frames: Y4M, or PPM for the display link. */
function picturesOf(path: string, { module, size }: Job, frames: number): Uint8Array {
  const format =
    module === "dsc"
      ? ["-pix_fmt", "rgb24", "-c:v", "ppm", "-f", "image2pipe"]
      : ["-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe"];
  const words = ["-v", "error", "-i", path, "-frames:v", `${frames}`, "-s", size, ...format, "-"];
  return execFileSync("ffmpeg", words, { maxBuffer: 1 << 30 });
}

/** A decoder of one picture takes only a stream that was made for it. */
function fromOnePictureCamera(y4m: Uint8Array): Uint8Array {
  const command = fileURLToPath(new URL("../src/cli/main.ts", import.meta.url));
  const words = ["encode", "-", "-o", "-", "--target", "camera-slim", "--qp", "30"];
  return execFileSync(process.execPath, [...process.execArgv, command, ...words], { input: y4m, maxBuffer: 1 << 30 });
}

function run(job: Job, data: string): Promise<Simulation> {
  const { target, module, preset, source, frameRate } = job;
  const [path, frames] = [join(data, SOURCES[source]), FRAMES[module === "dsc" ? "dsc" : "video"]];
  const profile = { ...loadProfile(target), frameRate };
  const onWarning = (warning: Error): never => {
    throw warning;
  };
  if (profile.picture.verticalRange > 0)
    return simulate(fromOnePictureCamera(picturesOf(path, job, frames)), profile, { frames, onWarning });
  if (module.endsWith("-dec")) return simulate(path, profile, { frames, onWarning });
  const codec = CODECS.find((name) => module.startsWith(name));
  return simulate(picturesOf(path, job, frames), profile, { codec, video: { preset }, onWarning });
}

const data = process.env.THIMBLE_DATA;
if (!data) throw new Error("set THIMBLE_DATA to the folder of test streams");
const jobs = readJobs();
for (const target of process.argv.length > 2 ? process.argv.slice(2) : shippedNames()) {
  const own = jobs.filter((job) => job.target === target);
  if (own.length === 0) throw new Error(`docs/profiles.md gives no job for ${target}`);
  for (const job of own) {
    const { module, width, height, verdict, headroom, meanLoad } = await run(job, data);
    const holds = module === job.module && `${width}x${height}` === job.size && verdict === "keeps up";
    const loads = `mean load ${Math.round(100 * meanLoad)}%, headroom ${Math.round(100 * headroom)}%`;
    console.log(
      `${target} ${module} ${width}x${height} at ${job.frameRate}: ${verdict}; ${loads}${holds ? "" : "  FAILS"}`,
    );
    if (!holds) process.exitCode = 1;
  }
}

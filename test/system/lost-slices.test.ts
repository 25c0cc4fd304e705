import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { OutputFile } from "../../src/cli/support/output-file";
import { Mp4Writer } from "../../src/host/containers/mp4-writer";
import { UNKNOWN_COLOUR } from "../../src/host/frame";
import { concatenate, nalUnits, toAnnexB } from "../../src/host/stream/nal";
import { UnitSplitter } from "../../src/host/stream/unit-splitter";
import { seededRandom } from "../support/core";
import { scratchFolder, thimble } from "../support/files";

const FORMAT = { width: 352, height: 288, chromaFormat: 1, lumaDepth: 8, chromaDepth: 8, colour: UNKNOWN_COLOUR };
const [FRAMES, AREA] = [150, FORMAT.width * FORMAT.height];
const FRAME_BYTES = (AREA * 3) / 2;
const CAMERA = "log-level=none:qp=30:bframes=0:keyint=30:slices=4:frame-threads=1:pools=1";
const CLIP = [
  "-i",
  join(process.env.THIMBLE_DATA ?? "../shared/data", "raw/foreman_cif.264"),
  "-frames:v",
  `${FRAMES}`,
  "-fps_mode",
  "passthrough",
];

const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "fatal", ...args, "-"], { maxBuffer: 1 << 28 });

/** Luma PSNR against the source. When the output ends early, its last frame stays on screen. */
function meanPsnr(source, decoded) {
  let sum = 0;
  for (let frame = 0; frame < FRAMES; frame++) {
    const [from, to] = [frame * FRAME_BYTES, Math.min(frame * FRAME_BYTES, decoded.length - FRAME_BYTES)];
    let error = 0;
    for (let at = 0; at < AREA; at++) error += (source[from + at] - decoded[to + at]) ** 2;
    sum += 10 * Math.log10((255 ** 2 * AREA) / error);
  }
  return sum / FRAMES;
}

/** FFmpeg leaves pictures out, so it gets the units with timestamps, and repeats a frame over each gap. */
function ffmpegPsnr(source, units) {
  const file = new OutputFile(join(scratchFolder(), "lossy.mp4"), []);
  const writer = new Mp4Writer(file, "hevc", FORMAT);
  for (const unit of units) writer.write(unit);
  writer.finish();
  file.finish();
  const decode = (flags) => ffmpeg(...flags, "-threads", "1", "-i", file.path, "-vf", "fps=25", "-f", "rawvideo");
  return Math.max(
    ...[[], ["-flags", "+output_corrupt", "-flags2", "+showall"]].map((flags) => meanPsnr(source, decode(flags))),
  );
}

test("with 1% of slices lost, no picture is missing, and the PSNR is no lower than FFmpeg's best", () => {
  const source = ffmpeg(...CLIP, "-f", "rawvideo");
  const data = ffmpeg(...CLIP, "-c:v", "libx265", "-preset", "veryfast", "-x265-params", CAMERA, "-f", "hevc");
  const units = Array.from(new UnitSplitter("hevc").push({ data, ends: "stream" }), (unit) => unit.data.slice());
  for (const seed of [1, 2, 3]) {
    const random = seededRandom(seed);
    const lossy = units.map((unit, frame) =>
      toAnnexB([...nalUnits(unit)].filter((nal) => frame === 0 || nal[0] >> 1 >= 32 || random(100) > 0)),
    );
    const { status, bytes } = thimble(["decode", "-", "-o", "-", "--format", "yuv"], { input: concatenate(lossy) });
    const [ours, theirs] = [meanPsnr(source, bytes), ffmpegPsnr(source, lossy)];
    console.log(`losses ${seed}: ${ours.toFixed(2)} dB, and FFmpeg ${theirs.toFixed(2)} dB`);
    assert.equal([status, bytes.length / FRAME_BYTES, ours >= theirs], [1, FRAMES, true]);
  }
});

test.run();

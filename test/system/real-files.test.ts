// The files' md5s are the conformance runner's business. These are the things that it leaves out.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nalUnits, toAnnexB } from "../../src/host/stream/nal";
import { seededRandom } from "../support/core";
import { scratchFolder, thimble } from "../support/files";

const data = (name) => join(process.env.THIMBLE_DATA ?? "../shared/data", name);
const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "fatal", "-y", ...args], { encoding: "utf8" });

test("edit lists leave the frames that players show", () => {
  const names = ["sample_edit_list.mp4", "dolbyVision-hdr.mov", "mov_ibi_elst_starts_b.mp4", "vvc_400kbps_2s.mp4"];
  assert.equal(
    names.map((name) => JSON.parse(thimble(["decode", data(`real/${name}`), "--json"]).out).frames),
    [77, 4, 24, 50],
  );
});

test("rotation and mirroring give FFmpeg's pictures", () => {
  for (const path of ["dolbyVision-hdr.mov", "hdr10tags-both.mkv"].map((name) => data(`real/${name}`))) {
    assert.is(
      `MD5=${thimble(["decode", path, "--md5"]).out}`,
      ffmpeg("-i", path, "-an", "-fps_mode", "passthrough", "-f", "md5", "-"),
    );
  }
});

test("a PNG has FFmpeg's colours", () => {
  const folder = scratchFolder();
  for (const path of ["ed_hevc.mp4", "h265_with_metadata_track.mp4"].map((name) => data(`real/${name}`))) {
    const [ours, theirs] = ["ours.png", "theirs.png"].map((name) => join(folder, name));
    thimble(["decode", path, "--frames", "1", "-o", ours]);
    ffmpeg("-i", path, "-frames:v", "1", "-sws_flags", "bilinear+accurate_rnd+full_chroma_int", theirs);
    const { stderr } = spawnSync("ffmpeg", ["-i", ours, "-i", theirs, "-lavfi", "psnr", "-f", "null", "-"]);
    assert.ok(Number(/average:(\S+)/.exec(stderr)[1].replace("inf", "99")) > 45, path);
  }
});

const [WIDTH, HEIGHT, FRAMES] = [352, 288, 150];
const FRAME_BYTES = (WIDTH * HEIGHT * 3) / 2;

/** Luma PSNR against the source. A frame that a decoder left out shows the one before it, as on a screen. */
function meanPsnr(source, decoded, isGiven = () => true) {
  let [sum, next] = [0, 0];
  for (let frame = 0; frame < FRAMES; frame++) {
    if (isGiven(frame)) next++;
    let error = 0;
    for (let at = 0; at < WIDTH * HEIGHT; at++)
      error += (source[frame * FRAME_BYTES + at] - decoded[(next - 1) * FRAME_BYTES + at]) ** 2;
    sum += 10 * Math.log10((255 ** 2 * WIDTH * HEIGHT) / error);
  }
  return sum / FRAMES;
}

test("with 1% of slices lost, no picture is missing, and the PSNR is no lower than FFmpeg's", () => {
  const folder = scratchFolder();
  const [source, whole, lossy, ours, theirs] = ["source.yuv", "whole.hevc", "lossy.hevc", "ours.yuv", "theirs.yuv"].map(
    (name) => join(folder, name),
  );
  const input = ["-i", data("raw/foreman_cif.264"), "-frames:v", `${FRAMES}`, "-fps_mode", "passthrough"];
  ffmpeg(...input, source);
  ffmpeg(
    ...input,
    "-c:v",
    "libx265",
    "-preset",
    "veryfast",
    "-x265-params",
    "log-level=none:qp=30:bframes=0:keyint=30:slices=4:frame-threads=1",
    whole,
  );
  for (const seed of [1, 2, 3]) {
    const random = seededRandom(seed);
    const headless = new Set();
    let frame = -1;
    const survives = (nal) => {
      if (nal[0] >> 1 >= 32) return true;
      const isFirst = nal[2] >= 128;
      if (isFirst) frame++;
      const isLost = frame > 0 && random(100) === 0;
      if (isLost && isFirst) headless.add(frame);
      return !isLost;
    };
    writeFileSync(lossy, toAnnexB([...nalUnits(readFileSync(whole))].filter(survives)));
    assert.is(thimble(["decode", lossy, "-o", ours]).status, 1);
    ffmpeg("-threads", "1", "-i", lossy, "-fps_mode", "passthrough", theirs);
    const [original, a, b] = [source, ours, theirs].map((path) => readFileSync(path));
    assert.is(a.length, FRAMES * FRAME_BYTES);
    // FFmpeg gives no picture whose first slice is lost.
    const [our, their] = [
      meanPsnr(original, a),
      meanPsnr(original, b, (index) => b.length === a.length || !headless.has(index)),
    ];
    console.log(
      `losses ${seed}: ${our.toFixed(2)} dB; FFmpeg ${their.toFixed(2)} dB and ${b.length / FRAME_BYTES} frames`,
    );
    assert.ok(our >= their);
  }
});

test.run();

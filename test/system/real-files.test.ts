// The files' md5s are the conformance runner's business. These are the things that it leaves out.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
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

test("VVC comes out of Matroska, and out of an MP4 of either sample entry", () => {
  const [folder, source] = [scratchFolder(), data("real/sample_vvc.mp4")];
  const expected = ffmpeg("-i", source, "-frames:v", "20", "-fps_mode", "passthrough", "-f", "md5", "-");
  for (const [name, ...flags] of [["a.mkv"], ["vvc1.mp4", "-tag:v", "vvc1"], ["vvi1.mp4", "-tag:v", "vvi1"]]) {
    ffmpeg("-i", source, "-an", "-c", "copy", ...flags, join(folder, name));
    const { out } = thimble(["decode", join(folder, name), "--coded", "--frames", "20", "--threads", "1", "--md5"]);
    assert.is(`MD5=${out}`, expected, name);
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

test.run();

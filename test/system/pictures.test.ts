// Scaling and tone mapping beside FFmpeg's, and a photograph's profile.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { decodeFile } from "../../src/host";
import { psnrOf, squaredError } from "../../src/host/pictures/psnr";

const test = suite("pictures beside FFmpeg's");
const data = (name) => join(process.env.THIMBLE_DATA ?? "../shared/data", name);
const psnr = (a, b) => psnrOf(squaredError(a, b, 0, b.length), b.length, 8);

function byFfmpeg(path, filter) {
  const words = ["-v", "fatal", "-i", path, "-frames:v", "1", "-vf", filter, "-f", "rawvideo", "-"];
  return execFileSync("ffmpeg", words, { maxBuffer: 1 << 24 });
}

async function firstFrame(path, options) {
  for await (const frame of decodeFile(path, options)) return frame;
}

test("scaling is within 1 dB of FFmpeg's bicubic, against its Lanczos", async () => {
  const path = data("raw/akiyo_cif.265");
  for (const scale of ["88x72", "240x196", "1280x720"]) {
    const ours = Buffer.concat((await firstFrame(path, { scale })).planes.map((plane) => plane.data));
    const [bicubic, lanczos] = ["bicubic", "lanczos"].map((flags) => byFfmpeg(path, `scale=${scale}:flags=${flags}`));
    assert.ok(psnr(ours, lanczos) > psnr(bicubic, lanczos) - 1, scale);
  }
});

test("tone mapping brings PQ and HLG nearer to FFmpeg's pictures", async () => {
  const filter = "scale=200x150,scale=out_transfer=iec61966-2-1:out_primaries=bt709:intent=perceptual,format=rgba";
  for (const path of ["real/hdr10tags-both.mkv", "real/hlg10-color-test.mp4"].map(data)) {
    const [frame, theirs] = [await firstFrame(path, { scale: "200x150" }), byFfmpeg(path, filter)];
    const [mapped, plain] = [true, false].map((sdr) => psnr(frame.toRgba({ sdr }), theirs));
    assert.ok(mapped > Math.max(25, plain + 2), `${path}: ${mapped} dB, and ${plain} without`);
  }
});

test("a phone's photograph keeps its profile until sdr converts it", async () => {
  const frame = await firstFrame(data("real/arrow.heic"), { scale: "x64" });
  assert.is(String(Buffer.from(frame.iccProfile.subarray(36, 40))), "acsp");
  assert.not.equal(frame.toRgba({ sdr: true }), frame.toRgba());
});

test.run();

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule } from "../../src/host/device";

import { loadProfile } from "../../src/host/profiles";
import { clipOf, encodeClip, peakFullness, roundTripCases, scene, y4mOf } from "../support/encoding";
import { assertFfmpegAgrees, footage } from "../support/ffmpeg";
import { framesOf, md5Of, scratchFolder } from "../support/files";

for (const [name, makeFrames, options] of roundTripCases()) {
  test(`FFmpeg reproduces ${name}`, async () => {
    assertFfmpegAgrees("hevc", await encodeClip("hevc", makeFrames(), options), options.threads);
  });
}

test("FFmpeg and the decoder reproduce footage, up to 2160p", async () => {
  const cases = [
    ["foreman_cif.264", 10, "scale=374:268", { preset: "best", padding: "pow2", fill: "wrap" }],
    ["foreman_cif.264", 10, "null", { limits: { lineBufferBytes: 4000 } }],
    ["RitualDance_1080p_10bit.266", 2, "null", { preset: "fast", threads: 2, limits: { lineWidth: 512 } }],
    ["street_1080p.264", 2, "scale=3840:2160:flags=bilinear", { preset: "fast", threads: 2, qp: 37 }],
  ];
  for (const [name, count, filter, options] of cases) {
    const result = await encodeClip("hevc", await footage(name, count, filter), { hash: "md5", ...options });
    assertFfmpegAgrees("hevc", result, options.threads);
    assert.is(md5Of(await framesOf(result.stream)), md5Of(result.pictures));
  }
});

test("ten seconds of footage with two cuts hold the rate and the buffer", async () => {
  const names = ["akiyo_cif.265", "foreman_cif.264", "akiyo_cif.265"];
  const frames = (await Promise.all(names.map((name) => footage(name, 100, "null")))).flat();
  for (const bitrate of [100_000, 600_000]) {
    const { units, stream } = await encodeClip("hevc", frames, { preset: "fast", bitrate });
    assert.ok(Math.abs((stream.length * 8) / 10 / bitrate - 1) < 0.05, `${stream.length} bytes at ${bitrate}`);
    assert.ok(peakFullness(units, () => bitrate) <= bitrate / 2);
  }
});

test("the camera's module fits its flash, and works on its own under wasmer", async () => {
  const { wasm } = await deviceModule(loadProfile("camera"), "hevc-enc");
  assert.ok(wasm.length <= 160 * 1024, `${wasm.length} bytes`);
  const path = join(scratchFolder(), "hevc-enc.wasm");
  writeFileSync(path, wasm);
  const run = (words, input) => spawnSync("wasmer", ["run", path, "--", ...words], { input });
  const frames = clipOf(72, 40, 3, scene());
  const { stream, units } = await encodeClip("hevc", frames, { qp: 27, preset: "fast" });
  const flags = ["--qp", "27", "--preset", "fast"];
  assert.equal(new Uint8Array(run(flags, y4mOf(frames)).stdout), stream);

  const cut = run(flags, y4mOf(frames).subarray(0, -7));
  assert.equal([cut.status, cut.stdout.length], [1, units[0].length + units[1].length]);
  assert.match(String(cut.stderr), "frame 3 is cut short: 7 bytes are missing");
  assert.match(String(run([], "YUV4MPEG2 W16 H16 C444\n").stderr), "colour space is 444");
  assert.is(run(["--preset", "fastest"], "").status, 2);
});

test.run();

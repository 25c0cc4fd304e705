import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule } from "../../src/host/device";
import { loadProfile } from "../../src/host/profiles";
import { assertDecoderAgrees, EDGES, halfSampleScene, POLICIES, sifCases } from "../core/vvc/encode/support";
import { seededRandom } from "../support/core";
import { clipOf, encodeClip, lumaPsnr, peakFullness, roundTripCases, scene, y4mOf } from "../support/encoding";
import { assertFfmpegAgrees, footage } from "../support/ffmpeg";
import { framesOf, md5Of, scratchFolder } from "../support/files";

// FFmpeg runs on one thread: on several, it now and then gets any picture that is one CTU wide wrong.
for (const [index, [name, makeFrames, options]] of roundTripCases().entries()) {
  const sif = POLICIES[index % POLICIES.length];
  test(`FFmpeg reproduces ${name} under ${sif}`, async () => {
    assertFfmpegAgrees("vvc", await encodeClip("vvc", makeFrames(), { ...options, sif }));
  });
}

for (const [width, height, options] of sifCases()) {
  test(`FFmpeg reproduces ${width}x${height} ${JSON.stringify(options)}`, async () => {
    const frames = clipOf(width, height, 4, halfSampleScene(seededRandom(6)));
    assertFfmpegAgrees("vvc", await encodeClip("vvc", frames, options));
  });
}

test("FFmpeg reproduces the QPs that only VVC has, and every padding of 374x268", async () => {
  for (let qp = 52; qp <= 63; qp += 1) {
    const options = { qp, adaptiveQp: qp % 2 === 1, preset: ["fast", "balanced", "best"][qp % 3], hash: "md5" };
    assertFfmpegAgrees("vvc", await encodeClip("vvc", clipOf(136, 72, 3, scene()), options));
  }
  for (const padding of ["min", "pow2", "ctu"]) {
    const options = { padding, preset: "fast", qp: 36, hash: "md5" };
    assertFfmpegAgrees("vvc", await encodeClip("vvc", clipOf(374, 268, 2, scene()), options));
  }
});

test("at nine bits, which FFmpeg lacks, our decoder alone reproduces a stream, and it is near its source", async () => {
  const source = clipOf(72, 72, 3, scene(), 9);
  const { stream, pictures } = await encodeClip("vvc", source, { preset: "best", qp: 22, hash: "md5" });
  const decoded = await framesOf(stream, { verify: true });
  assert.equal(
    decoded.map(({ hash }) => hash),
    ["right", "right", "right"],
  );
  assert.is(md5Of(decoded), md5Of(pictures));
  assert.ok(lumaPsnr(source, decoded) > 36);
});

test("FFmpeg and the decoder reproduce footage, up to 2160p", async () => {
  const cases = [
    ["foreman_cif.264", 6, "scale=244:132,scroll=h=0.04", { preset: "best", padding: "pow2", fill: "wrap" }],
    ["foreman_cif.264", 28, "scale=520:64,scroll=h=-0.02", { fill: "wrap", limits: { lineWidth: 320 } }],
    ["RitualDance_1080p_10bit.266", 2, "null", { preset: "fast", threads: 2, limits: { lineWidth: 512 } }],
    ["street_1080p.264", 2, "scale=3840:2160:flags=bilinear", { preset: "fast", threads: 2, qp: 37 }],
  ];
  for (const [name, count, filter, options] of cases) {
    const result = await encodeClip("vvc", await footage(name, count, filter), { hash: "md5", ...options });
    assertFfmpegAgrees("vvc", result);
    assert.is(md5Of(await framesOf(result.stream)), md5Of(result.pictures));
  }
});

test("on footage the limits leave the alternative filter in use, and strict costs under 0.5%", async () => {
  const frames = await footage("foreman_cif.264", 17);
  const bytes = {};
  for (const sif of ["free", "strict", "producer"]) {
    const result = await encodeClip("vvc", frames, { sif });
    const { blocks, violations } = await assertDecoderAgrees(result, { leanEdges: EDGES.top });
    assert.ok(blocks > 20 && violations === 0, `${blocks} blocks under ${sif}`);
    // At equal quality: near this QP, twice the bits buy about 3 dB.
    bytes[sif] = result.stream.length / 2 ** (lumaPsnr(frames, result.pictures) / 3);
  }
  assert.ok(bytes.strict < 1.005 * bytes.free, `${bytes.strict / bytes.free}`);
});

test("ten seconds of footage with two cuts hold the rate and the buffer", async () => {
  const names = ["akiyo_cif.265", "foreman_cif.264", "akiyo_cif.265"];
  const frames = (await Promise.all(names.map((name) => footage(name, 100, "scale=176:144")))).flat();
  for (const bitrate of [40_000, 200_000]) {
    const { units, stream } = await encodeClip("vvc", frames, { preset: "fast", bitrate });
    assert.ok(Math.abs((stream.length * 8) / 10 / bitrate - 1) < 0.05, `${stream.length} bytes at ${bitrate}`);
    assert.ok(peakFullness(units, () => bitrate) <= bitrate / 2);
  }
});

test("the scalar build, with guards between its regions, writes the same streams, down to 8x8", async () => {
  const build = { simd: false, guards: true, threads: true, deep: true };
  for (const [width, height] of [
    [8, 8],
    [8, 136],
    [136, 8],
    [72, 72],
  ]) {
    for (const [threads, preset] of [
      [1, "best"],
      [2, "fast"],
      [2, "best"],
    ]) {
      const frames = clipOf(width, height, 3, scene());
      const guarded = await encodeClip("vvc", frames, { threads, preset, build, hash: "md5" });
      assert.equal(guarded.stream, (await encodeClip("vvc", frames, { threads, preset, hash: "md5" })).stream);
      await assertDecoderAgrees(guarded);
    }
  }
});

test("the camera's module fits its flash, and works on its own under wasmer with the profile's limit", async () => {
  const { wasm } = await deviceModule(loadProfile("camera"), "vvc-enc");
  assert.ok(wasm.length <= 350 * 1024, `${wasm.length} bytes`);
  const path = join(scratchFolder(), "vvc-enc.wasm");
  writeFileSync(path, wasm);
  const frames = clipOf(72, 72, 3, scene());
  for (const [flags, sif] of [
    [[], "strict"],
    [["--sif", "off"], "off"],
  ]) {
    const words = ["run", path, "--", "--qp", "27", "--preset", "fast", ...flags];
    const { stream } = await encodeClip("vvc", frames, { qp: 27, preset: "fast", sif });
    assert.equal(new Uint8Array(spawnSync("wasmer", words, { input: y4mOf(frames) }).stdout), stream);
  }
});

test.run();

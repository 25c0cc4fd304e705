import { test } from "uvu";
import * as assert from "uvu/assert";
import { firstSlice, NAL_SYNTAX } from "../../../../src/host/stream/nal";
import { clipOf, encodeClip, lumaPsnr, roundTripCases, scene } from "../../../support/encoding";
import { framesOf, md5Of } from "../../../support/files";

for (const [name, makeFrames, options] of roundTripCases()) {
  test(`the decoder reproduces ${name}`, async () => {
    const { stream, pictures } = await encodeClip("hevc", makeFrames(), options);
    const decoded = await framesOf(stream, { verify: true });
    assert.is(md5Of(decoded), md5Of(pictures));
    assert.ok(decoded.every(({ hash }) => hash === "right"));
  });
}

test("quality and size fall as the QP rises", async () => {
  const frames = clipOf(96, 64, 3, scene());
  const points = [];
  for (const qp of [0, 12, 24, 36, 48]) {
    const { stream, pictures } = await encodeClip("hevc", frames, { qp });
    points.push({ bytes: stream.length, psnr: lumaPsnr(frames, pictures) });
  }
  assert.ok(points[0].psnr > 55, `${points[0].psnr} dB at QP 0`);
  for (const [index, { bytes, psnr }] of points.slice(1).entries()) {
    assert.ok(bytes < points[index].bytes && psnr < points[index].psnr - 3, JSON.stringify(points));
  }
});

test("a smooth fade takes no more bytes than key frames would", async () => {
  const frames = clipOf(512, 256, 10, (x, y, time, plane) => (plane > 0 ? 128 : 16 + time * (1 + (x + y) / 1024)));
  const sliceBytes = async (options) => {
    const { units } = await encodeClip("hevc", frames, { qp: 22, flatQp: true, ...options });
    return units.reduce((sum, unit) => sum + unit.length - firstSlice(NAL_SYNTAX.hevc, unit), 0);
  };
  for (const preset of ["fast", "balanced"]) {
    const [predicted, keyed] = [await sliceBytes({ preset }), await sliceBytes({ preset, keyInterval: 1 })];
    assert.ok(predicted <= 1.05 * keyed, `${preset}: ${predicted} bytes against ${keyed}`);
  }
});

test("the stream does not depend on SIMD, or on how many threads share the wavefronts", async () => {
  const frames = clipOf(200, 200, 3, scene());
  const streamOf = async (clip, options) => (await encodeClip("hevc", clip, options)).stream;
  const rate = { preset: "fast", bitrate: 150_000 };
  assert.equal(await streamOf(frames, { ...rate, threads: 4 }), await streamOf(frames, { ...rate, threads: 2 }));
  const build = { simd: false, threads: true, deep: true, guards: true, optimize: false };
  for (const depth of [8, 10]) {
    const small = clipOf(72, 40, 3, scene(), depth);
    assert.equal(await streamOf(small, { preset: "best", build }), await streamOf(small, { preset: "best" }));
  }
});

test.run();

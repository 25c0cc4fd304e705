import { test } from "uvu";
import * as assert from "uvu/assert";
import { clipOf, encodeClip, errorIn, fixedCamera, lumaPsnr, openEncoder, scene } from "../../support/encoding";
import { failureOf } from "../../support/files";

const bytesOf = (units) => units.reduce((sum, { length }) => sum + length, 0);

for (const codec of ["hevc", "vvc"]) {
  const encode = (frames, options) => encodeClip(codec, frames, { preset: "realtime", ...options });

  test(`${codec}: a still, noisy scene costs next to nothing, until the QP falls`, async () => {
    const frames = clipOf(192, 128, 16, fixedCamera({ contrast: 0 }));
    const before = (encoder, index) => void (index === 12 && encoder.setRate({ qp: 18 }));
    const { units, pictures } = await encode(frames, { qp: 32, before });
    assert.ok(bytesOf(units.slice(4, 12)) < 8 * 20, `${units.map(({ length }) => length)}`);
    assert.ok(lumaPsnr([frames[12]], [pictures[12]]) > lumaPsnr([frames[11]], [pictures[11]]) + 3);
  });

  test(`${codec}: a small, slow object is followed, and leaves no trail`, async () => {
    const moving = { objectAt: (time) => [20 + time / 2, 30], contrast: 30 };
    const { pictures } = await encode(clipOf(128, 64, 60, fixedCamera(moving)));
    const [truth, empty] = [moving, { contrast: 0 }].map((kind) =>
      clipOf(128, 64, 60, fixedCamera({ ...kind, noise: 0 })),
    );
    for (let x = 20; x < 40; x += 4) {
      const trail = errorIn(truth[59], pictures[59], x, 30, 8, 8);
      assert.ok(trail < 30, `a squared error of ${trail} at ${x}`);
    }
    assert.ok(4 * errorIn(truth[59], pictures[59], 50, 30, 8, 8) < errorIn(empty[59], pictures[59], 50, 30, 8, 8));
  });

  test(`${codec}: a slow change of light is followed within two levels everywhere`, async () => {
    const frames = clipOf(192, 128, 48, fixedCamera({ contrast: 0, lightAt: (time) => time / 6 }));
    const { pictures } = await encode(frames);
    for (const [time, frame] of frames.entries()) {
      const [source, coded] = [frame, pictures[time]].map(({ planes }) => planes[0]);
      for (let square = 0; square < 24; square++) {
        let sum = 0;
        for (let at = 0; at < 1024; at++) {
          const [x, y] = [32 * (square % 6) + (at % 32), 32 * Math.floor(square / 6) + (at >> 5)];
          sum += source.data[y * source.stride + x] - coded.data[y * coded.stride + x];
        }
        assert.ok(Math.abs(sum) < 2 * 1024, `frame ${time}, square ${square}: ${sum / 1024}`);
      }
    }
  });

  test(`${codec}: padding to whole CTUs adds few bytes, whatever fills it`, async () => {
    const frames = clipOf(138, 74, 6, scene());
    for (const preset of ["realtime", "fast"]) {
      const { stream } = await encode(frames, { preset, qp: 27 });
      for (const fill of ["replicate", "constant", "wrap"]) {
        const padded = await encode(frames, { preset, qp: 27, padding: "ctu", fill });
        assert.ok(
          padded.stream.length < 1.25 * stream.length,
          `${preset} ${fill}: ${padded.stream.length / stream.length}`,
        );
      }
    }
  });
}

test("the stream is the same without SIMD, and from a build that has no other preset", async () => {
  const alone = { withoutFast: true, withoutBalanced: true, withoutBest: true };
  const build = { simd: false, deep: true, guards: true, optimize: false, ...alone };
  for (const [depth, qp] of [
    [8, 12],
    [8, 32],
    [10, 26],
  ]) {
    const frames = clipOf(138, 74, 4, scene(), depth);
    const [lean, full] = [{ build }, {}].map((more) => encodeClip("hevc", frames, { preset: "realtime", qp, ...more }));
    assert.equal((await lean).stream, (await full).stream);
  }
  const error = await failureOf(openEncoder("hevc", clipOf(64, 64, 1, scene())[0], { preset: "fast", build }));
  assert.match(error.message, /no preset slower than realtime/);
});

test.run();

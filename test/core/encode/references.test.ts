import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate } from "../../../src/host/stream/nal";
import { controlCases, fixedCamera, thinned } from "../../support/controls";
import { clipOf, encodeClip, openEncoder, scene } from "../../support/encoding";
import { framesOf, md5Of } from "../../support/files";

/** The frames from `first` on, as decoded by a far end that lacks those in `lost`. */
async function receivedFrom(first, { units }, lost) {
  const stream = concatenate(units.filter((_, time) => !lost.includes(time)));
  return (await framesOf(stream, { onWarning() {} })).slice(first - units.length);
}

for (const codec of ["hevc", "vvc"]) {
  test(`${codec}: each temporal layer doubles the frames, and needs none above it`, async () => {
    const frames = clipOf(136, 72, 17, scene());
    for (const [temporalLayers, options] of [
      [2, { preset: "realtime" }],
      [3, { preset: "fast", sliceBytes: 200 }],
      [4, { preset: "balanced" }],
    ]) {
      const whole = await encodeClip(codec, frames, { temporalLayers, ...options });
      for (let highest = 0; highest < temporalLayers; highest++) {
        const { stream, pictures } = thinned(codec, whole, highest);
        assert.is(pictures.length, 1 + (16 >> (temporalLayers - 1 - highest)));
        assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
      }
    }
  });

  test(`${codec}: the frame after a reported loss is exact, and far smaller than a key frame`, async () => {
    const frames = clipOf(192, 128, 22, fixedCamera());
    for (const options of [{ preset: "realtime" }, { preset: "balanced" }, { preset: "fast", temporalLayers: 3 }]) {
      const before = (encoder, time) => {
        if (time > 3 && time < 18) encoder.acknowledge(time - 4);
        if (time === 18) encoder.reportLoss(14);
        if (time === 19) encoder.reportLoss(16);
      };
      const result = await encodeClip(codec, frames, { ...options, longTerm: true, before });
      assert.is(md5Of(await receivedFrom(18, result, [14, 16])), md5Of(result.pictures.slice(18)));
      assert.is(result.pictures.filter(({ key }) => key).length, 1);
      assert.ok(result.units[18].length < result.units[0].length / 3);
    }
  });

  test(`${codec}: a loss that no long-term picture precedes brings a key frame`, async () => {
    const frames = clipOf(64, 64, 5, scene());
    for (const [longTerm, lost] of [
      [true, 0],
      [false, 2],
    ]) {
      const before = (encoder, time) => time === 3 && encoder.reportLoss(lost);
      const { pictures } = await encodeClip(codec, frames, { preset: "fast", longTerm, before });
      assert.equal(
        pictures.map(({ key }) => key === true),
        [true, false, false, true, false],
      );
    }
    const encoder = await openEncoder(codec, frames[0], { longTerm: true });
    assert.throws(() => encoder.acknowledge(0), /there is no frame 0: 0 have been coded/);
  });

  test(`${codec}: a background that comes back into view is predicted from the long-term picture`, async () => {
    const [view, curtain] = [fixedCamera(0), scene()];
    const frames = clipOf(128, 64, 21, (x, y, time, plane) =>
      time % 20 === 0 ? view(x, y, 0, plane) : curtain(x, y, 0, plane),
    );
    const returning = async (longTerm) => (await encodeClip(codec, frames, { longTerm })).units[20].length;
    assert.ok((await returning(true)) < (await returning(false)) / 5);
  });

  for (const [name, makeFrames, options] of controlCases(codec, 10)) {
    test(`${codec}: the decoder reproduces ${name}`, async () => {
      const { stream, pictures } = await encodeClip(codec, makeFrames(), options);
      assert.is(md5Of(await framesOf(stream, { verify: true })), md5Of(pictures));
    });
  }
}

test.run();

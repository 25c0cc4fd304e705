import { test } from "uvu";
import * as assert from "uvu/assert";
import { cutsAt, fixedCamera, ONE_PICTURE, ROWS } from "../../support/controls";
import { clipOf, encodeClip, lumaPsnr, openEncoder, peakFullness } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

/** Smooth enough for any search to follow, and ever faster: up for three frames, then down. */
const lift = (x, y, time) => {
  const v = y + [0, 20, 50, 100, 80, 40, -30][time];
  return 128 + 70 * Math.sin(v / 60 + x / 50) + 20 * Math.sin(x / 9) * Math.cos(v / 45);
};

test("vertical motion up to the bound and past it is decoded as it was reconstructed", async () => {
  const frames = clipOf(128, 384, 7, lift);
  for (const options of [{ preset: "realtime" }, { preset: "balanced" }, { preset: "fast", threads: 3 }]) {
    const { stream, pictures } = await encodeClip("hevc", frames, { ...options, limits: ONE_PICTURE });
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
    assert.ok(lumaPsnr(frames, pictures) > 38, JSON.stringify(options));
  }
});

test("a fixed camera costs the same bits, in little more than half of the memory", async () => {
  const frames = clipOf(256, 720, 4, fixedCamera());
  const [two, one] = [
    await encodeClip("hevc", frames, { preset: "realtime" }),
    await encodeClip("hevc", frames, { preset: "realtime", limits: ONE_PICTURE }),
  ];
  const pictureBytes = ({ regions }) => regions.find(({ name }) => name === "pictures").bytes;
  assert.ok(one.stream.length <= 1.01 * two.stream.length);
  assert.ok(pictureBytes(one) < 0.6 * pictureBytes(two));
});

test("the buffer holds across cuts and noise, though no frame can be coded again", async () => {
  const frames = clipOf(200, 136, 30, cutsAt(8, 15, 22));
  for (const options of [
    { preset: "realtime", bitrate: 30_000, keyInterval: 12, limits: { ...ONE_PICTURE, ...ROWS } },
    { preset: "realtime", bitrate: 600_000, bufferSize: 25_000, sliceBytes: 300, limits: ONE_PICTURE },
    { preset: "fast", bitrate: 100_000, bufferSize: 8000, hash: "md5", threads: 2, limits: ONE_PICTURE },
    { preset: "fast", qp: 10, maxBitrate: 100_000, limits: ONE_PICTURE },
  ]) {
    const { units, stream, pictures } = await encodeClip("hevc", frames, options);
    const rate = options.bitrate ?? options.maxBitrate;
    assert.ok(peakFullness(units, () => rate) <= (options.bufferSize ?? rate / 2), JSON.stringify(options));
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
  }
});

test("what needs a second picture is refused by name", async () => {
  const [format] = clipOf(640, 640, 1, () => 0);
  for (const [codec, options, message] of [
    ["hevc", { temporalLayers: 2 }, "2 pictures for temporal layers"],
    ["hevc", { longTerm: true }, "4 pictures with long-term ones"],
    ["hevc", { limits: { lineWidth: 320 } }, "coding in one picture needs line buffers as wide"],
    ["vvc", {}, "keeps 2 pictures, and there is room for 1"],
  ]) {
    const limits = { ...options.limits, ...ONE_PICTURE };
    assert.match((await failureOf(openEncoder(codec, format, { ...options, limits }))).message, message);
  }
});

test.run();

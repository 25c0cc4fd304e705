import { test } from "uvu";
import * as assert from "uvu/assert";
import { cutsAt, fixedCamera, ONE_PICTURE, ROWS } from "../../support/controls";
import { seededRandom } from "../../support/core";
import { clipOf, encodeClip, lumaPsnr, noise, peakFullness, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const preset = "realtime";
const WAYS = [
  ["hevc", {}],
  ["hevc", { limits: { ...ONE_PICTURE, ...ROWS } }],
  ["vvc", {}],
];

test("under any run of rate changes, the buffer never overflows", async () => {
  const frames = clipOf(96, 72, 40, cutsAt(5, 18, 30));
  for (let seed = 1; seed <= 12; seed++) {
    const random = seededRandom(seed);
    const [codec, way] = WAYS[seed % 3];
    const bufferSize = 12_000 + 1000 * random(30);
    const rates = frames.map(() => 1000 * (20 + random(2 + random(300))));
    const rateAt = (time) => ({
      bufferSize,
      ...(random(4) ? { bitrate: rates[time] } : { qp: 20, maxBitrate: rates[time] }),
    });
    const before = (encoder, time) => {
      encoder.setRate(rateAt(time));
      return random(12) === 0;
    };
    const { units } = await encodeClip(codec, frames, { preset, ...way, ...rateAt(0), before });
    assert.ok(peakFullness(units, (time) => rates[time]) <= bufferSize, `seed ${seed}`);
  }
});

test("a rate that alternates at every frame sends its mean", async () => {
  const rateAt = (time) => (time % 2 ? 140_000 : 60_000);
  const before = (encoder, time) => encoder.setRate({ bitrate: rateAt(time) });
  const { stream } = await encodeClip("hevc", clipOf(128, 96, 150, scene()), { preset, bitrate: 60_000, before });
  assert.ok(Math.abs((stream.length * 8) / 5 / 100_000 - 1) < 0.07, `${stream.length} bytes`);
});

test("a still, noisy scene settles within 12 frames of a key frame", async () => {
  const grain = seededRandom(2);
  const frames = clipOf(128, 96, 135, (x, y) => 100 + x / 2 + 20 * Math.sin(y / 7) + grain(11));
  for (const options of [
    { preset: "fast", bitrate: 40_000 },
    { preset: "fast", bitrate: 150_000 },
    { preset, bitrate: 80_000 },
  ]) {
    const { units } = await encodeClip("hevc", frames, { ...options, keyInterval: 45 });
    const shares = units.filter((_, time) => time % 45 >= 12).map(({ length }) => (length * 8 * 30) / options.bitrate);
    assert.ok(Math.max(...shares) <= 2.5, `${shares}`);
  }
});

test("a scheduled key frame finds room after a burst", async () => {
  const grain = noise();
  const frames = clipOf(64, 64, 50, (x, _, time) => (time % 12 >= 9 ? grain() : 2 * x));
  for (const [codec, way] of WAYS) {
    const { units, pictures } = await encodeClip(codec, frames, {
      preset: "fast",
      ...way,
      bitrate: 16_000,
      keyInterval: 12,
    });
    assert.is(pictures.filter(({ key }) => key).length, 5);
    assert.ok(peakFullness(units, () => 16_000) <= 8000);
  }
});

test("capped quality is the plain QP under a loose cap, and holds a tight one", async () => {
  const frames = clipOf(128, 96, 60, fixedCamera());
  for (const [codec, way] of WAYS) {
    const run = (options) => encodeClip(codec, frames, { preset, qp: 22, ...way, ...options });
    const plain = await run();
    const maxBitrate = 1000 * Math.round((plain.stream.length * 8) / 2 / 3 / 1000);
    const [loose, tight] = [await run({ maxBitrate: 12 * maxBitrate }), await run({ maxBitrate })];
    assert.ok(loose.stream.length <= 1.05 * plain.stream.length);
    assert.ok(lumaPsnr(frames, loose.pictures) > lumaPsnr(frames, plain.pictures) - 0.1);
    assert.ok(peakFullness(tight.units, () => maxBitrate) <= maxBitrate / 2);
    assert.ok((tight.stream.length * 8) / 2 > 0.85 * maxBitrate);
  }
});

test("the QP keeps to its bounds, and frames are dropped rather than pass the upper one", async () => {
  const frames = clipOf(128, 96, 40, scene());
  for (const [codec, way] of WAYS) {
    const qps = [];
    const before = (encoder, time) => void (time > 0 && qps.push(encoder.report.qp));
    const run = (options) => encodeClip(codec, frames, { preset, ...way, before, ...options });
    await run({ bitrate: 5e6, minQp: 28 });
    assert.equal([...new Set(qps.splice(0))], [28]);
    const [kept, dropping] = [
      await run({ bitrate: 60_000, maxQp: 38 }),
      await run({ bitrate: 60_000, maxQp: 38, dropFrames: true }),
    ];
    assert.is(Math.max(...qps), 38);
    assert.is(kept.pictures.length, 40);
    assert.ok(dropping.pictures.length > 3 && dropping.pictures.length < 35, `${dropping.pictures.length} frames`);
    assert.ok(peakFullness(dropping.units, () => 60_000) <= 30_000);
    assert.is(md5Of(await framesOf(dropping.stream)), md5Of(dropping.pictures));
  }
});

test("a rate too low for even the cheapest frames is an error, or drops some", async () => {
  const frames = clipOf(64, 64, 30, scene());
  for (const [codec, way] of WAYS) {
    const options = { preset, ...way, hash: "md5", bitrate: 6000, bufferSize: 4000 };
    assert.match((await failureOf(encodeClip(codec, frames, options))).message, "bit rate is too low");
    const { units, stream, pictures } = await encodeClip(codec, frames, { ...options, dropFrames: true });
    assert.ok(pictures.length > 5 && peakFullness(units, () => 6000) <= 4000);
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
  }
});

test.run();

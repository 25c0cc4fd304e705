import { test } from "uvu";
import * as assert from "uvu/assert";
import { cutsAt, slicesOf } from "../../support/controls";
import { clipOf, encodeClip, lumaPsnr, noise, peakFullness, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const bitsOf = (units) => 8 * units.reduce((sum, unit) => sum + unit.length, 0);

test("the rate is within 5% over ten seconds, and the buffer never overflows", async () => {
  const frames = clipOf(128, 96, 300, cutsAt(20, 150, 200));
  const cases = [
    { bitrate: 40_000 },
    { bitrate: 200_000, keyInterval: 30 },
    { bitrate: 100_000, bufferSize: 10_000 },
    { bitrate: 300_000, keyInterval: 1 },
  ];
  for (const options of cases) {
    const { units } = await encodeClip("hevc", frames, { preset: "fast", ...options });
    const { bitrate, bufferSize = bitrate / 2 } = options;
    assert.ok(
      Math.abs(bitsOf(units) / 10 / bitrate - 1) < 0.05,
      `${bitsOf(units) / 10} for ${JSON.stringify(options)}`,
    );
    assert.ok(peakFullness(units, () => bitrate) <= bufferSize, JSON.stringify(options));
  }
});

test("a new bit rate holds from the next frame, with no key frame", async () => {
  const frames = clipOf(128, 96, 240, scene());
  const before = (encoder, index) => index === 120 && encoder.setRate({ bitrate: 60_000 });
  const { units, pictures } = await encodeClip("hevc", frames, { preset: "fast", bitrate: 240_000, before });
  assert.ok(Math.abs(bitsOf(units.slice(0, 120)) / 4 / 240_000 - 1) < 0.08);
  assert.ok(Math.abs(bitsOf(units.slice(120)) / 4 / 60_000 - 1) < 0.08);
  assert.ok(peakFullness(units.slice(120), () => 60_000) <= 30_000);
  assert.is(pictures.filter(({ key }) => key).length, 1);
});

test("noise at a starving rate still keeps the buffer, and an impossible rate is an error", async () => {
  const frames = clipOf(128, 96, 6, noise());
  const { units, stream, pictures } = await encodeClip("hevc", frames, { preset: "fast", bitrate: 8000 });
  assert.ok(peakFullness(units, () => 8000) <= 4000);
  assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
  assert.match((await failureOf(encodeClip("hevc", frames, { bitrate: 1000 }))).message, /bit rate is too low/);
  const tiny = { bitrate: 900_000, bufferSize: 1000 };
  assert.match((await failureOf(encodeClip("hevc", frames, tiny))).message, /buffer of 1 kbit is smaller/);
});

test("key frames come at the interval and on demand, and decoding can start at each", async () => {
  const before = (_, index) => index === 6;
  const { units, pictures } = await encodeClip("hevc", clipOf(64, 48, 12, scene()), { keyInterval: 4, before });
  const keys = [...pictures.keys()].filter((index) => pictures[index].key);
  assert.equal(keys, [0, 4, 6, 10]);
  for (const key of keys) assert.is(md5Of(await framesOf(Buffer.concat(units.slice(key)))), md5Of(pictures.slice(key)));
});

test("no slice passes the cap, even where one CTU would", async () => {
  for (const [content, sliceBytes, threads] of [
    [scene(), 1200, 1],
    [scene(), 100, 1],
    [noise(), 400, 1],
    [scene(), 700, 2],
  ]) {
    const frames = clipOf(256, 128, 2, content);
    const sizes = slicesOf(
      "hevc",
      (await encodeClip("hevc", frames, { preset: "fast", qp: 26, sliceBytes, threads })).stream,
    ).map(({ length }) => length);
    assert.ok(sizes.length > 2 && Math.max(...sizes) <= sliceBytes, `${sizes} for ${sliceBytes}`);
  }
});

test("a frame never passes the output buffer", async () => {
  for (const threads of [1, 2]) {
    const options = { qp: 4, preset: "fast", threads, limits: { nalBytes: 5000 } };
    const { units, stream, pictures } = await encodeClip("hevc", clipOf(192, 128, 2, noise()), options);
    assert.ok(
      units.every(({ length }) => length <= 5000 && length > 2000),
      `${units.map(({ length }) => length)}`,
    );
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
  }
});

test("adaptive QP favours smooth areas over busy ones", async () => {
  const [grain, busy] = [noise(2), noise(3)];
  const frames = clipOf(64, 128, 1, (x, y) => (y < 64 ? 100 + x / 2 + (grain() >> 6) : busy()));
  const half = (frame, index) => ({
    ...frame,
    planes: [{ ...frame.planes[0], data: frame.planes[0].data.subarray(4096 * index, 4096 * (index + 1)) }],
  });
  const [plain, adaptive] = await Promise.all(
    [false, true].map((adaptiveQp) => encodeClip("hevc", frames, { qp: 14, adaptiveQp })),
  );
  const gain = (index) => {
    const psnr = ({ pictures }) => lumaPsnr([half(frames[0], index)], [half(pictures[0], index)]);
    return psnr(adaptive) - psnr(plain);
  };
  assert.ok(gain(0) > 0.5 && gain(1) < -0.5, `${gain(0)} and ${gain(1)} dB`);
});

test.run();

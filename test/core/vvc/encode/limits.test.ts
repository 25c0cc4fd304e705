import { test } from "uvu";
import * as assert from "uvu/assert";
import { rawFormat } from "../../../../src/host/encode/raw-formats";
import { nalUnits } from "../../../../src/host/stream/nal";
import { clipOf, encodeClip, lumaPsnr, noise, openEncoder, peakFullness, scene } from "../../../support/encoding";
import { failureOf } from "../../../support/files";
import { assertDecoderAgrees } from "./support";

const slicesOf = (stream) => [...nalUnits(stream)].filter((nal) => nal[1] >> 3 < 12);
const lineBytesOf = ({ regions }) =>
  regions.reduce((sum, { bytes, isLineBuffer }) => sum + (isLineBuffer ? bytes : 0), 0);

test("a picture wider than the line buffers is cut into tiles that fit them", async () => {
  const frames = clipOf(768, 16, 2, scene());
  const whole = await encodeClip("vvc", frames);
  const tiled = await encodeClip("vvc", frames, { limits: { lineWidth: 256 } });
  assert.is(slicesOf(tiled.stream).length, 6);
  assert.ok(lineBytesOf(tiled) < lineBytesOf(whole) / 2.4);
  await assertDecoderAgrees(tiled);
});

test("with no room for SAO's row it does without, and with less it refuses", async () => {
  const frames = clipOf(256, 136, 2, scene());
  const full = await encodeClip("vvc", frames);
  const lean = await encodeClip("vvc", frames, { limits: { lineBufferBytes: lineBytesOf(full) - 1 } });
  assert.ok(lineBytesOf(lean) <= lineBytesOf(full) - 512);
  await assertDecoderAgrees(lean);
  const { message } = await failureOf(
    openEncoder("vvc", frames[0], { limits: { lineBufferBytes: lineBytesOf(lean) - 1 } }),
  );
  assert.match(message, `needs ${lineBytesOf(lean)} bytes of line buffers`);
});

test("motion beyond the search range is not found", async () => {
  const wave = (u, y) => 128 + 60 * Math.sin(u / 7) * Math.cos((u + y * y) / 23);
  const frames = clipOf(128, 64, 2, (x, y, time) => wave(x + 6 * time, y));
  const bytes = async (searchRange) => (await encodeClip("vvc", frames, { limits: { searchRange } })).units[1].length;
  assert.ok((await bytes(2)) > 2 * (await bytes(16)));
});

test("the stream is the same for any number of threads above one", async () => {
  const frames = clipOf(200, 200, 5, scene());
  const [two, three] = [
    await encodeClip("vvc", frames, { threads: 2 }),
    await encodeClip("vvc", frames, { threads: 3 }),
  ];
  assert.equal(two.stream, three.stream);
});

test("each preset is better than the one before", async () => {
  const frames = clipOf(96, 64, 6, scene());
  const scores = [];
  for (const preset of ["fast", "balanced", "best"]) {
    const { stream, pictures } = await encodeClip("vvc", frames, { preset });
    // Near this QP, twice the bits buy about 5 dB.
    scores.push(lumaPsnr(frames, pictures) - 5 * Math.log2(stream.length));
  }
  assert.ok(scores[0] < scores[1] && scores[1] < scores[2], `${scores}`);
});

test("the rate is within 5% over ten seconds with cuts, and the buffer never overflows", async () => {
  const [first, second, flash] = [scene(1), scene(4), noise()];
  const frames = clipOf(96, 64, 300, (x, y, time, plane) => {
    if (time === 150) return flash();
    return time < 200 ? first(x, y, time, plane) : second(x, y, 2 * time, plane);
  });
  const result = await encodeClip("vvc", frames, { preset: "fast", bitrate: 60_000, bufferSize: 15_000, hash: "crc" });
  assert.ok(Math.abs((result.stream.length * 8) / 10 / 60_000 - 1) < 0.05, `${result.stream.length} bytes`);
  assert.ok(peakFullness(result.units, () => 60_000) <= 15_000);
  await assertDecoderAgrees(result);
});

test("the rate can change between a QP and a bit rate with no key frame", async () => {
  const before = (encoder, index) => {
    if (index === 3) encoder.setRate({ bitrate: 30_000, bufferSize: 2000 });
    if (index === 7) encoder.setRate({ qp: 20 });
  };
  const result = await encodeClip("vvc", clipOf(192, 128, 9, scene()), { preset: "fast", before, hash: "md5" });
  assert.is(slicesOf(result.stream).filter((nal) => nal[1] >> 3 > 0).length, 1);
  assert.ok(peakFullness(result.units.slice(3, 7), () => 30_000) <= 2000);
  await assertDecoderAgrees(result);
});

test("no slice passes the cap", async () => {
  for (const [content, sliceBytes, threads] of [
    [scene(), 600, 1],
    [scene(), 150, 1],
    [noise(), 400, 1],
    [scene(), 700, 2],
  ]) {
    const result = await encodeClip("vvc", clipOf(256, 128, 2, content), { qp: 26, sliceBytes, threads });
    const sizes = slicesOf(result.stream).map(({ length }) => length);
    assert.ok(sizes.length >= 4 && Math.max(...sizes) <= sliceBytes, `${sizes} for ${sliceBytes}`);
    await assertDecoderAgrees(result);
  }
});

test("a frame never passes the output buffer", async () => {
  const result = await encodeClip("vvc", clipOf(192, 128, 3, noise()), { qp: 4, limits: { nalBytes: 9000 } });
  assert.ok(result.units.every(({ length }) => length <= 9000));
  await assertDecoderAgrees(result);
});

test("an encoder that is opened again starts afresh", async () => {
  const frames = clipOf(136, 72, 4, scene());
  const encoder = await openEncoder("vvc", frames[0]);
  const run = () => frames.map((frame) => encoder.encode(frame).slice());
  const first = run();
  encoder.instance.check(encoder.instance.exports.thimble_open());
  assert.equal(run(), first);
  encoder.close();
});

test("720p takes at most 9 MB with the fast preset, the input frame included", async () => {
  for (const options of [{ qp: 0 }, { bitrate: 2e6, threads: 2 }]) {
    const encoder = await openEncoder("vvc", rawFormat("i420", 1280, 720), { preset: "fast", ...options });
    encoder.close();
    assert.ok(encoder.instance.memoryBytes <= 9 * 2 ** 20, `${encoder.instance.memoryBytes} bytes`);
  }
});

test.run();

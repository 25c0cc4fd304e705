import { test } from "uvu";
import * as assert from "uvu/assert";
import { Mp4Writer } from "../../../src/host/containers/mp4-writer";
import { concatenate } from "../../../src/host/stream/nal";
import { cutsAt, fixedCamera, ONE_PICTURE, ROWS, slicesOf } from "../../support/controls";
import { clipOf, encodeClip, lumaPsnr } from "../../support/encoding";
import { framesOf, md5Of } from "../../support/files";

const preset = "realtime";
/** By general_level_idc, up to level 3.1 (A.4.1). */
const MAX_SLICES = { 30: 16, 60: 16, 63: 20, 90: 30, 93: 40 };
const levelOf = (stream) => {
  const sps = Buffer.from(stream).indexOf(Buffer.of(0, 0, 1, 33 << 1));
  // general_level_idc follows 14 bytes, and the three emulation prevention bytes among them.
  return stream[sps + 3 + 14 + 3];
};

test("no picture has more slices than its level allows, and a rate alone chooses the level", async () => {
  const frames = clipOf(512, 256, 6, cutsAt(2, 4, 5));
  for (const options of [{}, { threads: 2 }, { limits: { ...ONE_PICTURE, ...ROWS } }]) {
    const { units, stream } = await encodeClip("hevc", frames, {
      preset,
      bitrate: 400_000,
      sliceBytes: 300,
      ...options,
    });
    assert.is(levelOf(stream), 63);
    assert.ok(
      units.every((unit) => slicesOf("hevc", unit).length <= MAX_SLICES[63]),
      JSON.stringify(options),
    );
  }
});

test("at a constant QP, the level is as high as a key frame's slices need", async () => {
  const frames = clipOf(512, 256, 1, fixedCamera());
  const { stream } = await encodeClip("hevc", frames, { preset, qp: 36, sliceBytes: 400 });
  const slices = slicesOf("hevc", stream).length;
  assert.ok(slices > 20);
  assert.is(levelOf(stream), Number(Object.keys(MAX_SLICES).find((level) => MAX_SLICES[level] >= slices)));
});

test("VVC keeps its quality under a cap by taking tiles, in a bare stream and in an MP4", async () => {
  const frames = clipOf(512, 128, 5, fixedCamera());
  const options = { preset: "fast", qp: 32, keyInterval: 3 };
  const free = await encodeClip("vvc", frames, options);
  for (const threads of [1, 2]) {
    const { units, stream, pictures } = await encodeClip("vvc", frames, { ...options, sliceBytes: 1200, threads });
    assert.ok(lumaPsnr(frames, pictures) > lumaPsnr(frames, free.pictures) - 0.5);
    assert.ok(slicesOf("vvc", stream).every(({ length }) => length <= 1200));
    assert.ok(slicesOf("vvc", units[0]).length > slicesOf("vvc", units[2]).length);

    const pieces = [];
    const writer = new Mp4Writer({ isSeekable: false, write: (bytes) => pieces.push(bytes.slice()) }, "vvc", frames[0]);
    for (const unit of units) writer.write(unit);
    writer.finish();
    for (const file of [stream, concatenate(pieces)]) assert.is(md5Of(await framesOf(file)), md5Of(pictures));
  }
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Source, SourceLayout, Status } from "../../../src/host/abi";
import { bytesPerSample, copyFrame, samplesOf } from "../../../src/host/frame";
import { concatenate, nalUnits } from "../../../src/host/stream/nal";
import { ONE_PICTURE, ROWS, slicesOf } from "../../support/controls";
import { clipOf, encodeClip, noise, openEncoder, scene } from "../../support/encoding";
import { framesOf, md5Of } from "../../support/files";

/** Firmware with a row buffer of its own, in which lines are 6 samples further apart than they need be. */
async function firmware(codec, first, layout, options) {
  const encoder = await openEncoder(codec, first, { preset: "realtime", limits: ROWS, ...options });
  const { instance } = encoder;
  const { exports } = instance;
  const [size, pitch, own] = [bytesPerSample(first), first.width + 6, instance.memoryBytes];
  exports.memory.grow(2);
  const isInterleaved = layout === SourceLayout.Interleaved;
  const [y, cb, cr] = [0, 64, 96].map((line) => own + line * pitch * size);
  const record = { layout, y, cb, cr, lumaStride: pitch * size, chromaStride: pitch * size };
  const memory = new (size === 2 ? Uint16Array : Uint8Array)(exports.memory.buffer);
  const give = (frame, row, changes) => {
    for (const [index, plane] of frame.planes.entries()) {
      const { samples, pitch: from } = samplesOf(plane, size);
      const lines = index > 0 ? 32 : 64;
      const [start, step] = isInterleaved && index > 0 ? [cb / size + index - 1, 2] : [[y, cb, cr][index] / size, 1];
      for (let line = 0; line < Math.min(lines, plane.height - row * lines); line++) {
        for (let x = 0; x < plane.width; x++)
          memory[start + line * pitch + x * step] =
            samples[(row * lines + line) * from + x] << (isInterleaved && size === 2 ? 6 : 0);
      }
    }
    instance.write(Source, exports.thimble_row_source(), { ...record, ...changes });
    const bytes = exports.thimble_encode_row(row, 0);
    return bytes < 0 ? bytes : instance.bytes(exports.thimble_output(), bytes).slice();
  };
  const { rows } = instance.read(Source, exports.thimble_row_source());
  const code = (frame) => Array.from({ length: rows }, (_, row) => give(frame, row));
  return { encoder, give, code, message: () => instance.text(exports.thimble_error()) };
}

test("rows of I420, NV12 and P010, with gaps between their lines, give the stream that frames give", async () => {
  for (const [layout, depth, fill] of [
    [SourceLayout.Planar, 8, "replicate"],
    [SourceLayout.Interleaved, 8, "wrap"],
    [SourceLayout.Interleaved, 10, "constant"],
  ]) {
    const frames = clipOf(150, 138, 3, scene(), depth);
    const { code } = await firmware("hevc", frames[0], layout, { fill });
    const pieces = frames.flatMap(code);
    assert.equal(concatenate(pieces), (await encodeClip("hevc", frames, { preset: "realtime", fill })).stream);
    assert.ok(pieces.every(({ length }) => length > 0));
  }
});

test("under a slice cap, each row gives whole NAL units", async () => {
  for (const codec of ["hevc", "vvc"]) {
    const frames = clipOf(150, 200, 2, scene());
    const { code } = await firmware(codec, frames[0], SourceLayout.Planar, { sliceBytes: 500 });
    const pieces = frames.flatMap(code);
    assert.equal(
      pieces.flatMap((piece) => [...nalUnits(piece)]),
      [...nalUnits(concatenate(pieces))],
    );
    assert.ok(slicesOf(codec, pieces[1]).length > 0);
    assert.is((await framesOf(concatenate(pieces))).length, 2);
  }
});

test("no frame is held, and no NAL unit passes the output's size", async () => {
  const limits = { ...ROWS, nalBytes: 2000 };
  const { stream, pictures, units, regions } = await encodeClip("hevc", clipOf(128, 256, 2, noise()), {
    qp: 10,
    preset: "fast",
    limits,
  });
  assert.is(regions.find(({ name }) => name.startsWith("input")).bytes, 128 * 96);
  assert.ok(units[0].length > 4000 && slicesOf("hevc", stream).every(({ length }) => length <= 2000));
  assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
});

test("a row out of order, a bad stride or an abandoned frame is an error, and the next frame is good", async () => {
  const frames = clipOf(72, 200, 3, scene());
  for (const [row, changes, message] of [
    [3, {}, "row 3 came in place of row 2"],
    [-1, {}, "row -1 came in place of row 2"],
    [0, {}, "abandoned after 2 of its 4 rows"],
    [2, { lumaStride: 71 }, "luma stride is 71 bytes, and a line takes 72"],
    [2, { chromaStride: -36 }, "chroma stride is -36 bytes"],
    [2, { lumaStride: 2 ** 30 }, "run past the end of the memory"],
    [2, { layout: 7 }, "no source layout 7"],
  ]) {
    const device = await firmware("hevc", frames[0], SourceLayout.Planar, { limits: { ...ROWS, ...ONE_PICTURE } });
    device.code(frames[0]);
    for (const good of [0, 1]) device.give(frames[1], good);
    assert.is(device.give(frames[1], row, changes), Status.Misuse);
    assert.match(device.message(), message);
    const next = concatenate(device.code(frames[2]));
    assert.is(md5Of(await framesOf(next)), md5Of([copyFrame(device.encoder.reconstruction)]));
  }
});

test("a module that takes rows refuses a frame", async () => {
  const { encoder, message } = await firmware("hevc", clipOf(16, 16, 1, scene())[0], SourceLayout.Planar);
  assert.equal(
    [encoder.instance.exports.thimble_frame(), encoder.instance.exports.thimble_encode(0)],
    [0, Status.Misuse],
  );
  assert.match(message(), "call thimble_encode_row");
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { OutputPicture, Sequence } from "../../../src/host/abi";

import { rawFormat } from "../../../src/host/encode/raw-formats";
import { nalUnits } from "../../../src/host/stream/nal";
import { clipOf, encodeClip, openEncoder, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const lineBytesOf = ({ regions }) =>
  regions.reduce((sum, { bytes, isLineBuffer }) => sum + (isLineBuffer ? bytes : 0), 0);
const refusal = async (format, options) => (await failureOf(openEncoder("hevc", format, options))).message;

async function sequenceOf(format, options) {
  const encoder = await openEncoder("hevc", format, { preset: "fast", ...options });
  encoder.encode({ ...clipOf(format.width, format.height, 1, () => 128)[0], ...format });
  const { instance } = encoder;
  const { sequence } = instance.read(OutputPicture, instance.exports.thimble_picture());
  const { pictures, tier, level } = instance.read(Sequence, sequence);
  encoder.close();
  return { pictures, tier, level };
}

test("a picture wider than the line buffers is cut into tiles that fit them", async () => {
  const frames = clipOf(1024, 16, 1, scene());
  const [whole, tiled] = [
    await encodeClip("hevc", frames),
    await encodeClip("hevc", frames, { limits: { lineWidth: 256 } }),
  ];
  assert.is([...nalUnits(tiled.stream)].length, [...nalUnits(whole.stream)].length + 3);
  assert.ok(lineBytesOf(tiled) < lineBytesOf(whole) / 3.8);
  assert.match(await refusal(frames[0], { limits: { lineWidth: 192 } }), /line buffers 192.*at least 256/);
  assert.match(await refusal(rawFormat("i420", 320, 16), { limits: { lineWidth: 256 } }), /320 wide cannot be cut/);
});

test("with no room for SAO's row it does without, and with less it refuses", async () => {
  const frames = clipOf(256, 136, 2, scene());
  const full = await encodeClip("hevc", frames);
  const lean = await encodeClip("hevc", frames, { limits: { lineBufferBytes: lineBytesOf(full) - 1 } });
  assert.ok(lineBytesOf(lean) <= lineBytesOf(full) - 512);
  assert.is.not(md5Of(lean.pictures), md5Of(full.pictures));
  assert.is(md5Of(await framesOf(lean.stream)), md5Of(lean.pictures));
  const message = await refusal(frames[0], { limits: { lineBufferBytes: lineBytesOf(lean) - 1 } });
  assert.match(message, `needs ${lineBytesOf(lean)} bytes of line buffers`);
});

test("references are capped by the profile and by its pictures", async () => {
  const format = rawFormat("i420", 64, 64);
  const kept = async (limits) => (await sequenceOf(format, { preset: "best", limits })).pictures;
  assert.equal([await kept({}), await kept({ references: 2 }), await kept({ pictures: 2 })], [5, 3, 2]);
  assert.match(
    await refusal(format, { temporalLayers: 3, limits: { pictures: 2 } }),
    /keeps 3 pictures for temporal layers, and there is room for 2/,
  );
});

test("motion beyond the search range is not found", async () => {
  const frames = clipOf(
    128,
    64,
    3,
    (x, y, time) => 128 + 60 * Math.sin((x + 6 * time) / 7) * Math.cos((x + 6 * time + y * y) / 23),
  );
  const bytes = async (searchRange) => (await encodeClip("hevc", frames, { limits: { searchRange } })).units[2].length;
  assert.ok((await bytes(2)) > 2 * (await bytes(16)));
});

test("pictures over the limits are refused with both figures", async () => {
  assert.match(
    await refusal(rawFormat("i420", 128, 64), { limits: { width: 64, area: 4096 } }),
    /128x64, and the limit is 64x64/,
  );
  assert.match(await refusal(rawFormat("i010", 64, 64), { limits: { bitDepth: 8 } }), /10 bits, and the limit is 8/);
});

test("the level is the lowest that holds the size, the frame rate and the bit rate", async () => {
  const cases = [
    [176, 144, 15, {}, [0, 30]],
    [352, 288, 30, {}, [0, 60]],
    [352, 288, 30, { bitrate: 5e6 }, [0, 90]],
    [1280, 720, 30, {}, [0, 93]],
    [1280, 720, 60, {}, [0, 120]],
    [1920, 1080, 30, { bitrate: 15e6 }, [0, 123]],
    [1280, 720, 60, { bitrate: 90e6 }, [1, 150]],
    [1280, 720, 30, { bitrate: 2e6, sliceBytes: 1200 }, [0, 93]],
    [1280, 64, 30, { limits: { lineWidth: 256 } }, [0, 120]],
  ];
  for (const [width, height, numerator, options, expected] of cases) {
    const format = { ...rawFormat("i420", width, height), frameRate: { numerator, denominator: 1 } };
    const { tier, level } = await sequenceOf(format, options);
    assert.equal([tier, level], expected, `${width}x${height} at ${numerator}`);
  }
});

test("720p takes at most 6 MB with the fast preset, the input frame included", async () => {
  for (const options of [{ qp: 0 }, { bitrate: 2e6, threads: 2 }]) {
    const encoder = await openEncoder("hevc", rawFormat("i420", 1280, 720), { preset: "fast", ...options });
    encoder.close();
    assert.ok(encoder.instance.memoryBytes <= 6 * 2 ** 20, `${encoder.instance.memoryBytes} bytes`);
  }
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { createFrame } from "../../../src/host/frame";
import { seededRandom } from "../../support/core";
import { clipOf, encodeClip, errorIn, fixedCamera, openEncoder, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const MASKS = [
  { x: 0, y: 3, width: 21, height: 30 },
  { x: 61, y: 41, width: 500, height: 500 },
];
const isMasked = (x, y) =>
  MASKS.some((mask) => x >= mask.x && x < mask.x + mask.width && y >= mask.y && y < mask.y + mask.height);

/** The scene, with noise from `seed` under the masks. */
function withSecret(seed) {
  const [open, random] = [scene(), seededRandom(seed)];
  return (x, y, time, plane) => {
    const sample = open(x, y, time, plane);
    return isMasked(x, y) ? random(256) : sample;
  };
}

for (const codec of ["hevc", "vvc"]) {
  test(`${codec}: masked samples change no byte, and show as grey`, async () => {
    for (const options of [
      { preset: "realtime" },
      { preset: "fast", adaptiveQp: true, bitrate: 100_000 },
      { preset: "realtime", padding: "ctu", fill: "wrap" },
    ]) {
      const encode = (seed) => encodeClip(codec, clipOf(86, 70, 3, withSecret(seed)), { ...options, masks: MASKS });
      const [first, second] = [await encode(1), await encode(2)];
      assert.equal(first.stream, second.stream);
      const grey = clipOf(86, 70, 1, () => 128)[0];
      assert.ok(errorIn(grey, first.pictures[2], 68, 48, 16, 16) < 4);
    }
  });

  test(`${codec}: a region has its own quality, and can move at each frame`, async () => {
    const frames = clipOf(192, 64, 4, scene());
    const regionAt = (x, qpOffset) => ({ x: x + 20, y: 20, width: 10, height: 10, qpOffset });
    const before = (encoder, index) => {
      if (index === 2) encoder.setAreas({ regions: [regionAt(128, -14)] });
    };
    const options = { preset: "realtime", qp: 34, regions: [regionAt(0, -14)], before };
    const { stream, pictures } = await encodeClip(codec, frames, options);
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
    const errors = (index) => [0, 64, 128].map((x) => errorIn(frames[index], pictures[index], x, 0, 64, 64));
    const [early, late] = [errors(1), errors(3)];
    assert.ok(3 * early[0] < Math.min(early[1], early[2]), `${early}`);
    assert.ok(3 * late[2] < late[1] && late[0] > 2 * early[0], `${late}`);
  });

  test(`${codec}: a map does what regions do, up to the widest offsets`, async () => {
    const frames = clipOf(192, 64, 3, scene());
    const offsets = [51, -51, 9];
    const qpMap = Int8Array.from({ length: 12 * 4 }, (_, index) => offsets[(index % 12) >> 2]);
    const regions = offsets.map((qpOffset, index) => ({ x: 64 * index, y: 0, width: 64, height: 64, qpOffset }));
    const { stream, pictures } = await encodeClip(codec, frames, { preset: "fast", qpMap });
    assert.is(md5Of(await framesOf(stream)), md5Of(pictures));
    assert.equal(stream, (await encodeClip(codec, frames, { preset: "fast", regions })).stream);
  });

  for (const preset of ["realtime", "fast"]) {
    test(`${codec} ${preset}: the map of motion shows an object, and neither noise nor a change of light`, async () => {
      const frames = clipOf(
        160,
        96,
        12,
        fixedCamera({ objectAt: (time) => [40 + 2 * time, 36], contrast: 70, lightAt: (time) => time }),
      );
      const encoder = await openEncoder(codec, frames[0], { preset });
      for (const [time, frame] of frames.entries()) {
        encoder.encode(frame);
        const { columns, rows, data } = encoder.motionMap;
        assert.equal([columns, rows], [10, 6]);
        const moved = [...data.keys()].filter((index) => data[index] > 0);
        const isNear = (index) => Math.floor(index / 10) === 2 && Math.abs(16 * (index % 10) - 36 - 2 * time) < 20;
        if (time === 0) assert.equal(moved, []);
        if (time > 2) assert.ok(moved.length > 0 && moved.every(isNear), `frame ${time}: ${moved}`);
      }
      encoder.close();
    });
  }
}

test("masked samples do not leak through the averaging of 4:4:4 chroma", async () => {
  const streamOf = async (seed) => {
    const frame = createFrame({ ...clipOf(86, 70, 1, scene())[0], chromaFormat: 3 });
    const sample = withSecret(seed);
    for (const [index, { data, stride }] of frame.planes.entries())
      for (let y = 0; y < 70; y++) for (let x = 0; x < 86; x++) data[y * stride + x] = sample(x, y, 0, index);
    return (await encodeClip("hevc", [frame], { preset: "realtime", qp: 4, masks: MASKS })).stream;
  };
  assert.equal(await streamOf(1), await streamOf(2));
});

test("a rectangle outside the picture, a map of the wrong size and a mask too many are refused", async () => {
  const [frame] = clipOf(64, 64, 1, scene());
  const square = { x: 0, y: 0, width: 8, height: 8 };
  for (const [options, message] of [
    [{ masks: [{ ...square, x: 64 }] }, /mask starts at 64,0, outside the picture/],
    [{ regions: [{ ...square, y: 70, qpOffset: 1 }] }, /region starts at 0,70/],
    [{ qpMap: new Int8Array(15) }, /4 by 4 offsets, and has 15/],
    [{ masks: Array(17).fill(square) }, /at most 16 masks/],
  ])
    assert.match((await failureOf(openEncoder("hevc", frame, options))).message, message);
});

test.run();

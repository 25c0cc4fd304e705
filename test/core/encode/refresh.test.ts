import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate, NAL_SYNTAX, nalUnits } from "../../../src/host/stream/nal";
import { clipOf, encodeClip, fixedCamera, noise, openEncoder, peakFullness, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const PERIOD = 5;
/** The scene mirrored, so that its vectors point right, where the stale samples are. */
const leftward = (seed) => {
  const sample = scene(seed);
  return (x, y, time, plane) => sample(300 - x, y, time, plane);
};
const typesIn = (codec, unit) => [...nalUnits(unit)].map((nal) => NAL_SYNTAX[codec].type(nal, 0));

const CASES = [
  { preset: "realtime", qp: 24 },
  { preset: "realtime", qp: 38, sliceBytes: 200 },
  { preset: "fast", qp: 34, fill: "wrap", padding: "ctu" },
  { preset: "balanced", qp: 28 },
  { preset: "best", qp: 36 },
];

for (const codec of ["hevc", "vvc"]) {
  for (const options of CASES) {
    test(`${codec}: a decoder with wrong pictures is exact after a period, ${JSON.stringify(options)}`, async () => {
      const encode = (content, count) =>
        encodeClip(codec, clipOf(152, 72, count, content), { ...options, refresh: PERIOD });
      const { stream, units, pictures } = await encode(leftward(1), 2 * PERIOD + 2);
      assert.is(md5Of(await framesOf(stream)), md5Of(pictures));

      // Another stream's first period stands for any damage: every sample and vector that it leaves is wrong.
      const other = await encode(noise(), PERIOD + 1);
      const decoded = await framesOf(concatenate([...other.units, ...units.slice(PERIOD + 1)]));
      assert.is.not(md5Of([decoded[2 * PERIOD - 2]]), md5Of([pictures[2 * PERIOD - 2]]));
      assert.is(md5Of(decoded.slice(2 * PERIOD)), md5Of(pictures.slice(2 * PERIOD)));
    });
  }

  test(`${codec}: each period starts with the parameter sets, where a viewer can join`, async () => {
    const frames = clipOf(152, 72, 3 * PERIOD, leftward(2));
    const { units, pictures } = await encodeClip(codec, frames, { preset: "realtime", refresh: PERIOD });
    // HEVC: VPS, SPS, PPS, the recovery point's SEI and a trailing picture. VVC: SPS, PPS and a GDR picture.
    const start = codec === "hevc" ? [32, 33, 34, 39, 1] : [15, 16, 10];
    for (let index = 1; index < units.length; index++)
      assert.equal(typesIn(codec, units[index]), index % PERIOD === 1 ? start : [codec === "hevc" ? 1 : 0]);
    const joined = await framesOf(concatenate(units.slice(PERIOD + 1)), { onWarning() {} });
    assert.is(md5Of(joined.slice(-PERIOD)), md5Of(pictures.slice(-PERIOD)));
  });

  test(`${codec}: no frame stands out, and a tight buffer holds`, async () => {
    const frames = clipOf(320, 128, 62, fixedCamera());
    const sizes = (await encodeClip(codec, frames, { preset: "realtime", refresh: 30 })).units
      .slice(15)
      .map(({ length }) => length);
    const mean = sizes.reduce((sum, size) => sum + size) / sizes.length;
    assert.ok(Math.max(...sizes) < 2.5 * mean, `${sizes}`);

    const rate = { preset: "realtime", refresh: 10, bitrate: 60_000, bufferSize: 8000 };
    const limits = codec === "hevc" ? { pictures: 1 } : {};
    assert.ok(peakFullness((await encodeClip(codec, frames, { ...rate, limits })).units, () => 60_000) <= 8000);
  });

  test(`${codec}: what cannot go with refresh is refused by name`, async () => {
    const [frame] = clipOf(64, 64, 1, scene());
    for (const [options, name] of [
      [{ temporalLayers: 2 }, /temporal layers/],
      [{ longTerm: true }, /long-term/],
      [{ keyInterval: 1 }, /key frames alone/],
    ])
      assert.match((await failureOf(openEncoder(codec, frame, { refresh: 8, ...options }))).message, name);
  });
}

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate, nalUnits } from "../../../../src/host/stream/nal";
import { clipOf, encodeClip, openEncoder, scene } from "../../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../../support/files";

const grey = () => 128;

/** The coding units of the stream's last picture, as `[x, y, width, height]`, from the decoder. */
async function unitsOf(stream) {
  const { blocks } = (await framesOf(stream, { build: { overlay: true, optimize: false } })).at(-1).overlay;
  return Array.from({ length: blocks.length / 5 }, (_, index) => [...blocks.subarray(5 * index, 5 * index + 4)]);
}

const codedSize = (units) => [0, 1].map((axis) => Math.max(...units.map((unit) => unit[axis] + unit[axis + 2])));

test("units cover the coded picture exactly once, for every remainder and both CTU sizes", async () => {
  for (let width = 72; width <= 128; width += 8) {
    for (let height = 8; height <= 64; height += 8) {
      // CTUs are 32x32 when a picture padded to 64x64 ones is over the limits.
      const isSmall = width === 96 && height % 32 === 0;
      const options = isSmall ? { padding: "ctu", limits: { width, height, area: width * height } } : {};
      const { stream } = await encodeClip("hevc", clipOf(width, height, 2, scene()), { preset: "fast", ...options });
      const cover = new Array((width * height) / 64).fill(0);
      for (const [x, y, size] of await unitsOf(stream)) {
        assert.ok(x + size <= width && y + size <= height);
        for (let row = y; row < y + size; row += 8) {
          for (let column = x; column < x + size; column += 8) cover[(row * width) / 64 + column / 8]++;
        }
      }
      assert.ok(
        cover.every((count) => count === 1),
        `${width}x${height}`,
      );
    }
  }
});

test("a CTU with 8x16 inside is two 8x8 units", async () => {
  const { stream } = await encodeClip("hevc", clipOf(8, 16, 2, grey));
  assert.equal(await unitsOf(stream), [
    [0, 0, 8, 8],
    [0, 8, 8, 8],
  ]);
});

test("each policy gives its coded size, and the fewest units where nothing calls for more", async () => {
  const expected = { min: [376, 272, 101], pow2: [384, 272, 48], ctu: [384, 320, 30] };
  for (const [padding, figures] of Object.entries(expected)) {
    const { stream } = await encodeClip("hevc", clipOf(374, 268, 2, grey), { padding, preset: "fast" });
    const units = await unitsOf(stream);
    assert.equal([...codedSize(units), units.length], figures);
    assert.equal((await framesOf(stream)).map(({ width, height }) => [width, height])[0], [374, 268]);
    const whole = await encodeClip("hevc", clipOf(384, 320, 1, grey), { padding, preset: "fast" });
    assert.equal(codedSize(await unitsOf(whole.stream)), [384, 320]);
  }
});

test("an odd size is refused, with the way out", async () => {
  for (const [width, height] of [
    [375, 268],
    [374, 267],
  ]) {
    const error = await failureOf(openEncoder("hevc", clipOf(width, height, 1, grey)[0]));
    assert.match(error.message, new RegExp(`${width}x${height}.*4:2:0.*odd.*crop or scale it to 374x26[68]`));
  }
});

const ue = (value) => "0".repeat((value + 1).toString(2).length - 1) + (value + 1).toString(2);

/** The stream with one run of its SPS's bits replaced. The run must follow the last emulation prevention byte before it. */
function withSpsBits(stream, before, after) {
  const edit = (nal) => {
    const bits = [...nal].map((byte) => byte.toString(2).padStart(8, "0")).join("");
    assert.ok(bits.includes(before));
    return Uint8Array.from(bits.replace(before, after).match(/.{1,8}/g), (byte) =>
      Number.parseInt(byte.padEnd(8, "0"), 2),
    );
  };
  return concatenate(
    [...nalUnits(stream)].flatMap((nal) => [Uint8Array.of(0, 0, 1), nal[0] >> 1 === 33 ? edit(nal) : nal]),
  );
}

test("the decoder refuses a width that is no multiple of 8, and a window that leaves nothing", async () => {
  const { stream } = await encodeClip("hevc", clipOf(374, 268, 1, grey), { preset: "fast" });
  const size = (width, right) => `${ue(width)}${ue(272)}1${ue(0)}${ue(right)}${ue(0)}${ue(2)}`;
  assert.is((await framesOf(withSpsBits(stream, size(376, 1), size(376, 2))))[0].width, 372);
  for (const wrong of [size(374, 1), size(376, 188)]) {
    assert.is((await failureOf(framesOf(withSpsBits(stream, size(376, 1), wrong)))).kind, "damaged");
  }
});

test("the smallest pictures round-trip and write past no region, with and without wavefronts", async () => {
  const build = { simd: false, threads: true, deep: true, guards: true, optimize: false };
  for (const [width, height] of [
    [2, 2],
    [8, 8],
    [8, 136],
    [136, 8],
  ]) {
    for (const threads of [1, 2]) {
      const { stream, pictures } = await encodeClip("hevc", clipOf(width, height, 3, scene()), {
        build,
        threads,
        qp: 20,
      });
      assert.is(md5Of(await framesOf(stream)), md5Of(pictures), `${width}x${height} on ${threads}`);
    }
  }
});

test.run();

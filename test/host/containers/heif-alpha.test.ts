import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { describeFile } from "../../../src/host";
import { box, fullBox, text, u8, u32 } from "../../../src/host/containers/isobmff/box-writer";
import { concatenate } from "../../../src/host/stream/nal";
import { clipOf, encodeClip } from "../../support/encoding";
import { failureOf, fileBytes, framesOf, md5Of, scratchFolder, thimble } from "../../support/files";
import { coded, grid, imageFile } from "../../support/heif";
import { outcomeOf, recordOf, slicesOf } from "../../support/muxers";

const [WIDTH, HEIGHT] = [96, 64];
const [COLOURS] = await framesOf(fileBytes("plain.hevc"));
const kind = (urn) => fullBox("auxC", 0, 0, text(`${urn}\0`));
const ALPHA = kind("urn:mpeg:hevc:2015:auxid:1");
/** Clear at the top left and opaque at the bottom right, in the coordinates of the colours. */
const opacityAt = (x, y) => Math.min(255, Math.max(0, 2 * x + 3 * y - 60));

/** An item of that slope, `shrink` times smaller than the colours each way, with the samples that it decodes to. */
async function slope(shrink = 1) {
  const centre = (at) => shrink * (at + 0.5) - 0.5;
  const frames = clipOf(WIDTH / shrink, HEIGHT / shrink, 1, (x, y, _, plane) =>
    plane > 0 ? 128 : opacityAt(centre(x), centre(y)),
  );
  const { stream } = await encodeClip("hevc", frames, { preset: "fast", qp: 4 });
  const [{ planes }] = await framesOf(stream);
  const properties = [box("hvcC", recordOf(stream))];
  return { type: "hvc1", data: concatenate(slicesOf(stream)), properties, samples: planes[0].data };
}

const SLOPE = await slope();
const alphaOf = (target, item, ...properties) => ({
  ...item,
  properties: [...item.properties, ...properties],
  references: { auxl: [target] },
});
const STICKER = imageFile(coded(0), alphaOf(1, SLOPE, ALPHA));

/** Checks every pixel's opacity against that of the place in the slope that `source` gives. */
function checkOpacity(frame, source = (x, y) => [x, y]) {
  const pixels = frame.toRgba();
  for (let y = 0; y < frame.height; y++) {
    for (let x = 0; x < frame.width; x++) {
      const [found, wanted] = [pixels[4 * (y * frame.width + x) + 3], opacityAt(...source(x, y))];
      assert.ok(Math.abs(found - wanted) <= 3, `${found} and not ${wanted} at ${x}, ${y}`);
    }
  }
}

test("the alpha image comes with the colours on request, and is otherwise named", async () => {
  const { frames, warnings, notices } = await outcomeOf(STICKER, { alpha: true });
  const [{ alpha }] = frames;
  assert.equal([frames.length, warnings, notices, alpha.chromaFormat, alpha.premultiplied], [1, [], [], 0, false]);
  assert.equal([...alpha.planes[0].data], [...SLOPE.samples]);
  checkOpacity(frames[0]);
  const plain = await outcomeOf(STICKER);
  assert.equal([plain.md5, plain.notices], [md5Of([COLOURS]), ["the image's transparency is left out"]]);
  assert.ok((await describeFile(STICKER)).hasAlpha);
});

test("the command keeps it in a PNG unasked, and after Cr in raw output", () => {
  const folder = scratchFolder();
  const written = (name, ...flags) => {
    const { status, err } = thimble(["decode", "-", "-o", join(folder, name), ...flags], { input: STICKER });
    assert.equal([status, err], [0, ""]);
    return readFileSync(join(folder, name));
  };
  const pixels = COLOURS.toRgba().map((value, at) => (at % 4 === 3 ? SLOPE.samples[at >> 2] : value));
  assert.equal([...decode(written("out.png")).data], [...pixels]);
  assert.equal([...written("out.yuv", "--alpha").subarray(1.5 * WIDTH * HEIGHT)], [...SLOPE.samples]);
});

test("it is cropped and turned with the colours, whether or not it says so too, at any size of its own", async () => {
  const steps = [box("clap", u32(80, 1, 40, 1, 4, 1, -2, 1)), box("irot", u8(1))];
  const alphas = [alphaOf(1, SLOPE, ALPHA, ...steps), alphaOf(1, SLOPE, ALPHA), alphaOf(1, await slope(2), ALPHA)];
  for (const alpha of alphas) {
    const file = imageFile(coded(0, ...steps), alpha);
    const [shown] = await framesOf(file, { alpha: true });
    assert.equal([shown.width, shown.height], [40, 80]);
    checkOpacity(shown, (x, y) => [12 + 79 - y, 10 + x]);
    checkOpacity((await framesOf(file, { alpha: true, coded: true }))[0]);
  }
});

test("it may be a grid, and lasts through scaling and tone mapping", async () => {
  const hlg = box("colr", text("nclx"), u8(0, 9, 0, 18, 0, 9, 0));
  const tiles = (inputs, ...properties) => grid(2, 1, 150, HEIGHT, inputs, ...properties);
  const file = imageFile(tiles([3, 3], hlg), alphaOf(1, tiles([4, 4]), ALPHA), coded(0), SLOPE);
  const [mapped] = await framesOf(file, { alpha: true, sdr: true });
  assert.is(mapped.colour.transfer, 1);
  checkOpacity(mapped, (x, y) => [x % WIDTH, y]);
  checkOpacity((await framesOf(STICKER, { alpha: true, scale: "48x32" }))[0], (x, y) => [2 * x + 0.5, 2 * y + 0.5]);
});

test("it is known by either name, a depth map is none, and the colours may be multiplied by it", async () => {
  const colours = { ...coded(0), references: { prem: [2] } };
  const file = imageFile(colours, alphaOf(1, SLOPE, kind("urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")));
  assert.is((await framesOf(file, { alpha: true }))[0].alpha.premultiplied, true);
  const depth = imageFile(coded(0), alphaOf(1, SLOPE, kind("urn:mpeg:hevc:2015:auxid:2")));
  assert.match((await failureOf(framesOf(depth, { alpha: true }))).message, "no alpha");
});

test("when it is lost, the colours are exact, opaque and flagged", async () => {
  const file = imageFile(coded(0), alphaOf(1, { ...SLOPE, data: u8(0, 0, 0, 2, 0x26, 1) }, ALPHA));
  const { frames, warnings } = await outcomeOf(file, { alpha: true });
  assert.match(warnings.join(), "transparency cannot be decoded");
  assert.equal([frames[0].concealed, [...frames[0].toRgba()]], [true, [...COLOURS.toRgba()]]);
  assert.equal([...new Set(frames[0].alpha.planes[0].data)], [255]);
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { describeFile } from "../../../src/host";
import { readVideo } from "../../../src/host/containers";
import { box, text, u8, u16, u32 } from "../../../src/host/containers/isobmff/box-writer";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { simulate } from "../../../src/host/simulate";
import { concatenate } from "../../../src/host/stream/nal";
import { profileWith } from "../../support/device";
import { failureOf, fileBytes, framesOf, inPieces } from "../../support/files";
import { coded, grid, gridImage, imageFile, overlay, TILE_FRAMES } from "../../support/heif";
import { outcomeOf } from "../../support/muxers";

const [TILE_WIDTH, TILE_HEIGHT] = [96, 64];
const FRAMES = await framesOf(fileBytes("plain.hevc"));

const luma = ({ planes: [{ data, stride }] }, x, y) => data[y * stride + x];

/** Checks every luma sample against the tile that `source` says it comes from. */
function checkImage(image, source) {
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      const [u, v] = source(x, y);
      const tile = FRAMES[TILE_FRAMES[2 * Math.floor(v / TILE_HEIGHT) + Math.floor(u / TILE_WIDTH)]];
      assert.is(luma(image, x, y), luma(tile, u % TILE_WIDTH, v % TILE_HEIGHT));
    }
  }
}

test("assembles a grid, crops it, and turns it anticlockwise", async () => {
  const file = gridImage(180, 100, box("clap", u32(160, 1, 80, 1, 4, 1, -2, 1)), box("irot", u8(1)));
  const [image, ...others] = await framesOf(inPieces(file, 100));
  assert.equal([image.width, image.height, others.length], [80, 160, 0]);
  checkImage(image, (x, y) => [14 + 159 - y, 8 + x]);
  const [whole] = await framesOf(file, { coded: true });
  assert.equal([whole.width, whole.height], [180, 100]);
  checkImage(whole, (x, y) => [x, y]);
});

test("refuses a grid that its tiles do not cover, or that is absurdly large", async () => {
  assert.match((await failureOf(framesOf(gridImage(200, 100)))).message, "do not cover");
  assert.is((await failureOf(framesOf(gridImage(65535, 65535)))).kind, "over-limit");
});

test("an identity image turns its input after that input's own transforms, and the input may be a grid", async () => {
  const identity = { type: "iden", inputs: [2], properties: [box("irot", u8(1))] };
  const tiles = grid(2, 2, 180, 100, [3, 4, 5, 6], box("clap", u32(160, 1, 80, 1, 4, 1, -2, 1)));
  const [image] = await framesOf(imageFile(identity, tiles, ...TILE_FRAMES.map((frame) => coded(frame))));
  assert.equal([image.width, image.height], [80, 160]);
  checkImage(image, (x, y) => [14 + 159 - y, 8 + x]);
});

test("an overlay lays its inputs on its fill colour in order, clipped, each with its own transforms", async () => {
  const canvas = overlay(120, 100, [0xffff, 0, 0], [-10, -4, 70, 40], [2, 3]);
  const [image] = await framesOf(imageFile(canvas, coded(0), grid(1, 1, 96, 64, [4], box("irot", u8(2))), coded(8)));
  const RED_LUMA = 81;
  for (let y = 0; y < 100; y++) {
    for (let x = 0; x < 120; x++) {
      const below = x < 86 && y < 60 ? luma(FRAMES[0], x + 10, y + 4) : RED_LUMA;
      assert.is(luma(image, x, y), x >= 70 && y >= 40 ? luma(FRAMES[8], 95 - (x - 70), 63 - (y - 40)) : below);
    }
  }
  assert.ok(
    [...image.toRgba().subarray(4 * 115, 4 * 116)].every((value, at) => Math.abs(value - [255, 0, 0, 255][at]) <= 1),
  );
});

test("a still of any size that states no matrix is BT.601, and keeps its ICC profile", async () => {
  const large = (...properties) =>
    imageFile(grid(14, 1, 1300, 64, Array(14).fill(2), ...properties), coded(0, box("colr", text("prof a profile"))));
  const [unstated] = await framesOf(large());
  assert.equal([unstated.colour.matrix, Buffer.from(unstated.iccProfile).toString()], [6, " a profile"]);
  assert.is((await framesOf(large(box("colr", text("nclx"), u16(1, 1, 1), u8(0)))))[0].colour.matrix, 1);
});

test("other images are named and can be chosen, but a thumbnail is only listed", async () => {
  const file = imageFile(coded(0), coded(8), { ...coded(16), references: { thmb: [1] } });
  assert.equal((await outcomeOf(file)).notices, ["other images in the file, left out: track 2 (HEVC)"]);
  assert.is(luma((await framesOf(file, { track: 2 }))[0], 9, 9), luma(FRAMES[8], 9, 9));
  assert.equal(
    (await readVideo(await ByteReader.open(file))).otherTracks.map(({ id }) => id),
    [2, 3],
  );
});

test("a small file cannot ask for a huge image, endless derivation or millions of extents", async () => {
  const extents = Buffer.from(imageFile(...Array.from({ length: 9 }, () => coded(0))));
  const locations = extents.indexOf("iloc") + 8;
  extents.set(
    concatenate([u16(0, 9), ...Array.from({ length: 9 }, (_, index) => u16(index + 1, 1, 0, 65535))]),
    locations,
  );
  const cases = [
    [imageFile(overlay(16000, 16000, [1, 1, 1], [0, 0], [2]), coded(0)), "more samples than its data"],
    [imageFile(grid(100, 100, 9600, 6400, Array(10000).fill(2)), coded(0)), /far more data|more samples than its data/],
    [imageFile({ type: "iden", inputs: [1] }), "derived from itself"],
    [extents, "iloc box lists more than"],
  ];
  for (const [file, cause] of cases) assert.match((await failureOf(framesOf(file))).message, cause);
});

test("a grid is described by its whole size", async () => {
  const file = await describeFile(gridImage(180, 100, box("irot", u8(1))));
  assert.equal(
    [file.width, file.height, file.displayWidth, file.formats[0].width, file.duration],
    [180, 100, 100, 96, undefined],
  );
});

test("the simulator counts a grid as one picture", async () => {
  const file = gridImage(180, 100);
  const { frames, width, height, instructions } = await simulate(file, profileWith(), { frames: 1 });
  assert.equal([frames, width, height], [1, 180, 100]);
  assert.ok(instructions > 3 * (await simulate(fileBytes("plain.hevc"), profileWith(), { frames: 1 })).instructions);
});

test.run();

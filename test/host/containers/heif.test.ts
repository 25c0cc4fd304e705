import { test } from "uvu";
import * as assert from "uvu/assert";
import { box, fullBox, text, u8, u16, u32 } from "../../../src/host/containers/isobmff/box-writer";
import { simulate } from "../../../src/host/simulate";
import { concatenate, nalUnits } from "../../../src/host/stream/nal";
import { profileWith } from "../../support/device";
import { failureOf, fileBytes, framesOf, inPieces, unitsOf } from "../../support/files";

const [TILE_WIDTH, TILE_HEIGHT] = [96, 64];
const TILE_FRAMES = [0, 8, 16, 8];

function configurationBox() {
  const movie = Buffer.from(fileBytes("plain.mp4"));
  const at = movie.indexOf("hvcC") - 4;
  return movie.subarray(at, at + movie.readUint32BE(at));
}

/** A 2x2 grid of the key frames of plain.hevc, with these further properties. */
async function gridImage(width, height, ...properties) {
  const units = await unitsOf("plain.hevc");
  const slices = (unit) =>
    [...nalUnits(unit)].filter((nal) => nal[0] >> 1 < 32).flatMap((nal) => [u32(nal.length), nal]);
  const items = [
    concatenate([u8(0, 0, 1, 1), u16(width, height)]),
    ...TILE_FRAMES.map((index) => concatenate(slices(units[index]))),
  ];
  const offsetOf = (index) => items.slice(0, index).reduce((sum, { length }) => sum + length, 0);
  const links = (index) => (index === 0 ? u8(properties.length, ...properties.map((_, at) => at + 2)) : u8(1, 1));
  const each = (make) => items.map((item, index) => concatenate(make(index + 1, index, item)));
  const meta = fullBox(
    "meta",
    0,
    0,
    fullBox("pitm", 0, 0, u16(1)),
    fullBox(
      "iinf",
      0,
      0,
      u16(5),
      ...each((id) => [fullBox("infe", 2, 0, u16(id, 0), text(id === 1 ? "grid\0" : "hvc1\0"))]),
    ),
    fullBox("iref", 0, 0, box("dimg", u16(1, 4, 2, 3, 4, 5))),
    fullBox(
      "iloc",
      1,
      0,
      u8(0x44, 0),
      u16(5),
      ...each((id, index, item) => [u16(id, 1, 0, 1), u32(offsetOf(index), item.length)]),
    ),
    box(
      "iprp",
      box("ipco", configurationBox(), ...properties),
      fullBox("ipma", 0, 0, u32(5), ...each((id, index) => [u16(id), links(index)])),
    ),
    box("idat", ...items),
  );
  return concatenate([box("ftyp", text("heic"), u32(0)), meta]);
}

const luma = ({ planes: [{ data, stride }] }, x, y) => data[y * stride + x];

/** Checks every luma sample against the tile that `source` says it comes from. */
async function checkImage(image, source) {
  const frames = await framesOf(fileBytes("plain.hevc"));
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      const [u, v] = source(x, y);
      const tile = frames[TILE_FRAMES[2 * Math.floor(v / TILE_HEIGHT) + Math.floor(u / TILE_WIDTH)]];
      assert.is(luma(image, x, y), luma(tile, u % TILE_WIDTH, v % TILE_HEIGHT));
    }
  }
}

test("assembles a grid, crops it, and turns it anticlockwise", async () => {
  const file = await gridImage(180, 100, box("clap", u32(160, 1, 80, 1, 4, 1, -2, 1)), box("irot", u8(1)));
  const [image, ...others] = await framesOf(inPieces(file, 100));
  assert.equal([image.width, image.height, others.length], [80, 160, 0]);
  await checkImage(image, (x, y) => [14 + 159 - y, 8 + x]);
  const [coded] = await framesOf(file, { coded: true });
  assert.equal([coded.width, coded.height], [180, 100]);
  await checkImage(coded, (x, y) => [x, y]);
});

test("refuses a grid that its tiles do not cover, or that is absurdly large", async () => {
  assert.match((await failureOf(framesOf(await gridImage(200, 100)))).message, "do not cover");
  assert.is((await failureOf(framesOf(await gridImage(65535, 65535)))).kind, "over-limit");
});

test("the simulator counts a grid as one picture", async () => {
  const file = await gridImage(180, 100);
  const { frames, width, height, instructions } = await simulate(file, profileWith(), { frames: 1 });
  assert.equal([frames, width, height], [1, 180, 100]);
  assert.ok(instructions > 3 * (await simulate(fileBytes("plain.hevc"), profileWith(), { frames: 1 })).instructions);
});

test.run();

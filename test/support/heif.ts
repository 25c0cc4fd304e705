// Writes HEIF files from a list of items.
import { box, fullBox, integers, text, u8, u16, u32 } from "../../src/host/containers/isobmff/box-writer";
import { concatenate } from "../../src/host/stream/nal";
import { fileBytes, unitsOf } from "./files";
import { slicesOf } from "./muxers";

export const TILE_FRAMES = [0, 8, 16, 8];

function configurationBox() {
  const movie = Buffer.from(fileBytes("plain.mp4"));
  const at = movie.indexOf("hvcC") - 4;
  return movie.subarray(at, at + movie.readUint32BE(at));
}

const CONFIGURATION = configurationBox();
const UNITS = await unitsOf("plain.hevc");
/** An item of the key frame of plain.hevc that has this number. */
export const coded = (frame, ...properties) => ({
  type: "hvc1",
  data: concatenate(slicesOf(UNITS[frame])),
  properties: [CONFIGURATION, ...properties],
});
export const grid = (columns, rows, width, height, inputs, ...properties) => ({
  type: "grid",
  data: concatenate([u8(0, 0, rows - 1, columns - 1), u16(width, height)]),
  inputs,
  properties,
});
export const overlay = (width, height, fill, offsets, inputs) => ({
  type: "iovl",
  data: u16(0, ...fill, 0xffff, width, height, ...offsets),
  inputs,
});

/** The items have the numbers from 1 on, and the first is the primary one. `references` are their other links, by type. */
export function imageFile(...given) {
  const items = given.map((item) => ({ data: u8(), inputs: [], properties: [], ...item }));
  const properties = [...new Set(items.flatMap((item) => item.properties))];
  const offsetOf = (id) => items.slice(0, id - 1).reduce((sum, { data }) => sum + data.length, 0);
  const each = (make) => items.map((item, index) => concatenate(make(index + 1, item)));
  const links = (own) => u8(own.length, ...own.map((property) => 1 + properties.indexOf(property)));
  const meta = fullBox(
    "meta",
    0,
    0,
    fullBox("pitm", 0, 0, u16(1)),
    fullBox(
      "iinf",
      0,
      0,
      u16(items.length),
      ...each((id, { type }) => [fullBox("infe", 2, 0, u16(id, 0), text(`${type}\0`))]),
    ),
    fullBox(
      "iref",
      0,
      0,
      ...each((id, { inputs, references }) =>
        Object.entries({ dimg: inputs, ...references })
          .filter(([, ids]) => ids.length > 0)
          .map(([type, ids]) => box(type, u16(id, ids.length), integers(2, ids))),
      ),
    ),
    fullBox(
      "iloc",
      1,
      0,
      u8(0x44, 0),
      u16(items.length),
      ...each((id, { data }) => [u16(id, 1, 0, 1), u32(offsetOf(id), data.length)]),
    ),
    box(
      "iprp",
      box("ipco", ...properties),
      fullBox("ipma", 0, 0, u32(items.length), ...each((id, item) => [u16(id), links(item.properties)])),
    ),
    box("idat", ...items.map(({ data }) => data)),
  );
  return concatenate([box("ftyp", text("heic"), u32(0)), meta]);
}

/** A 2x2 grid of the key frames of plain.hevc, with these further properties. */
export const gridImage = (width, height, ...properties) =>
  imageFile(grid(2, 2, width, height, [2, 3, 4, 5], ...properties), ...TILE_FRAMES.map((frame) => coded(frame)));

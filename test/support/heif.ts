import { box, fullBox, text, u8, u16, u32 } from "../../src/host/containers/isobmff/box-writer";
import { concatenate, nalUnits } from "../../src/host/stream/nal";
import { fileBytes, unitsOf } from "./files";

export const TILE_FRAMES = [0, 8, 16, 8];

function configurationBox() {
  const movie = Buffer.from(fileBytes("plain.mp4"));
  const at = movie.indexOf("hvcC") - 4;
  return movie.subarray(at, at + movie.readUint32BE(at));
}

/** A 2x2 grid of the key frames of plain.hevc, with these further properties. */
export async function gridImage(width, height, ...properties) {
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

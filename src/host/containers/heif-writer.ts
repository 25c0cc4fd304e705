// A still image as a HEIF file: ISO/IEC 23008-12.
import type { FrameFormat } from "../frame";
import { type Codec, concatenate } from "../stream/nal";
import { box, fullBox, text, u8, u16, u32, zeros } from "./isobmff/box-writer";
import {
  aspectBoxes,
  colourBox,
  configurationBox,
  entryType,
  splitParameterSets,
  withLengths,
} from "./isobmff/sample-entry";

const ITEM = 1;
const ESSENTIAL = 0x80;

/** Shows the top left of the coded picture. The offsets are those of its centre, in halves. */
function cleanAperture(coded: FrameFormat, { width, height }: Pick<FrameFormat, "width" | "height">): Uint8Array[] {
  if (width === coded.width && height === coded.height) return [];
  return [box("clap", u32(width, 1, height, 1, (width - coded.width) >>> 0, 2, (height - coded.height) >>> 0, 2))];
}

/** `accessUnit` is a key frame in Annex B. `shown` may be smaller than the coded picture, whose sides are even. */
export function heifFile(
  codec: Codec,
  format: FrameFormat,
  accessUnit: Uint8Array,
  shown: Pick<FrameFormat, "width" | "height"> = format,
): Uint8Array {
  const { sets, rest } = splitParameterSets(codec, accessUnit);
  const data = withLengths(rest);
  const { width, height, lumaDepth, chromaDepth } = format;
  const brand = codec === "vvc" ? "vvic" : lumaDepth > 8 ? "heix" : "heic";
  const fileType = box("ftyp", text(brand), u32(0), text(`mif1${brand}`));
  const described = [
    fullBox("ispe", 0, 0, u32(width, height)),
    fullBox("pixi", 0, 0, u8(3, lumaDepth, chromaDepth, chromaDepth)),
    colourBox(format.colour),
    ...aspectBoxes(format),
  ];
  const properties = [
    configurationBox({ codec, format, parameterSets: sets }),
    ...described,
    ...cleanAperture(format, shown),
  ];
  const links = properties.map((property, index) => (index + 1) | (described.includes(property) ? 0 : ESSENTIAL));
  const metaBox = (dataOffset: number): Uint8Array =>
    fullBox(
      "meta",
      0,
      0,
      fullBox("hdlr", 0, 0, zeros(4), text("pict"), zeros(13)),
      fullBox("pitm", 0, 0, u16(ITEM)),
      // Offsets and lengths of four bytes; one item, of one extent.
      fullBox("iloc", 0, 0, u8(0x44, 0), u16(1, ITEM, 0, 1), u32(dataOffset, data.length)),
      fullBox("iinf", 0, 0, u16(1), fullBox("infe", 2, 0, u16(ITEM, 0), text(entryType(codec, false)), zeros(1))),
      box("iprp", box("ipco", ...properties), fullBox("ipma", 0, 0, u32(1), u16(ITEM), u8(links.length, ...links))),
    );
  return concatenate([fileType, metaBox(fileType.length + metaBox(0).length + 8), box("mdat", data)]);
}

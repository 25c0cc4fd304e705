// What a DSC file's header says, and what it takes to decode it.

import type { Limits } from "../abi";
import { DscDescription, Status } from "../abi";
import { PACKINGS } from "../abi/names";
import { CHROMA_NAMES, describeFormat } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { DscModule, needsOf } from "./module";
import { extractPps } from "./options";
import { readHeader } from "./picture-decoder";
import { type Pps, parsePps } from "./pps";
import { frameFormatOf, LONGEST_HEADER_BYTES } from "./records";

/** Has the module check a header. */
export async function inspectHeader(head: Uint8Array): Promise<{ picture: DscDescription; needs: Limits }> {
  const module = new DscModule({ threads: 1 });
  try {
    const instance = await module.inspector();
    const status = readHeader(instance, head);
    if (status !== Status.OverLimit) instance.check(status);
    return {
      picture: instance.read(DscDescription, instance.exports.thimble_sequence()),
      needs: needsOf(instance),
    };
  } finally {
    module.close();
  }
}

function modeOf({ fields }: Pps): string {
  if (fields.native_420 || fields.native_422) return fields.native_420 ? "native 4:2:0" : "native 4:2:2";
  if (fields.simple_422) return "simple 4:2:2";
  return fields.convert_rgb ? "RGB" : "YCbCr 4:4:4";
}

function summarise(picture: DscDescription, pps: Pps) {
  const { fields } = pps;
  const isHalved =
    fields.native_420 ||
    fields.native_422 ||
    (picture.packing > 0 && picture.packing <= PACKINGS.indexOf("horizontal"));
  return {
    codec: "dsc",
    dscVersion: `${fields.dsc_version_major}.${fields.dsc_version_minor}`,
    width: picture.width,
    height: picture.height,
    chromaFormat: CHROMA_NAMES[picture.chromaFormat],
    bitDepth: picture.depth,
    rgb: picture.isRgb !== 0,
    mode: modeOf(pps),
    packing: picture.chromaFormat === 1 ? PACKINGS[picture.packing] : undefined,
    bitsPerPixel: fields.bits_per_pixel / (isHalved ? 32 : 16),
    slicesAcross: Math.ceil(fields.pic_width / fields.slice_width),
    slicesDown: Math.ceil(fields.pic_height / fields.slice_height),
  };
}

function aligned(rows: [string, unknown][], indent: string): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, value]) => `${indent}${name.padEnd(width)}  ${value}`).join("\n");
}

/** For `thimble info`. */
export async function describeDsc(reader: ByteReader): Promise<{ json: object; text: string; needs: Partial<Limits> }> {
  const head = await reader.peek(LONGEST_HEADER_BYTES);
  const { picture, needs } = await inspectHeader(head);
  const pps = parsePps(extractPps(head));
  const { fields, tables } = pps;
  const summary = summarise(picture, pps);
  const packed =
    picture.packing > 0 ? `, holding the ${summary.packing} packing in ${fields.pic_width}x${fields.pic_height}` : "";
  const rows: [string, string][] = [
    ["Codec", `DSC ${summary.dscVersion}, ${summary.mode}${packed}`],
    ["Picture", describeFormat(frameFormatOf(picture))],
    ["Rate", `${fields.vbr_enable ? "up to " : ""}${summary.bitsPerPixel} bits per pixel`],
    [
      "Slices",
      `${summary.slicesAcross} across and ${summary.slicesDown} down, each ${fields.slice_width}x${fields.slice_height}`,
    ],
  ];
  const lists = Object.entries(tables).map(([name, values]): [string, string] => [name, values.join(" ")]);
  const { width, height, area, bitDepth, chromaFormat, pictures, nalBytes, lineWidth, dscLineDepth } = needs;
  const needed = { width, height, area, bitDepth, chromaFormat, pictures, nalBytes, lineWidth, dscLineDepth };
  return {
    json: { ...summary, pps: { ...fields, ...tables }, needs: needed },
    text: `${aligned(rows, "")}\n\nPPS\n${aligned([...Object.entries(fields), ...lists], "  ")}`,
    needs: needed,
  };
}

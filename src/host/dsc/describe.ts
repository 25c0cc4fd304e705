// What a DSC file's header says, and what it takes to decode it.

import type { Limits } from "../abi";
import { DscDescription, Status } from "../abi";
import { PACKINGS, type Packing } from "../abi/names";
import { CHROMA_NAMES } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { DscModule, needsOf } from "./module";
import { extractPps } from "./options";
import { readHeader } from "./picture-decoder";
import { type Pps, parsePps } from "./pps";
import { LONGEST_HEADER_BYTES } from "./records";

export interface DscFileDescription {
  codec: "dsc";
  dscVersion: string;
  width: number;
  height: number;
  displayWidth: number;
  displayHeight: number;
  chromaFormat: string;
  bitDepth: number;
  rgb: boolean;
  mode: string;
  /** Of 4:2:0. */
  packing?: Packing;
  bitsPerPixel: number;
  slicesAcross: number;
  slicesDown: number;
  /** By the standard's names. */
  pps: Record<string, number | number[]>;
  needs: Partial<Limits>;
}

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

function summarise(picture: DscDescription, pps: Pps): Omit<DscFileDescription, "pps" | "needs"> {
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
    displayWidth: picture.width,
    displayHeight: picture.height,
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

export async function describeDsc(reader: ByteReader): Promise<DscFileDescription> {
  const head = await reader.peek(LONGEST_HEADER_BYTES);
  const { picture, needs } = await inspectHeader(head);
  const pps = parsePps(extractPps(head));
  const { width, height, area, bitDepth, chromaFormat, pictures, nalBytes, lineWidth, dscLineDepth } = needs;
  return {
    ...summarise(picture, pps),
    pps: { ...pps.fields, ...pps.tables },
    needs: { width, height, area, bitDepth, chromaFormat, pictures, nalBytes, lineWidth, dscLineDepth },
  };
}

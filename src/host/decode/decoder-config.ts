import type { ModuleOptions } from "../driver/options";
import type { ColorSpace } from "../pictures/colour-space";
import { fitsHighestLevel } from "../pictures/raw";
import type { Codec } from "../stream/nal";
import type { LayerSelection } from "./layers";
import { checkOptions } from "./options";
import type { Selection } from "./stream-decoder";

export interface DecoderConfig extends ModuleOptions, Selection, LayerSelection {
  /** `hevc`, `vvc`, `dsc`, or a codec string such as `hvc1.1.6.L93.B0` or `vvc1.1.L51`. */
  codec: string;
  /** An `hvcC` or `vvcC` record. With it, NAL units have length prefixes; without it, Annex B start codes. */
  description?: ArrayBufferLike | ArrayBufferView;
  codedWidth?: number;
  codedHeight?: number;
  /** The shape in which frames are to be shown, before they are turned. It stands above what the stream says. */
  displayAspectWidth?: number;
  displayAspectHeight?: number;
  /** Degrees clockwise, to the nearest right angle, after which `flip` mirrors from left to right. */
  rotation?: number;
  flip?: boolean;
  /** Stands above what the stream says. */
  colorSpace?: ColorSpace;
  /** Checks the stream's own picture hashes. */
  verify?: boolean;
  /** Gives frames whose samples stay in the module, with no copy. Each is closed when `output` is done with it. */
  borrow?: boolean;
}

/** By `general_profile_idc`. */
const CODEC_STRINGS: Record<Codec | "dsc", RegExp> = {
  dsc: /^dsc$/,
  hevc: /^(hevc|h265|(hvc1|hev1)(\.[ABC]?[0-467](\..*)?)?|dvh[1e](\..*)?)$/,
  vvc: /^(vvc|h266|(vvc1|vvi1)(\.(0|1|17|33|49|65|81|97|113)(\..*)?)?)$/,
};

/** Throws a `TypeError` that names a wrong field. */
export function checkConfig(config: DecoderConfig): void {
  if (typeof config?.codec !== "string" || config.codec.trim() === "")
    throw new TypeError("config.codec must be a codec string");
  const { description } = config;
  if (description !== undefined && !ArrayBuffer.isView(description) && !(description instanceof ArrayBuffer)) {
    throw new TypeError("config.description must be bytes");
  }
  const shape = [config.displayAspectWidth, config.displayAspectHeight];
  if (shape.some((side) => side !== undefined) && !shape.every((side) => Number.isInteger(side) && Number(side) > 0))
    throw new TypeError("config.displayAspectWidth and displayAspectHeight must both be positive whole numbers");
  checkOptions(config);
}

/** Undefined when the configuration is not supported. */
export function codecOf({ codec, codedWidth = 0, codedHeight = 0 }: DecoderConfig): Codec | "dsc" | undefined {
  if (!fitsHighestLevel(codedWidth, codedHeight)) return undefined;
  return (Object.keys(CODEC_STRINGS) as Codec[]).find((name) => CODEC_STRINGS[name].test(codec));
}

import { readFileSync } from "node:fs";
import { compileModule } from "../../../src/host/compile";

const read = (name) => readFileSync(new URL(`../../fixtures/hevc/${name}`, import.meta.url));

export const STREAMS = Object.fromEntries(
  String(read("manifest.tsv"))
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split("\t"))
    .map(([file, , md5]) => [file.replace(".hevc", ""), { bytes: read(file), md5 }]),
);

export const debugBuild = (features = {}) =>
  compileModule("hevc-dec", { simd: true, deep: true, fullChroma: true, guards: true, optimize: false, ...features });

export const typeOf = (unit) => unit[3] >> 1;
export const isSlice = (unit) => typeOf(unit) < 32;
export const startsPicture = (unit) => isSlice(unit) && unit[5] >= 128;

/** A NAL unit from a string of bits. */
export function unitOf(type, bits) {
  const bytes = `${bits}1`.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
  const unit = [0, 0, 1, type << 1, 1];
  for (const byte of bytes) unit.push(...(unit.at(-1) === 0 && unit.at(-2) === 0 && byte < 4 ? [3, byte] : [byte]));
  return Buffer.from(unit);
}

export const u = (count, value) => value.toString(2).padStart(count, "0");
export const ue = (value) => u(2 * Math.floor(Math.log2(value + 1)) + 1, value + 1);

/** A plain SPS, but for what is given. `extension` is the bits that follow sps_extension_present_flag. */
export function spsOf({ width = 64, height = 64, cropRight = 0, depth = 8, pictures = 2, extension = "" }) {
  const profile = `${u(8, extension ? 4 : 1)}${u(80, 0)}${u(8, 0)}`;
  const window = cropRight ? `1${ue(0)}${ue(cropRight)}${ue(0)}${ue(0)}` : "0";
  const format = `${ue(1)}${ue(width)}${ue(height)}${window}${ue(depth - 8)}${ue(depth - 8)}`;
  const ordering = `${ue(4)}1${ue(pictures - 1)}${ue(0)}${ue(0)}`;
  const blocks = `${ue(0)}${ue(3)}${ue(0)}${ue(3)}${ue(0)}${ue(0)}`;
  return unitOf(
    33,
    `00000001${profile}${ue(0)}${format}${ordering}${blocks}0000${ue(0)}0000${extension ? `1${extension}` : "0"}`,
  );
}

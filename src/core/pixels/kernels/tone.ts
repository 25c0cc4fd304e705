// Curves by table, on the lines of ./lines. A table covers 0 to 1.
import { toCode, toCodes } from "./lines";

export const LAST_ENTRY: i32 = 4095;
export const TABLE_BYTES: i32 = 4 * (LAST_ENTRY + 1);
export const TONE_TABLES_BYTES: i32 = 4 * TABLE_BYTES;

/** BT.2100's weights of luminance. */
const RED_WEIGHT: f32 = 0.2627;
const GREEN_WEIGHT: f32 = 0.678;
const BLUE_WEIGHT: f32 = 0.0593;

/** @inline */
function lookUp(table: usize, value: f32): f32 {
  return load<f32>(table + (toCode(value * f32(LAST_ENTRY), f32(LAST_ENTRY)) << 2));
}

/** @inline */
function lookUpFour(table: usize, values: v128): v128 {
  const last = f32x4.splat(f32(LAST_ENTRY));
  const addresses = i32x4.add(i32x4.shl(toCodes(f32x4.mul(values, last), last), 2), i32x4.splat(i32(table)));
  let entries = v128.load32_zero(i32x4.extract_lane(addresses, 0));
  entries = v128.load32_lane(i32x4.extract_lane(addresses, 1), entries, 1);
  entries = v128.load32_lane(i32x4.extract_lane(addresses, 2), entries, 2);
  return v128.load32_lane(i32x4.extract_lane(addresses, 3), entries, 3);
}

/** A table of light is indexed by the light's square root (`isLight`), which keeps its steps fine near black. */
export function applyCurve(at: usize, table: usize, isLight: bool, count: i32): void {
  const end = at + 4 * count;
  if (SIMD) {
    do {
      v128.store(at, lookUpFour(table, isLight ? f32x4.sqrt(v128.load(at)) : v128.load(at)));
      at += 16;
    } while (at < end);
    return;
  }
  for (; at < end; at += 4) store<f32>(at, lookUp(table, isLight ? sqrt<f32>(load<f32>(at)) : load<f32>(at)));
}

/** Multiplies each pixel's light by a gain, which its luminance or else its brightest component looks up. Hue stays. */
export function applyGain(at: usize, pitch: usize, table: usize, byLuminance: bool, count: i32): void {
  const end = at + 4 * count;
  if (SIMD) {
    do {
      const red = v128.load(at);
      const green = v128.load(at + pitch);
      const blue = v128.load(at + 2 * pitch);
      const light = byLuminance
        ? f32x4.add(
            f32x4.add(f32x4.mul(red, f32x4.splat(RED_WEIGHT)), f32x4.mul(green, f32x4.splat(GREEN_WEIGHT))),
            f32x4.mul(blue, f32x4.splat(BLUE_WEIGHT)),
          )
        : f32x4.pmax(f32x4.pmax(red, green), blue);
      const gain = lookUpFour(table, f32x4.sqrt(light));
      v128.store(at, f32x4.mul(red, gain));
      v128.store(at + pitch, f32x4.mul(green, gain));
      v128.store(at + 2 * pitch, f32x4.mul(blue, gain));
      at += 16;
    } while (at < end);
    return;
  }
  for (; at < end; at += 4) {
    const red = load<f32>(at);
    const green = load<f32>(at + pitch);
    const blue = load<f32>(at + 2 * pitch);
    const light = byLuminance
      ? red * RED_WEIGHT + green * GREEN_WEIGHT + blue * BLUE_WEIGHT
      : max(max(red, green), blue);
    const gain = lookUp(table, sqrt<f32>(light));
    store<f32>(at, red * gain);
    store<f32>(at + pitch, green * gain);
    store<f32>(at + 2 * pitch, blue * gain);
  }
}

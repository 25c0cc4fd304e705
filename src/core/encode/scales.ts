// The logarithmic scales of rate control and mode decision. Short polynomials give the same results on every runtime.

export function exp2(exponent: f32): f32 {
  const whole = floor<f32>(exponent);
  const part = exponent - whole;
  const mantissa = f32(1) + part * (f32(0.69584) + part * (f32(0.22607) + part * f32(0.07809)));
  return reinterpret<f32>(reinterpret<i32>(mantissa) + (i32(whole) << 23));
}

/** For a positive `value`. */
export function log2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const part = reinterpret<f32>((bits & 0x7fffff) | 0x3f800000) - 1;
  return f32((bits >> 23) - 127) + part * (f32(1.42286) + part * (f32(-0.58208) + part * f32(0.15922)));
}

/** @inline */
export function clamp(low: f32, high: f32, value: f32): f32 {
  return min(max(value, low), high);
}

/** Estimates of bits count in this fraction of one. */
export const BIT: i32 = 256;

/** The squared error that one BIT-th of a bit is worth at a QP. */
export function lambdaOf(qp: i32, bitDepth: i32): f32 {
  return exp2(f32(qp - 12) / 3 + f32(bitDepth - 8) * 2) * (f32(0.57) / f32(BIT));
}

// From a QP to the scale of a coefficient (H.265 8.6.1 and 8.6.3, H.266 8.7.1 and 8.7.3).

/** For blocks whose area is an even power of two, then for VVC's others. */
const LEVEL_SCALES = memory.data<u8>([40, 45, 51, 57, 64, 72, 57, 64, 72, 80, 90, 102]);

/** QpY wraps around within the `qpCount` QPs from 0 up and the `qpBdOffset` below. */
/** @inline */
export function addQpDelta(predicted: i32, delta: i32, qpCount: i32, qpBdOffset: i32): i32 {
  return ((predicted + delta + qpCount + 2 * qpBdOffset) % (qpCount + qpBdOffset)) - qpBdOffset;
}

/** `levelScale[isOddArea][qP % 6] << (qP / 6)` */
/** @inline */
export function levelScale(qP: i32, isOddArea: i32 = 0): i32 {
  const octave = (qP * 43) >> 8;
  return i32(load<u8>(LEVEL_SCALES + usize(qP + 6 * (isOddArea - octave)))) << octave;
}

/** A level times its scale and scaling factor, brought down by bdShift. */
/** @inline */
export function dequantise(level: i32, scale: i64, bdShift: i32): i32 {
  const scaled = (i64(level) * scale + (i64(1) << i64(bdShift - 1))) >> i64(bdShift);
  return i32(min<i64>(max<i64>(scaled, -32768), 32767));
}

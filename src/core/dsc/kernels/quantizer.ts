// What a QP means for each component, in the forms that the kernels want.
import { laneAt, setLane, setSample } from "./lanes";
import { LARGEST_WINDOW_SIZE } from "./shifters";

// Sets of 32-bit lanes, which follow the fields.
export const LEVELS: usize = 16;
/** The step less one. */
export const STEPS: usize = 32;
/** 2^14 divided by the step. */
export const INVERSE_STEPS: usize = 48;
/** The size of a midpoint residual, and the largest that any other has. */
export const MIDPOINT_SIZES: usize = 64;
export const LARGEST_SIZES: usize = 80;
/** Half of the step, as two pixels. */
export const HALF_STEPS: usize = 96;
/** The first three half steps again, each in all the bytes of a vector. */
export const BYTE_LIMITS: usize = 112;
/** The step, in the upper half of its lane; and the largest size at which a residual fits a half with two bits to spare. */
export const UPPER_STEPS: usize = 160;
export const SHORT_SIZES: usize = 176;
export const QUANTIZER_BYTES: i32 = 192;

@unmanaged
export class Quantizer {
  /** A group may escape to the colour history only if luma's expected size is at least this. */
  leastEscapeSize: i32;
  /** How near the colour history must come to a pixel: half of each step of this one. */
  historyQuantizer: Quantizer;
  signalsFlatness: bool;
  // For the search of the history: whether bytes can do it, whether there is a fourth component, and how luma counts.
  hasSmallSteps: bool;
  hasFourth: bool;
  doublesLuma: bool;

  @inline lanes(set: usize): v128 {
    return v128.load(changetype<usize>(this) + set);
  }

  @inline lane(set: usize, component: i32): i32 {
    return laneAt(changetype<usize>(this) + set, component);
  }

  @inline halfStep(component: i32): i32 {
    return load<u16>(changetype<usize>(this) + (component << 1), HALF_STEPS);
  }

  /** For a fourth component that the format lacks: it has no sizes, and a step that rounds every error to 0. */
  dropFourth(): void {
    setLane(changetype<usize>(this) + STEPS, 3, -1);
  }

  setLevel(component: i32, depth: i32, level: i32): void {
    const at = changetype<usize>(this);
    const half = (1 << level) >> 1;
    setLane(at + LEVELS, component, level);
    setLane(at + STEPS, component, (1 << level) - 1);
    setLane(at + INVERSE_STEPS, component, 0x4000 >> level);
    setLane(at + UPPER_STEPS, component, 0x10000 << level);
    setLane(at + SHORT_SIZES, component, min(14 - level, LARGEST_WINDOW_SIZE));
    setLane(at + MIDPOINT_SIZES, component, depth - level);
    setLane(at + LARGEST_SIZES, component, depth - level - 1);
    setSample(at + HALF_STEPS, 0, component, half);
    setSample(at + HALF_STEPS, 1, component, half);
    if (SIMD && component < 3) v128.store(at + (component << 4), i8x16.splat(i8(half)), BYTE_LIMITS);
  }
}

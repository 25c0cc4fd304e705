// One direction of scaling: which source samples make each target sample, and by what weights.
import { clip3 } from "../base/math";
import { WEIGHT_BITS } from "./kernels/resample";

const RADIUS: f64 = 2;
/** The slope of Keys' cubic at 1. His -0.5 is softer, and this is what video scalers use. */
const SLOPE: f64 = -0.6;

function cubic(distance: f64): f64 {
  const x = abs<f64>(distance);
  if (x < 1) return ((SLOPE + 2) * x - (SLOPE + 3)) * x * x + 1;
  return x < RADIUS ? SLOPE * (x - 1) * (x - 2) * (x - 2) : 0;
}

@unmanaged
export class Axis {
  /** Where the first target sample lies, and how far it is to the next, in source samples. */
  origin: f64;
  step: f64;
  /** The source plane's samples. */
  size: i32;

  /** `ratio` is that of the luma sizes. A shift is a plane's subsampling, and a siting is as `sitingX` gives it. */
  set(size: i32, ratio: f64, sourceShift: i32, sourceSiting: i32, targetShift: i32, targetSiting: i32): void {
    const spacing = f64(1 << sourceShift);
    this.size = size;
    this.step = (ratio * f64(1 << targetShift)) / spacing;
    // A plane that only changes size is scaled from edge to edge, as FFmpeg scales it.
    const isAlike = sourceShift === targetShift && sourceSiting === targetSiting;
    this.origin = isAlike
      ? (this.step - 1) / 2
      : (f64(targetSiting + 1) * ratio - f64(sourceSiting + 1)) / (2 * spacing);
  }

  /** In shrinking, the filter widens so that nothing aliases. */
  private get stretch(): f64 {
    return max<f64>(this.step, 1);
  }

  private get span(): i32 {
    return i32(ceil<f64>(2 * RADIUS * this.stretch));
  }

  get taps(): i32 {
    return min(this.span, this.size);
  }

  private centre(index: i32): f64 {
    return this.origin + f64(index) * this.step;
  }

  private spanStart(index: i32): i32 {
    return i32(floor<f64>(this.centre(index) - RADIUS * this.stretch)) + 1;
  }

  /** The first of the `taps` source samples of a target sample. */
  start(index: i32): i32 {
    return clip3(0, this.size - this.taps, this.spanStart(index));
  }

  /**
   * Fills `slots` weights, where source sample n has the slot `(n - base) % slots`. An edge's sample also takes the
   * weights of those beyond it. Rounding the running sum makes the weights add up exactly.
   */
  writeWeights(weights: usize, slots: i32, base: i32, index: i32): void {
    const first = this.spanStart(index);
    const end = first + this.span;
    const centre = this.centre(index);
    const squeeze = 1 / this.stretch;
    let total: f64 = 0;
    for (let at = first; at < end; at++) total += cubic((f64(at) - centre) * squeeze);
    const scale = f64(1 << WEIGHT_BITS) / total;
    memory.fill(weights, 0, 2 * slots);
    let sum: f64 = 0;
    let given = 0;
    for (let at = first; at < end; at++) {
      sum += cubic((f64(at) - centre) * squeeze);
      const due = i32(nearest<f64>(sum * scale));
      const slot = weights + 2 * ((clip3(0, this.size - 1, at) - base) % slots);
      store<i16>(slot, i32(load<i16>(slot)) + due - given);
      given = due;
    }
  }
}

// The job's records. They lie in the first region, so they stay when the module is opened again for wider pictures.
import { PixelFormat, PixelRows } from "../abi/pixels";
import { firstRegion } from "../base/arena";
import { Axis } from "./axis";
import { MATRIX_BYTES, Matrix } from "./kernels/matrix";
import { Gains } from "./kernels/quick-rgba";

export const enum Mapping {
  SourceToRgb,
  RgbToTarget,
  SourceToTarget,
  Gamut,
  Count,
}

export const enum Direction {
  Across,
  Down,
  /** For measuring a job without spoiling the one in hand. */
  Trial,
  Count,
}

const AXIS_BYTES: usize = (offsetof<Axis>() + 7) & ~7;
const MATRICES: usize = Direction.Count * AXIS_BYTES;
const SOURCE: usize = MATRICES + Mapping.Count * MATRIX_BYTES;
const TARGET: usize = SOURCE + offsetof<PixelFormat>();
const ROWS: usize = TARGET + offsetof<PixelFormat>();
const GAINS: usize = ROWS + offsetof<PixelRows>();
export const RECORDS_BYTES: usize = GAINS + offsetof<Gains>();

export function axis(direction: Direction): Axis {
  return changetype<Axis>(firstRegion() + direction * AXIS_BYTES);
}

export function matrix(mapping: Mapping): Matrix {
  return changetype<Matrix>(firstRegion() + MATRICES + mapping * MATRIX_BYTES);
}

export function source(): PixelFormat {
  return changetype<PixelFormat>(firstRegion() + SOURCE);
}

export function target(): PixelFormat {
  return changetype<PixelFormat>(firstRegion() + TARGET);
}

export function rows(): PixelRows {
  return changetype<PixelRows>(firstRegion() + ROWS);
}

export function quickGains(): Gains {
  return changetype<Gains>(firstRegion() + GAINS);
}

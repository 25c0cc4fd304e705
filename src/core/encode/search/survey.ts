// Tells from the cells of a prediction's error whether its transform could give a level, and at what frequencies.
import { blockOffset, sampleBytes } from "../block";
import { CELL_BYTES, CELL_ROW_BYTES, Cell, cellAt, measureCells, measurePartCell } from "../kernels/cells";

/** The low frequencies can give a level if their energy passes what noise would put there by this many squared steps. */
const LOW_GATE: f32 = 1.4;
/** The others can if their energy in some cell passes this. */
const HIGH_GATE: f32 = 3.5;

/** A summary of some cells, in squared quantiser steps. */
@unmanaged
export class Survey {
  energy: f32;
  /** The energy of the low frequencies, beyond the share that noise would have. */
  lowExcess: f32;
  /** The most energy of the other frequencies in one cell. */
  highPeak: f32;

  /** Only the lowest quarter of the frequencies each way could get a level. */
  /** @inline */
  get isSmooth(): bool {
    return this.highPeak < HIGH_GATE;
  }

  /** None could. */
  /** @inline */
  get isQuiet(): bool {
    return this.lowExcess < LOW_GATE && this.isSmooth;
  }

  /** Sums up the cells of `width` by `height` samples, from `first` on. */
  take(first: Cell, width: i32, height: i32, squaredStep: f32): Survey {
    const rowBytes = usize(width >> 3) * CELL_BYTES;
    let energy: u32 = 0;
    let low: u32 = 0;
    let peak = 0;
    let row = changetype<usize>(first);
    for (const end = row + usize(height >> 3) * CELL_ROW_BYTES; row < end; row += CELL_ROW_BYTES) {
      for (let at = row; at < row + rowBytes; at += CELL_BYTES) {
        const cell = changetype<Cell>(at);
        energy += u32(cell.energy);
        low += u32(cell.lowEnergy);
        peak = max(peak, cell.energy - cell.lowEnergy);
      }
    }
    const scale: f32 = 1 / squaredStep;
    this.energy = f32(energy) * scale;
    this.lowExcess = (f32(low) - f32(energy >> 4)) * scale;
    this.highPeak = f32(peak) * scale;
    return this;
  }
}

/** As `measureCells` for a square of `size`, of which only `width` by `height` samples count. */
export function measureShown(
  first: Cell,
  source: usize,
  other: usize,
  stride: i32,
  size: i32,
  width: i32,
  height: i32,
): void {
  measureCells(first, source, other, stride, width & ~7, height & ~7);
  if (min(width, height) === size) return;
  for (let y = 0; y < size; y += 8) {
    for (let x = y + 8 > height ? 0 : width & ~7; x < size; x += 8) {
      const cell = cellAt(changetype<usize>(first), 0, x, y);
      const from = other + usize(y * stride) + sampleBytes(x);
      measurePartCell(cell, source + blockOffset(0, x, y), from, stride, min(width - x, 8), min(height - y, 8));
    }
  }
}

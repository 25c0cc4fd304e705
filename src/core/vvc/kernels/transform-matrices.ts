// The matrices of 8.7.4.5, unfolded from their distinct values into the order that the inverse transform reads.

import { cosineEntry } from "../../base/kernels/cosines";
import { transformMatrices } from "./scratch";

/** trType */
export const enum Transform {
  Dct2,
  Dst7,
  Dct8,
}

/** The first basis functions of DST-VII for 4, 8, 16 and 32 points. */
// biome-ignore format: a table
const SINES: usize = memory.data<u8>([
  29, 55, 74, 84,
  17, 32, 46, 60, 71, 78, 85, 86,
  8, 17, 25, 33, 40, 48, 55, 62, 68, 73, 77, 81, 85, 87, 88, 88,
  4, 9, 13, 17, 21, 26, 30, 34, 38, 42, 46, 50, 53, 56, 60, 63, 66, 68, 72, 74, 77, 78, 80, 82, 84, 85, 86, 87, 88, 89, 90, 90,
]);

function sineEntry(size: i32, frequency: i32, position: i32): i32 {
  const halfTurn = 2 * size + 1;
  const turned = ((2 * frequency + 1) * (position + 1)) % (2 * halfTurn);
  const step = turned % halfTurn;
  if (step === 0) return 0;
  const value = i32(load<u8>(SINES + usize(size - 5 + min(step, halfTurn - step))));
  return turned > halfTurn ? -value : value;
}

/** The basis function `frequency` of a transform of `size` points, at `position`. */
export function matrixEntry(type: Transform, size: i32, frequency: i32, position: i32): i32 {
  if (type === Transform.Dct2) return cosineEntry(size, frequency, position);
  if (type === Transform.Dst7) return sineEntry(size, frequency, position);
  const value = sineEntry(size, frequency, size - 1 - position);
  return frequency & 1 ? -value : value;
}

/** How many coefficients of a row or column can be coded; the rest are zeroed out. */
/** @inline */
export function codedSize(type: Transform, size: i32): i32 {
  return min(size, type === Transform.Dct2 ? 32 : 16);
}

/** Whether only half the outputs are computed, the others being their mirror images with the odd terms negated. */
/** @inline */
export function isMirrored(type: Transform, size: i32): bool {
  return type === Transform.Dct2 && size >= 16;
}

/**
 * A matrix is a grid of cells, by eights of positions and then by fours of frequencies. With SIMD, a cell holds
 * frequencies 0 and 2 interleaved for its eight positions, then 1 and 3 likewise. Without, it holds four 64-bit words
 * for each frequency: the entries of positions n and n + 2, the second one times 2^32, for n = 0, 1, 4 and 5.
 */
export const CELL_BYTES: usize = SIMD ? 64 : 128;
const DIRECTORY_BYTES: usize = 3 * 8 * 4 + 32;

/** @inline */
function directoryEntry(type: Transform, log2Size: i32): usize {
  return transformMatrices() + usize((type * 8 + log2Size) << 2);
}

/** @inline */
export function matrixOf(type: Transform, log2Size: i32): usize {
  return load<usize>(directoryEntry(type, log2Size));
}

function paddedEntry(type: Transform, size: i32, frequency: i32, position: i32): i32 {
  return frequency < size && position < size ? matrixEntry(type, size, frequency, position) : 0;
}

function buildCell(at: usize, type: Transform, size: i32, lowest: i32, left: i32): void {
  for (let i = 0; i < 16; i++) {
    if (SIMD) {
      store<i16>(at + usize(4 * i), paddedEntry(type, size, lowest + (i >> 3), left + (i & 7)));
      store<i16>(at + usize(4 * i), paddedEntry(type, size, lowest + (i >> 3) + 2, left + (i & 7)), 2);
    } else {
      const position = left + (i & 1) + 2 * (i & 2);
      const second = i64(paddedEntry(type, size, lowest + (i >> 2), position + 2));
      store<i64>(at + usize(8 * i), i64(paddedEntry(type, size, lowest + (i >> 2), position)) + (second << 32));
    }
  }
}

/** Returns the end of the matrix. */
function buildMatrix(at: usize, type: Transform, size: i32): usize {
  const positions = isMirrored(type, size) ? size >> 1 : size;
  for (let left = 0; left < positions; left += 8) {
    for (let lowest = 0; lowest < codedSize(type, size); lowest += 4, at += CELL_BYTES)
      buildCell(at, type, size, lowest, left);
  }
  return at;
}

export function buildTransformMatrices(): void {
  let at = transformMatrices() + DIRECTORY_BYTES;
  for (let type: i32 = Transform.Dct2; type <= Transform.Dct8; type++) {
    for (let log2Size = 0; log2Size <= 6; log2Size++) {
      const exists = type === Transform.Dct2 || (log2Size >= 2 && log2Size <= 5);
      store<usize>(directoryEntry(type, log2Size), exists ? at : matrixOf(Transform.Dct2, log2Size));
      if (exists) at = buildMatrix(at, type, 1 << log2Size);
    }
  }
}

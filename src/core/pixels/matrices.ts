// H.273's matrices and ranges (8.3).
import { PixelFormat, PixelLayout } from "../abi/pixels";
import { lowBits } from "../base/math";
import { depthOf } from "./format";
import { Matrix } from "./kernels/matrix";

const IDENTITY: i32 = 0;
const YCGCO: i32 = 8;

/** Some cameras leave the matrix at 0 in 4:2:0, where it cannot mean GBR. */
function isGbr(format: PixelFormat): bool {
  return format.matrix === IDENTITY && format.chromaFormat === 3;
}

function setLumaWeights(matrix: Matrix, kr: f32, kb: f32): void {
  const kg: f32 = 1 - kr - kb;
  matrix.setRow(0, 1, 0, 2 * (1 - kr));
  matrix.setRow(1, 1, (-2 * kb * (1 - kb)) / kg, (-2 * kr * (1 - kr)) / kg);
  matrix.setRow(2, 1, 2 * (1 - kb), 0);
}

/** R, G and B each from one plane. */
function setOrder(matrix: Matrix, red: i32, green: i32, blue: i32): void {
  for (let row = 0; row < 3; row++) matrix.setRow(row, 0, 0, 0);
  matrix.set(0, red, 1);
  matrix.set(1, green, 1);
  matrix.set(2, blue, 1);
}

function setMixing(matrix: Matrix, format: PixelFormat): void {
  const code = format.matrix;
  if (format.layout === PixelLayout.Bgra) setOrder(matrix, 2, 1, 0);
  else if (format.layout !== PixelLayout.Planes) setOrder(matrix, 0, 1, 2);
  else if (isGbr(format)) setOrder(matrix, 2, 0, 1);
  else if (code === YCGCO) {
    matrix.setRow(0, 1, -1, 1);
    matrix.setRow(1, 1, 1, 0);
    matrix.setRow(2, 1, -1, -1);
  } else if (code === 4) setLumaWeights(matrix, 0.3, 0.11);
  else if (code === 7) setLumaWeights(matrix, 0.212, 0.087);
  else if (code === 9 || code === 10) setLumaWeights(matrix, 0.2627, 0.0593);
  else if (code === 5 || code === 6 || (code !== 1 && format.width < 1280 && format.height <= 576)) {
    setLumaWeights(matrix, 0.299, 0.114);
  } else setLumaWeights(matrix, 0.2126, 0.0722);
}

/** Makes `matrix` the map from a format's codes to R, G and B that run from 0 to 1. */
export function setCodesToRgb(matrix: Matrix, format: PixelFormat): void {
  setMixing(matrix, format);
  const isRgb = format.layout !== PixelLayout.Planes;
  const isFull = isRgb || format.fullRange !== 0;
  for (let plane = 0; plane < 3; plane++) {
    const depth = depthOf(format, plane);
    const isDifference = plane > 0 && !isRgb && !isGbr(format);
    const zero = f32((isDifference ? 128 : isFull ? 0 : 16) << (depth - 8));
    const span = f32(isFull ? lowBits(depth) : (isDifference ? 224 : 219) << (depth - 8));
    const isAbsent = plane > 0 && format.chromaFormat === 0;
    for (let row = 0; row < 3; row++) {
      const gain: f32 = isAbsent ? 0 : matrix.at(row, plane) / span;
      matrix.set(row, plane, gain);
      matrix.set(row, 3, matrix.at(row, 3) - gain * zero);
    }
  }
}

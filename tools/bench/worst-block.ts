import { squaredError } from "../../src/host/pictures/psnr";

export const WORST_BLOCK = 16;

/** The largest squared error of a whole block in the plane that starts at `from`. */
export function worstBlockError(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  from: number,
  width: number,
  height: number,
): number {
  let worst = 0;
  for (let y = 0; y + WORST_BLOCK <= height; y += WORST_BLOCK) {
    for (let x = 0; x + WORST_BLOCK <= width; x += WORST_BLOCK) {
      let error = 0;
      for (let row = y; row < y + WORST_BLOCK; row++)
        error += squaredError(a, b, from + row * width + x, from + row * width + x + WORST_BLOCK);
      worst = Math.max(worst, error);
    }
  }
  return worst;
}

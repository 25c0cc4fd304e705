// From the scaled levels of a transform block to its residual (8.6.2, 8.6.4).

import { clipToI16 } from "../../base/math";
import { accumulateResidual } from "../kernels/residual";
import { clearCoefficients, coefficientOffset, inverseDct, inverseDst } from "../kernels/transform";
import { Rdpcm, ResidualCommand, ResidualMethod } from "../syntax/commands";
import { Context } from "../syntax/context";

/** The residual of a block that is lossless or skips the transform (8.6.2, 8.6.4.2). */
export function placeResidual(command: ResidualCommand, end: usize, residual: usize, depth: i32): void {
  const log2Size = i32(command.log2Size);
  const bdShift = 20 - depth;
  memory.fill(residual, 0, usize(2) << usize(2 * log2Size));
  for (let at = command.coefficients; at < end; at += 4) {
    const position = i32(load<u16>(at));
    const index = ((position >> 5) << log2Size) + (position & 31);
    let value = i32(load<i16>(at, 2));
    if (i32(command.method) === ResidualMethod.TransformSkip)
      value = clipToI16(((value << (5 + log2Size)) + (1 << (bdShift - 1))) >> bdShift);
    store<i16>(residual + usize(2 * (FULL_CHROMA && command.isRotated ? 15 - index : index)), value);
  }
  if (FULL_CHROMA && command.rdpcm !== 0)
    accumulateResidual(residual, 1 << log2Size, i32(command.rdpcm) === Rdpcm.Vertical);
}

/** The transformation process (8.6.4). */
export function transformResidual(
  ctx: Context,
  command: ResidualCommand,
  end: usize,
  residual: usize,
  depth: i32,
): void {
  const coefficients = ctx.coefficients;
  let at = command.coefficients;
  do {
    const position = i32(load<u16>(at));
    store<i16>(coefficients + coefficientOffset(position & 31, position >> 5), load<i16>(at, 2));
    at += 4;
  } while (at < end);
  const columns = i32(command.columns);
  const rows = i32(command.rows);
  if (i32(command.method) === ResidualMethod.Dst) inverseDst(residual, coefficients, depth, ctx.scratch);
  else inverseDct(residual, coefficients, i32(command.log2Size), columns, rows, depth, ctx.scratch);
  clearCoefficients(coefficients, columns, rows);
}

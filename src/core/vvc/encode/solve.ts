// Least squares, for affine motion and for ALF.

const MOST_UNKNOWNS = 12;
export const SOLVER_SCRATCH_BYTES = 8 * MOST_UNKNOWNS * (MOST_UNKNOWNS + 1);

/** Where row `row` of normal equations starts: its products with rows 0 to `row`. The last row is the right-hand side. */
/** @inline */
export function triangleRow(row: i32): i32 {
  return (row * (row + 1)) >> 1;
}

/** @inline */
function valueAt(values: usize, index: i32): f64 {
  return load<f64>(values + (index << 3));
}

/** Solves `count` equations, all as f64, by Cholesky's method. An unknown that they leave open becomes small. */
export function solve(solution: usize, equations: usize, count: i32, factor: usize): void {
  for (let row = 0; row <= count; row++) {
    const own = triangleRow(row);
    for (let column = 0; column <= min(row, count - 1); column++) {
      const other = triangleRow(column);
      let sum = valueAt(equations, own + column);
      for (let n = 0; n < column; n++) sum -= valueAt(factor, own + n) * valueAt(factor, other + n);
      const value = column < row ? sum / valueAt(factor, other + column) : sqrt(max(sum, 0) * 1.0001 + 1);
      store<f64>(factor + ((own + column) << 3), value);
    }
  }
  for (let row = count - 1; row >= 0; row--) {
    let sum = valueAt(factor, triangleRow(count) + row);
    for (let n = row + 1; n < count; n++) sum -= valueAt(factor, triangleRow(n) + row) * valueAt(solution, n);
    store<f64>(solution + (row << 3), sum / valueAt(factor, triangleRow(row) + row));
  }
}

/** Three rows of three gains and an offset: an affine map from one colour's components to another's. */
@unmanaged
export class Matrix {
  at(row: i32, column: i32): f32 {
    return load<f32>(changetype<usize>(this) + ((row * 4 + column) << 2));
  }

  set(row: i32, column: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + ((row * 4 + column) << 2), value);
  }

  setRow(row: i32, a: f32, b: f32, c: f32): void {
    this.set(row, 0, a);
    this.set(row, 1, b);
    this.set(row, 2, c);
    this.set(row, 3, 0);
  }

  /** Becomes the map that undoes `other`. */
  setInverse(other: Matrix): void {
    let determinant: f32 = 0;
    for (let column = 0; column < 3; column++) determinant += other.at(0, column) * other.cofactor(0, column);
    for (let row = 0; row < 3; row++) {
      let offset: f32 = 0;
      for (let column = 0; column < 3; column++) {
        this.set(row, column, other.cofactor(column, row) / determinant);
        offset -= this.at(row, column) * other.at(column, 3);
      }
      this.set(row, 3, offset);
    }
  }

  /** Becomes the map that does `first` and then `second`. */
  setChain(first: Matrix, second: Matrix): void {
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 4; column++) {
        let sum: f32 = column === 3 ? second.at(row, 3) : 0;
        for (let inner = 0; inner < 3; inner++) sum += second.at(row, inner) * first.at(inner, column);
        this.set(row, column, sum);
      }
    }
  }

  private cofactor(row: i32, column: i32): f32 {
    const top = (row + 1) % 3;
    const bottom = (row + 2) % 3;
    const left = (column + 1) % 3;
    const right = (column + 2) % 3;
    return this.at(top, left) * this.at(bottom, right) - this.at(top, right) * this.at(bottom, left);
  }
}

export const MATRIX_BYTES: i32 = 48;

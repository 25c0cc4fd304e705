// What rate control keeps.

/** How many recent pictures the model is made from. */
export const HISTORY: i32 = 8;

@unmanaged
export class Rate {
  baseQp: f32;
  /** In bits. */
  fullness: f32;
  /** The bits spent beyond the rate so far. Unlike the fullness, it may be negative. */
  debt: f32;
  /** Pictures that have entered the history. */
  seen: i32;

  /** The bits that a recent picture would have taken at a base QP of 0. */
  complexity(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + offsetof<Rate>() + usize(index << 2));
  }

  remember(complexity: f32): void {
    store<f32>(changetype<usize>(this) + offsetof<Rate>() + usize((this.seen % HISTORY) << 2), complexity);
    this.seen = this.seen + 1 === 2 * HISTORY ? HISTORY : this.seen + 1;
  }

  get meanComplexity(): f32 {
    const count = min(this.seen, HISTORY);
    let sum: f32 = 0;
    for (let index = 0; index < count; index++) sum += this.complexity(index);
    return sum / f32(count);
  }
}

export const RATE_BYTES: usize = offsetof<Rate>() + usize(4 * HISTORY);

/** Sums over a CTU and those that it knows of. */
@unmanaged
export class CtuRate {
  bits: f32;
  /** The bits that they would have taken with no raise. */
  unraisedBits: f32;
  share: f32;
  /** The CTU's own unraised bits. Between pictures it is turned into its expected share of the next. */
  weight: f32;
}

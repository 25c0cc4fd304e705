// What rate control keeps.

/** The rise in QP that halves a picture's bits. */
export const QP_PER_HALVING: f32 = 5.5;
/** At this QP, which no stream can state, mode decision takes the cheapest way out everywhere. */
export const STARVED_QP: i32 = 100;
/** More bits than any picture takes. */
export const UNBOUNDED: f32 = 1e9;
/** How many recent pictures the model is made from. */
export const RECENT_PICTURES: i32 = 8;

@unmanaged
export class Rate {
  /** Of the buffer, in bits. After a change to a smaller buffer, the capacity is the old one until it has drained. */
  fullness: f32;
  capacity: f32;
  /** The bits spent beyond the rate so far. Unlike the fullness, it may be negative. */
  debt: f32;

  /** The QP of pictures other than key pictures, and its mean over the last few. */
  baseQp: f32;
  recentQp: f32;
  /** The bits that the last key picture would have taken at QP 0. */
  keyComplexity: f32;
  /** Pictures that have entered the model. */
  seen: i32;

  /** The QP that was planned for the picture at hand, and that of this attempt at it: its mean before any raise. */
  plannedQp: f32;
  pictureQp: f32;
  /** The bits that it can take, and those that it may take without crowding the pictures after it. */
  room: f32;
  budget: f32;
  /** The bits that it should stay under. */
  ceiling: f32;
  /** Fewer bits, for which its QP is raised by at most `gentleRaise`. */
  gentleCeiling: f32;
  gentleRaise: i32;
  /** No forecast raises a QP past this. */
  highestQp: i32;

  /** The bits that a recent picture would have taken at a base QP of 0. */
  complexity(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + offsetof<Rate>() + usize(index << 2));
  }

  remember(complexity: f32): void {
    store<f32>(changetype<usize>(this) + offsetof<Rate>() + usize((this.seen % RECENT_PICTURES) << 2), complexity);
    this.seen = this.seen + 1 === 2 * RECENT_PICTURES ? RECENT_PICTURES : this.seen + 1;
  }

  get meanComplexity(): f32 {
    const count = min(this.seen, RECENT_PICTURES);
    let sum: f32 = 0;
    for (let index = 0; index < count; index++) sum += this.complexity(index);
    return sum / f32(count);
  }
}

export const RATE_BYTES: usize = offsetof<Rate>() + usize(4 * RECENT_PICTURES);

@unmanaged
export class CtuRate {
  /** Sums over the CTU and those that it knows of: bits, bits had there been no raise, and expected share. */
  bits: f32;
  unraisedBits: f32;
  share: f32;
  /** The CTU's own unraised bits. Between pictures it is turned into its expected share of the next. */
  weight: f32;
  /** Its bits before it was made to fit its slice. */
  unfittedBits: i32;
  /** The credit that it hands to the CTU below. */
  credit: i32;
}

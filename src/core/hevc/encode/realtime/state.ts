// The records that the real-time search keeps in its Searcher.

/** The modes tried for one luma block. */
@unmanaged
export class ModeTrial {
  source: usize;
  /** The best mode's samples, and room for the next one's. */
  prediction: usize;
  spare: usize;
  log2Size: i32;
  /** candModeList */
  probable: i32;
  /** It may not predict from above and to the right. */
  isConfined: bool;
  tried: u64;
  best: i32;
  cost: f32;
}

/** A unit's best vector. */
@unmanaged
export class MotionChoice {
  vector: i32;
  /** Its luma samples in a block, if it is fractional. */
  prediction: usize;
  cost: f32;
}

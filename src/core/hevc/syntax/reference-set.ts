// Short-term reference picture sets (7.3.7, 7.4.8).
import { checkRange, readFlag, readUe } from "../../base/bit-reader";

export const MAX_REFERENCES: i32 = 16;
export const REFERENCE_SET_BYTES: i32 = 12 + 4 * MAX_REFERENCES;

/** The pictures before the current one in output order come first. Each half goes from near to far. */
@unmanaged
export class ReferenceSet {
  count: i32;
  negatives: i32;
  /** A bit for each entry that the current picture may use. */
  used: i32;

  deltaPoc(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + usize(index << 2), 12);
  }

  isUsed(index: i32): bool {
    return ((this.used >> index) & 1) !== 0;
  }

  clear(): void {
    this.count = this.negatives = this.used = 0;
  }

  add(deltaPoc: i32, isUsed: bool): void {
    const index = checkRange(this.count, 0, MAX_REFERENCES - 1, ascii("the number of reference pictures"));
    store<i32>(changetype<usize>(this) + usize(index << 2), deltaPoc, 12);
    this.used |= i32(isUsed) << index;
    this.count = index + 1;
    if (deltaPoc < 0) this.negatives = this.count;
  }
}

export function referenceSetAt(sets: usize, index: i32): ReferenceSet {
  return changetype<ReferenceSet>(sets + usize(index * REFERENCE_SET_BYTES));
}

function readExplicitSet(set: ReferenceSet): void {
  const negatives = readUe(MAX_REFERENCES, ascii("num_negative_pics"));
  const count = negatives + readUe(MAX_REFERENCES - negatives, ascii("num_positive_pics"));
  for (let index = 0, distance = 0; index < count; index++) {
    if (index === negatives) distance = 0;
    distance += readUe(32767, ascii("delta_poc_minus1")) + 1;
    set.add(index < negatives ? -distance : distance, readFlag());
  }
}

function readPredictedSet(set: ReferenceSet, source: ReferenceSet): void {
  const sign = readFlag() ? -1 : 1;
  const deltaRps = sign * (readUe(32767, ascii("abs_delta_rps_minus1")) + 1);
  let used = 0;
  let kept = 0;
  for (let index = 0; index <= source.count; index++) {
    const used_by_curr_pic_flag = readFlag();
    used |= i32(used_by_curr_pic_flag) << index;
    kept |= i32(used_by_curr_pic_flag || readFlag()) << index;
  }
  // The source's entries in falling, then rising, order. Its own picture has rank 0 and the index `count`.
  const positives = source.count - source.negatives;
  for (let side = -1; side <= 1; side += 2) {
    for (let step = 0; step <= source.count; step++) {
      const rank = side < 0 ? positives - step : step - source.negatives;
      const index = rank === 0 ? source.count : rank < 0 ? -rank - 1 : source.negatives + rank - 1;
      const deltaPoc = deltaRps + (rank === 0 ? 0 : source.deltaPoc(index));
      if (deltaPoc * side > 0 && ((kept >> index) & 1) !== 0) set.add(deltaPoc, ((used >> index) & 1) !== 0);
    }
  }
}

/** st_ref_pic_set(index), which may be predicted from the `index` sets at `sets`. */
export function readReferenceSet(set: ReferenceSet, sets: usize, index: i32, isInSliceHeader: bool): void {
  set.clear();
  if (index === 0 || !readFlag()) {
    readExplicitSet(set);
    return;
  }
  const delta_idx_minus1 = isInSliceHeader ? readUe(index - 1, ascii("delta_idx_minus1")) : 0;
  readPredictedSet(set, referenceSetAt(sets, index - 1 - delta_idx_minus1));
}

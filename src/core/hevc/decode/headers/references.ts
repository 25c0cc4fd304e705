// Reads the syntax that names a picture's references.

import { readFlag, readUe } from "../../../base/bit-reader";
import { MAX_REFERENCES, ReferenceSet, referenceSetAt } from "../../syntax/references";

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

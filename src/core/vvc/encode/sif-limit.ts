// The SIF limit. The encoder builds every list as the standard says, and only refrains from some choices.

import { SifEdges, SifPolicy } from "../../abi/limits";
import { activeLimits } from "../../base/arena";
import { isSifBarred, mayNotHaveSif } from "../motion/sif";
import { CodingUnit } from "../syntax/record";
import { searcher } from "./searcher";

/** A policy that names no edge limits the top one. */
export function limitedSifEdges(): i32 {
  const edges = activeLimits().sifEdges & (SifEdges.Top | SifEdges.Left);
  return edges ? edges : SifEdges.Top;
}

/** The edges across which the policy leaves no index to keep, even for the encoder. */
export function emptySifEdges(): i32 {
  return activeLimits().sifPolicy >= SifPolicy.Producer ? limitedSifEdges() : 0;
}

export function mayUseSif(cu: CodingUnit): bool {
  return !mayNotHaveSif(searcher, cu, activeLimits().sifPolicy, limitedSifEdges());
}

/** Whether the unit may inherit from a candidate of the merge list just built. GPM, which takes no index, always may. */
export function mayInherit(cu: CodingUnit, index: i32): bool {
  if (!((searcher.candidateSif >> index) & 1)) return true;
  return mayUseSif(cu) && !(activeLimits().sifPolicy === SifPolicy.Strict && isSifBarred(searcher, index));
}

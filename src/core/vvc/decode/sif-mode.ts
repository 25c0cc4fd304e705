// Chooses how the SIF index is handled, and counts the blocks that break a limit. The full mode keeps the index across
// every CTU edge. The lean mode drops it at the edges that a stream has promised not to use it across.

import { SifEdges, SifPolicy } from "../../abi/limits";
import { activeLimits } from "../../base/arena";
import { counters, options } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { NO_SIF_LIMIT, sifEdgesOf, sifPolicyOf } from "../syntax/sif-declaration";
import { parserAt } from "./parser";
import { Stream } from "./stream";

const ALL_EDGES = SifEdges.Top | SifEdges.Left;

/** The edges across which a policy promises that no index is needed. */
function limitedEdges(policy: SifPolicy, edges: i32): i32 {
  return policy === SifPolicy.Free ? 0 : policy === SifPolicy.Off ? ALL_EDGES : edges;
}

function edgesToDrop(stream: Stream, declared: i32): i32 {
  if (!stream.sps.amvr_enabled_flag) return ALL_EDGES;
  // Only the full mode sees every violation.
  if (declared === NO_SIF_LIMIT || options().sifCheck >= 0) return 0;
  const limits = activeLimits();
  const wanted = limits.sifPolicy === SifPolicy.Free ? 0 : limits.sifEdges & ALL_EDGES;
  return wanted & ~limitedEdges(sifPolicyOf(declared), sifEdgesOf(declared)) ? 0 : wanted;
}

/** At the start of a coded layer video sequence, with the limit that it has declared. */
export function chooseSifMode(stream: Stream, declared: i32): void {
  const dropped = edgesToDrop(stream, declared);
  const checked = max(options().sifCheck >= 0 ? options().sifCheck : declared, 0);
  counters().sifDeclared = declared;
  counters().sifLean = i32(dropped !== 0);
  for (let index = 0; index < activeLimits().workers; index++) {
    const parser = parserAt(index);
    parser.droppedSifEdges = dropped;
    parser.sifPolicy = sifPolicyOf(checked);
    parser.sifPolicyEdges = sifEdgesOf(checked);
    parser.sifEdges = dropped ? dropped : sifEdgesOf(checked);
  }
}

/** After each picture. A lean decoder that sees a violation can no longer vouch for its pictures. */
export function tallySif(stream: Stream): bool {
  let violations = 0;
  for (let index = 0; index < activeLimits().workers; index++) {
    const parser = parserAt(index);
    counters().sifBlocks += parser.sifBlocks;
    violations += parser.sifViolations;
    parser.sifBlocks = parser.sifViolations = 0;
  }
  counters().sifViolations += violations;
  if (!violations || !counters().sifLean) return true;
  return damaged(ascii("the picture with order count %d breaks the stream's declared SIF limit"), stream.poc);
}

// Chooses between the lean and the full handling of the SIF index, and counts the blocks that break a limit.

import { SifEdges, SifPolicy } from "../../abi/limits";
import { activeLimits } from "../../base/arena";
import { counters, options } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { parserAt, stream } from "./stream";

const ALL_EDGES = SifEdges.Top | SifEdges.Left;

/** The edges across which a policy promises that no index is needed. */
function limitedEdges(policy: SifPolicy, edges: i32): i32 {
  return policy === SifPolicy.Free ? 0 : policy === SifPolicy.Off ? ALL_EDGES : edges;
}

function edgesToDrop(declared: i32): i32 {
  if (!stream.sps.amvr_enabled_flag) return ALL_EDGES;
  // Only the full mode sees every violation.
  if (declared < 0 || options().sifCheck >= 0) return 0;
  const limits = activeLimits();
  const wanted = limits.sifPolicy === SifPolicy.Free ? 0 : limits.sifEdges & ALL_EDGES;
  return wanted & ~limitedEdges(declared & 3, declared >> 2) ? 0 : wanted;
}

/** At the start of a coded layer video sequence. `declared` is `policy + 4 * edges`, or -1. */
export function chooseSifMode(declared: i32): void {
  const dropped = edgesToDrop(declared);
  const checked = max(options().sifCheck >= 0 ? options().sifCheck : declared, 0);
  counters().sifDeclared = declared;
  counters().sifLean = i32(dropped !== 0);
  for (let index = 0; index < activeLimits().workers; index++) {
    const parser = parserAt(index);
    parser.droppedSifEdges = dropped;
    parser.sifPolicy = checked & 3;
    parser.sifPolicyEdges = checked >> 2;
    parser.sifEdges = dropped ? dropped : checked >> 2;
  }
}

/** After each picture. A lean decoder that sees a violation can no longer vouch for its pictures. */
export function tallySif(): bool {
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

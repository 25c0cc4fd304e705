// What happens to a reconstructed CTU under the `edges` schedule. Its slot holds the head of its record, with the
// parameters of SAO and ALF, and then its vertical edges and its horizontal ones.

import { ScheduledCtu } from "../../base/schedule/batch";
import { EdgeSlot, EdgeStage } from "../../base/schedule/edge-batch";
import { Worker } from "../../base/schedule/workers";
import { filterWork, finishFilters } from "../filter/ctu";
import {
  decideStoredEdges,
  filterStoredEdges,
  StoredEdges,
  storeCtuEdges,
  storedEdgesBytes,
} from "../filter/deblock-stages";
import { Context } from "../syntax/context";
import { FILTER_RECORD_BYTES, filtersOf } from "../syntax/ctu-filters";
import { CTU_BYTES, CtuRecord } from "../syntax/record";

const HEAD_BYTES: i32 = CTU_BYTES + FILTER_RECORD_BYTES;

export function edgeSlotBytes(log2CtbSize: i32, chromaFormat: i32): i32 {
  return HEAD_BYTES + 2 * storedEdgesBytes(log2CtbSize, FULL_CHROMA ? chromaFormat : min(chromaFormat, 1));
}

function edgesIn(ctx: Context, contents: usize, vertical: bool): StoredEdges {
  const before = vertical ? 0 : storedEdgesBytes(ctx.sps.log2CtbSize, ctx.sps.chromaFormat);
  return changetype<StoredEdges>(contents + usize(HEAD_BYTES + before));
}

/** All that needs the CTU's slice header is done here, since another may have taken its place by the later stages. */
export function storeEdges(worker: Worker, scheduled: ScheduledCtu, slot: EdgeSlot): void {
  const ctx = changetype<Context>(worker.context);
  const ctu = changetype<CtuRecord>(scheduled);
  const parsing = ctx.sh;
  ctx.sh = ctu.sh;
  slot.slice = ctu.sh.index;
  memory.copy(slot.contents, changetype<usize>(ctu), HEAD_BYTES);
  filtersOf(changetype<CtuRecord>(slot.contents)).setPlace(ctx, ctu);
  storeCtuEdges(ctx, ctu, filterWork(ctx), true, edgesIn(ctx, slot.contents, true));
  storeCtuEdges(ctx, ctu, filterWork(ctx), false, edgesIn(ctx, slot.contents, false));
  ctx.sh = parsing;
}

export function runEdgeStage(worker: Worker, contents: usize, stage: EdgeStage): void {
  const ctx = changetype<Context>(worker.context);
  const vertical = stage <= EdgeStage.FilterVertical;
  if (stage === EdgeStage.Finish) {
    finishFilters(ctx, changetype<CtuRecord>(contents), true);
  } else if (stage === EdgeStage.DecideVertical || stage === EdgeStage.DecideHorizontal) {
    decideStoredEdges(ctx, filterWork(ctx), vertical, edgesIn(ctx, contents, vertical));
  } else {
    filterStoredEdges(ctx, filterWork(ctx), vertical, edgesIn(ctx, contents, vertical));
  }
}

// What happens to a reconstructed CTU under the `edges` schedule. Its slot holds the head of its record, which has the
// boundary strengths of both directions, and then the decisions of one.

import { copyBytes } from "../../base/kernels/block";
import { ScheduledCtu } from "../../base/schedule/batch";
import { EdgeSlot, EdgeStage } from "../../base/schedule/edge-batch";
import { Worker } from "../../base/schedule/workers";
import { decidedEdgesBytes, decideEdges, filterEdges } from "../filter/deblock-stages";
import { applySao } from "../filter/sao";
import { DecidedEdges } from "../kernels/deblock-segments";
import { Context } from "../syntax/context";
import { BLOCK_ROW_BYTES, CtuRecord, RECORD_HEADER_BYTES, SaoNeighbour } from "../syntax/record";

/** A record's head ends with the rows of blocks of the largest CTU. */
function headBytes(log2CtbSize: i32): usize {
  return RECORD_HEADER_BYTES - usize(8 - (1 << (log2CtbSize - 3))) * BLOCK_ROW_BYTES;
}

export function edgeSlotBytes(log2CtbSize: i32, chromaFormat: i32): i32 {
  return i32(headBytes(log2CtbSize)) + decidedEdgesBytes(log2CtbSize, chromaFormat);
}

export function storeEdges(worker: Worker, scheduled: ScheduledCtu, slot: EdgeSlot): void {
  const ctx = changetype<Context>(worker.context);
  copyBytes(slot.contents, changetype<usize>(scheduled), headBytes(ctx.sps.log2CtbSize));
  slot.slice = changetype<CtuRecord>(scheduled).sao(SaoNeighbour.Current).firstCtuOfSlice;
}

function runStageOf<Sample>(ctx: Context, contents: usize, stage: EdgeStage): void {
  const ctu = changetype<CtuRecord>(contents);
  const list = changetype<DecidedEdges>(contents + headBytes(ctx.sps.log2CtbSize));
  const isVertical = stage <= EdgeStage.FilterVertical;
  if (stage === EdgeStage.Finish) {
    if (ctx.sps.sao_enabled_flag) applySao<Sample>(ctx, ctu);
  } else if (stage === EdgeStage.DecideVertical || stage === EdgeStage.DecideHorizontal) {
    decideEdges<Sample>(isVertical, ctx, ctu, list);
  } else {
    filterEdges<Sample>(isVertical, ctx, list);
  }
}

export function runEdgeStage(worker: Worker, contents: usize, stage: EdgeStage): void {
  const ctx = changetype<Context>(worker.context);
  if (DEEP && ctx.picture.bytesPerSample === 2) runStageOf<u16>(ctx, contents, stage);
  else runStageOf<u8>(ctx, contents, stage);
}

// The batch of CTU rows that the `edges` schedule deblocks together: its size, and the store that holds its edges.
//
// The store has a slot for each CTU of one batch. A slot outlasts the CTU's record: it takes the edges and their
// strengths, and then the decisions on them, from one stage to the next.

import { Limits, MAX_WORKERS } from "../../abi/limits";
import { claim, isPlacing } from "../arena";
import { counters } from "../decoder-state";
import { toCacheLines } from "../math";
import { EDGE_BATCH_BYTES, hasEdgeStages, workerAt } from "./workers";

export const enum EdgeStage {
  DecideVertical,
  FilterVertical,
  DecideHorizontal,
  FilterHorizontal,
  /** The filters that follow deblocking. */
  Finish,
}

@unmanaged
export class EdgeBatch {
  /** A signal: 1 while a thread leads a batch through its stages. */
  isLed: i32;
  isLedSleepers: i32;
  /** Two signals: how many parts of the stage at hand no thread has begun, and how many are done. */
  unclaimed: i32;
  unclaimedSleepers: i32;
  done: i32;
  doneSleepers: i32;
  stage: EdgeStage;
  partCount: i32;
  /** The CTUs at hand. */
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;

  /** The picture's size and the height of its batches, in CTUs. */
  columns: i32;
  rows: i32;
  batchRows: i32;
  slotBytes: i32;
  store: usize;
  storeBytes: i32;

  /** The address of the signal that a thread is asleep on, which is 0 while it is awake. */
  /** @inline */
  bedOf(index: i32): usize {
    return changetype<usize>(this) + offsetof<EdgeBatch>() + usize(4 * index);
  }

  slotAt(column: i32, row: i32): EdgeSlot {
    return changetype<EdgeSlot>(this.store + usize(((row % this.batchRows) * this.columns + column) * this.slotBytes));
  }
}

const SLOT_HEAD_BYTES: i32 = 16;

@unmanaged
export class EdgeSlot {
  /** Differs between the slices of a picture. */
  slice: i32;

  /** The codec's part. */
  /** @inline */
  get contents(): usize {
    return changetype<usize>(this) + SLOT_HEAD_BYTES;
  }
}

/** It lies behind the Workers, where a resize leaves it in place. */
/** @inline */
export function edgeBatch(): EdgeBatch {
  if (i32(offsetof<EdgeBatch>()) + 4 * MAX_WORKERS > EDGE_BATCH_BYTES) ERROR("EdgeBatch has outgrown its slot");
  return changetype<EdgeBatch>(workerAt(MAX_WORKERS));
}

/**
 * The controller's choice of a batch's height. Every thread gets the same number of rows, since all wait for the last
 * at the end of each stage. A larger picture gets more, and so waits no more often than a small one.
 */
function batchRowsFor(area: i32, workers: i32, log2CtuSize: i32): i32 {
  const linesForEach = area > 1 << 22 ? 256 : area > 1 << 19 ? 128 : 64;
  return workers * max(linesForEach >> log2CtuSize, 1);
}

/** Claims the store, if the limits choose `edges`. `contentBytes` is the codec's part of a slot. */
export function layOutEdgeStore(
  limits: Limits,
  log2MinCtuSize: i32,
  log2MaxCtuSize: i32,
  contentBytes: (log2CtuSize: i32, chromaFormat: i32) => i32,
): void {
  if (!hasEdgeStages(limits)) return;
  let bytes: i64 = 0;
  for (let log2Size = log2MinCtuSize; log2Size <= log2MaxCtuSize; log2Size++) {
    // Smaller CTUs take more room for their area, so they are sure of only one row for each thread.
    const wanted = log2Size === log2MaxCtuSize ? batchRowsFor(limits.area, limits.workers, log2Size) : limits.workers;
    const ctus = i64(((limits.width - 1) >> log2Size) + 1) * min(wanted, ((limits.height - 1) >> log2Size) + 1);
    bytes = max(bytes, ctus * toCacheLines(SLOT_HEAD_BYTES + contentBytes(log2Size, limits.chromaFormat)));
  }
  const store = claim(ascii("edge decisions"), bytes);
  if (!isPlacing()) return;
  edgeBatch().store = store;
  edgeBatch().storeBytes = i32(bytes);
}

/** Sizes the batches of a picture, once its schedule has started. */
export function startEdgeBatches(columns: i32, rows: i32, log2CtuSize: i32, contentBytes: i32): void {
  const batch = edgeBatch();
  const workers = counters().workers;
  batch.columns = columns;
  batch.rows = rows;
  batch.slotBytes = toCacheLines(SLOT_HEAD_BYTES + contentBytes);
  const room = batch.storeBytes / (columns * batch.slotBytes);
  batch.batchRows = min(batchRowsFor((columns * rows) << (2 * log2CtuSize), workers, log2CtuSize), room);
  if (batch.batchRows < rows) batch.batchRows -= batch.batchRows % workers;
}

// Takes a batch of CTU rows through the stages of the `edges` schedule: decide all vertical edges, filter them, decide
// all horizontal edges, filter them, and finish. No stage starts before the last has ended.
//
// The thread that stored the batch's last CTU leads. It cuts each stage into parts, which any thread that has nothing
// else to do may take. A kernel may write back the samples beside those that it changes, so a part is a whole row of
// CTUs for vertical edges, and a whole column for horizontal ones.

import { addToSignal, awaitAtLeast, exchangeSignal, readSignal, setSignal, sleepOn } from "../threads";
import { EdgeBatch, EdgeStage, edgeBatch } from "./edge-batch";
import { activeWorkers, PARSING, progress, Worker } from "./workers";

/** The signal of a row that counts its finished CTUs. Their slots are free. */
export const FINISHED: i32 = PARSING - 1;

let runEdgeStage = changetype<(worker: Worker, contents: usize, stage: EdgeStage) => void>(0);

/** Plugs a codec in. `stage` takes the contents of one CTU's slot through one stage. */
export function useEdgeStages(stage: (worker: Worker, contents: usize, stage: EdgeStage) => void): void {
  runEdgeStage = stage;
}

/** @inline */
export function isLed(): usize {
  return changetype<usize>(edgeBatch()) + offsetof<EdgeBatch>("isLed");
}

/** @inline */
function unclaimedParts(): usize {
  return changetype<usize>(edgeBatch()) + offsetof<EdgeBatch>("unclaimed");
}

/** @inline */
function doneParts(): usize {
  return changetype<usize>(edgeBatch()) + offsetof<EdgeBatch>("done");
}

/** @inline */
function finishedIn(row: i32): i32 {
  return readSignal(progress(row, FINISHED));
}

/** Whether another slice lies under some of a row, in the batch. */
function touchesNextSlice(batch: EdgeBatch, row: i32): bool {
  if (row + 1 === batch.bottom) return false;
  for (let column = finishedIn(row); column < batch.right; column++) {
    if (batch.slotAt(column, row).slice !== batch.slotAt(column, row + 1).slice) return true;
  }
  return false;
}

/** The parts go over the rows twice. Those that the top edges of a slice wait for come first, and then the others. */
function runVerticalPart(worker: Worker, batch: EdgeBatch, part: i32): void {
  const rows = batch.bottom - batch.top;
  const row = batch.top + (part % rows);
  if (touchesNextSlice(batch, row) !== part < rows) return;
  for (let column = finishedIn(row); column < batch.right; column++) {
    runEdgeStage(worker, batch.slotAt(column, row).contents, batch.stage);
  }
}

function runHorizontalPart(worker: Worker, batch: EdgeBatch, column: i32): void {
  for (let row = batch.top; row < batch.bottom; row++) {
    if (column >= finishedIn(row)) runEdgeStage(worker, batch.slotAt(column, row).contents, batch.stage);
  }
}

/** SAO and ALF hand lines of samples down, so each row follows the one above, which some thread has already taken. */
function finishRow(worker: Worker, batch: EdgeBatch, row: i32): void {
  for (let column = finishedIn(row); column < batch.right; column++) {
    if (row > batch.top) awaitAtLeast(progress(row - 1, FINISHED), min(column + 2, batch.right));
    runEdgeStage(worker, batch.slotAt(column, row).contents, EdgeStage.Finish);
    setSignal(progress(row, FINISHED), column + 1);
  }
}

/** Does one part of the stage at hand, if any is left. */
export function helpWithEdges(worker: Worker): bool {
  let left: i32;
  do {
    left = readSignal(unclaimedParts());
    if (left === 0 || worker.index >= readSignal(activeWorkers())) return false;
  } while (!exchangeSignal(unclaimedParts(), left, left - 1));
  // The stage cannot end while this thread owes it a part, so it can now be read.
  const batch = edgeBatch();
  const part = batch.partCount - left;
  if (batch.stage <= EdgeStage.FilterVertical) runVerticalPart(worker, batch, part);
  else if (batch.stage <= EdgeStage.FilterHorizontal) runHorizontalPart(worker, batch, batch.left + part);
  else finishRow(worker, batch, batch.top + part);
  addToSignal(doneParts(), 1);
  return true;
}

/** As `sleepOn`, but the start of a stage wakes the thread too. */
export function sleepUntilNeeded(worker: Worker, signal: usize, seen: i32): void {
  const bed = edgeBatch().bedOf(worker.index);
  atomic.store<usize>(bed, signal);
  if (readSignal(unclaimedParts()) === 0) sleepOn(signal, seen);
  atomic.store<usize>(bed, 0);
}

/** A thread that is just falling asleep misses this, and with it only its share of one stage. */
function wakeHelpers(batch: EdgeBatch): void {
  for (let index = readSignal(activeWorkers()) - 1; index >= 0; index--) {
    const signal = atomic.load<usize>(batch.bedOf(index));
    if (signal !== 0) atomic.notify(signal, -1);
  }
}

function shareStage(worker: Worker, batch: EdgeBatch, stage: EdgeStage, partCount: i32): void {
  batch.stage = stage;
  batch.partCount = partCount;
  setSignal(doneParts(), 0);
  setSignal(unclaimedParts(), partCount);
  wakeHelpers(batch);
  while (helpWithEdges(worker));
  awaitAtLeast(doneParts(), partCount);
}

/**
 * Finishes what is left of a batch down to `lastRow`, in the columns before `right`. All of that must be stored, and
 * the thread must have set `isLed`, which this clears.
 */
export function leadBatch(worker: Worker, lastRow: i32, right: i32): void {
  const batch = edgeBatch();
  batch.left = finishedIn(lastRow);
  batch.right = right;
  batch.top = lastRow - (lastRow % batch.batchRows);
  batch.bottom = lastRow + 1;
  if (batch.left < right) {
    while (finishedIn(batch.top) >= right) batch.top++;
    const rows = batch.bottom - batch.top;
    shareStage(worker, batch, EdgeStage.DecideVertical, 2 * rows);
    shareStage(worker, batch, EdgeStage.FilterVertical, 2 * rows);
    shareStage(worker, batch, EdgeStage.DecideHorizontal, right - batch.left);
    shareStage(worker, batch, EdgeStage.FilterHorizontal, right - batch.left);
    shareStage(worker, batch, EdgeStage.Finish, rows);
  }
  setSignal(isLed(), 0);
}

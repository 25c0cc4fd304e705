// Takes a thread's batch of CTU records through the codec's stages.
//
// Each CTU waits for the same stage of its neighbours to the left and above right. Inter prediction alone needs no
// neighbour, so a thread that would wait predicts a CTU ahead instead: one of its own, or else another thread's.

import { Schedule } from "../../abi/limits";
import { exchangeSignal, readSignal, setSignal, sleepOn } from "../threads";
import { EdgeSlot, edgeBatch } from "./edge-batch";
import { FINISHED, helpWithEdges, isLed, leadBatch, sleepUntilNeeded } from "./edge-stages";
import {
  activeWorkers,
  isShared,
  isStaged,
  LAST_STAGE,
  PARSING,
  progress,
  scheduler,
  Worker,
  workerAt,
} from "./workers";

/** How often a thread looks for work before it sleeps. About the time of a few CTUs, which waking costs too. */
const POLLS: i32 = 2000;

/** What a codec's CTU record starts with. */
@unmanaged
export class ScheduledCtu {
  /** A signal: 1 once its inter prediction lies in the picture. The first stage predicts a CTU that has 0. */
  predicted: i32;
  predictedSleepers: i32;
  /** In CTUs. */
  column: i32;
  row: i32;
  /** The progress that the row above must have reached. */
  needsAbove: i32;
  /** Where the record after it starts, or will. */
  next: usize;
  /** The progress of its row before it. */
  place: i32;

  /** @inline */
  get isPredicted(): bool {
    return THREADS && this.predicted !== 0;
  }

  /** @inline */
  get isLastOfTileRow(): bool {
    return this.needsAbove === this.place + 1;
  }
}

let predictCtu = changetype<(worker: Worker, owner: Worker, ctu: ScheduledCtu) => void>(0);
let runStage = changetype<(worker: Worker, ctu: ScheduledCtu, stage: i32) => void>(0);
let storeEdges = changetype<(worker: Worker, ctu: ScheduledCtu, slot: EdgeSlot) => void>(0);
let unchainedStages: i32 = 0;

/**
 * Plugs a codec in. `predict` puts the inter prediction of a record that `owner` parsed in the picture. `stage` takes a
 * record through one stage. Those in the mask `unchained` need only the stage before from the row above.
 */
export function useStages(
  predict: (worker: Worker, owner: Worker, ctu: ScheduledCtu) => void,
  stage: (worker: Worker, ctu: ScheduledCtu, stage: i32) => void,
  unchained: i32,
): void {
  predictCtu = predict;
  runStage = stage;
  unchainedStages = unchained;
}

/** Under EDGE_STAGES, `store` takes the place of all stages but the first. It leaves what the filters need in a slot. */
export function useEdgeStore(store: (worker: Worker, ctu: ScheduledCtu, slot: EdgeSlot) => void): void {
  storeEdges = store;
}

/** @inline */
function unclaimedCount(worker: Worker): usize {
  return changetype<usize>(worker) + offsetof<Worker>("unclaimedCount");
}

/** @inline */
function firstUnclaimed(worker: Worker): usize {
  return changetype<usize>(worker) + offsetof<Worker>("firstUnclaimed");
}

/** Takes the first record of a batch that no thread has begun to predict. */
function claimRecord(owner: Worker): ScheduledCtu | null {
  if (!THREADS) return null;
  let count: i32;
  do {
    count = atomic.load<i32>(unclaimedCount(owner));
    if (count === 0) return null;
  } while (atomic.cmpxchg<i32>(unclaimedCount(owner), count, count - 1) !== count);
  // The batch cannot end while a record is owed to this thread, so its records can now be read.
  let first: usize;
  let next: usize;
  do {
    first = atomic.load<usize>(firstUnclaimed(owner));
    next = changetype<ScheduledCtu>(first).next;
  } while (atomic.cmpxchg<usize>(firstUnclaimed(owner), first, next) !== first);
  return changetype<ScheduledCtu>(first);
}

function predictClaimed(worker: Worker, owner: Worker, ctu: ScheduledCtu | null): bool {
  if (ctu === null) return false;
  predictCtu(worker, owner, ctu);
  setSignal(changetype<usize>(ctu), 1);
  return true;
}

/**
 * Does a part of a batch of edges, or else predicts one CTU, if any thread has one that waits. Its own come first:
 * their samples stay in its cache.
 */
function workAhead(worker: Worker): bool {
  if (EDGE_STAGES && helpWithEdges(worker)) return true;
  const size = readSignal(activeWorkers());
  let index = worker.index;
  for (let left = index < size ? size : 0; left > 0; left--) {
    if (predictClaimed(worker, workerAt(index), claimRecord(workerAt(index)))) return true;
    index = (index === 0 ? size : index) - 1;
  }
  return false;
}

/** Returns once the signal is no longer `seen`, or after some work that was worth doing meanwhile. */
export function idle(worker: Worker, signal: usize, seen: i32): void {
  if (!THREADS) return;
  for (let poll = 0; poll < POLLS; poll++) if (readSignal(signal) !== seen || workAhead(worker)) return;
  if (EDGE_STAGES) sleepUntilNeeded(worker, signal, seen);
  else sleepOn(signal, seen);
}

/** Returns the value that the signal has reached. */
export function idleUntil(worker: Worker, signal: usize, least: i32): i32 {
  let seen = readSignal(signal);
  for (; seen < least; seen = readSignal(signal)) idle(worker, signal, seen);
  return seen;
}

function awaitNeighbours(worker: Worker, ctu: ScheduledCtu, stage: i32, isChained: bool): void {
  idleUntil(worker, progress(ctu.row, stage), ctu.place);
  if (ctu.row === 0) return;
  const above = progress(ctu.row - 1, isChained ? stage : stage - 1);
  if (above === worker.knownSignal && worker.knownProgress >= ctu.needsAbove) return;
  worker.knownProgress = idleUntil(worker, above, ctu.needsAbove);
  worker.knownSignal = above;
}

/** Leaves the CTU's prediction to its first stage, unless some thread has begun on it: then this waits for that. */
function settlePrediction(worker: Worker, ctu: ScheduledCtu): void {
  const claimed = readSignal(firstUnclaimed(worker)) === changetype<i32>(ctu) ? claimRecord(worker) : null;
  if (claimed === ctu) return;
  predictClaimed(worker, worker, claimed);
  idleUntil(worker, changetype<usize>(ctu), 1);
}

/** Takes the oldest `count` records through the stages from `first` to `last`. Returns where the next one starts. */
function runStages(worker: Worker, count: i32, first: i32, last: i32): usize {
  const isChained = first !== last || ((unchainedStages >> last) & 1) === 0;
  let at = worker.oldest;
  do {
    // Once the picture's last CTU is done, the caller's thread may lay the memory out anew, so this is read first.
    const ctu = changetype<ScheduledCtu>(at);
    at = ctu.next;
    if (isShared()) awaitNeighbours(worker, ctu, last, isChained);
    if (isShared() && first === 0) settlePrediction(worker, ctu);
    for (let stage = first; stage <= last; stage++) runStage(worker, ctu, stage);
    if (isShared()) setSignal(progress(ctu.row, last), ctu.place + 1);
  } while (--count > 0);
  return at;
}

/** One batch of edges is under way at a time. */
function finishEdges(worker: Worker, lastRow: i32, right: i32): void {
  while (!exchangeSignal(isLed(), 0, 1)) idle(worker, isLed(), 1);
  leadBatch(worker, lastRow, right);
}

/**
 * Moves the edges of the oldest `count` records to the store, and finishes each batch of edges that this completes.
 * A batch ends with its tile, since the next tile may come much later. Returns where the next record starts.
 */
function storeRecords(worker: Worker, count: i32): usize {
  const batch = edgeBatch();
  let at = worker.oldest;
  do {
    const ctu = changetype<ScheduledCtu>(at);
    at = ctu.next;
    awaitNeighbours(worker, ctu, LAST_STAGE, true);
    if (ctu.row >= batch.batchRows) idleUntil(worker, progress(ctu.row - batch.batchRows, FINISHED), ctu.column + 1);
    storeEdges(worker, ctu, batch.slotAt(ctu.column, ctu.row));
    const isLastRow = (ctu.row + 1) % batch.batchRows === 0 || ctu.row + 1 === batch.rows;
    if (isLastRow && ctu.isLastOfTileRow) finishEdges(worker, ctu.row, ctu.column + 1);
    setSignal(progress(ctu.row, LAST_STAGE), ctu.column + 1);
  } while (--count > 0);
  return at;
}

/** Lets any thread predict the records that were held, at once if the picture before is whole, or else if it `waits`. */
function releaseRecords(worker: Worker, waits: bool): void {
  if (!THREADS || worker.heldCount === 0) return;
  const oldest = changetype<ScheduledCtu>(worker.oldest);
  const origin = oldest.place - oldest.column;
  if (waits) idleUntil(worker, scheduler.lastRow, origin);
  else if (origin > 0 && !scheduler.hasReached(origin)) return;
  atomic.add<i32>(unclaimedCount(worker), worker.heldCount);
  worker.heldCount = 0;
}

function finishRecords(worker: Worker, count: i32): void {
  releaseRecords(worker, true);
  if (EDGE_STAGES && isStaged()) {
    runStages(worker, count, 0, 0);
    worker.oldest = storeRecords(worker, count);
    worker.recordCount -= count;
    return;
  }
  let stage = 0;
  // Without the store, `edges` can keep its stages apart only within each thread's own records.
  if (THREADS && !EDGE_STAGES && scheduler.schedule === Schedule.Edges) {
    while (predictClaimed(worker, worker, claimRecord(worker)));
    for (; stage < LAST_STAGE; stage++) runStages(worker, count, stage, stage);
  }
  worker.oldest = runStages(worker, count, stage, LAST_STAGE);
  worker.recordCount -= count;
}

export function finishBatch(worker: Worker): void {
  if (worker.recordCount > 0) finishRecords(worker, worker.recordCount);
}

/** Drops a batch that starts a row, and none of whose records has had a stage. */
export function discardBatch(worker: Worker): void {
  releaseRecords(worker, true);
  for (let at = worker.oldest; worker.recordCount > 0; worker.recordCount--) {
    const ctu = changetype<ScheduledCtu>(at);
    settlePrediction(worker, ctu);
    setSignal(progress(ctu.row, PARSING), ctu.place - ctu.column);
    at = ctu.next;
  }
}

/** `at`, or the ring's start when there is no step's room between `at` and its end. */
/** @inline */
function wrapped(worker: Worker, at: usize): usize {
  return i32(at - worker.ring) + scheduler.stepBytes <= scheduler.ringBytes ? at : worker.ring;
}

/** @inline */
function ringDistance(from: usize, to: usize): i32 {
  return i32(to - from) + (to < from ? scheduler.ringBytes : 0);
}

/**
 * Finishes the oldest records, samples and all, until a record that has reached `at` has room for a step. Returns
 * where it goes on. The next run waits for this one's parsing, so no more are finished than are in the way.
 */
export function finishUntilRoom(worker: Worker, at: usize): usize {
  if (!isShared()) return at;
  const next = wrapped(worker, at);
  const reach = ringDistance(at, next) + scheduler.stepBytes;
  while (worker.recordCount > 0 && ringDistance(at, worker.oldest) < reach) finishRecords(worker, 1);
  return next;
}

/**
 * Starts the record of a CTU, once older ones have left it room and its neighbours are parsed. `tileEnd` is the first
 * column past its tile.
 */
export function awaitRecord(worker: Worker, column: i32, row: i32, tileEnd: i32): ScheduledCtu {
  if (worker.recordCount === 0) {
    worker.oldest = worker.tail = worker.firstUnclaimed = worker.ring;
    worker.knownSignal = 0;
  }
  worker.open = finishUntilRoom(worker, worker.tail);
  const ctu = changetype<ScheduledCtu>(worker.open);
  ctu.predicted = ctu.predictedSleepers = 0;
  ctu.column = column;
  ctu.row = row;
  if (!isShared()) return ctu;
  const origin = scheduler.origin;
  ctu.place = origin + column;
  ctu.needsAbove = origin + min(column + 2, tileEnd);
  // A trailing picture's stages may still refine the motion that it keeps for this row.
  if (worker.recordCount === 0) idleUntil(worker, progress(row, LAST_STAGE), origin);
  awaitNeighbours(worker, ctu, PARSING, true);
  return ctu;
}

/**
 * Ends the open record at `end`. A thread that works alone takes it through its stages at once; otherwise it joins the
 * batch. Every CTU of a picture, lost ones too, must get one record, in decoding order.
 */
export function finishOrQueueRecord(worker: Worker, end: usize): void {
  worker.recordCount++;
  if (THREADS && isShared()) {
    const ctu = changetype<ScheduledCtu>(worker.open);
    worker.tail = (end + 15) & ~15;
    ctu.next = wrapped(worker, worker.tail);
    worker.heldCount++;
    releaseRecords(worker, false);
    setSignal(progress(ctu.row, PARSING), ctu.place + 1);
  } else {
    finishBatch(worker);
  }
}

/** Returns when the first `columns` CTUs of the first `rows` rows have passed every stage. They must all be parsed. */
export function awaitCtus(columns: i32, rows: i32): void {
  finishBatch(workerAt(0));
  if (isShared())
    for (let row = 0; row < rows; row++) idleUntil(workerAt(0), progress(row, LAST_STAGE), scheduler.origin + columns);
  if (EDGE_STAGES && isStaged()) finishStoredEdges(columns, rows);
}

/** In the middle of a picture, a batch of edges may still lack some of its rows. */
function finishStoredEdges(columns: i32, rows: i32): void {
  const batchRows = edgeBatch().batchRows;
  for (let top = 0; top < rows; top += batchRows) finishEdges(workerAt(0), min(top + batchRows, rows) - 1, columns);
}

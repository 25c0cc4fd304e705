// Spreads a picture's CTUs over threads.
//
// A run is the part of a slice that lies in one CTU row of one tile. A thread claims the run on offer, parses it into
// records of its own, and offers the next run as soon as it knows where that starts: at once if an entry point says so,
// otherwise when it has parsed its last CTU. It then takes its records through the codec's stages, each CTU waiting for
// the same stage of its neighbours to the left and above right. One thread takes each CTU through all that alone.

import { activeLimits, claim, isPlacing } from "./arena";
import { counters, ParallelTools } from "./decoder-state";
import { Limits, Schedule } from "./limits";
import { toCacheLines } from "./math";
import {
  addToSignal,
  awaitAtLeast,
  awaitChange,
  exchangeSignal,
  readSignal,
  SIGNAL_BYTES,
  setSignal,
  spawnThread,
} from "./threads";

/** Stages after parsing. */
const MAX_STAGES: i32 = 5;
const PARSING: i32 = MAX_STAGES;
/** One cache line of signals for each CTU row: how many of its CTUs have passed each stage. */
const ROW_BYTES: i32 = 64;
const WORKER_BYTES: i32 = 64;
/** Holds a CTU row of all but the densest streams. A thread whose records fill it works them off early. */
const BATCH_BYTES: i32 = 384 << 10;
/** Below this many CTUs for each thread, waiting costs more than sharing saves. */
const MIN_CTUS_PER_WORKER: i32 = 12;

// The bits of `Crew.board`.
const OFFERED: i32 = 1;
const STOPPING: i32 = 2;
/** The rest counts the runs that have been offered and not yet parsed to their end. */
const OPEN_RUN: i32 = 4;

/** What a codec's CTU record starts with. */
@unmanaged
export class ScheduledCtu {
  /** In CTUs. */
  column: i32;
  row: i32;
  /** How many CTUs of the row above must be ahead of this one. */
  needsAbove: i32;
  bytes: i32;
}

@unmanaged
export class Worker {
  index: i32;
  /** The codec's state and scratch space for this thread. */
  context: usize;
  records: usize;
  /** The records that have been parsed and wait for their stages. */
  head: usize;
  tail: usize;
  /** It has offered the next run, so nobody waits for it to finish parsing. */
  hasPassedOn: bool;
}

@unmanaged
class Crew {
  board: i32;
  boardSleepers: i32;
  /** How many threads take part in this picture. The others sleep on it. */
  size: i32;
  sizeSleepers: i32;
  spawned: i32;
  schedule: Schedule;
  progress: usize;
  maxRecordBytes: i32;
  bufferBytes: i32;
}

let crew = changetype<Crew>(0);
let parseRun = changetype<(worker: Worker) => void>(0);
let runStage = changetype<(worker: Worker, ctu: ScheduledCtu, stage: i32) => void>(0);
let stageCount: i32 = 0;
let unchainedStages: i32 = 0;

/**
 * Plugs a codec in. `parse` reads the run on offer through `openRecord`, `closeRecord` and `offerRun`. `stage` takes a
 * record through one of `stages` stages. Those in the mask `unchained` need only the stage before from the row above.
 */
export function useStages(
  parse: (worker: Worker) => void,
  stage: (worker: Worker, ctu: ScheduledCtu, stage: i32) => void,
  stages: i32,
  unchained: i32,
): void {
  parseRun = parse;
  runStage = stage;
  stageCount = stages;
  unchainedStages = unchained;
}

/** @inline */
function board(): usize {
  return changetype<usize>(crew);
}

/** @inline */
function crewSize(): usize {
  return board() + offsetof<Crew>("size");
}

/** Worker 0 is the thread that calls the decoder. */
export function workerAt(index: i32): Worker {
  return changetype<Worker>(board() + usize((index + 1) * WORKER_BYTES));
}

/** Claims the regions of all threads. Call it straight after the codec's fixed regions: the first must never move. */
export function layOutWorkers(limits: Limits, contextBytes: i32, maxRecordBytes: i32, log2MinCtuSize: i32): void {
  const workers = limits.workers;
  const bufferBytes =
    ((workers > 1 ? max(BATCH_BYTES, maxRecordBytes + (maxRecordBytes >> 1)) : maxRecordBytes) + 127) & ~63;
  const contextStep = toCacheLines(contextBytes);
  const state = claim(ascii("scheduler"), (workers + 1) * WORKER_BYTES);
  const contexts = claim(ascii("thread contexts"), workers * contextStep);
  const records = claim(ascii("CTU records"), workers * bufferBytes);
  const progress = THREADS ? claim(ascii("row progress"), ((limits.height >> log2MinCtuSize) + 1) * ROW_BYTES) : 0;
  if (!isPlacing()) return;
  crew = changetype<Crew>(state);
  crew.progress = progress;
  crew.maxRecordBytes = maxRecordBytes;
  crew.bufferBytes = bufferBytes;
  for (let index = 0; index < workers; index++) {
    const worker = workerAt(index);
    worker.index = index;
    worker.context = contexts + usize(index * contextStep);
    // A larger input window lays the memory out again in the middle of a picture, with everything in its old place.
    if (worker.records === records + usize(index * bufferBytes)) continue;
    worker.head = worker.tail = worker.records = records + usize(index * bufferBytes);
  }
}

/** @inline */
function isShared(): bool {
  return THREADS && crew.schedule !== Schedule.Serial;
}

/** The parallelism controller: picks the threads and the schedule for a picture of `columns` by `rows` CTUs. */
export function startPictureSchedule(columns: i32, rows: i32, tools: ParallelTools): void {
  const limits = activeLimits();
  let schedule = limits.schedule;
  let workers = min(crew.spawned + 1, rows);
  if (schedule === Schedule.Auto) {
    workers = min(workers, (columns * rows) / MIN_CTUS_PER_WORKER);
    schedule =
      (tools & (ParallelTools.Wavefronts | ParallelTools.Tiles)) !== 0 ? Schedule.Wavefront : Schedule.Pipeline;
  }
  counters().parallelTools |= tools;
  counters().workers = max(workers, 1);
  counters().schedule = crew.schedule = workers > 1 ? schedule : Schedule.Serial;
  if (!THREADS) return;
  if (isShared()) memory.fill(crew.progress, 0, usize(rows * ROW_BYTES));
  setSignal(crewSize(), workers);
}

/** Whether a run that starts a substream should be offered before the one before it is parsed. */
export function parsesSideBySide(): bool {
  return THREADS && crew.schedule >= Schedule.Wavefront;
}

/** Puts the next run on offer, once the codec has written down where it starts. At most once in each `parse`. */
export function offerRun(worker: Worker): void {
  worker.hasPassedOn = true;
  addToSignal(board(), OPEN_RUN + OFFERED);
}

/** @inline */
function progress(row: i32, stage: i32): usize {
  return crew.progress + usize(row * ROW_BYTES + stage * SIGNAL_BYTES);
}

function awaitNeighbours(ctu: ScheduledCtu, stage: i32, isChained: bool): void {
  awaitAtLeast(progress(ctu.row, stage), ctu.column);
  if (ctu.row > 0) awaitAtLeast(progress(ctu.row - 1, isChained ? stage : stage - 1), ctu.needsAbove);
}

/** @inline */
function following(ctu: ScheduledCtu): usize {
  return changetype<usize>(ctu) + usize(ctu.bytes);
}

/** Returns the address of the next record. */
function finishCtu(worker: Worker, ctu: ScheduledCtu): usize {
  const next = following(ctu);
  if (isShared()) awaitNeighbours(ctu, stageCount - 1, true);
  for (let stage = 0; stage < stageCount; stage++) runStage(worker, ctu, stage);
  if (isShared()) setSignal(progress(ctu.row, stageCount - 1), ctu.column + 1);
  return next;
}

function finishStageByStage(worker: Worker, from: usize, to: usize): void {
  for (let stage = 0; stage < stageCount; stage++) {
    for (let at = from; at < to; ) {
      const ctu = changetype<ScheduledCtu>(at);
      awaitNeighbours(ctu, stage, ((unchainedStages >> stage) & 1) === 0);
      runStage(worker, ctu, stage);
      at = following(ctu);
      setSignal(progress(ctu.row, stage), ctu.column + 1);
    }
  }
}

function finishRecords(worker: Worker): void {
  // The batch is taken first: once its last CTU is done, the caller's thread may lay the memory out anew.
  const from = worker.head;
  const to = worker.tail;
  if (from === to) return;
  worker.head = worker.tail = worker.records;
  if (THREADS && crew.schedule === Schedule.Edges) finishStageByStage(worker, from, to);
  else for (let at = from; at < to; ) at = finishCtu(worker, changetype<ScheduledCtu>(at));
}

function finishReadyRecords(worker: Worker): void {
  while (worker.head < worker.tail) {
    const ctu = changetype<ScheduledCtu>(worker.head);
    if (readSignal(progress(ctu.row, stageCount - 1)) < ctu.column) return;
    if (ctu.row > 0 && readSignal(progress(ctu.row - 1, stageCount - 1)) < ctu.needsAbove) return;
    worker.head = finishCtu(worker, ctu);
  }
  worker.head = worker.tail = worker.records;
}

/** Room for the record of a CTU, once its neighbours are parsed. `tileEnd` is the first column past its tile. */
export function openRecord(worker: Worker, column: i32, row: i32, tileEnd: i32): ScheduledCtu {
  const ctu = changetype<ScheduledCtu>(worker.tail);
  ctu.column = column;
  ctu.row = row;
  ctu.needsAbove = min(column + 2, tileEnd);
  if (isShared()) awaitNeighbours(ctu, PARSING, true);
  return ctu;
}

/** Ends the open record at `end`. Every CTU of a picture, lost ones too, must get one record, in decoding order. */
export function closeRecord(worker: Worker, end: usize): void {
  const ctu = changetype<ScheduledCtu>(worker.tail);
  ctu.bytes = (i32(end - worker.tail) + 15) & ~15;
  worker.tail = following(ctu);
  if (isShared()) {
    setSignal(progress(ctu.row, PARSING), ctu.column + 1);
    if (worker.hasPassedOn && crew.schedule === Schedule.Wavefront) finishReadyRecords(worker);
    if (i32(worker.tail - worker.records) + crew.maxRecordBytes <= crew.bufferBytes) return;
  }
  finishRecords(worker);
}

function parseRunOnOffer(worker: Worker, seen: i32): void {
  if ((seen & OFFERED) === 0) {
    awaitChange(board(), seen);
  } else if (exchangeSignal(board(), seen, seen - OFFERED)) {
    worker.hasPassedOn = false;
    parseRun(worker);
    addToSignal(board(), -OPEN_RUN);
  }
}

/**
 * Offers the first run of a slice, and returns when all of the slice is parsed. Its last records may still wait for
 * their stages, which lets them overlap the next slice: so the stages must not read what the next NAL unit changes.
 */
export function decodeRuns(): void {
  const worker = workerAt(0);
  offerRun(worker);
  while (readSignal(board()) >= OPEN_RUN) {
    finishRecords(worker);
    const seen = readSignal(board());
    if (seen >= OPEN_RUN) parseRunOnOffer(worker, seen);
  }
}

/** Returns when every CTU of the picture has passed every stage. All of them must have been parsed. */
export function finishPictureSchedule(columns: i32, rows: i32): void {
  finishRecords(workerAt(0));
  if (isShared()) for (let row = 0; row < rows; row++) awaitAtLeast(progress(row, stageCount - 1), columns);
}

export function startWorkers(): void {
  while (crew.spawned + 1 < activeLimits().workers && spawnThread(changetype<usize>(workerAt(crew.spawned + 1)))) {
    crew.spawned++;
  }
}

/** No picture may be under way. */
export function stopWorkers(): void {
  if (crew.spawned === 0) return;
  addToSignal(board(), STOPPING);
  setSignal(crewSize(), crew.spawned + 1);
  crew.spawned = 0;
}

/** The life of a spawned thread. */
export function serve(worker: Worker): void {
  crew = changetype<Crew>(changetype<usize>(worker) - usize((worker.index + 1) * WORKER_BYTES));
  while (true) {
    awaitAtLeast(crewSize(), worker.index + 1);
    const seen = readSignal(board());
    if ((seen & STOPPING) !== 0) return;
    if (worker.index < readSignal(crewSize())) parseRunOnOffer(worker, seen);
    finishRecords(worker);
  }
}

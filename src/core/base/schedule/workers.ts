// A decoder's threads, what each of them owns, and the scheduler that sets them to work on a picture.

import { ParallelTools } from "../../abi/decoder";
import { Limits, MAX_WORKERS, Schedule } from "../../abi/limits";
import { activeLimits, claim, isPlacing } from "../arena";
import { counters, layerIndex, layerOffset, layers } from "../decoder-state";
import { toCacheLines } from "../math";
import { readSignal, SIGNAL_BYTES, setSignal } from "../threads";

/** One cache line of signals for each CTU row: how many of its CTUs have passed each stage. */
const ROW_BYTES: i32 = 64;
/** Both codecs have four stages: reconstruction, vertical edges, horizontal edges, and the other filters. */
export const LAST_STAGE: i32 = 3;
/** Parsing has the line's last signal. */
export const PARSING: i32 = ROW_BYTES / SIGNAL_BYTES - 1;
/** Each Worker has cache lines of its own, and so has the Scheduler, which comes before them. */
const WORKER_BYTES: i32 = i32(offsetof<Worker>() + 63) & ~63;
const SCHEDULER_BYTES: i32 = i32(offsetof<Scheduler>() + 63) & ~63;
/** The room behind the Workers for an EdgeBatch. */
export const EDGE_BATCH_BYTES: i32 = EDGE_STAGES ? 384 : 0;
/** Holds a CTU row of all but the densest streams. */
const RING_BYTES: i32 = 384 << 10;
/** Below this many CTUs for each thread, waiting costs more than sharing saves. */
const MIN_CTUS_PER_WORKER: i32 = 12;

@unmanaged
export class Worker {
  index: i32;
  /** The codec's state and scratch space for this thread. */
  context: usize;
  /** The ring that holds its batch: the records that it has parsed and not yet taken through their stages. */
  ring: usize;
  recordCount: i32;
  /** The first of them, the one being parsed, and the end of the last. */
  oldest: usize;
  open: usize;
  tail: usize;
  /** How many records no thread has begun to predict, and the first of those. Other threads change both. */
  unclaimedCount: i32;
  firstUnclaimed: usize;
  /** How many of its newest records it has kept from the others, since the picture before is not yet whole. */
  heldCount: i32;
  /** The last progress that it read of the row above, and whose it was. Reading it anew is a cache miss. */
  knownProgress: i32;
  knownSignal: usize;
  /** It has offered the next run. */
  hasPassedOn: bool;
}

@unmanaged
export class Scheduler {
  /** A signal that tells of the runs on offer. */
  offers: i32;
  offerSleepers: i32;
  /** A signal: how many threads take part in this picture. The others sleep on it. */
  active: i32;
  activeSleepers: i32;
  /** A signal: the length of the queue of slices. */
  queuedSlices: i32;
  queueSleepers: i32;
  currentSlice: i32;
  retiredSlices: i32;
  spawned: i32;
  schedule: Schedule;
  progress: usize;
  ringBytes: i32;
  stepBytes: i32;
  /** What the progress of this picture's rows counts from. The picture before is whole once the last row has reached it. */
  origin: i32;
  /** The signal of the last row's last stage. */
  lastRow: usize;
  /** What that signal has yet to reach, while a picture trails. Otherwise 0. */
  trailingEnd: i32;

  /** @inline */
  hasReached(count: i32): bool {
    return readSignal(this.lastRow) >= count;
  }
}

export let scheduler = changetype<Scheduler>(0);

/** @inline */
export function activeWorkers(): usize {
  return changetype<usize>(scheduler) + offsetof<Scheduler>("active");
}

/** Worker 0 is the thread that calls the decoder. */
/** @inline */
export function workerAt(index: i32): Worker {
  return changetype<Worker>(changetype<usize>(scheduler) + usize(SCHEDULER_BYTES + index * WORKER_BYTES));
}

/** A new thread starts with nothing but its Worker. */
export function joinScheduler(worker: Worker): void {
  scheduler = changetype<Scheduler>(changetype<usize>(worker) - usize(SCHEDULER_BYTES + worker.index * WORKER_BYTES));
}

/** Each layer has a Scheduler and Workers of its own. The threads are the first one's. */
export function joinLayerScheduler(index: i32): void {
  scheduler = changetype<Scheduler>(layers().firstScheduler + layerOffset(index));
}

/** @inline */
export function progress(row: i32, stage: i32): usize {
  return scheduler.progress + usize(row * ROW_BYTES + stage * SIGNAL_BYTES);
}

/** @inline */
export function isShared(): bool {
  return THREADS && scheduler.schedule !== Schedule.Serial;
}

/** Whether the picture at hand is deblocked in batches. Only for EDGE_STAGES builds. */
/** @inline */
export function isStaged(): bool {
  return scheduler.schedule === Schedule.Edges;
}

/** Whether the limits choose `edges`, in a build that has its stages. They are apart even on one thread. */
/** @inline */
export function hasEdgeStages(limits: Limits): bool {
  return EDGE_STAGES && limits.schedule === Schedule.Edges;
}

/**
 * Claims the regions of all threads. Call it straight after the codec's fixed regions: the first must never move.
 * A record grows by at most `stepBytes` before the parser calls `finishUntilRoom` again.
 */
export function layOutWorkers(
  limits: Limits,
  contextBytes: i32,
  maxRecordBytes: i32,
  stepBytes: i32,
  log2MinCtuSize: i32,
): void {
  const workers = limits.workers;
  const hasBatches = workers > 1 || hasEdgeStages(limits);
  const ringBytes = toCacheLines(hasBatches ? max(RING_BYTES, maxRecordBytes + 2 * stepBytes) : maxRecordBytes + 64);
  const contextStep = toCacheLines(contextBytes);
  // Its size is fixed, so that a thread which a resize adds finds its Worker zeroed.
  const state = claim(ascii("scheduler"), SCHEDULER_BYTES + MAX_WORKERS * WORKER_BYTES + EDGE_BATCH_BYTES);
  const contexts = claim(ascii("thread contexts"), workers * contextStep);
  const rings = claim(ascii("CTU records"), workers * ringBytes);
  const rows = THREADS ? claim(ascii("row progress"), ((limits.height >> log2MinCtuSize) + 1) * ROW_BYTES) : 0;
  if (!isPlacing()) return;
  scheduler = changetype<Scheduler>(state);
  if (LAYERS && layerIndex() === 0) layers().firstScheduler = state;
  scheduler.progress = rows;
  scheduler.ringBytes = ringBytes;
  scheduler.stepBytes = stepBytes;
  for (let index = 0; index < workers; index++) {
    const worker = workerAt(index);
    worker.index = index;
    worker.context = contexts + usize(index * contextStep);
    worker.ring = rings + usize(index * ringBytes);
  }
}

/** Picks the threads and the schedule for a picture of `columns` by `rows` CTUs. `isSerial` leaves it to one. */
export function startPictureSchedule(columns: i32, rows: i32, tools: ParallelTools, isSerial: bool): void {
  let schedule = activeLimits().schedule;
  let workers = min((LAYERS ? changetype<Scheduler>(layers().firstScheduler) : scheduler).spawned + 1, rows);
  if (schedule === Schedule.Auto) {
    workers = min(workers, (columns * rows) / MIN_CTUS_PER_WORKER);
    schedule = tools ? Schedule.Wavefront : Schedule.Pipeline;
  }
  if (isSerial) workers = 1;
  counters().workers = max(workers, 1);
  counters().schedule = scheduler.schedule = workers > 1 ? schedule : Schedule.Serial;
  if (EDGE_STAGES && schedule === Schedule.Edges && !isSerial) counters().schedule = scheduler.schedule = schedule;
  if (!THREADS) return;
  scheduler.origin = scheduler.trailingEnd;
  counters().overlappedPictures += i32(scheduler.origin > 0);
  scheduler.lastRow = progress(rows - 1, LAST_STAGE);
  if (isShared() && scheduler.origin === 0) memory.fill(scheduler.progress, 0, usize(rows * ROW_BYTES));
  setSignal(activeWorkers(), workers);
}

// Hands a slice's runs to the threads.
//
// A run is the part of a slice that lies in one CTU row of one tile. A thread claims the run on offer, parses it into
// a batch of records, and offers the next run as soon as it knows where that starts: at once if an entry point says so,
// otherwise when it has parsed its last CTU. It then works its batch off. One thread does so after each CTU.

import { Schedule } from "../../abi/limits";
import { activeLimits } from "../arena";
import { addToSignal, awaitAtLeast, exchangeSignal, readSignal, setSignal, spawnThread } from "../threads";
import { finishBatch, idle } from "./batch";
import { activeWorkers, joinScheduler, Scheduler, scheduler, Worker, workerAt } from "./workers";

// The bits of the scheduler's signal of offers.
const OFFERED: i32 = 1;
const STOPPING: i32 = 2;
/** The rest counts the runs that have been offered and not yet parsed to their end. */
const OPEN_RUN: i32 = 4;

let readRun = changetype<(worker: Worker) => void>(0);

/** Plugs a codec in. `parse` reads the run on offer, through `awaitRecord`, `finishOrQueueRecord` and `offerRun`. */
export function useRunParser(parse: (worker: Worker) => void): void {
  readRun = parse;
}

/** @inline */
function offers(): usize {
  return changetype<usize>(scheduler) + offsetof<Scheduler>("offers");
}

/** Whether a run that starts a substream should be offered before the one before it is parsed. */
export function parsesSideBySide(): bool {
  return THREADS && scheduler.schedule >= Schedule.Wavefront;
}

/** Puts the next run on offer, once the codec has written down where it starts. At most once in each `parse`. */
export function offerRun(worker: Worker): void {
  worker.hasPassedOn = true;
  addToSignal(offers(), OPEN_RUN + OFFERED);
}

function takeRunOnOffer(worker: Worker, seen: i32): void {
  if ((seen & OFFERED) === 0) {
    idle(worker, offers(), seen);
  } else if (exchangeSignal(offers(), seen, seen - OFFERED)) {
    worker.hasPassedOn = false;
    readRun(worker);
    addToSignal(offers(), -OPEN_RUN);
  }
}

/**
 * Offers the first run of a slice, and returns when all of the slice is parsed. Its last records may still wait for
 * their stages, which lets them overlap the next slice: so the stages must not read what the next NAL unit changes.
 */
export function decodeRuns(): void {
  const worker = workerAt(0);
  offerRun(worker);
  while (readSignal(offers()) >= OPEN_RUN) {
    finishBatch(worker);
    const seen = readSignal(offers());
    if (seen >= OPEN_RUN) takeRunOnOffer(worker, seen);
  }
}

export function startWorkers(): void {
  while (
    scheduler.spawned + 1 < activeLimits().workers &&
    spawnThread(changetype<usize>(workerAt(scheduler.spawned + 1)))
  ) {
    scheduler.spawned++;
  }
}

/** No picture may be under way. */
export function stopWorkers(): void {
  if (scheduler.spawned === 0) return;
  addToSignal(offers(), STOPPING);
  setSignal(activeWorkers(), scheduler.spawned + 1);
  scheduler.spawned = 0;
}

/** The life of a spawned thread. */
export function serve(worker: Worker): void {
  joinScheduler(worker);
  while (true) {
    awaitAtLeast(activeWorkers(), worker.index + 1);
    const seen = readSignal(offers());
    if ((seen & STOPPING) !== 0) return;
    if (worker.index < readSignal(activeWorkers())) takeRunOnOffer(worker, seen);
    finishBatch(worker);
  }
}

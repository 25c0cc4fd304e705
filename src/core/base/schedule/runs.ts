// Hands a slice's runs to the threads.
//
// A run is the part of a slice that lies in one CTU row of one tile. A thread claims the run on offer, parses it into
// a batch of records, and offers the next run as soon as it knows where that starts: at once if an entry point says so,
// otherwise when it has parsed its last CTU. It then works its batch off. One thread does so after each CTU.

import { Schedule } from "../../abi/limits";
import { activeLimits } from "../arena";
import { layers } from "../decoder-state";
import { LayerSet } from "../layer-set";
import { addToSignal, awaitAtLeast, exchangeSignal, readSignal, setSignal, spawnThread } from "../threads";
import { finishBatch, idle } from "./batch";
import { activeWorkers, joinLayerScheduler, joinScheduler, Scheduler, scheduler, Worker, workerAt } from "./workers";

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

/** @inline */
function offersOfLayers(): usize {
  return changetype<usize>(layers()) + offsetof<LayerSet>("offers");
}

/** Whether a run that starts a substream should be offered before the one before it is parsed. */
export function parsesSideBySide(): bool {
  return THREADS && scheduler.schedule >= Schedule.Wavefront;
}

/** Puts the next run on offer, once the codec has written down where it starts. At most once in each `parse`. */
export function offerRun(worker: Worker): void {
  worker.hasPassedOn = true;
  addToSignal(offers(), OPEN_RUN + OFFERED);
  if (LAYERS) addToSignal(offersOfLayers(), 1);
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

/** Takes the run on offer, if there is one, through all its stages. */
export function helpWithRun(worker: Worker): void {
  const seen = readSignal(offers());
  if ((seen & OFFERED) !== 0) takeRunOnOffer(worker, seen);
  finishBatch(worker);
}

/**
 * Returns when no run is on offer or being parsed. The last records may still wait for their stages, which lets them
 * overlap the next slice: so the stages must not read what the next NAL unit changes.
 */
export function awaitRuns(): void {
  const worker = workerAt(0);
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
  if (LAYERS) addToSignal(offersOfLayers(), 1);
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

/** The life of a spawned thread when there are several layers. It takes the highest one's run: the caller has the first. */
export function serveLayers(first: Worker): void {
  while (true) {
    const seenInAny = readSignal(offersOfLayers());
    let hasWorked = false;
    for (let layer = activeLimits().layerCount - 1; layer >= 0 && !hasWorked; layer--) {
      joinLayerScheduler(layer);
      const seen = readSignal(offers());
      if ((seen & STOPPING) !== 0) return;
      hasWorked = (seen & OFFERED) !== 0 && first.index < readSignal(activeWorkers());
      if (hasWorked) takeRunOnOffer(workerAt(first.index), seen);
      finishBatch(workerAt(first.index));
    }
    if (!hasWorked) idle(first, offersOfLayers(), seenInAny);
  }
}

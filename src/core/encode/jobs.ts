// Hands a picture's jobs to threads, and gathers what they write in order.

import { activeLimits } from "../base/arena";
import { outputCursor, startOutput } from "../base/nal-writer";
import { awaitAtLeast, awaitChange, exchangeSignal, readSignal, setSignal, spawnThread } from "../base/threads";
import { useBitDepth } from "./block";
import { Coder } from "./coder";
import { codeRow } from "./ctus";
import { useBases } from "./kernels/forward-transform";
import { coderAt, ROW_SIGNAL_BYTES } from "./memory";
import { outputBytes } from "./sei";
import { encoderMemory, JobQueue, jobQueue, Partition, plan, settings } from "./state";

const STOPPING: i32 = -1;
/** A thread starts with its index in the low byte of its argument, and the queue's generation above. */
const GENERATION_SHIFT: i32 = 8;

/** @inline */
function jobsLeft(): usize {
  return changetype<usize>(jobQueue());
}

/** @inline */
function gathered(): usize {
  return changetype<usize>(jobQueue()) + offsetof<JobQueue>("gathered");
}

function jobCount(): i32 {
  return plan().partition === Partition.Tiles ? plan().tiles : plan().rows;
}

export function outputEnd(): usize {
  return encoderMemory().output + usize(outputBytes());
}

export function enterTile(coder: Coder, tile: i32): void {
  const state = encoderMemory();
  coder.tile = tile;
  coder.tileStart = plan().tileStart(tile);
  coder.tileEnd = plan().tileStart(tile + 1);
  coder.lines = state.lines + usize((tile % state.lineSets) * state.lineSetBytes);
  coder.isSliceOpen = false;
}

function runJob(coder: Coder, job: i32): void {
  const isTile = plan().partition === Partition.Tiles;
  enterTile(coder, isTile ? job : 0);
  if (isTile) for (let row = 0; row < plan().rows; row++) codeRow(coder, row);
  else codeRow(coder, job);
}

function runSharedJob(coder: Coder, job: i32): void {
  const state = encoderMemory();
  useBitDepth(settings().bitDepth);
  useBases(state.bases);
  // A tile waits for the one that had its line buffers.
  if (plan().partition === Partition.Tiles) awaitAtLeast(gathered(), job - state.lineSets + 1);
  startOutput(coder.staging, coder.staging + usize(state.stagingBytes));
  runJob(coder, job);
  const bytes = outputCursor() - coder.staging;
  awaitAtLeast(gathered(), job);
  if (bytes > usize(state.stagingBytes)) jobQueue().hasSpilled = true;
  else if (jobQueue().cursor + bytes <= outputEnd()) memory.copy(jobQueue().cursor, coder.staging, bytes);
  store<usize>(state.substreamSizes + usize(plan().partition === Partition.Tiles ? 0 : job << 2), bytes);
  jobQueue().cursor += bytes;
  setSignal(gathered(), job + 1);
}

function takeJob(coder: Coder, left: i32): void {
  if (exchangeSignal(jobsLeft(), left, left - 1)) runSharedJob(coder, jobCount() - left);
}

/** Codes every CTU of the picture, to the calling thread's output. False if bytes were lost on the way there. */
export function runJobs(): bool {
  const jobs = jobCount();
  const coder = coderAt(0);
  const takesTurns = plan().partition === Partition.Tiles && encoderMemory().lineSets === 1;
  if (!THREADS || takesTurns || jobs === 1) {
    for (let job = 0; job < jobs; job++) runJob(coder, job);
    return true;
  }
  memory.fill(encoderMemory().rowSignals, 0, usize(plan().rows * ROW_SIGNAL_BYTES));
  jobQueue().cursor = outputCursor();
  jobQueue().hasSpilled = false;
  setSignal(gathered(), 0);
  setSignal(jobsLeft(), jobs);
  for (let left = readSignal(jobsLeft()); left > 0; left = readSignal(jobsLeft())) takeJob(coder, left);
  awaitAtLeast(gathered(), jobs);
  startOutput(jobQueue().cursor, outputEnd());
  return !jobQueue().hasSpilled;
}

/** The calling thread does whatever the runtime gives no thread for. */
export function startThreads(): void {
  setSignal(jobsLeft(), 0);
  const workers = min(activeLimits().workers, jobCount());
  for (let index = 1; index < workers; index++) spawnThread(usize((jobQueue().generation << GENERATION_SHIFT) | index));
}

export function stopThreads(): void {
  jobQueue().generation++;
  setSignal(jobsLeft(), STOPPING);
}

/** The life of a spawned thread. */
export function serve(argument: i32): void {
  while (true) {
    const left = readSignal(jobsLeft());
    if (jobQueue().generation !== argument >> GENERATION_SHIFT) return;
    if (left > 0) takeJob(coderAt(argument & ((1 << GENERATION_SHIFT) - 1)), left);
    else awaitChange(jobsLeft(), left);
  }
}

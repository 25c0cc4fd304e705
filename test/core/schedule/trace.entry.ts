// Notes each call of a decoder's filter stages in a log, which takes the last pages of the memory.

import { ScheduledCtu } from "../../../src/core/base/schedule/batch";
import { EdgeStage, edgeBatch } from "../../../src/core/base/schedule/edge-batch";
import { Worker } from "../../../src/core/base/schedule/workers";

const LOG_PAGES: i32 = 16;

@unmanaged
class Log {
  clock: i32;
  count: i32;
  /** How long each call is held up, which gives other threads the time to join in, or to run ahead if they can. */
  pauseNanoseconds: i32;
  never: i32;
}

@unmanaged
class Call {
  worker: i32;
  stage: i32;
  column: i32;
  row: i32;
  start: i32;
  end: i32;
  changesSamples: i32;
  changesSlot: i32;
}

function log(): usize {
  return usize(memory.size() - LOG_PAGES) << 16;
}

export function checksum(from: usize, stride: usize, bytes: i32, rows: i32): i32 {
  let sum = 0;
  for (; rows > 0; rows--, from += stride) for (let at = 0; at < bytes; at += 4) sum = 31 * sum + load<i32>(from + at);
  return sum;
}

function slotChecksum(contents: usize): i32 {
  return checksum(contents, 0, edgeBatch().slotBytes - 16, 1);
}

function enter(worker: Worker, ctu: ScheduledCtu, stage: EdgeStage): Call {
  const index = atomic.add<i32>(log() + offsetof<Log>("count"), 1);
  const call = changetype<Call>(log() + offsetof<Log>() + usize(index) * offsetof<Call>());
  call.worker = worker.index;
  call.stage = stage;
  call.column = ctu.column;
  call.row = ctu.row;
  call.start = atomic.add<i32>(log(), 1);
  return call;
}

function pause(): void {
  const nanoseconds = changetype<Log>(log()).pauseNanoseconds;
  if (nanoseconds > 0) atomic.wait<i32>(log() + offsetof<Log>("never"), 0, nanoseconds);
}

export function traceEdgeStage(
  worker: Worker,
  contents: usize,
  stage: EdgeStage,
  run: (worker: Worker, contents: usize, stage: EdgeStage) => void,
  lumaChecksum: (worker: Worker, ctu: ScheduledCtu) => i32,
): void {
  const ctu = changetype<ScheduledCtu>(contents);
  const call = enter(worker, ctu, stage);
  const samples = lumaChecksum(worker, ctu);
  const slot = slotChecksum(contents);
  pause();
  run(worker, contents, stage);
  call.changesSamples = i32(lumaChecksum(worker, ctu) !== samples);
  call.changesSlot = i32(slotChecksum(contents) !== slot);
  call.end = atomic.add<i32>(log(), 1);
}

/** The other schedules decide as they filter, so their two stages of deblocking are noted as those that filter. */
export function traceStage(
  worker: Worker,
  ctu: ScheduledCtu,
  stage: i32,
  run: (worker: Worker, ctu: ScheduledCtu, stage: i32) => void,
): void {
  if (stage === 0) {
    run(worker, ctu, stage);
    return;
  }
  const call = enter(worker, ctu, min(2 * stage - 1, EdgeStage.Finish));
  run(worker, ctu, stage);
  call.end = atomic.add<i32>(log(), 1);
}

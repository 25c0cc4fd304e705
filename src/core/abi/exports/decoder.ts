// The exports of both video decoders: see docs/module-interface.md.

import { decode, flushDecoder, openDecoder, pushInput, resetDecoder, resizeDecoder } from "../../base/decoder";
import { counters, describedSequence, input, neededLimits, options, pool } from "../../base/decoder-state";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { serve, startWorkers, stopWorkers } from "../../base/schedule/runs";
import { Worker } from "../../base/schedule/workers";
import { Counters, Options } from "../decoder";
import { Limits } from "../limits";
import { Sequence } from "../picture";
import { Status } from "../status";

export function thimble_open(): Status {
  const status = openDecoder();
  if (THREADS && status === 0) startWorkers();
  return status;
}

export function thimble_close(): void {
  resetDecoder();
  if (THREADS) stopWorkers();
}

export function wasi_thread_start(_id: i32, worker: Worker): void {
  if (THREADS) serve(worker);
}

export function thimble_resize(): Status {
  const status = resizeDecoder();
  if (THREADS && status === 0) startWorkers();
  return status;
}

export function thimble_input_room(): i32 {
  return input().room();
}

export function thimble_input(): usize {
  return input().buffer + usize(input().end);
}

export function thimble_push(count: i32): void {
  pushInput(count);
}

export function thimble_end_unit(): void {
  input().isAtBoundary = true;
}

export function thimble_flush(): void {
  flushDecoder();
}

export function thimble_decode(): Status {
  return decode();
}

export function thimble_pull(): Picture | null {
  return pool().pull();
}

export function thimble_release(picture: usize): void {
  pool().release(picture);
}

export function thimble_reset(): void {
  resetDecoder();
}

export function thimble_sequence(): Sequence {
  return describedSequence();
}

export function thimble_needs(): Limits {
  neededLimits().nalBytes = input().largest;
  return neededLimits();
}

export function thimble_overlay(picture: Picture): usize {
  return OVERLAY ? picture.overlay : 0;
}

export function thimble_set(option: u32, value: i32): void {
  if (option < offsetof<Options>() / 4) store<i32>(changetype<usize>(options()) + option * 4, value);
  input().lengthSize = clip3(0, 4, options().lengthSize);
}

export function thimble_get(counter: u32): i32 {
  return counter < offsetof<Counters>() / 4 ? load<i32>(changetype<usize>(counters()) + counter * 4) : 0;
}

// The exports of both video decoders.

import { activeLimits } from "../../base/arena";
import { decode, flushDecoder, openDecoder, pushInput, resetDecoder, resizeDecoder } from "../../base/decoder";
import {
  band,
  counters,
  describedSequence,
  input,
  keptRecord,
  layers,
  neededLimits,
  options,
  pool,
  tags,
} from "../../base/decoder-state";
import { fail, takeError } from "../../base/errors";
import { layerOf, pullFromLayers, releaseToLayers } from "../../base/layer-output";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { serve, serveLayers, startWorkers, stopWorkers } from "../../base/schedule/runs";
import { Worker } from "../../base/schedule/workers";
import { dropKeptPicture, keepPicture } from "../../base/screen";
import { seiMessageAt } from "../../base/sei-store";
import { copyToSurface, surface, surfaceRoom } from "../../base/surface";
import { Counters, Layer, Options, SeiMessage, Surface } from "../decoder";
import { HAS_DISPLAY, Limits } from "../limits";
import { OutputPicture, Sequence } from "../picture";
import { Status } from "../status";

/** Lays out the memory and starts the threads. Returns 0 or an error. */
export function thimble_open(): Status {
  const status = openDecoder();
  if (THREADS && status === 0) startWorkers();
  return status;
}

/** Drops all input and pictures, and stops the threads. */
export function thimble_close(): void {
  resetDecoder();
  if (HAS_DISPLAY) dropKeptPicture();
  if (THREADS) stopWorkers();
}

export function wasi_thread_start(_id: i32, worker: Worker): void {
  if (THREADS && LAYERS && activeLimits().layerCount > 1) serveLayers(worker);
  else if (THREADS) serve(worker);
}

/**
 * After `OverLimit`: adopts changed limits, in a memory that the host has grown. Parameter sets and input stay.
 * `threads` may rise between sequences, which starts the new ones. When only `nalBytes` and `pictures` grew, the
 * pictures stay too: a stream asks for that whenever it comes to keep more than there is room for.
 */
export function thimble_resize(): Status {
  const status = resizeDecoder();
  if (THREADS && status === 0) startWorkers();
  return status;
}

/**
 * How many bytes the input window takes now. Call it before `thimble_input`. After 32 tags it is 0, until
 * `thimble_decode` has been called.
 */
export function thimble_input_room(): i32 {
  const room = input().room();
  return tags().isFull ? 0 : room;
}

/** Where to write them. */
export function thimble_input(): usize {
  return input().buffer + usize(input().end);
}

/** Takes `count` bytes written there. Input may be cut anywhere. */
export function thimble_push(count: i32): void {
  pushInput(count);
}

/** Says that the bytes so far end a NAL unit, so the decoder need not wait for the next start code. */
export function thimble_end_unit(): void {
  input().isAtBoundary = true;
}

/** Says that the stream ends here. */
export function thimble_flush(): void {
  flushDecoder();
}

/** Works until it has something to report. */
export function thimble_decode(): Status {
  return decode();
}

/** The next picture in output order, or 0. */
export function thimble_pull(): OutputPicture | null {
  return LAYERS ? pullFromLayers() : pool().pull();
}

/** Hands a picture back. */
export function thimble_release(picture: OutputPicture): void {
  if (LAYERS) releaseToLayers(changetype<usize>(picture));
  else pool().release(changetype<usize>(picture));
}

/** Drops all input and pictures, as for a seek. Parameter sets stay, and so does a kept picture. */
export function thimble_reset(): void {
  resetDecoder();
}

/** The current sequence, or the one just refused. */
export function thimble_sequence(): Sequence {
  return describedSequence();
}

/** The smallest limits, from `width` to `lineWidth`, that take that sequence and the largest NAL unit seen. */
export function thimble_needs(): Limits {
  neededLimits().nalBytes = input().largest;
  return neededLimits();
}

/**
 * One row of a picture's plane, inside the conformance window, as plain samples whether or not it is packed. With `to`
 * it is copied there. With 0 it may lie in a buffer of the module's, until the next call. Returns its address.
 */
export function thimble_row(picture: OutputPicture, plane: i32, row: i32, to: usize): usize {
  const samples = changetype<Picture>(picture).outputRow(plane, row, PACKED ? band().row : 0);
  if (to === 0) return samples;
  memory.copy(to, samples, changetype<Picture>(picture).outputRowBytes(plane));
  return to;
}

/** Overlay builds: the address of a count, and after it an {@link OverlayBlock} for each. Others return 0. */
export function thimble_overlay(picture: OutputPicture): usize {
  return OVERLAY ? changetype<Picture>(picture).overlay : 0;
}

/** Builds with layers: the layer of a picture. Others return 0. */
export function thimble_layer(picture: OutputPicture): Layer | null {
  return LAYERS ? layers().choice.at(layerOf(changetype<Picture>(picture))) : null;
}

/** Display builds: one of the SEI messages that came with a picture that the caller holds, or 0 past the last. */
export function thimble_sei(picture: OutputPicture, index: i32): SeiMessage | null {
  return HAS_DISPLAY ? seiMessageAt(changetype<Picture>(picture), index) : null;
}

/**
 * Display builds: keeps a picture that the caller holds on screen, in place of the one kept before, and releases it.
 * Returns its new record, which with the samples outlasts resets and changes of format. With 0, nothing is kept.
 */
export function thimble_keep(picture: OutputPicture | null): OutputPicture | null {
  if (!HAS_DISPLAY) return null;
  dropKeptPicture();
  if (picture === null) return null;
  const kept = keepPicture(changetype<Picture>(picture), keptRecord());
  thimble_release(picture);
  return kept;
}

/** Display builds with `surfaceBytes`, once open: the surface, for the caller to fill in. Otherwise 0. */
export function thimble_surface(): Surface | null {
  return HAS_DISPLAY && activeLimits().surfaceBytes > 0 ? surface() : null;
}

/** The address of the `surfaceBytes` in which the caller lays its surfaces out, or 0. */
export function thimble_surface_room(): usize {
  return thimble_surface() !== null ? surfaceRoom() : 0;
}

/** Copies `rows` rows of a held or kept picture, from row `top`, to the surface. Both are even. Returns 0 or an error. */
export function thimble_copy(picture: OutputPicture, top: i32, rows: i32): Status {
  if (HAS_DISPLAY && thimble_surface() !== null) copyToSurface(changetype<Picture>(picture), top, rows);
  else fail(Status.Misuse, ascii("this build has no surfaceBytes"));
  return takeError();
}

/** Sets one of the {@link Options}, at any time after `thimble_open`. */
export function thimble_set(option: u32, value: i32): void {
  if (option < offsetof<Options>() / 4) store<i32>(changetype<usize>(options()) + option * 4, value);
  input().lengthSize = clip3(0, 4, options().lengthSize);
}

/** Reads one of the {@link Counters}. */
export function thimble_get(counter: u32): i32 {
  return counter < offsetof<Counters>() / 4 ? load<i32>(changetype<usize>(counters()) + counter * 4) : 0;
}

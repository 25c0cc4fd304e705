// The exports of both video encoders.

import { useLayout } from "../../base/arena";
import { takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { maxQp } from "../../encode/codec";
import { closeEncoder, encodeFrame, openEncoder, setRate } from "../../encode/encoder";
import { serve } from "../../encode/jobs";
import { layOutEncoder } from "../../encode/memory";
import { fitLimits } from "../../encode/plan";
import { checkSettings, requestedSettings } from "../../encode/settings";
import { encoderMemory, task } from "../../encode/state";
import { Settings } from "../encoder";
import { OutputPicture } from "../picture";
import { Status } from "../status";

useLayout(layOutEncoder);

/** The settings, which `thimble_open` reads. */
export function thimble_settings(): Settings {
  return requestedSettings();
}

/**
 * Sets the limits from `width` to `lineWidth` to the smallest that take the settings. For hosts that size the memory.
 */
export function thimble_fit(): Status {
  if (checkSettings(requestedSettings(), maxQp)) fitLimits(requestedSettings(), requestedLimits());
  return takeError();
}

/** Lays out the memory, starts the threads and begins a stream. Returns 0 or an error. */
export function thimble_open(): Status {
  return openEncoder();
}

/** Stops the threads. The settings and the limits stay. */
export function thimble_close(): void {
  closeEncoder();
}

export function wasi_thread_start(_id: i32, argument: i32): void {
  if (THREADS) serve(argument);
}

/** Where to write a frame: planar 4:2:0 with no gaps, one byte a sample at 8 bits and otherwise two. */
export function thimble_frame(): usize {
  return encoderMemory().frame;
}

/**
 * Codes it, as a key picture if `key` is not 0. Returns the bytes of its access unit, or a negative {@link Status},
 * after which the frame is lost and the next is a key picture.
 */
export function thimble_encode(key: i32): i32 {
  return encodeFrame(key !== 0);
}

/** Where those bytes are, until the next frame. */
export function thimble_output(): usize {
  return encoderMemory().output;
}

/** The last frame as decoders will show it. */
export function thimble_picture(): OutputPicture {
  return task().picture;
}

/** Changes those three settings from the next frame on. Returns 0 or an error. */
export function thimble_set_rate(qp: i32, bitrate: i32, bufferSize: i32): Status {
  return setRate(qp, bitrate, bufferSize);
}

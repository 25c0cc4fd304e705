// The exports of both video encoders.

import { useLayout } from "../../base/arena";
import { takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { addMask, addRegion, openQpMap } from "../../encode/areas";
import { maxQp } from "../../encode/codec";
import { checkBetweenFrames, checkOpen, closeEncoder, openEncoder, setRate } from "../../encode/encoder";
import { encodeFrame } from "../../encode/frames";
import { serve } from "../../encode/jobs";
import { layOutEncoder } from "../../encode/memory";
import { fitLimits } from "../../encode/plan";
import { acknowledge, checkFrameNumber, reportLoss } from "../../encode/recovery";
import { encodeRow } from "../../encode/rows";
import { reserveSei } from "../../encode/sei";
import { checkSettings, requestedSettings } from "../../encode/settings";
import { areas, encoderMemory, history, report, rowSource, takesRows } from "../../encode/state";
import { FrameReport, Settings, Source } from "../encoder";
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

/** Where to write a frame: planar 4:2:0 with no gaps, one byte a sample at 8 bits and otherwise two. 0 if the limits take rows. */
export function thimble_frame(): usize {
  return takesRows() ? 0 : encoderMemory().input;
}

/**
 * Codes it, as a key picture if `key` is not 0. Returns the bytes of its access unit, 0 if it was dropped, or a negative
 * {@link Status}, after which the frame is lost and the next is a key picture.
 */
export function thimble_encode(key: i32): i32 {
  return encodeFrame(key !== 0);
}

/** Where those bytes are, until the next frame or row. */
export function thimble_output(): usize {
  return encoderMemory().output;
}

/** The last frame as decoders will show it. */
export function thimble_picture(): OutputPicture {
  return history().latest;
}

/** Changes those three settings from the next frame on, and ends any cap. Returns 0 or an error. */
export function thimble_set_rate(qp: i32, bitrate: i32, bufferSize: i32): Status {
  return setRate(qp, bitrate, 0, bufferSize);
}

/** The same for capped quality. */
export function thimble_set_capped_rate(qp: i32, maxBitrate: i32, bufferSize: i32): Status {
  return setRate(qp, 0, maxBitrate, bufferSize);
}

/** Where `thimble_encode_row` reads. */
export function thimble_row_source(): Source {
  return rowSource();
}

/**
 * Codes a row of CTUs. Rows come in order, and `key` counts with row 0. Returns how many new bytes are at
 * `thimble_output`: whole NAL units under `sliceBytes`, and otherwise all so far. No row of a dropped frame gives any.
 * After a negative {@link Status}, start again at row 0.
 */
export function thimble_encode_row(row: i32, key: i32): i32 {
  return encodeRow(row, key !== 0);
}

/** The last frame's number, layer and QP. */
export function thimble_report(): FrameReport {
  return report();
}

/** Says that the frames up to this `number` have arrived, but for those reported lost. Returns 0 or an error. */
export function thimble_acknowledge(number: i32): Status {
  if (checkBetweenFrames() && checkFrameNumber(number)) acknowledge(number);
  return takeError();
}

/**
 * Says that this frame is the first to be lost, whole or in part. The next predicts only from a long-term picture that
 * the far end has, or else is a key picture. Returns 0 or an error.
 */
export function thimble_report_loss(number: i32): Status {
  if (checkBetweenFrames() && checkFrameNumber(number)) reportLoss(number);
  return takeError();
}

/** Adds `qpOffset` to the QP of a rectangle, in place of earlier offsets there, from the next frame on. Returns 0 or an error. */
export function thimble_add_roi(x: i32, y: i32, width: i32, height: i32, qpOffset: i32): Status {
  if (checkBetweenFrames()) addRegion(x, y, width, height, qpOffset);
  return takeError();
}

/** Where those offsets are, for the caller to write: a signed byte for each block of 16x16, row by row. 0 unless open. */
export function thimble_qp_map(): usize {
  const map = checkOpen() ? openQpMap() : 0;
  takeError();
  return map;
}

/** Ends all offsets, until either of those two is called again. Returns 0 or an error. */
export function thimble_clear_rois(): Status {
  if (checkBetweenFrames()) areas().hasQpMap = false;
  return takeError();
}

/** Codes a rectangle as grey from the next frame on. There can be 16, and `thimble_open` starts with none. Returns 0 or an error. */
export function thimble_add_mask(x: i32, y: i32, width: i32, height: i32): Status {
  if (checkBetweenFrames()) addMask(x, y, width, height);
  return takeError();
}

/** Removes every mask. Returns 0 or an error. */
export function thimble_clear_masks(): Status {
  if (checkBetweenFrames()) areas().maskCount = 0;
  return takeError();
}

/** A byte for each block of 16x16, row by row: 0 if nothing in it moved in the last frame, or else by how many levels it differs. */
export function thimble_motion_map(): usize {
  return encoderMemory().motionMap;
}

/**
 * Makes room for `bytes` of SEI to go with the next frame, and returns their offset from `thimble_output`, or
 * a negative {@link Status}.
 * They are whole `sei_message()`s without emulation prevention, in at most a quarter of `nalBytes`, and count against the
 * rate. The last `keyBytes` of them are sent only if the frame is a key picture or starts a refresh. This overwrites
 * the end of the output.
 */
export function thimble_sei_input(bytes: i32, keyBytes: i32): i32 {
  return checkBetweenFrames() ? reserveSei(bytes, keyBytes) : takeError();
}

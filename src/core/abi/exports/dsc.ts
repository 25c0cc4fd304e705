// The exports of the DSC module.

import { place } from "../../base/arena";
import { fail, takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { serve, startHelpers, stopHelpers } from "../../dsc/columns";
import { decode, flushInput, inputPlace, inputRoom, pushInput, resetDecoder } from "../../dsc/decode/decoder";
import { configureEncoder, encode, outputBytes, pushLine, resetEncoder } from "../../dsc/encode/encoder";
import { link } from "../../dsc/link";
import { DscDescription, DscLine, DscSettings } from "../dsc";
import { Limits } from "../limits";
import { Status } from "../status";

let isOpen: bool = false;

function misuse(text: usize): Status {
  fail(Status.Misuse, text);
  return takeError();
}

function notOpen(): Status {
  return misuse(ascii("the module is not open"));
}

/** Lays out the memory and starts the threads. Returns 0 or an error. */
export function thimble_open(): Status {
  if (isOpen) return misuse(ascii("the module is open already"));
  isOpen = place(requestedLimits());
  if (THREADS && isOpen) startHelpers();
  return takeError();
}

/** Stops the threads. */
export function thimble_close(): void {
  if (THREADS && isOpen) stopHelpers();
  thimble_reset();
  isOpen = false;
}

export function wasi_thread_start(_id: i32, _argument: usize): void {
  if (THREADS) serve();
}

/** Drops the picture in hand. */
export function thimble_reset(): void {
  resetDecoder();
  resetEncoder();
}

/** The picture in hand, once its header is read or the encoder is configured. */
export function thimble_sequence(): DscDescription {
  return link().picture;
}

/** The smallest limits that take that picture, also after `OverLimit`. */
export function thimble_needs(): Limits {
  return link().needs;
}

/**
 * Decoding, after `Output`: the next line, good until the next call. Encoding, after `NeedInput`: where to write it.
 */
export function thimble_line(): DscLine {
  return link().line;
}

/** Decoding: how many bytes the input window takes now. Call it before `thimble_input`. */
export function thimble_input_room(): i32 {
  return isOpen ? inputRoom() : 0;
}

/** Where to write them. */
export function thimble_input(): usize {
  return inputPlace();
}

/** Takes `count` bytes written there. Input may be cut anywhere. */
export function thimble_push(count: i32): void {
  if (isOpen) pushInput(count);
}

/** Says that the input ends here. */
export function thimble_flush(): void {
  flushInput();
}

/**
 * Returns `Sequence` when a picture starts, `Output` for each line, `Damaged` for each damaged slice, and `Ended` when
 * the picture is complete, or after a flush when nothing is left. After a refused header it skips all input up to the
 * flush. It ends any encoding.
 */
export function thimble_decode(): Status {
  resetEncoder();
  return isOpen ? decode() : notOpen();
}

/** Encoding: the settings, which `thimble_configure` reads. */
export function thimble_settings(): DscSettings {
  return link().settings;
}

/** Derives or checks the PPS, and ends any decoding. Returns 0 or an error. */
export function thimble_configure(): Status {
  resetDecoder();
  return isOpen ? configureEncoder() : notOpen();
}

/**
 * Returns `NeedInput` for each line, `Output` when there are bytes, and `Ended` when the picture is complete. The next
 * call starts another.
 */
export function thimble_encode(): Status {
  return encode();
}

/** Says that the line is written. */
export function thimble_push_line(): void {
  pushLine();
}

/** After `Output`: the next bytes of the file, good until the next call. */
export function thimble_output(): usize {
  return link().window;
}

/** How many they are. */
export function thimble_output_bytes(): i32 {
  return outputBytes();
}

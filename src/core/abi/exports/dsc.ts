// The exports of the DSC module: see docs/dsc.md.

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

export function thimble_open(): Status {
  if (isOpen) return misuse(ascii("the module is open already"));
  isOpen = place(requestedLimits());
  if (THREADS && isOpen) startHelpers();
  return takeError();
}

export function thimble_close(): void {
  if (THREADS && isOpen) stopHelpers();
  thimble_reset();
  isOpen = false;
}

export function wasi_thread_start(_id: i32, _argument: usize): void {
  if (THREADS) serve();
}

export function thimble_reset(): void {
  resetDecoder();
  resetEncoder();
}

export function thimble_sequence(): DscDescription {
  return link().picture;
}

export function thimble_needs(): Limits {
  return link().needs;
}

export function thimble_line(): DscLine {
  return link().line;
}

export function thimble_input_room(): i32 {
  return isOpen ? inputRoom() : 0;
}

export function thimble_input(): usize {
  return inputPlace();
}

export function thimble_push(count: i32): void {
  if (isOpen) pushInput(count);
}

export function thimble_flush(): void {
  flushInput();
}

/** The two directions share their memory, so starting one ends the other. */
export function thimble_decode(): Status {
  resetEncoder();
  return isOpen ? decode() : notOpen();
}

export function thimble_settings(): DscSettings {
  return link().settings;
}

export function thimble_configure(): Status {
  resetDecoder();
  return isOpen ? configureEncoder() : notOpen();
}

export function thimble_encode(): Status {
  return encode();
}

export function thimble_push_line(): void {
  pushLine();
}

export function thimble_output(): usize {
  return link().window;
}

export function thimble_output_bytes(): i32 {
  return outputBytes();
}

// The exports of both video encoders: see docs/encoding.md.

import { useLayout } from "../../base/arena";
import { takeError } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { Picture } from "../../base/picture";
import { maxQp } from "../../encode/codec";
import { closeEncoder, encodeFrame, openEncoder, setRate } from "../../encode/encoder";
import { serve } from "../../encode/jobs";
import { layOutEncoder } from "../../encode/memory";
import { fitLimits } from "../../encode/plan";
import { checkSettings, requestedSettings } from "../../encode/settings";
import { encoderMemory, task } from "../../encode/state";
import { Settings } from "../encoder";
import { Status } from "../status";

useLayout(layOutEncoder);

export function thimble_settings(): Settings {
  return requestedSettings();
}

export function thimble_fit(): Status {
  if (checkSettings(requestedSettings(), maxQp)) fitLimits(requestedSettings(), requestedLimits());
  return takeError();
}

export function thimble_open(): Status {
  return openEncoder();
}

export function thimble_close(): void {
  closeEncoder();
}

export function wasi_thread_start(_id: i32, argument: i32): void {
  if (THREADS) serve(argument);
}

export function thimble_frame(): usize {
  return encoderMemory().frame;
}

export function thimble_encode(key: i32): i32 {
  return encodeFrame(key !== 0);
}

export function thimble_output(): usize {
  return encoderMemory().output;
}

export function thimble_picture(): Picture {
  return task().picture;
}

export function thimble_set_rate(qp: i32, bitrate: i32, bufferSize: i32): Status {
  return setRate(qp, bitrate, bufferSize);
}

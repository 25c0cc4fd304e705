// The caller's SEI messages. They wait at the end of the output buffer, so they take no memory of their own.

import { Status } from "../abi/status";
import { activeLimits } from "../base/arena";
import { writeBits, writeTrailingBits } from "../base/bit-writer";
import { fail, takeError } from "../base/errors";
import { startSeiUnit } from "./codec";
import { encoderMemory, task } from "./state";

/** What the messages leave of the output buffer. */
export function outputBytes(): i32 {
  return activeLimits().nalBytes - task().seiBytes;
}

/** Returns where to write them, as an offset into the output buffer, or an error. */
export function reserveSei(bytes: i32, keyBytes: i32): i32 {
  const most = activeLimits().nalBytes >> 2;
  if (u32(bytes) > u32(most) || u32(keyBytes) > u32(bytes)) {
    fail(Status.OverLimit, ascii("the SEI takes %d bytes, and a frame has room for %d"), bytes, most);
    return takeError();
  }
  task().seiBytes = bytes;
  task().keySeiBytes = keyBytes;
  return outputBytes();
}

export function writeSei(): void {
  const bytes = task().seiBytes - (task().isKey || task().startsRefresh ? 0 : task().keySeiBytes);
  if (bytes === 0) return;
  const messages = encoderMemory().output + usize(outputBytes());
  startSeiUnit(false);
  for (let index = 0; index < bytes; index++) writeBits(i32(load<u8>(messages + usize(index))), 8);
  writeTrailingBits();
}

/** They go with one frame, whatever becomes of it. */
export function forgetSei(): void {
  task().seiBytes = task().keySeiBytes = 0;
}

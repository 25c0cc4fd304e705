// The calling thread's output: bytes of NAL units, with emulation prevention applied as they are written.

let cursor: usize = 0;
let limit: usize = 0;
let zeros: i32 = 0;

/** Bytes from `end` on are counted and dropped, so a caller learns how much room it would have needed. */
export function startOutput(from: usize, end: usize): void {
  cursor = from;
  limit = end;
  zeros = 0;
}

/** @inline */
export function outputCursor(): usize {
  return cursor;
}

/** @inline */
function put(byte: i32): void {
  if (cursor < limit) store<u8>(cursor, byte);
  cursor++;
}

export function writePayloadByte(byte: i32): void {
  if (zeros === 2 && byte <= 3) {
    put(3);
    zeros = 0;
  }
  put(byte);
  zeros = byte === 0 ? zeros + 1 : 0;
}

/** Writes a start code and the two header bytes. Parameter sets and a picture's first unit take the long code. */
export function startNalUnit(header: i32, hasLongCode: bool): void {
  if (hasLongCode) put(0);
  put(0);
  put(0);
  put(1);
  zeros = 0;
  writePayloadByte(header >> 8);
  writePayloadByte(header & 255);
}

/** Puts escaped bytes in front of those written since `at`. Neither run may end in a zero byte. */
export function insertOutput(at: usize, bytes: usize, count: i32): void {
  if (cursor + usize(count) <= limit) {
    memory.copy(at + usize(count), at, cursor - at);
    memory.copy(at, bytes, usize(count));
  }
  cursor += usize(count);
}

@unmanaged
export class OutputMark {
  cursor: usize;
  limit: usize;
  zeros: i32;
}

export function markOutput(mark: OutputMark): void {
  mark.cursor = cursor;
  mark.limit = limit;
  mark.zeros = zeros;
}

export function rewindOutput(mark: OutputMark): void {
  cursor = mark.cursor;
  limit = mark.limit;
  zeros = mark.zeros;
}

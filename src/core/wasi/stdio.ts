// The standard streams of a module that runs as a command. Only its first thread may use them.

import { OUTPUT_LINE, WASI_CALL } from "../base/low-memory";
import { writeFormatted } from "../base/text";
import { awaitStream } from "./waiting";
import { fd_read, fd_seek, fd_write, proc_exit } from "./wasi_snapshot_preview1";

export const enum Exit {
  Done,
  BadInput,
  Usage,
}

const ERRNO_AGAIN: i32 = 6;
const ERRNO_INTR: i32 = 27;

/** The bytes moved, or a WASI errno, negated. The call takes one iovec, and the count follows it. */
function transfer(fd: i32, data: usize, size: i32): i32 {
  while (true) {
    store<usize>(WASI_CALL, data);
    store<i32>(WASI_CALL, size, 4);
    const errno = fd === 0 ? fd_read(fd, WASI_CALL, 1, WASI_CALL + 8) : fd_write(fd, WASI_CALL, 1, WASI_CALL + 8);
    if (errno === 0) return load<i32>(WASI_CALL, 8);
    if (errno === ERRNO_AGAIN) awaitStream(fd);
    else if (errno !== ERRNO_INTR) return -errno;
  }
}

/** Writes a line to standard error, formatted as by `writeFormatted`. */
export function warn(pattern: usize, a: i32 = 0, b: i32 = 0, c: i32 = 0, d: i32 = 0): void {
  const end = writeFormatted(OUTPUT_LINE, pattern, a, b, c, d);
  store<u8>(end, 0x0a);
  transfer(2, OUTPUT_LINE, i32(end + 1 - OUTPUT_LINE));
}

export function exitWith(status: Exit, pattern: usize, a: i32 = 0, b: i32 = 0): void {
  warn(pattern, a, b);
  proc_exit(status);
}

/** Reads what is there, up to `size` bytes. 0 means the end of the input. */
export function readSome(to: usize, size: i32): i32 {
  const count = transfer(0, to, size);
  if (count < 0) exitWith(Exit.BadInput, ascii("cannot read the input: WASI error %d"), -count);
  return count;
}

/** Reads `size` bytes, or fewer at the end of the input. */
export function readFully(to: usize, size: i32): i32 {
  let done = 0;
  for (let count = 1; done < size && count > 0; done += count) count = readSome(to + usize(done), size - done);
  return done;
}

/** Moves in the input by `offset` bytes. Returns the new position, or -1 if the input is not a file. */
export function skipInput(offset: i64): i64 {
  const FROM_HERE = 1;
  return ROWS && fd_seek(0, offset, FROM_HERE, WASI_CALL) === 0 ? load<i64>(WASI_CALL) : -1;
}

export function writeFully(from: usize, size: i32): void {
  for (let done = 0; done < size; ) {
    const count = transfer(1, from + usize(done), size - done);
    if (count <= 0) exitWith(Exit.BadInput, ascii("cannot write the output: WASI error %d"), -count);
    done += count;
  }
}

export function writeOutputText(pattern: usize, a: i32 = 0, b: i32 = 0, c: i32 = 0, d: i32 = 0): void {
  writeFully(OUTPUT_LINE, i32(writeFormatted(OUTPUT_LINE, pattern, a, b, c, d) - OUTPUT_LINE));
}

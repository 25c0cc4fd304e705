// Writes headers to the calling thread's output. Every header ends with `writeTrailingBits`.
import { floorLog2 } from "./math";
import { writePayloadByte } from "./nal-writer";

let pending: u64 = 0;
let pendingBits: i32 = 0;

/** u(n), for 0 to 32 bits. */
export function writeBits(value: i32, count: i32): void {
  pending = (pending << u64(count)) | u64(u32(value));
  for (pendingBits += count; pendingBits >= 8; pendingBits -= 8) {
    writePayloadByte(i32(pending >> u64(pendingBits - 8)) & 255);
  }
}

export function writeFlag(flag: bool): void {
  writeBits(i32(flag), 1);
}

/** ue(v) */
export function writeUe(value: i32): void {
  const zeros = floorLog2(value + 1);
  writeBits(0, zeros);
  writeBits(value + 1, zeros + 1);
}

/** se(v) */
export function writeSe(value: i32): void {
  writeUe(value > 0 ? 2 * value - 1 : -2 * value);
}

export function writeZerosToByte(): void {
  writeBits(0, -pendingBits & 7);
}

/** rbsp_trailing_bits(), which is also byte_alignment(). */
export function writeTrailingBits(): void {
  writeBits(1, 1);
  writeZerosToByte();
}

// Reads headers from an RBSP. A read past the end or a value out of range records an error and gives a safe value, so a
// parser runs to its end and asks `hasFailed()` once.
import { damaged } from "./errors";

let data: usize = 0;
let position: i32 = 0;
let length: i32 = 0;
let subject: usize = 0;

/** `name` says what is read, for messages: "SPS", "slice header". */
export function startReading(rbsp: usize, bytes: i32, name: usize): void {
  data = rbsp;
  position = 0;
  length = bytes << 3;
  subject = name;
}

export function bitPosition(): i32 {
  return position;
}

export function rewindTo(earlier: i32): void {
  position = earlier;
}

function bitsLeft(): i32 {
  return length - position;
}

/** The address of the next whole byte. */
export function bytePointer(): usize {
  return data + usize((position + 7) >> 3);
}

export function skipBits(count: i32): void {
  if (u32(count) <= u32(length - position)) {
    position += count;
    return;
  }
  position = length;
  damaged(ascii("the %s is cut short"), i32(subject));
}

export function skipToByte(): void {
  position = (position + 7) & ~7;
}

function peek32(): u32 {
  return u32((bswap<u64>(load<u64>(data + usize(position >> 3))) << u64(position & 7)) >> 32);
}

/** u(n), for 0 to 32 bits. */
export function readBits(count: i32): i32 {
  const value = count > 0 && count <= bitsLeft() ? peek32() >> u32(32 - count) : 0;
  skipBits(count);
  return i32(value);
}

export function readFlag(): bool {
  return readBits(1) !== 0;
}

/** ue(v) with no range check. Values from 2^31 come out negative. */
export function readAnyUe(): i32 {
  const zeros = min(i32(clz(peek32())), 31);
  skipBits(zeros);
  return readBits(zeros + 1) - 1;
}

/** `value` if it is within the range. Otherwise records an error that names the element, and gives `low`. */
export function checkRange(value: i32, low: i32, high: i32, name: usize): i32 {
  if (value >= low && value <= high) return value;
  damaged(ascii("the %s has %s out of range"), i32(subject), i32(name));
  return low;
}

/** ue(v), from 0 to `high`. */
export function readUe(high: i32, name: usize): i32 {
  return checkRange(readAnyUe(), 0, high, name);
}

/** se(v), from `low` to `high`. */
export function readSe(low: i32, high: i32, name: usize): i32 {
  const code = u32(readAnyUe());
  return checkRange((code & 1) !== 0 ? i32(code >> 1) + 1 : -i32(code >> 1), low, high, name);
}

// A command's arguments, read one at a time.
import { ARGUMENT_POINTERS, ARGUMENT_TEXT, ARGUMENT_TEXT_BYTES, MAX_ARGUMENTS } from "../base/low-memory";
import { Exit, exitWith } from "./stdio";
import { args_get, args_sizes_get } from "./wasi_snapshot_preview1";

/** Any argument can then be quoted in a message. */
const MAX_ARGUMENT_BYTES: i32 = 128;

let count: i32 = -1;
let index: i32 = 1;

function loadArguments(): void {
  args_sizes_get(ARGUMENT_POINTERS, ARGUMENT_POINTERS + 4);
  count = load<i32>(ARGUMENT_POINTERS);
  if (count > MAX_ARGUMENTS || load<i32>(ARGUMENT_POINTERS, 4) > ARGUMENT_TEXT_BYTES)
    exitWith(Exit.Usage, ascii("too many arguments"));
  args_get(ARGUMENT_POINTERS, ARGUMENT_TEXT);
}

/** The next argument as a C string, or 0 after the last. */
export function nextArgument(): usize {
  if (count < 0) loadArguments();
  if (index >= count) return 0;
  const argument = load<usize>(ARGUMENT_POINTERS + usize(index++ << 2));
  for (let at = argument; load<u8>(at) !== 0; at++) {
    if (i32(at - argument) > MAX_ARGUMENT_BYTES) exitWith(Exit.Usage, ascii("an argument is too long"));
  }
  return argument;
}

export function rewindArguments(): void {
  index = 1;
}

export function textEquals(a: usize, b: usize): bool {
  for (; load<u8>(a) === load<u8>(b); a++, b++) if (load<u8>(a) === 0) return true;
  return false;
}

/** The next argument, as the value of `flag`: a whole number from `low` to `high`, which are not negative. */
export function nextInteger(flag: usize, low: i32, high: i32): i32 {
  let at = nextArgument();
  let value: i64 = at === 0 || load<u8>(at) === 0 ? -1 : 0;
  for (; value >= 0 && load<u8>(at) !== 0; at++) {
    const digit = i32(load<u8>(at)) - 0x30;
    value = u32(digit) <= 9 && value <= i64(high) ? value * 10 + i64(digit) : -1;
  }
  if (value < i64(low) || value > i64(high))
    exitWith(Exit.Usage, ascii("%s takes a whole number up to %d"), i32(flag), high);
  return i32(value);
}

// The command's --roi and --mask. They can be applied only once the encoder is open, and so are read twice.

import { thimble_add_mask, thimble_add_roi } from "../abi/exports/encoder";
import { Status } from "../abi/status";
import { nextArgument, rewindArguments, textEquals } from "./arguments";
import { Exit, exitWith } from "./stdio";

const COMMA: i32 = 0x2c;
const MINUS: i32 = 0x2d;
const MAX_NUMBER: i32 = 65535;

/** What is left of the argument at hand; 0 once it has proved wrong. */
let rest: usize = 0;

function takeNumber(terminator: i32): i32 {
  if (rest === 0) return 0;
  const isNegative = i32(load<u8>(rest)) === MINUS;
  const start = rest + usize(isNegative);
  let at = start;
  let value = 0;
  for (; u32(i32(load<u8>(at)) - 0x30) <= 9 && value <= MAX_NUMBER; at++) value = value * 10 + i32(load<u8>(at)) - 0x30;
  rest = at > start && i32(load<u8>(at)) === terminator ? at + 1 : 0;
  return isNegative ? -value : value;
}

export function isAreaFlag(flag: usize): bool {
  return textEquals(flag, ascii("--roi")) || textEquals(flag, ascii("--mask"));
}

/** Checks the form of the flag's value, and passes it on if the encoder `isOpen`. */
export function takeArea(flag: usize, isOpen: bool): Status {
  const isMask = textEquals(flag, ascii("--mask"));
  rest = nextArgument();
  const x = takeNumber(COMMA);
  const y = takeNumber(COMMA);
  const width = takeNumber(COMMA);
  const height = takeNumber(isMask ? 0 : COMMA);
  const qpOffset = isMask ? 0 : takeNumber(0);
  if (rest === 0) exitWith(Exit.Usage, ascii("%s takes X,Y,W,H%s"), i32(flag), i32(isMask ? ascii("") : ascii(",DQP")));
  if (!isOpen) return 0;
  return isMask ? thimble_add_mask(x, y, width, height) : thimble_add_roi(x, y, width, height, qpOffset);
}

/** Returns the first error. */
export function applyAreas(): Status {
  let status: Status = 0;
  rewindArguments();
  for (let flag = nextArgument(); flag !== 0 && status === 0; flag = nextArgument()) {
    if (isAreaFlag(flag)) status = takeArea(flag, true);
  }
  return status;
}

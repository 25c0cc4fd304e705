// The DSC module as a command. It decodes when standard input is DSC, and otherwise encodes.

import { DscSettings, Packing } from "../abi/dsc";
import {
  thimble_close,
  thimble_configure,
  thimble_decode,
  thimble_encode,
  thimble_flush,
  thimble_input,
  thimble_input_room,
  thimble_open,
  thimble_output,
  thimble_output_bytes,
  thimble_push,
  thimble_push_line,
} from "../abi/exports/dsc";
import { Status } from "../abi/status";
import { errorText } from "../base/errors";
import { link } from "../dsc/link";
import { LAST_PACKING } from "../dsc/packing/packing";
import { PPS_BYTES } from "../dsc/syntax/pps";
import { nextArgument, nextInteger, textEquals } from "./arguments";
import {
  END,
  peekByte,
  readLine,
  readPictureHeader,
  skipBlanks,
  takeBytes,
  takeSome,
  writeLine,
  writePictureHeader,
} from "./dsc-pictures";
import { Exit, exitWith, warn, writeFully } from "./stdio";
import { proc_exit } from "./wasi_snapshot_preview1";

/** The first letter of both a DSC file and our wrapper. */
const LETTER_D: i32 = 0x44;

function nextPacking(): Packing {
  const wanted = nextArgument();
  let name = ascii("native\u0000vertical\u0000rows\u0000columns\u0000horizontal\u0000upsample\u0000gather\u0000spread");
  for (let packing = Packing.Native; wanted !== 0 && packing <= LAST_PACKING; packing++) {
    if (textEquals(wanted, name)) return packing;
    while (load<u8>(name++) !== 0) {}
  }
  exitWith(
    Exit.Usage,
    ascii("--packing takes native, vertical, rows, columns, horizontal, upsample, gather or spread"),
  );
  return Packing.Native;
}

/** A decimal number of bits, in sixteenths. */
function nextRate(): i32 {
  let at = nextArgument();
  let value = 0;
  let divisor = 0;
  for (; at !== 0 && value < 1000000 && divisor < 1000000; at++) {
    const digit = i32(load<u8>(at)) - 0x30;
    if (digit === -2 && divisor === 0) divisor = 1;
    else if (u32(digit) > 9) break;
    else {
      value = value * 10 + digit;
      divisor *= 10;
    }
  }
  divisor = max(divisor, 1);
  if (value === 0 || load<u8>(at) !== 0 || (value << 4) % divisor !== 0)
    exitWith(Exit.Usage, ascii("--bpp takes a multiple of 1/16"));
  return (value << 4) / divisor;
}

function readArguments(settings: DscSettings): void {
  for (let flag = nextArgument(); flag !== 0; flag = nextArgument()) {
    if (textEquals(flag, ascii("--bpp"))) settings.rate = nextRate();
    else if (textEquals(flag, ascii("--packing"))) settings.packing = nextPacking();
    else if (textEquals(flag, ascii("--slice-width"))) settings.sliceWidth = nextInteger(flag, 1, 0xffff);
    else if (textEquals(flag, ascii("--slice-height"))) settings.sliceHeight = nextInteger(flag, 1, 0xffff);
    else if (textEquals(flag, ascii("--line-depth"))) settings.lineDepth = nextInteger(flag, 1, 16);
    else if (textEquals(flag, ascii("--dsc-1.1"))) settings.versionMinor = 1;
    else if (textEquals(flag, ascii("--vbr"))) settings.isVariableRate = 1;
    else if (textEquals(flag, ascii("--no-block-prediction"))) settings.noBlockPrediction = 1;
    else if (textEquals(flag, ascii("--simple-422"))) settings.isSimple422 = 1;
    else if (textEquals(flag, ascii("--bare"))) settings.isBare = 1;
    else if (textEquals(flag, ascii("--pps"))) settings.hasPps = 1;
    else exitWith(Exit.Usage, ascii("unknown argument %s"), i32(flag));
  }
}

function check(status: Status): Status {
  if (status < 0) exitWith(Exit.BadInput, ascii("%s"), i32(errorText()));
  return status;
}

function encodePictures(settings: DscSettings): void {
  if (settings.hasPps) takeBytes(settings.pps, PPS_BYTES);
  do {
    readPictureHeader(settings);
    check(thimble_configure());
    for (let status = check(thimble_encode()); status !== Status.Ended; status = check(thimble_encode())) {
      if (status === Status.Output) {
        writeFully(thimble_output(), thimble_output_bytes());
      } else {
        readLine(link().picture, link().line);
        thimble_push_line();
      }
    }
    skipBlanks();
  } while (peekByte() !== END);
}

/** Returns whether all went well. */
function decodePictures(): bool {
  let isWhole: bool = true;
  let isAtEnd = false;
  while (true) {
    const status = thimble_decode();
    if (status === Status.Output) writeLine(link().picture, link().line);
    else if (status === Status.Sequence) writePictureHeader(link().picture);
    else if (status < 0) {
      warn(ascii("%s"), i32(errorText()));
      isWhole = false;
    } else if (status === Status.NeedInput) {
      const room = thimble_input_room();
      const count = takeSome(thimble_input(), room);
      thimble_push(count);
      isAtEnd = count === 0;
      if (isAtEnd) thimble_flush();
    } else if (isAtEnd) {
      return isWhole;
    }
  }
}

export function _start(): void {
  const settings = link().settings;
  readArguments(settings);
  check(thimble_open());
  let isWhole: bool = true;
  if (peekByte() === END) exitWith(Exit.BadInput, ascii("the input is empty"));
  if (peekByte() === LETTER_D) isWhole = decodePictures();
  else encodePictures(settings);
  thimble_close();
  if (!isWhole) proc_exit(Exit.BadInput);
}

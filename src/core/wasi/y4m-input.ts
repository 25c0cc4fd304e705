// Reads YUV4MPEG2 from standard input, never past the end of a frame, so that a live source is not kept waiting.

import { Settings } from "../abi/encoder";
import { SCRATCH } from "../base/low-memory";
import { textEquals } from "./arguments";
import { Exit, exitWith, readFully, skipInput } from "./stdio";

const SPACE: i32 = 0x20;
const NEWLINE: i32 = 0x0a;
const COLON: i32 = 0x3a;
const END: i32 = -1;
/** Longer words are cut: none that matters is as long. */
const WORD_BYTES: i32 = 24;
const MAX_LINE_BYTES: i32 = 4096;
const WORD: usize = SCRATCH;

let lineBytes: i32 = 0;
/** The header says that each frame comes in bands: see row-input.ts. */
export let hasBands: bool = false;

/** Reads a word into WORD, and returns what ended it: a space, a newline or END. */
function readWord(): i32 {
  let length = 0;
  while (true) {
    const at = WORD + usize(length);
    const byte = lineBytes++ < MAX_LINE_BYTES && readFully(at, 1) === 1 ? i32(load<u8>(at)) : END;
    if (byte === SPACE || byte === NEWLINE || byte === END) {
      store<u8>(at, 0);
      return byte;
    }
    // The word may be quoted in a message.
    if (byte < SPACE || byte > 0x7e) store<u8>(at, 0x3f);
    length = min(length + 1, WORD_BYTES);
  }
}

/** The number that starts at `text` and runs to a colon or the end; -1 if it is none or too large. */
function parseNumber(text: usize): i32 {
  let value: i64 = 0;
  do {
    const digit = i32(load<u8>(text++)) - 0x30;
    value = value * 10 + i64(digit);
    if (u32(digit) > 9 || value > i64(i32.MAX_VALUE)) return -1;
  } while (load<u8>(text) !== 0 && i32(load<u8>(text)) !== COLON);
  return i32(value);
}

function parseDenominator(text: usize): i32 {
  for (; load<u8>(text) !== 0; text++) if (i32(load<u8>(text)) === COLON) return parseNumber(text + 1);
  return -1;
}

function readColourSpace(settings: Settings, name: usize): void {
  if (textEquals(name, ascii("420jpeg")) || textEquals(name, ascii("420"))) return;
  settings.chromaLocation = 0;
  if (textEquals(name, ascii("420paldv"))) settings.chromaLocation = 2;
  else if (textEquals(name, ascii("420p10"))) settings.bitDepth = 10;
  else if (textEquals(name, ascii("420p9"))) settings.bitDepth = 9;
  else if (!textEquals(name, ascii("420mpeg2"))) {
    exitWith(
      Exit.BadInput,
      ascii("the Y4M colour space is %s, and the encoder takes 4:2:0 of 8 to 10 bits"),
      i32(name),
    );
  }
}

function readField(settings: Settings): void {
  const tag = i32(load<u8>(WORD));
  const value = parseNumber(WORD + 1);
  const denominator = parseDenominator(WORD + 1);
  if (tag === 0x57)
    settings.width = value; // W
  else if (tag === 0x48)
    settings.height = value; // H
  else if (tag === 0x43)
    readColourSpace(settings, WORD + 1); // C
  else if (textEquals(WORD, ascii("XCOLORRANGE=FULL"))) settings.fullRange = 1;
  else if (textEquals(WORD, ascii("XBANDS=1"))) hasBands = true;
  else if (load<u32>(WORD) === load<u32>(ascii("XBAN")))
    exitWith(Exit.BadInput, ascii("the Y4M header has %s, and the encoder knows only XBANDS=1"), i32(WORD));
  else if (tag === 0x46 && value > 0 && denominator > 0) {
    // F
    settings.timeScale = value;
    settings.ticksPerPicture = denominator;
  } else if (tag === 0x41 && u32(value | denominator) <= 0xffff) {
    // A
    settings.sampleAspectWidth = value;
    settings.sampleAspectHeight = denominator;
  }
}

export function readY4mHeader(settings: Settings): void {
  let separator = readWord();
  if (!textEquals(WORD, ascii("YUV4MPEG2"))) {
    exitWith(Exit.BadInput, lineBytes === 1 ? ascii("the input is empty") : ascii("the input is not Y4M"));
  }
  settings.chromaLocation = 1;
  while (separator === SPACE) {
    separator = readWord();
    readField(settings);
  }
  if (separator === END) exitWith(Exit.BadInput, ascii("the Y4M header has no end"));
  if (min(settings.width, settings.height) <= 0)
    exitWith(Exit.BadInput, ascii("the Y4M header gives no valid width and height"));
}

/** Reads up to the samples of the frame of this `number`, from 1. False at the end of the input. */
export function startY4mFrame(number: i32): bool {
  lineBytes = 0;
  let separator = readWord();
  if (separator === END && lineBytes === 1) return false;
  if (!textEquals(WORD, ascii("FRAME"))) exitWith(Exit.BadInput, ascii("frame %d does not start with FRAME"), number);
  while (separator === SPACE) separator = readWord();
  return true;
}

/** Reads `bytes` of a frame, of which `rest` are still to come after those. */
export function readSamples(to: usize, bytes: i32, rest: i32, number: i32): void {
  const count = readFully(to, bytes);
  if (count < bytes)
    exitWith(Exit.BadInput, ascii("frame %d is cut short: %d bytes are missing"), number, bytes + rest - count);
}

/** Whether the input can be read out of order. Some runtimes pretend to seek in a pipe, so this looks at the result. */
export function canSeek(): bool {
  const here = skipInput(0);
  if (here < 0 || skipInput(-here) !== 0 || readFully(WORD, 8) < 8) return false;
  return load<u64>(WORD) === load<u64>(ascii("YUV4MPEG")) && skipInput(here - 8) === here;
}

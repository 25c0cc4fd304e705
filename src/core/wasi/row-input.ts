// Gives an encoder that has no input frame its rows from Y4M, whose chroma comes only after all of the luma.

import { Source } from "../abi/encoder";
import { sampleBytes } from "../encode/block";
import { describePlanes } from "../encode/border";
import { encoderMemory, rowSource, settings } from "../encode/state";
import { Exit, exitWith, readFully, skipInput } from "./stdio";
import { canSeek, hasBands, readSamples } from "./y4m-input";

/** With XBANDS=1, a frame is a run of small frames of this many lines, each with its own three planes. */
const BAND_LINES: i32 = 16;

export const enum RowSupply {
  Bands,
  /** The frame is small enough to wait in the memory that its pictures leave. */
  Held,
  /** The three planes are read side by side from a file. */
  Sought,
}

function lumaBytes(lines: i32): i32 {
  return i32(sampleBytes(settings().width * lines));
}

export function frameBytes(): i32 {
  return (lumaBytes(settings().height) * 3) >> 1;
}

export function chooseRowSupply(): RowSupply {
  if (hasBands) return RowSupply.Bands;
  if (usize(frameBytes()) <= encoderMemory().spareBytes) return RowSupply.Held;
  if (canSeek()) return RowSupply.Sought;
  const pattern = ascii(
    "this module holds no %dx%d frame, so its Y4M must be a file that it can seek in, or in bands (XBANDS=1)",
  );
  exitWith(Exit.BadInput, pattern, settings().width, settings().height);
  return RowSupply.Bands;
}

function readBands(source: Source, top: i32, lines: i32, number: i32): void {
  for (let line = 0; line < lines; line += BAND_LINES) {
    const bytes = lumaBytes(min(BAND_LINES, lines - line));
    const after = frameBytes() - (((lumaBytes(top + line) + bytes) * 3) >> 1);
    readSamples(source.y + usize(lumaBytes(line)), bytes, after + (bytes >> 1), number);
    readSamples(source.cb + usize(lumaBytes(line) >> 2), bytes >> 2, after + (bytes >> 2), number);
    readSamples(source.cr + usize(lumaBytes(line) >> 2), bytes >> 2, after, number);
  }
}

function pointAtHeld(source: Source, top: i32, number: i32): void {
  if (top === 0) readSamples(encoderMemory().spare, frameBytes(), 0, number);
  describePlanes(source, encoderMemory().spare, settings().width, settings().height);
  source.y += usize(lumaBytes(top));
  source.cb += usize(lumaBytes(top) >> 2);
  source.cr += usize(lumaBytes(top) >> 2);
}

/** It starts at the row's luma, and ends at the next row's, or at the end of the frame. */
function seekRow(source: Source, top: i32, lines: i32, number: i32): void {
  const plane = lumaBytes(settings().height);
  const bytes = lumaBytes(lines);
  const end = lumaBytes(top + lines);
  // None of a frame goes out unless all of it is there.
  if (top === 0) {
    if (skipInput(frameBytes() - 1) < 0 || readFully(source.y, 1) === 0)
      exitWith(Exit.BadInput, ascii("frame %d is cut short"), number);
    skipInput(-frameBytes());
  }
  readSamples(source.y, bytes, 0, number);
  skipInput(plane - end + (lumaBytes(top) >> 2));
  readSamples(source.cb, bytes >> 2, 0, number);
  skipInput((plane - bytes) >> 2);
  readSamples(source.cr, bytes >> 2, 0, number);
  if (end < plane) skipInput(end - plane - ((plane + end) >> 2));
}

/** Makes the source record describe a row of the frame of this `number`. */
export function supplyRow(supply: RowSupply, row: i32, number: i32): void {
  const source = rowSource();
  const top = row * source.rowHeight;
  const lines = min(source.rowHeight, settings().height - top);
  if (supply === RowSupply.Bands) readBands(source, top, lines, number);
  else if (supply === RowSupply.Held) pointAtHeld(source, top, number);
  else seekRow(source, top, lines, number);
}

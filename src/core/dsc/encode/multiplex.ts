// The substream multiplexer (6.7). In place of balance FIFOs, it reserves each mux word's place in the output at the
// moment that the decoder will ask for it, and fills the word in when it leaves its shifter.
import { claimWords, reverseBytes, shifterOf } from "../kernels/shifters";
import { link } from "../link";
import { Coding } from "../slice/coding";
import { Fault, Slice } from "../slice/slice";

/** A shifter, with the encoder's use of the room after it. */
@unmanaged
class Substream {
  /** The two words, and what a write to their top may touch. */
  low: u64;
  high: u64;
  overrun: u64;
  /** Where the words go, counted from the start of the slice's buffer. Negative for one that has been put out. */
  earlierPlace: i32;
  laterPlace: i32;
}

/** @inline */
function substreamOf(slice: Slice, component: i32): Substream {
  return changetype<Substream>(shifterOf(slice.group, component));
}

export function startMultiplex(slice: Slice): void {
  for (let component = 0; component < link().coding.components; component++) {
    const substream = substreamOf(slice, component);
    substream.earlierPlace = substream.laterPlace = -1;
  }
}

/** Writes the word that starts at `word` in a shifter. */
/** @inline */
function writeMuxWord(slice: Slice, place: i32, word: usize, wordBytes: i32): void {
  if (place < 0) return;
  const bytes = reverseBytes(load<u64>(word + wordBytes - 8));
  const at = slice.buffer + place;
  store<u32>(at, u32(bytes));
  store<u32>(at + wordBytes - 4, u32(bytes >> u64((wordBytes - 4) << 3)));
}

/** A shifter that needs another word has filled its earlier one. */
function reserveMuxWord(slice: Slice, substream: Substream, wordBytes: i32): void {
  const earlier = changetype<usize>(substream) + wordBytes;
  writeMuxWord(slice, substream.earlierPlace, earlier, wordBytes);
  const later = substream.low;
  substream.low = 0;
  store<u64>(earlier, later);
  if (slice.end + wordBytes > slice.capacity) {
    slice.fail(Fault.Overflow);
    slice.end = 0;
  }
  substream.earlierPlace = substream.laterPlace;
  substream.laterPlace = slice.end;
  slice.end += wordBytes;
}

/** Reserves the words that the decoder takes before a group. */
/** @inline */
export function reserveMuxWords(slice: Slice, coding: Coding): void {
  const wordBytes = coding.muxWordBytes;
  for (let lanes = claimWords(slice.group); lanes !== 0; lanes &= lanes - 1)
    reserveMuxWord(slice, substreamOf(slice, ctz(lanes)), wordBytes);
}

/** Writes the words that are still in the shifters as far as they go, with zeros after that. */
export function flushMuxWords(slice: Slice): void {
  const wordBytes = link().coding.muxWordBytes;
  for (let component = 0; component < link().coding.components; component++) {
    const substream = substreamOf(slice, component);
    writeMuxWord(slice, substream.earlierPlace, changetype<usize>(substream) + wordBytes, wordBytes);
    writeMuxWord(slice, substream.laterPlace, changetype<usize>(substream), wordBytes);
  }
}

/** Drops the bytes that have been put out from the front of the buffer. */
export function shiftPlaces(slice: Slice): void {
  for (let component = 0; component < link().coding.components; component++) {
    const substream = substreamOf(slice, component);
    substream.earlierPlace -= slice.start;
    substream.laterPlace -= slice.start;
  }
}

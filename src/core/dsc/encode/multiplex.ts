// The substream multiplexer (6.7). In place of balance FIFOs, it reserves each mux word's place in the output at the
// moment that the decoder will ask for it, and fills the word in afterwards.
import { Fault, Slice, Substream } from "../slice/slice";

function reserveMuxWord(slice: Slice, substream: Substream): void {
  const size = slice.coding.muxWordBits;
  if (slice.end + (size >> 3) > slice.capacity) {
    slice.fail(Fault.Overflow);
    slice.end = 0;
  }
  if (substream.fullness === 0) substream.place = slice.end;
  substream.nextPlace = slice.end;
  substream.fullness += size;
  slice.end += size >> 3;
}

/** Reserves the words that the decoder takes before a group. */
/** @inline */
export function reserveMuxWords(slice: Slice, components: i32): void {
  for (let component = 0; component < components; component++) {
    const substream = slice.substream(component);
    if (substream.fullness < substream.largestElement) reserveMuxWord(slice, substream);
  }
}

function finishMuxWord(slice: Slice, substream: Substream, word: u64): void {
  const size = slice.coding.muxWordBits;
  const bytes = bswap<u64>(word << u64(64 - size));
  const at = slice.buffer + substream.place;
  store<u32>(at, u32(bytes));
  if (size === 64) store<u32>(at, u32(bytes >> 32), 4);
  else store<u16>(at, u16(bytes >> 32), 4);
  substream.place = substream.nextPlace;
}

/** Appends the low `count` bits of `value`, 1 to 64 of them. */
/** @inline */
export function putBits(slice: Slice, substream: Substream, value: u64, count: i32): void {
  const size = slice.coding.muxWordBits;
  const fullness = substream.fullness;
  const room = select(fullness - size, fullness, fullness > size);
  substream.fullness = fullness - count;
  if (count < room) {
    substream.bits = (substream.bits << u64(count)) | value;
  } else {
    finishMuxWord(slice, substream, ((substream.bits << 1) << u64(room - 1)) | (value >> u64(count - room)));
    // Bits above the new word's own are shifted out when it is finished.
    substream.bits = value;
  }
}

/** Pads the reserved words with zeros. */
export function flushMuxWords(slice: Slice): void {
  for (let component = 0; component < slice.coding.components; component++) {
    const substream = slice.substream(component);
    while (substream.fullness > 0) putBits(slice, substream, 0, 1);
  }
}

/** Drops the bytes that have been put out from the front of the buffer. */
export function shiftPlaces(slice: Slice): void {
  for (let component = 0; component < slice.coding.components; component++) {
    slice.substream(component).place -= slice.start;
    slice.substream(component).nextPlace -= slice.start;
  }
}

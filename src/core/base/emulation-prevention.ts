/** The first place in [from, to) where the bytes 0, 0, `third` start, or `to`. */
export function findZerosThen(third: i32, from: usize, to: usize): usize {
  // Such a run has a zero at every second byte, so half of the bytes need no look.
  for (let at = from + 1; at + 1 < to; at += 2) {
    if (load<u8>(at) !== 0) continue;
    const after = i32(load<u8>(at, 1));
    if (after === third && load<u8>(at - 1) === 0) return at - 1;
    if (after === 0 && at + 2 < to && i32(load<u8>(at, 2)) === third) return at;
  }
  return to;
}

/** Removes the emulation prevention bytes of a NAL unit in place. Returns its new size. */
export function unescapeUnit(unit: usize, size: i32): i32 {
  const end = unit + usize(size);
  let to = unit;
  for (let from = unit; from < end; ) {
    const stop = min(findZerosThen(3, from, end) + 2, end);
    if (to !== from) memory.copy(to, from, stop - from);
    to += stop - from;
    from = stop + 1;
  }
  return i32(to - unit);
}

/**
 * Entry points count bytes as they were sent. Returns the address in the unescaped data that lies `sentBytes` after
 * `from`, at most `end`. A substream never ends in a zero byte, so no run of zeros reaches over `from`.
 */
export function skipSentBytes(from: usize, sentBytes: u32, end: usize): usize {
  let stop = from + usize(min(sentBytes, u32(end - from) * 2));
  for (let at = from + 1; at + 1 < min(stop, end); at += 2) {
    if (load<u8>(at) !== 0) continue;
    if (load<u8>(at - 1) === 0 && load<u8>(at, 1) <= 3) {
      stop--;
    } else if (load<u8>(at, 1) === 0 && load<u8>(at, 2) <= 3 && at + 2 < stop) {
      stop--;
      at++;
    }
  }
  return min(stop, end);
}

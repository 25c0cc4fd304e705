// Formatting into a caller's buffer. Each function returns the address after what it wrote.

function writeText(to: usize, text: usize): usize {
  for (; load<u8>(text) !== 0; text++) store<u8>(to++, load<u8>(text));
  return to;
}

function writeNumber(to: usize, value: i32): usize {
  if (value < 0) store<u8>(to++, 0x2d);
  const magnitude = u32(abs(value));
  if (magnitude >= 10) to = writeNumber(to, i32(magnitude / 10));
  store<u8>(to, 0x30 + (magnitude % 10));
  return to + 1;
}

/** Writes `pattern` with each `%d` as a number and each `%s` as a C string, taken from `a` to `d` in turn. */
export function writeFormatted(to: usize, pattern: usize, a: i32 = 0, b: i32 = 0, c: i32 = 0, d: i32 = 0): usize {
  for (; load<u8>(pattern) !== 0; pattern++) {
    if (load<u8>(pattern) !== 0x25) {
      store<u8>(to++, load<u8>(pattern));
      continue;
    }
    to = load<u8>(++pattern) === 0x73 ? writeText(to, usize(a)) : writeNumber(to, a);
    a = b;
    b = c;
    c = d;
  }
  return to;
}

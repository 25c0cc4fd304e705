// Steps through the messages of an SEI NAL unit, which both standards frame alike (H.265 7.3.5, H.266 7.3.6).

/** The message at hand. */
export let seiType: i32 = 0;
export let seiPayload: usize = 0;
export let seiSize: i32 = 0;

let cursor: usize = 0;
let end: usize = 0;

export function startSei(rbsp: usize, size: i32): void {
  cursor = rbsp;
  end = rbsp + usize(size);
}

/** payloadType or payloadSize: bytes of 255 add up until a smaller one ends them. */
function readByteSum(): i32 {
  let sum = 0;
  for (let byte = 255; byte === 255 && cursor < end && sum < 1 << 30; sum += byte) byte = i32(load<u8>(cursor++));
  return sum;
}

/** False after the last whole message. No picture depends on SEI, so one that is cut short is no error. */
export function nextSeiMessage(): bool {
  if (cursor + 2 >= end) return false;
  seiType = readByteSum();
  seiSize = readByteSum();
  if (usize(seiSize) > end - cursor) return false;
  seiPayload = cursor;
  cursor += usize(seiSize);
  return true;
}

// MD5 (RFC 1321), for picture hashes.

const SINES = memory.data<u32>([
  0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501, 0x698098d8,
  0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821, 0xf61e2562, 0xc040b340,
  0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8, 0x21e1cde6, 0xc33707d6, 0xf4d50d87,
  0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a, 0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c,
  0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70, 0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039,
  0xe6db99e5, 0x1fa27cf8, 0xc4ac5665, 0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92,
  0xffeff47d, 0x85845dd1, 0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb,
  0xeb86d391,
]);
const ROTATIONS = memory.data<u8>([7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21]);

/** The state: 16 bytes of digest, the length so far, and the block being filled. */
export const MD5_STATE_BYTES: i32 = 96;
const LENGTH: usize = 16;
const BLOCK: usize = 32;

function absorb(state: usize, block: usize): void {
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let d = load<u32>(state, 12);
  for (let step: u32 = 0; step < 64; step++) {
    let mixed = c ^ (b | ~d);
    let word = 7 * step;
    if (step < 16) {
      mixed = d ^ (b & (c ^ d));
      word = step;
    } else if (step < 32) {
      mixed = c ^ (d & (b ^ c));
      word = 5 * step + 1;
    } else if (step < 48) {
      mixed = b ^ c ^ d;
      word = 3 * step + 5;
    }
    const sum = a + load<u32>(SINES + (step << 2)) + load<u32>(block + ((word & 15) << 2)) + mixed;
    a = d;
    d = c;
    c = b;
    b += rotl<u32>(sum, u32(load<u8>(ROTATIONS + ((step >> 4) << 2) + (step & 3))));
  }
  store<u32>(state, load<u32>(state) + a);
  store<u32>(state, load<u32>(state, 4) + b, 4);
  store<u32>(state, load<u32>(state, 8) + c, 8);
  store<u32>(state, load<u32>(state, 12) + d, 12);
}

export function startMd5(state: usize): void {
  store<u64>(state, 0xefcdab8967452301);
  store<u64>(state, 0x1032547698badcfe, 8);
  store<u32>(state, 0, LENGTH);
}

export function addMd5Byte(state: usize, byte: u32): void {
  const length = load<u32>(state, LENGTH);
  store<u8>(state + (length & 63), byte, BLOCK);
  store<u32>(state, length + 1, LENGTH);
  if ((length & 63) === 63) absorb(state, state + BLOCK);
}

export function addMd5Bytes(state: usize, from: usize, count: i32): void {
  for (const end = from + usize(count); from < end; ) {
    const length = load<u32>(state, LENGTH);
    if ((length & 63) !== 0 || end - from < 64) {
      addMd5Byte(state, u32(load<u8>(from++)));
      continue;
    }
    absorb(state, from);
    store<u32>(state, length + 64, LENGTH);
    from += 64;
  }
}

/** Leaves the digest in the first 16 bytes of the state. */
export function finishMd5(state: usize): void {
  const bits = u64(load<u32>(state, LENGTH)) << 3;
  addMd5Byte(state, 0x80);
  while ((load<u32>(state, LENGTH) & 63) !== 56) addMd5Byte(state, 0);
  for (let shift: u64 = 0; shift < 64; shift += 8) addMd5Byte(state, u32(bits >> shift));
}

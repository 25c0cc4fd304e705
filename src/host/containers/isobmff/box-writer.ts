import { concatenate } from "../../stream/nal";

/** Big-endian integers of `size` bytes each. */
export function integers(size: number, values: number[]): Uint8Array {
  const bytes = new Uint8Array(size * values.length);
  for (const [index, value] of values.entries()) {
    for (let at = 0; at < size; at++) bytes[index * size + at] = Math.floor(value / 256 ** (size - 1 - at));
  }
  return bytes;
}

export const u8 = (...values: number[]): Uint8Array => Uint8Array.from(values);
export const u16 = (...values: number[]): Uint8Array => integers(2, values);
export const u32 = (...values: number[]): Uint8Array => integers(4, values);
export const u64 = (...values: number[]): Uint8Array => integers(8, values);
export const text = (characters: string): Uint8Array => new TextEncoder().encode(characters);
export const zeros = (count: number): Uint8Array => new Uint8Array(count);

export function box(type: string, ...contents: Uint8Array[]): Uint8Array {
  const bytes = concatenate([u32(0), text(type), ...contents]);
  bytes.set(u32(bytes.length));
  return bytes;
}

export function fullBox(type: string, version: number, flags: number, ...contents: Uint8Array[]): Uint8Array {
  return box(type, u32(version * 2 ** 24 + flags), ...contents);
}

// Numbers and names in a run of bytes.

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Big-endian. */
export function unsigned(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

/** One character for each byte. */
export function textAt(bytes: Uint8Array, at: number, count: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + count));
}

export function indexOfText(bytes: Uint8Array, text: string, from: number): number {
  const [first, second] = [text.charCodeAt(0), text.charCodeAt(1)];
  let at = bytes.indexOf(first, from);
  while (at >= 0 && (bytes[at + 1] !== second || textAt(bytes, at, text.length) !== text))
    at = bytes.indexOf(first, at + 1);
  return at;
}

export function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

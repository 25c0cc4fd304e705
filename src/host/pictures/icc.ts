// The little that is read of an ICC profile (ICC.1, 7.2 and 7.3). The rest is carried as it is.

const TAG_TABLE = 128;
const TAG_BYTES = 12;
/** X and Y of the red and of the green colorant, adapted to D50, by H.273's number for the primaries. */
const COLORANTS: [primaries: number, values: number[]][] = [
  [1, [0.436, 0.222, 0.385, 0.717]],
  [9, [0.673, 0.279, 0.166, 0.675]],
  [12, [0.515, 0.241, 0.292, 0.692]],
];
const TOLERANCE = 0.005;

function signatureAt(profile: Uint8Array, at: number): string {
  return String.fromCharCode(...profile.subarray(at, at + 4));
}

export function isRgbProfile(profile: Uint8Array): boolean {
  return signatureAt(profile, 16) === "RGB ";
}

function colorant(profile: Uint8Array, signature: string): number[] {
  const view = new DataView(profile.buffer, profile.byteOffset, profile.length);
  for (let at = TAG_TABLE + 4; at + TAG_BYTES <= profile.length; at += TAG_BYTES) {
    if (signatureAt(profile, at) !== signature) continue;
    const values = view.getUint32(at + 4) + 8;
    if (values + 8 <= profile.length) return [view.getInt32(values) / 65536, view.getInt32(values + 4) / 65536];
  }
  return [];
}

/** Undefined unless they are those of sRGB, Display P3 or BT.2020, which are what phones write. */
export function primariesOfProfile(profile: Uint8Array): number | undefined {
  const own = [...colorant(profile, "rXYZ"), ...colorant(profile, "gXYZ")];
  return COLORANTS.find(([, known]) => known.every((value, index) => Math.abs(value - own[index]) < TOLERANCE))?.[0];
}

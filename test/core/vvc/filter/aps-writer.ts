// Writes adaptation parameter sets, as strings of bits.

export const u = (count, value) => (count ? value.toString(2).padStart(count, "0") : "");
export const ue = (value) => "0".repeat(31 - Math.clz32(value + 1)) + (value + 1).toString(2);
export const se = (value) => ue(value > 0 ? 2 * value - 1 : -2 * value);
const signOf = (value) => (value ? u(1, Number(value < 0)) : "");

export function apsBytes(type, id, ...bits) {
  const all = `${u(3, type)}${u(5, id)}1${bits.flat(Infinity).join("")}01`;
  return all.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

export function alfAps(id, { luma, map, chroma, cross }) {
  const coefficients = (filter) => filter.coefficients.map((value) => ue(Math.abs(value)) + signOf(value));
  const clips = (filter) => filter.clips.map((index) => u(2, index));
  const power = (value) => u(3, 32 - Math.clz32(Math.abs(value))) + signOf(value);
  return apsBytes(
    0,
    id,
    "1111",
    ["1", ue(luma.length - 1), map.map((index) => u(32 - Math.clz32(luma.length - 1), index))],
    [luma.map(coefficients), luma.map(clips)],
    ["1", ue(chroma.length - 1), chroma.map((filter) => [coefficients(filter), clips(filter)])],
    cross.map((filters) => [ue(filters.length - 1), filters.flat().map(power)]),
  );
}

export function lmcsAps(id, firstBin, deltas, chromaDelta) {
  const range = [ue(firstBin), ue(16 - firstBin - deltas.length), ue(9)];
  const codewords = deltas.map((delta) => u(10, Math.abs(delta)) + signOf(delta));
  return apsBytes(1, id, range, codewords, u(3, Math.abs(chromaDelta)), signOf(chromaDelta));
}

// Damages valid input in ways that get past the first check and deep into a parser.
import { crc32 } from "../../src/host/pictures/png-colour";

/** Gives an integer from 0 up to, but not including, `limit`. */
export type Random = (limit: number) => number;

type Mutation = (bytes: Buffer, random: Random, other: Buffer) => Buffer;

const EDGE_BYTES = [0, 1, 2, 3, 0x0f, 0x10, 0x3f, 0x40, 0x7f, 0x80, 0xfe, 0xff];
const EDGE_NUMBERS = ["0", "1", "-1", "3", "17", "255", "65535", "65536", "2147483647", "4294967296", "1e9", ""];
const HUGE_FIELDS = [
  "ffffffff",
  "7fffffff",
  "17d78400",
  "00ffffff",
  "00000000",
  "00000001",
  "ffff",
  "0fff",
  "0000",
  "01ffffffffffff00",
];
const START_CODE = Buffer.of(0, 0, 1);
const HEADER_BYTES = 160;

export function pick<Item>(items: Item[], random: Random): Item {
  return items[random(items.length)];
}

/** NAL units with their start codes, or the whole input when it has none. */
function unitsOf(bytes: Buffer): Buffer[] {
  const units: Buffer[] = [];
  for (let start = 0; start < bytes.length; ) {
    const next = bytes.indexOf(START_CODE, start + START_CODE.length);
    units.push(bytes.subarray(start, next < 0 ? bytes.length : next));
    start += units[units.length - 1].length;
  }
  return units;
}

/** Headers are a small part of the bytes and most of the risk, so they get two thirds of the damage. */
function place(bytes: Buffer, random: Random): number {
  const kind = random(3);
  if (kind === 0) return random(bytes.length);
  if (kind === 1) return random(Math.min(bytes.length, HEADER_BYTES));
  const unit = pick(unitsOf(bytes), random);
  return unit.byteOffset - bytes.byteOffset + random(Math.min(unit.length, 8 << random(4)));
}

function replace(bytes: Buffer, at: number, count: number, insertion: ArrayLike<number>): Buffer {
  return Buffer.concat([bytes.subarray(0, at), Uint8Array.from(insertion), bytes.subarray(at + count)]);
}

function flipBit(bytes: Buffer, random: Random): Buffer {
  const at = place(bytes, random);
  return replace(bytes, at, 1, [bytes[at] ^ (1 << random(8))]);
}

/** Puts a long Exp-Golomb code in place of a set bit, which may well be a code for 0, and keeps what follows in step. */
function swellCode(bytes: Buffer, random: Random): Buffer {
  const at = place(bytes, random);
  const bits = bytes[at].toString(2).padStart(8, "0");
  const one = bits.indexOf("1", random(8));
  if (one < 0) return flipBit(bytes, random);
  const length = 4 * (1 + random(random(2) ? 2 : 8));
  const suffix = Array.from({ length }, random(2) ? () => 1 : () => random(2)).join("");
  const swollen = `${bits.slice(0, one)}${"0".repeat(length)}1${suffix}${bits.slice(one + 1)}`;
  const values = (swollen.match(/.{8}/g) ?? []).map((byte) => Number.parseInt(byte, 2));
  const escaped = values.flatMap((value, i) =>
    value <= 3 && values[i - 1] === 0 && values[i - 2] === 0 ? [3, value] : value,
  );
  return replace(bytes, at, 1, escaped);
}

/** Changes a number in a header of text. */
function changeNumber(bytes: Buffer, random: Random): Buffer {
  const numbers = [...bytes.toString("latin1", 0, HEADER_BYTES).matchAll(/\d+/g)];
  if (numbers.length === 0) return flipBit(bytes, random);
  const { index, 0: digits } = pick(numbers, random);
  return replace(bytes, index, digits.length, Buffer.from(random(2) ? pick(EDGE_NUMBERS, random) : `${random(200)}`));
}

/** Drops a unit, or puts another before it or in its place: from this stream or from a stranger. */
function rearrange(bytes: Buffer, random: Random, other: Buffer): Buffer {
  const units = unitsOf(bytes);
  const brought = random(3) === 0 ? [] : [pick(random(2) ? units : unitsOf(other), random)];
  units.splice(random(units.length), brought.length > 0 ? random(2) : 1, ...brought);
  return Buffer.concat(units);
}

/** Counts, sizes and offsets lie in the words that follow a box's or a chunk's name. */
function fieldPlace(bytes: Buffer, random: Random): number {
  const names = [...bytes.toString("latin1").matchAll(/[a-z]{3}[a-zC2]|I[A-Z]{3}/g)];
  if (names.length === 0 || random(8) === 0) return place(bytes, random);
  return Math.max(0, pick(names, random).index + 2 * (random(14) - 2));
}

/** Makes a field declare far more than the file holds, or nothing at all, which makes each entry free. */
function declareHuge(bytes: Buffer, random: Random): Buffer {
  const field = Buffer.from(pick(HUGE_FIELDS, random), "hex");
  return replace(bytes, fieldPlace(bytes, random), field.length, field);
}

/** Repeats a table's entry or an element many times over, in place of what follows it. */
function repeatPart(bytes: Buffer, random: Random): Buffer {
  const at = fieldPlace(bytes, random);
  const part = bytes.subarray(at, at + 1 + random(16));
  return part.length === 0 ? bytes : replace(bytes, at, random(2) * 1024, Buffer.alloc(1024, part));
}

/** Without this, no damage to a PNG would get past its CRCs. */
function mendCrcs(png: Buffer): Buffer {
  const mended = Buffer.from(png);
  for (
    let at = 8;
    at + 12 <= png.length && at + 12 + png.readUint32BE(at) <= png.length;
    at += 12 + png.readUint32BE(at)
  ) {
    const end = at + 8 + png.readUint32BE(at);
    mended.writeUint32BE(crc32(png.subarray(at + 4, end)), end);
  }
  return mended;
}

/** One of `seeds`, which now declares huge things. */
export function oversize(seeds: Buffer[], random: Random): Buffer {
  let bytes = random(4) === 0 ? mutate(seeds, random) : pick(seeds, random);
  for (let left = 1 + random(6); left > 0 && bytes.length > 0; left--)
    bytes = (random(6) ? declareHuge : repeatPart)(bytes, random);
  return bytes.includes("PNG") ? mendCrcs(bytes) : bytes;
}

const MUTATIONS: Mutation[] = [
  flipBit,
  flipBit,
  flipBit,
  swellCode,
  changeNumber,
  rearrange,
  rearrange,
  (bytes, random) => replace(bytes, place(bytes, random), 1, [random(256)]),
  (bytes, random) => replace(bytes, place(bytes, random), 1, [pick(EDGE_BYTES, random)]),
  (bytes, random) => replace(bytes, place(bytes, random), 1 + random(16), []),
  (bytes, random) => {
    const run = Buffer.alloc(1 + random(64), pick(EDGE_BYTES, random));
    return replace(bytes, place(bytes, random), random(2) * run.length, run);
  },
  (bytes, random, other) =>
    Buffer.concat([bytes.subarray(0, random(bytes.length)), other.subarray(random(2) * random(other.length))]),
];

/** One of `seeds`, damaged a few times. */
export function mutate(seeds: Buffer[], random: Random): Buffer {
  let bytes = pick(seeds, random);
  for (let left = 1 + random(1 << random(4)); left > 0 && bytes.length > 0; left--) {
    bytes = pick(MUTATIONS, random)(bytes, random, pick(seeds, random));
  }
  return random(16) === 0 ? bytes.subarray(0, random(bytes.length)) : bytes;
}

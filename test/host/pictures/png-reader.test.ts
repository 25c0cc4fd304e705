import { deflateSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { u8, u32 } from "../../../src/host/containers/isobmff/box-writer";
import { bytesPerSample, samplesOf } from "../../../src/host/frame";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { chunk } from "../../../src/host/pictures/png-colour";
import { readPictures } from "../../../src/host/pictures/read";
import { concatenate } from "../../../src/host/stream/nal";
import { seededRandom } from "../../support/core";
import { collect, failureOf, inPieces } from "../../support/files";

const random = seededRandom(6);
const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const PALETTE = Uint8Array.from({ length: 768 }, () => random(256));
/** The pass of each pixel in a block of 8 by 8, as the standard draws it. */
const PASSES = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];

function pngOf(width, height, depth, colourType, interlace, data) {
  const header = chunk("IHDR", concatenate([u32(width, height), u8(depth, colourType, 0, 0, interlace)]));
  const parts = [chunk("PLTE", PALETTE), chunk("IDAT", data.subarray(0, 5)), chunk("IDAT", data.subarray(5))];
  return concatenate([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), header, ...parts, chunk("IEND", u8())]);
}

function packed(samples, depth) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, "0")).join("");
  return bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

function filtered(rows, step) {
  return rows.flatMap((row, y) => {
    const filter = random(5);
    const residuals = row.map((byte, x) => {
      const [a, b, c] = [row[x - step] ?? 0, rows[y - 1]?.[x] ?? 0, rows[y - 1]?.[x - step] ?? 0];
      const nearest = [a, b, c].toSorted((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0];
      return byte - [0, a, b, (a + b) >> 1, nearest][filter];
    });
    return [filter, ...residuals];
  });
}

/** A file of random pixels, and the planes that it must give. */
function drawn(width, height, depth, colourType, interlace) {
  const [channels, peak] = [CHANNELS[colourType], 2 ** depth - 1];
  const pixel = () =>
    Array.from({ length: channels }, (_, at) => (channels % 2 === 0 && at === channels - 1 ? peak : random(peak + 1)));
  const rows = Array.from({ length: height }, () => Array.from({ length: width }, pixel));
  const data = [...(interlace ? "1234567" : "1")].flatMap((pass) => {
    const own = rows.map((row, y) => row.filter((_, x) => !interlace || PASSES[y % 8][x % 8] === pass).flat());
    return filtered(
      own.filter(({ length }) => length).map((row) => packed(row, depth)),
      Math.ceil((channels * depth) / 8),
    );
  });
  const value = (samples, plane) =>
    colourType === 3
      ? PALETTE[3 * samples[0] + plane]
      : samples[channels < 3 ? 0 : plane] * (depth < 8 ? 255 / peak : 1);
  const planes = [0, 1, 2].map((plane) => rows.flat().map((samples) => value(samples, plane)));
  return { file: pngOf(width, height, depth, colourType, interlace, deflateSync(Uint8Array.from(data))), planes };
}

async function read(bytes, notice) {
  const frames = await collect(await readPictures(await ByteReader.open(inPieces(bytes, 4099)), notice));
  return frames.map((frame) => frame.planes.map((plane) => [...samplesOf(plane, bytesPerSample(frame)).samples]));
}

test("reads every colour type and depth, interlaced or not, one after another from a pipe", async () => {
  const depths = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };
  for (const [type, depth] of Object.entries(depths).flatMap(([type, each]) =>
    each.map((depth) => [Number(type), depth]),
  )) {
    const pictures = [
      drawn(13, 11, depth, type, 0),
      drawn(13, 11, depth, type, 1),
      drawn(1, 1, depth, type, 1),
      drawn(3, 5, depth, type, 1),
    ];
    const planes = await read(concatenate(pictures.map(({ file }) => file)), assert.unreachable);
    assert.equal(
      planes,
      pictures.map((picture) => picture.planes),
      `type ${type}, ${depth} bits`,
    );
  }
});

test("inflates no further than the picture needs", async () => {
  // A reader that went on would meet the stream's broken end.
  const data = deflateSync(new Uint8Array(1 << 24));
  assert.equal((await read(pngOf(2, 1, 8, 0, 0, data.fill(0xff, data.length - 100))))[0][0], [0, 0]);
});

test("says what it leaves out", async () => {
  const notices = [];
  await read(concatenate([pngOf(1, 1, 8, 4, 0, deflateSync(u8(0, 9, 128))), Buffer.from("more")]), (text) =>
    notices.push(text),
  );
  assert.match(notices.join(), /transparency.*what follows/);
});

test("names damage", async () => {
  const { file } = drawn(8, 8, 8, 2, 0);
  const cases = [
    [file.with(-20, file.at(-20) ^ 1), "fails its CRC"],
    [concatenate([file, file.subarray(0, 900)]), "cut short"],
    [pngOf(4000, 4000, 8, 0, 0, deflateSync(new Uint8Array(5000))), "ends before its last row"],
    [pngOf(1, 1, 8, 0, 0, u8(1, 2, 3, 4, 5, 6, 7)), "PNG file is damaged"],
    [pngOf(1, 1, 3, 0, 0, u8()), "no valid format"],
  ];
  for (const [bytes, cause] of cases) assert.match((await failureOf(read(bytes))).message, cause);
});

test.run();

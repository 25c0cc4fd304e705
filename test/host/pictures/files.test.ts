import { encode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  bytesPerSample,
  copyFrame,
  createFrame,
  describeFormat,
  samplesOf,
  UNKNOWN_COLOUR,
} from "../../../src/host/frame";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { readPictures } from "../../../src/host/pictures/read";
import { writeRgb } from "../../../src/host/pictures/rgb";
import { rotation, transformer } from "../../../src/host/pictures/transform";
import { pictureEncoder } from "../../../src/host/pictures/write";
import { concatenate } from "../../../src/host/stream/nal";
import { seededRandom } from "../../support/core";
import { failureOf, inPieces, md5Of } from "../../support/files";

const random = seededRandom(3);
const text = (characters) => new TextEncoder().encode(characters);

function frameOf({ depth = 8, colour = {}, ...format }, sample = () => random(2 ** depth)) {
  const frame = createFrame({
    width: 7,
    height: 5,
    chromaFormat: 1,
    lumaDepth: depth,
    chromaDepth: depth,
    colour: { ...UNKNOWN_COLOUR, ...colour },
    ...format,
  });
  for (const [index, plane] of frame.planes.entries()) {
    const { samples } = samplesOf(plane, bytesPerSample(frame));
    samples.set(samples.map((_, at) => sample(index, at)));
  }
  return frame;
}

async function written(format, frames) {
  const encoder = await pictureEncoder(format);
  return concatenate(frames.map((frame, index) => concatenate(encoder(frame, index === 0))));
}

async function read(bytes) {
  const frames = [];
  for await (const frame of await readPictures(await ByteReader.open(inPieces(bytes, 13))))
    frames.push(copyFrame(frame));
  return frames;
}

test("Y4M keeps every chroma format and depth, the rate, the aspect and the range", async () => {
  const stated = { frameRate: { numerator: 24000, denominator: 1001 }, sampleAspect: { numerator: 4, denominator: 3 } };
  for (const chromaFormat of [0, 1, 2, 3]) {
    for (const depth of [8, 10, 12]) {
      const frames = [0, 1].map(() => frameOf({ chromaFormat, depth, colour: { fullRange: true }, ...stated }));
      const back = await read(await written("y4m", frames));
      assert.is(md5Of(back), md5Of(frames));
      assert.is(describeFormat(back[0]), describeFormat(frames[0]));
      assert.equal(
        [back[0].frameRate, back[0].sampleAspect, back[0].colour.fullRange],
        [...Object.values(stated), true],
      );
    }
  }
});

test("RGB planes go to Y4M by the matrix that a reader will assume", async () => {
  for (const [format, codes, expected] of [
    [{ rgb: true }, [255, 0, 0], [81, 90, 240]],
    [{ colour: { matrix: 0, fullRange: true }, width: 1280 }, [0, 0, 255], [63, 102, 240]],
  ]) {
    const [back] = await read(await written("y4m", [frameOf({ chromaFormat: 3, ...format }, (plane) => codes[plane])]));
    assert.equal(
      back.planes.map(({ data }) => data[0]),
      expected,
    );
  }
});

test("PNG and PPM keep RGB exactly", async () => {
  for (const [format, depth] of [
    ["png", 8],
    ["png", 16],
    ["ppm", 8],
    ["ppm", 10],
  ]) {
    const frame = frameOf({ chromaFormat: 3, rgb: true, depth });
    assert.is(md5Of(await read(await written(format, [frame]))), md5Of([frame]));
  }
});

test("a PPM's samples are clipped to its largest value and scaled to their depth, picture after picture", async () => {
  for (const [kind, peak, depth] of [
    [6, 255, 8],
    [6, 101, 8],
    [6, 1023, 10],
    [6, 1001, 10],
    [6, 65535, 16],
    [5, 255, 8],
    [5, 4095, 12],
  ]) {
    const channels = kind === 6 ? 3 : 1;
    const largest = Math.min(Math.ceil(1.05 * peak), peak > 255 ? 65535 : 255);
    const pictures = [0, 1].map(() => Array.from({ length: 11 * 3 * channels }, () => random(largest + 1)));
    const bytesOf = (samples) => Uint8Array.from(peak > 255 ? samples.flatMap((each) => [each >> 8, each]) : samples);
    const frames = await read(
      concatenate(pictures.flatMap((each) => [text(`P${kind} 11 3 ${peak}\n`), bytesOf(each)])),
    );
    const expected = pictures.map((samples) =>
      frameOf({ width: 11, height: 3, chromaFormat: 3, rgb: true, depth }, (plane, at) =>
        Math.round((Math.min(samples[at * channels + (plane % channels)], peak) * (2 ** depth - 1)) / peak),
      ),
    );
    assert.is(md5Of(frames), md5Of(expected), `P${kind} up to ${peak}`);
  }
});

test("reads grey, packed and indexed PNGs", async () => {
  const red = async (image) => [...(await read(encode({ width: 2, height: 1, ...image })))[0].planes[0].data];
  assert.equal(await red({ channels: 2, depth: 8, data: Uint8Array.of(7, 255, 9, 255) }), [7, 9]);
  assert.equal(await red({ channels: 1, depth: 1, data: Uint8Array.of(0x40) }), [0, 255]);
  assert.equal(
    await red({
      channels: 1,
      depth: 8,
      data: Uint8Array.of(1, 0),
      palette: [
        [3, 4, 5],
        [6, 7, 8],
      ],
    }),
    [6, 3],
  );
});

test("each matrix and range turns its own red into red", () => {
  const reds = [
    [{ colour: { matrix: 1 } }, [63, 102, 240]],
    [{ colour: { matrix: 6 } }, [81, 90, 240]],
    [{ colour: { matrix: 6, fullRange: true } }, [76, 85, 255]],
    [{ colour: { matrix: 9 }, depth: 10 }, [294, 387, 960]],
    [{ colour: { matrix: 0, fullRange: true }, chromaFormat: 3 }, [0, 0, 255]],
    [{ width: 640 }, [81, 90, 240]],
    [{ width: 1280 }, [63, 102, 240]],
  ];
  for (const [format, codes] of reds) {
    const frame = frameOf(format, (plane) => codes[plane]);
    const pixels = new Uint8Array(frame.width * frame.height * 3);
    writeRgb(frame, pixels, 3, 255);
    assert.ok(
      pixels.every((value, at) => Math.abs(value - (at % 3 === 0 ? 255 : 0)) <= 1),
      JSON.stringify(format),
    );
  }
});

test("a quarter turn of 4:2:2 repeats chroma down the rows", () => {
  const turned = transformer([rotation(90)])(frameOf({ width: 2, height: 2, chromaFormat: 2 }, (_, at) => at + 1));
  assert.equal(
    turned.planes.map(({ data }) => [...data]),
    [
      [3, 1, 4, 2],
      [2, 1, 2, 1],
      [2, 1, 2, 1],
    ],
  );
});

test("bad picture files are refused with the cause", async () => {
  const png = await written("png", [frameOf({})]);
  const cases = [
    [text("YUV4MPEG2 W4 H4\nFRAME\nshort"), "frame 1 is cut short"],
    [text("YUV4MPEG2 W4\n"), "width and height"],
    [text("YUV4MPEG2 W99999 H99999\n"), "the limit is"],
    [text("YUV4MPEG2 W4 H4 C411\n"), "411"],
    [text("YUV4MPEG2 W4 H4\nFRAMED\n"), "does not start with FRAME"],
    [text("P6\n4 4\n255\nshort"), "cut short"],
    [png.subarray(0, 60), "PNG file is damaged"],
  ];
  for (const [bytes, cause] of cases) assert.match((await failureOf(read(bytes))).message, cause);
  assert.match((await failureOf(written("y4m", [frameOf({}), frameOf({ width: 9 })]))).message, "Y4M cannot hold");
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Status } from "../../../src/host/abi";
import { PACKINGS } from "../../../src/host/abi/names";
import { DscCommandDecoder, DscCommandEncoder } from "../../../src/host/dsc/command";
import { DscModule } from "../../../src/host/dsc/module";
import { extractPps } from "../../../src/host/dsc/options";
import { configure, DscEncoder } from "../../../src/host/dsc/picture-encoder";
import { parsePps } from "../../../src/host/dsc/pps";
import { createFrame, samplesOf } from "../../../src/host/frame";
import { Decoder, decodeFile } from "../../../src/host/index";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { seededRandom } from "../../support/core";
import { bytesOf, decode, encode, GUARDED, psnr, randomCase, testFrame } from "../../support/dsc";
import { md5 } from "../../support/files";

// The hashes are of the streams that VESA's C model makes from these sources and parameters, with their pictures.
const KNOWN = [
  [{ sampling: "rgb", depth: 8 }, { bitsPerPixel: 7.5625, sliceWidth: 101 }, "18051c0dde11f5d75bc4822ec6b11b97"],
  [
    { sampling: "rgb", depth: 10 },
    { version: "1.1", lineDepth: 9, variableRate: true },
    "82fba4bb6596ea4c079038fe2005bf9b",
  ],
  [{ sampling: "rgb", depth: 16 }, { bitsPerPixel: 45 }, "53fd3aa295724cdac93ee9d2b3b79805"],
  [
    { sampling: "rgb", depth: 8 },
    { bitsPerPixel: 20, sliceWidth: 5, sliceHeight: 200 },
    "253146c56e55b7f8f77c1b77d5565736",
  ],
  [{ sampling: 422, depth: 8 }, { sliceWidth: 110 }, "b45706cf1f03e97439790b7b946b56c9"],
  [{ sampling: 422, depth: 8 }, { simple422: true, blockPrediction: false }, "296206148ac1a6034c9eb43dd6ebbe07"],
  [
    { sampling: 420, depth: 12 },
    { bitsPerPixel: 4, lineDepth: 10, sliceHeight: 32 },
    "e2a7c7369f6fdb53986fe943312f34ee",
  ],
];

test("known pictures give the reference model's streams", async () => {
  for (const [picture, options, expected] of KNOWN) {
    const stream = await encode(testFrame({ width: 200, height: 60, ...picture }), options);
    const { frame } = await decode(stream);
    assert.is(md5(Buffer.concat([stream, bytesOf(frame)])), expected, JSON.stringify([picture, options]));
  }
});

test("random formats, rates and layouts code alike with and without SIMD, and within the guards", async () => {
  const random = seededRandom(7);
  for (let index = 0; index < 120; index++) {
    const { picture, options } = randomCase(random);
    const [source, name] = [testFrame(picture), JSON.stringify([picture, options])];
    const stream = await encode(source, options);
    assert.is(md5(await encode(source, { ...options, ...GUARDED })), md5(stream), name);
    const [fast, guarded] = [await decode(stream), await decode(stream, GUARDED)];
    assert.equal([...fast.warnings, ...guarded.warnings], [], name);
    assert.ok(bytesOf(fast.frame).equals(bytesOf(guarded.frame)), name);
    const isSmooth = ["flat", "ramp"].includes(picture.content);
    assert.ok(psnr(source, fast.frame) > (isSmooth ? 30 : 10), name);
  }
});

test("threads change neither the stream nor the picture", async () => {
  for (const [sampling, packing] of [["rgb"], [420], [420, "spread"]]) {
    const source = testFrame({ width: 500, height: 150, sampling });
    const options = { sliceWidth: 102, sliceHeight: 70, packing, variableRate: packing === undefined };
    const stream = await encode(source, options);
    const encoder = new DscEncoder({ ...options, threads: 3 });
    // Long enough for the threads to start and take part.
    for (let round = 0; round < 25; round++) assert.is(md5(await encoder.encode(source)), md5(stream));
    assert.is(encoder.statistics.threads, 3);
    encoder.close();
    const expected = bytesOf((await decode(stream)).frame);
    const { frames } = await decode(Buffer.concat(Array(40).fill(stream)), { threads: 3 });
    assert.equal(
      frames.map((frame) => bytesOf(frame).equals(expected)),
      Array(40).fill(true),
    );
  }
});

test("input may be cut anywhere, and pictures of any format may follow each other", async () => {
  const streams = [
    await encode(testFrame({ width: 50, height: 30, sampling: 420 }), { packing: "rows", variableRate: true }),
    await encode(testFrame({ width: 120, height: 24, depth: 10 })),
  ];
  async function* byteByByte() {
    for (const byte of Buffer.concat(streams)) yield Uint8Array.of(byte);
  }
  const { frames, warnings } = await decode(byteByByte());
  assert.equal([frames.length, warnings], [2, []]);
  for (const [index, frame] of frames.entries())
    assert.ok(bytesOf(frame).equals(bytesOf((await decode(streams[index])).frame)));
});

test("the encoder puts chunks out a few lines after it takes them", async () => {
  const source = testFrame({ width: 960, height: 108 });
  const module = new DscModule({ threads: 1 });
  const [{ exports }] = await module.begin((instance) => configure(instance, source, {}));
  let [lines, bytes] = [0, -132];
  for (let status = exports.thimble_encode(); status !== Status.Ended; status = exports.thimble_encode()) {
    if (status === Status.Output) bytes += exports.thimble_output_bytes();
    else {
      assert.ok(lines++ - bytes / 960 <= 4);
      exports.thimble_push_line();
    }
  }
  assert.equal([lines, bytes], [108, 108 * 960]);
});

test("a packed stream is plain 4:4:4 of the same size as the native one", async () => {
  const source = testFrame({ width: 320, height: 216, sampling: 420, content: "ramp" });
  for (const packing of PACKINGS) {
    const stream = await encode(source, { packing, bitsPerPixel: 6 });
    const bare = await encode(source, { packing, bitsPerPixel: 6, bare: true });
    assert.is(bare.length - 132, 51840, packing);
    assert.ok(psnr(source, (await decode(stream)).frame) > (packing === "spread" ? 25 : 50), packing);
    if (packing === "native") continue;
    assert.equal(
      [...stream.subarray(0, 12)],
      [...Buffer.from("DSCW"), 1, PACKINGS.indexOf(packing), 0, 0, 1, 64, 0, 216],
    );
    assert.is(md5(stream.subarray(12)), md5(bare));

    const pps = extractPps(bare);
    const { fields } = parsePps(pps);
    assert.equal(
      [fields.dsc_version_minor, fields.convert_rgb, fields.simple_422, fields.native_420, fields.native_422],
      [2, 0, 0, 0, 0],
    );
    const reserved = {
      2: 255,
      4: 192,
      16: 252,
      20: 255,
      21: 192,
      24: 240,
      26: 255,
      27: 224,
      36: 224,
      37: 224,
      40: 240,
      41: 224,
      42: 224,
      88: 252,
      89: 224,
    };
    assert.ok(
      pps.every((byte, at) => (byte & (at >= 94 ? 255 : (reserved[at] ?? 0))) === 0),
      packing,
    );
    const { frame, warnings } = await decode(bare);
    assert.equal(
      [frame.width, frame.height, frame.chromaFormat, warnings],
      [fields.pic_width, fields.pic_height, 3, []],
    );
    assert.ok(bytesOf((await decode(stream, { coded: true })).frame).equals(bytesOf(frame)));
  }
});

test("packings take odd sizes, across slices, and lose nothing of their own", async () => {
  for (const packing of ["rows", "columns", "upsample", "gather", "spread"]) {
    for (const [width, height] of [
      [1, 1],
      [5, 3],
      [203, 117],
    ]) {
      const source = testFrame({ width, height, sampling: 420, content: "ramp" });
      const bitsPerPixel = ["rows", "columns"].includes(packing) ? 12 : 24;
      const stream = await encode(source, { ...GUARDED, packing, bitsPerPixel, sliceWidth: 67, sliceHeight: 45 });
      const { frame } = await decode(stream, GUARDED);
      assert.equal([frame.width, frame.height], [width, height]);
      assert.ok(psnr(source, frame) > 45, `${packing} ${width}x${height}: ${psnr(source, frame)}`);
    }
  }
});

test("grey pictures and odd depths are brought to a form that DSC has", async () => {
  const grey = createFrame({ ...testFrame({ width: 64, height: 32 }), rgb: false, chromaFormat: 0, lumaDepth: 9 });
  samplesOf(grey.planes[0], 2).samples.fill(300);
  const { frame } = await decode(await encode(grey, { bitsPerPixel: 12 }));
  assert.equal([frame.chromaFormat, frame.lumaDepth], [1, 10]);
  assert.equal(
    frame.planes.map((plane) => samplesOf(plane, 2).samples.at(-1)),
    [600, 512, 512],
  );
});

test("decodeFile knows DSC by its content", async () => {
  const stream = await encode(testFrame({ width: 64, height: 48, sampling: 420 }), { packing: "vertical" });
  const frames = [];
  for await (const frame of decodeFile(stream, { threads: 1 })) frames.push(frame);
  assert.equal(
    frames.map((frame) => md5(bytesOf(frame))),
    [md5(bytesOf((await decode(stream)).frame))],
  );
});

test("a Decoder takes one picture to a chunk", async () => {
  const streams = [
    await encode(testFrame({ width: 64, height: 48 })),
    await encode(testFrame({ width: 96, height: 48, sampling: 420 })),
  ];
  const [outputs, expected] = [[], []];
  const decoder = new Decoder({
    output: (frame) => void outputs.push([frame.timestamp, md5(bytesOf(frame))]),
    error: assert.unreachable,
  });
  decoder.configure({ codec: "dsc", threads: 1 });
  for (const [timestamp, data] of streams.entries()) {
    decoder.decode({ type: "key", timestamp, data });
    expected.push([timestamp, md5(bytesOf((await decode(data)).frame))]);
  }
  await decoder.flush();
  decoder.close();
  assert.equal(outputs, expected);
});

test("the streaming command gives what the exports give", async () => {
  const pps = await encode(testFrame({ width: 90, height: 40, sampling: 422 }), { sliceWidth: 46, bitsPerPixel: 9 });
  const cases = [
    [
      { width: 1100, depth: 12 },
      { bitsPerPixel: 9.0625, version: "1.1", variableRate: true, blockPrediction: false, lineDepth: 9 },
    ],
    [
      { sampling: 420, width: 91, height: 41 },
      { packing: "gather", sliceWidth: 60, sliceHeight: 90 },
    ],
    [{ sampling: 422 }, { pps }],
  ];
  for (const [picture, options] of cases) {
    const source = testFrame({ width: 90, height: 40, ...picture });
    const stream = await encode(source, options);
    assert.is(md5(await new DscCommandEncoder("@wasmer/wasi", options).encode(source)), md5(stream));
    const decoder = new DscCommandDecoder("@wasmer/wasi", { onWarning: assert.unreachable });
    const hashes = [];
    for await (const frame of decoder.decode(await ByteReader.open(Buffer.concat([stream, stream]))))
      hashes.push(md5(bytesOf(frame)));
    assert.equal(hashes, Array(2).fill(md5(bytesOf((await decode(stream)).frame))));
  }
});

test.run();

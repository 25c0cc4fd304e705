import { test } from "uvu";
import * as assert from "uvu/assert";
import { Encoder } from "../../../src/host";
import { codedFormat, convertFrame } from "../../../src/host/encode/convert";
import { frameFromPixels } from "../../../src/host/pictures/rgb";
import { clipOf, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";
import { assertNear } from "../../support/frames";

const CONFIG = { codec: "hevc", width: 64, height: 48, preset: "fast" };
const FRAMES = clipOf(64, 48, 4, scene());

function start(config = CONFIG) {
  const run = { chunks: [], shown: [], configs: [], errors: [] };
  run.encoder = new Encoder({
    output(chunk, { decoderConfig, reconstruction }) {
      run.chunks.push(chunk);
      run.shown.push(reconstruction?.());
      if (decoderConfig) run.configs.push(decoderConfig);
    },
    error: (error) => run.errors.push(error),
  });
  run.encoder.configure(config);
  return run;
}

async function streamOf(inputs, config) {
  const { encoder, chunks } = start(config);
  for (const input of inputs) encoder.encode(input);
  await encoder.flush();
  encoder.close();
  return Buffer.concat(chunks.map(({ data }) => data));
}

test("each frame's chunk comes before the next frame is given", async () => {
  const { encoder, chunks, shown, configs } = start();
  for (const [index, frame] of FRAMES.entries()) {
    encoder.encode({ ...frame, timestamp: 1000 * index }, { keyFrame: index === 2 });
    await encoder.flush();
    assert.is(md5Of(await framesOf(Buffer.concat(chunks.map(({ data }) => data)))), md5Of(shown));
    assert.is(chunks.length, index + 1);
  }
  assert.equal(
    chunks.map(({ type, timestamp }) => `${type} ${timestamp}`),
    ["key 0", "delta 1000", "key 2000", "delta 3000"],
  );
  assert.equal(
    configs.map(({ codedWidth, codedHeight }) => [codedWidth, codedHeight]),
    [[64, 48]],
  );
  encoder.close();
});

test("a new rate goes on with the stream, and any other change starts a new one", async () => {
  const { encoder, chunks } = start({ ...CONFIG, qp: 45 });
  encoder.encode(FRAMES[0]);
  encoder.configure({ ...CONFIG, qp: 10 });
  encoder.encode(FRAMES[1]);
  encoder.configure({ ...CONFIG, width: 32, height: 32 });
  encoder.encode(clipOf(32, 32, 1, scene())[0]);
  await encoder.flush();
  assert.equal(
    chunks.map(({ type }) => type),
    ["key", "delta", "key"],
  );
  assert.ok(chunks[1].byteLength > 3 * chunks[0].byteLength);
  encoder.close();
});

test("packed layouts and WebCodecs' frames give the same stream as planes", async () => {
  for (const [depth, planar, interleaved, Samples] of [
    [8, "I420", "NV12", Uint8Array],
    [10, "I420P10", "P010", Uint16Array],
  ]) {
    const [frame] = clipOf(64, 48, 1, scene(), depth);
    const data = new Samples(frame.planes[0].data.buffer);
    const woven = data.map(
      (_, at) => data[at < 3072 ? at : 3072 + ((at - 3072) >> 1) + 768 * (at & 1)] << (depth > 8 ? 6 : 0),
    );
    const videoFrame = {
      format: planar,
      allocationSize: () => data.byteLength,
      copyTo: async (to) => to.set(new Uint8Array(data.buffer)),
    };
    const config = { ...CONFIG, framerate: 30 };
    const expected = await streamOf([frame], config);
    for (const input of [{ format: planar, data }, { format: interleaved, data: woven }, videoFrame]) {
      assert.equal(await streamOf([input], config), expected);
    }
  }
});

test("colour, rate and aspect reach the stream", async () => {
  const colour = { primaries: 9, transfer: 16, matrix: 9, fullRange: true, chromaLocation: 2 };
  const sampleAspect = { numerator: 4, denominator: 3 };
  const [frame] = await framesOf(
    await streamOf([{ ...FRAMES[0], sampleAspect }], { ...CONFIG, framerate: 29.97, colour }),
  );
  assert.equal(
    [frame.colour, frame.frameRate, frame.sampleAspect],
    [colour, { numerator: 30000, denominator: 1001 }, sampleAspect],
  );
});

test("RGB becomes limited-range BT.709", () => {
  for (const [pixel, expected] of [
    [
      [255, 255, 255],
      [235, 128, 128],
    ],
    [
      [255, 0, 0],
      [63, 102, 240],
    ],
    [
      [0, 0, 255],
      [32, 240, 118],
    ],
  ]) {
    const frame = frameFromPixels(Uint8Array.from([pixel, pixel, pixel, pixel].flat()), 2, 2, 3, 8);
    assert.equal(
      convertFrame(frame, codedFormat(frame)).planes.map(({ data }) => data[0]),
      expected,
    );
  }
});

test("DSC pictures are all key chunks", async () => {
  const { encoder, chunks } = start({ codec: "dsc", width: 64, height: 48, dsc: { bitsPerPixel: 8 } });
  for (const frame of FRAMES.slice(0, 2)) encoder.encode(frame);
  await encoder.flush();
  assert.equal(
    chunks.map(({ type }) => type),
    ["key", "key"],
  );
  encoder.close();
});

test("wrong calls throw, and what cannot be encoded closes the encoder", async () => {
  const { encoder } = start();
  assert.throws(() => encoder.configure({ ...CONFIG, qp: 52 }), /qp must be a whole number from 0 to 51/);
  assert.throws(() => encoder.configure({ ...CONFIG, qp: 30, bitrate: 1e6 }), /not both/);
  assert.throws(() => encoder.encode({ data: new Uint8Array(10) }), /has 10 bytes.*4608/);
  encoder.encode(FRAMES[0]);
  const pending = failureOf(encoder.flush());
  encoder.reset();
  assert.is((await pending).name, "AbortError");
  assert.throws(() => encoder.encode(FRAMES[0]), /is unconfigured/);

  const odd = start({ ...CONFIG, width: 63 });
  assert.match((await failureOf(odd.encoder.flush())).message, /odd width/);
  assert.equal([odd.encoder.state, odd.errors.length], ["closed", 1]);
  const supported = async (config) => (await Encoder.isConfigSupported({ ...CONFIG, ...config })).supported;
  assert.equal(
    [await supported({}), await supported({ width: 63 }), await supported({ codec: "avc1" })],
    [true, false, false],
  );
});

/** What `Encoder` reads of a `VideoFrame`. */
function videoFrame(format, width, height, fill, more = {}) {
  const allocationSize = (options) => width * height * ((options?.format ?? format) === "I420" ? 1.5 : 4);
  return {
    format,
    visibleRect: { width, height },
    timestamp: 0,
    allocationSize,
    copyTo: (bytes) => bytes.fill(fill),
    ...more,
  };
}

test("a VideoFrame keeps its colour space and its shape", async () => {
  const colorSpace = { primaries: "smpte432", transfer: "iec61966-2-1", matrix: "smpte170m", fullRange: true };
  const input = videoFrame("I420", 64, 48, 128, { colorSpace, displayWidth: 96, displayHeight: 48 });
  input.copyTo = (bytes) => bytes.fill(128).fill(20, 0, 64 * 48);
  const [frame] = await framesOf(await streamOf([input], { ...CONFIG, qp: 10 }));
  assert.equal([frame.colorSpace, frame.displayWidth, frame.toRgba()[0]], [colorSpace, 96, 20]);
});

test("a frame of another size is scaled, and one of an unknown format is taken as RGB", async () => {
  const inputs = [videoFrame(null, 128, 72, 90), videoFrame("RGBA", 20, 10, 200), clipOf(32, 32, 1, () => 128)[0]];
  const frames = await framesOf(await streamOf(inputs, { ...CONFIG, qp: 10 }));
  assert.equal(
    frames.map((frame) => `${frame.width}x${frame.height} ${frame.displayWidth}`),
    Array(3).fill("64x48 85"),
  );
  assertNear(
    frames.map((frame) => frame.toRgba()[0]),
    [90, 200, 130],
    1,
  );
});

test("a reconstruction that is asked for too late is refused, never another frame's", async () => {
  const late = [];
  const encoder = new Encoder({
    output: (_, { reconstruction }) => void late.push(reconstruction),
    error: assert.unreachable,
  });
  encoder.configure(CONFIG);
  for (const frame of FRAMES.slice(0, 2)) encoder.encode(frame);
  await encoder.flush();
  assert.throws(late[0], /after the next frame/);
  assert.is(late[1]().width, 64);
  encoder.close();
});

test("a mask that comes with a frame holds until it is taken away, and each chunk has its map of motion", async () => {
  const [centres, moved] = [[], []];
  const encoder = new Encoder({
    output(_, { reconstruction, motionMap }) {
      centres.push(reconstruction().planes[0].data[24 * 64 + 32]);
      moved.push(motionMap().data.some((levels) => levels > 0));
    },
    error: assert.unreachable,
  });
  encoder.configure({ ...CONFIG, qp: 20 });
  const masks = [{ x: 16, y: 16, width: 32, height: 16 }];
  const options = [{}, { masks }, {}, { masks: [] }];
  for (const [index, frame] of clipOf(64, 48, 4, () => 200).entries()) encoder.encode(frame, options[index]);
  masks.pop();
  await encoder.flush();
  assert.equal(
    centres.map((level) => level > 150),
    [true, false, false, true],
  );
  assert.not.ok(moved[0] || moved[2]);
  assert.throws(() => encoder.encode(FRAMES[0], { masks: [{ x: -1 }] }), /masks\[0\]\.x/);
  encoder.close();
});

test.run();

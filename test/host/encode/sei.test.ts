import { test } from "uvu";
import * as assert from "uvu/assert";
import { Encoder } from "../../../src/host";
import { clipOf, scene } from "../../support/encoding";
import { failureOf, framesOf, md5Of } from "../../support/files";

const CONFIG = { codec: "hevc", width: 64, height: 48, preset: "fast", threads: 1 };
const FRAMES = clipOf(64, 48, 4, scene());
const UUID = "0f1e2d3c-4b5a-6978-8796-a5b4c3d2e1f0";
const lightLevel = { maxCll: 1000, maxFall: 400 };
const masteringDisplay = {
  primaries: { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: [0.3127, 0.329] },
  maxLuminance: 1000,
  minLuminance: 0.005,
};

async function chunksOf(config, frames, seiFor = () => undefined) {
  const chunks = [];
  const encoder = new Encoder({ output: ({ data }) => chunks.push(data), error: () => {} });
  encoder.configure({ ...CONFIG, ...config });
  try {
    for (const [index, frame] of frames.entries()) encoder.encode(frame, { sei: seiFor(index) });
    await encoder.flush();
  } finally {
    encoder.close();
  }
  return chunks;
}

const decoded = async (...args) => framesOf(Buffer.concat(await chunksOf(...args)));

for (const codec of ["hevc", "vvc"]) {
  test(`${codec}: user data comes out with its frame, and changes no picture`, async () => {
    // Zeros need escaping, and 255 bytes and more a longer size.
    const dataFor = (index) => new Uint8Array(239 * index).fill(index - 1);
    const seiFor = (index) => (index === 2 ? [] : [{ kind: "userData", uuid: UUID, data: dataFor(index) }]);
    const frames = await decoded({ codec }, FRAMES, seiFor);
    const messagesOf = ({ sei = [] }) =>
      sei.map(({ kind, uuid, data }) => ({ kind, uuid, data: Uint8Array.from(data) }));
    assert.equal(frames.map(messagesOf), [0, 1, 2, 3].map(seiFor));
    assert.is(md5Of(frames), md5Of(await decoded({ codec }, FRAMES)));
  });
}

test("a time code comes out as it went in", async () => {
  const timeCodes = [{ hours: 23, minutes: 59, seconds: 7, frames: 29, dropFrame: true }];
  const [frame] = await decoded({}, FRAMES, () => [{ kind: "timeCode", timeCodes }]);
  assert.equal(frame.sei[0].timeCodes, timeCodes);
});

test("HDR metadata goes with every key frame, is kept in a transcode, and is dropped by tone mapping", async () => {
  const sei = [
    { kind: "masteringDisplay", masteringDisplay },
    { kind: "lightLevel", lightLevel },
  ];
  const colour = { primaries: 9, transfer: 16, matrix: 9 };
  const chunks = await chunksOf({ keyInterval: 2, colour }, FRAMES, (index) => (index === 0 ? sei : []));
  const stream = Buffer.concat(chunks.slice(2));
  const joined = await framesOf(stream);
  assert.equal(
    joined.map(({ sei = [] }) => sei.length),
    [2, 0],
  );
  for (const [frame] of [joined, await decoded({}, joined), await decoded({ width: 32, height: 24 }, joined)])
    assert.equal([frame.masteringDisplay, frame.lightLevel], [masteringDisplay, lightLevel]);
  assert.is((await decoded({}, await framesOf(stream, { sdr: true })))[0].masteringDisplay, undefined);
});

test("messages count against the rate", async () => {
  const frames = clipOf(64, 48, 45, scene());
  const chunks = await chunksOf({ bitrate: 120_000 }, frames, () => [
    { type: 5, payload: new Uint8Array(250).fill(7) },
  ]);
  const bitrate = (8 * Buffer.concat(chunks).length * 30) / frames.length;
  assert.ok(bitrate < 1.2 * 120_000, `${bitrate}`);
});

test("a message that cannot be sent is refused, by its cause", async () => {
  for (const [config, message, cause] of [
    [{}, { kind: "userData", uuid: "abc", data: new Uint8Array() }, /uuid must have/],
    [{}, { type: 132, payload: new Uint8Array(49) }, /the encoder's own/],
    [{}, { type: 5, payload: new Uint8Array(1 << 20) }, /the SEI takes \d+ bytes, and a frame has room for/],
    [{ codec: "vvc" }, { kind: "timeCode", timeCodes: [{ frames: 0 }] }, /VVC has no time code/],
    [{ codec: "dsc", preset: undefined }, { kind: "lightLevel", lightLevel }, /DSC has no SEI/],
  ]) {
    assert.match((await failureOf(chunksOf(config, FRAMES, () => [message]))).message, cause);
  }
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Encoder } from "../../../src/host";
import { fixedCamera } from "../../support/controls";
import { clipOf, noise, scene } from "../../support/encoding";
import { framesOf, md5Of } from "../../support/files";

/** `after(encoder, output)` hears of each chunk. */
async function encodeAll(frames, config, after) {
  const outputs = [];
  const encoder = new Encoder({
    output(chunk, metadata) {
      outputs.push({ chunk, ...metadata, picture: metadata.reconstruction() });
      after?.(encoder, outputs.at(-1));
    },
    error: assert.unreachable,
  });
  const [{ width, height }] = frames;
  encoder.configure({ codec: "hevc", width, height, framerate: 25, preset: "realtime", threads: 1, ...config });
  for (const frame of frames) encoder.encode(frame);
  await encoder.flush();
  encoder.close();
  return outputs;
}

test("scalabilityMode selects temporal layers, and each chunk names its own", async () => {
  const layersOf = async (scalabilityMode) =>
    (await encodeAll(clipOf(32, 32, 6, scene()), { scalabilityMode })).map(({ svc }) => svc?.temporalLayerId).join("");
  assert.equal([await layersOf("L1T1"), await layersOf("L1T2"), await layersOf("L1T3")], ["", "010101", "021202"]);
  const config = { codec: "hevc", width: 32, height: 32, scalabilityMode: "L2T2" };
  assert.is((await Encoder.isConfigSupported(config)).supported, false);
});

test("a loss is mended by the next frame, though that was waiting already", async () => {
  const after = (encoder, { frameNumber }) => frameNumber === 4 && encoder.reportLoss(3);
  const outputs = await encodeAll(clipOf(96, 64, 7, fixedCamera()), { longTerm: true }, after);
  const received = outputs.filter(({ frameNumber }) => frameNumber < 3 || frameNumber > 4);
  const decoded = await framesOf(Buffer.concat(received.map(({ chunk }) => chunk.data)));
  assert.is(md5Of(decoded), md5Of(received.map(({ picture }) => picture)));
  assert.is(outputs[5].chunk.type, "delta");
});

test("a dropped frame gives no chunk, and leaves a gap in the timestamps", async () => {
  const outputs = await encodeAll(clipOf(64, 64, 20, scene()), { bitrate: 30_000, maxQp: 36, dropFrames: true });
  assert.ok(outputs.length < 20 && outputs.every(({ chunk }) => chunk.byteLength > 0));
  assert.ok(outputs.at(-1).chunk.timestamp > 40_000 * (outputs.length - 1));
  assert.is(outputs.at(-1).frameNumber, outputs.length - 1);
});

test("a slice cap that costs quality is reported once", async () => {
  for (const [sliceBytes, count] of [
    [200, 1],
    [9000, 0],
  ]) {
    const notices = [];
    await encodeAll(clipOf(128, 64, 3, noise()), { sliceBytes, onNotice: (text) => notices.push(text) });
    assert.equal(notices, Array(count).fill("the slice cap costs quality: frame 1 has 2 of its 2 CTUs coarsened"));
  }
});

test.run();

import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input, registerDecoder, VideoSampleSink } from "mediabunny";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Decoder } from "../../../src/host";
import { DscEncoder } from "../../../src/host/dsc/picture-encoder";
import { ThimbleDecoder } from "../../../src/host/mediabunny";
import { concatenate } from "../../../src/host/stream/nal";
import { collect, EXPECTED, failureOf, fileBytes, framesOf, inPieces, md5Of, unitsOf } from "../../support/files";

function open(config = {}, output = () => {}) {
  const [frames, errors] = [[], []];
  const decoder = new Decoder({
    output: (frame) => frames.push(frame) && output(frame),
    error: (error) => errors.push(error),
  });
  decoder.configure({ codec: "hevc", threads: 1, ...config });
  return { decoder, frames, errors };
}

const trackOf = (name) =>
  new Input({ source: new BufferSource(fileBytes(name)), formats: ALL_FORMATS }).getPrimaryVideoTrack();

async function demuxed() {
  const track = await trackOf("plain.mp4");
  return { config: await track.getDecoderConfig(), packets: await collect(new EncodedPacketSink(track).packets()) };
}

test("decodes a demuxer's chunks, and gives their timestamps in display order", async () => {
  const { config, packets } = await demuxed();
  const { decoder, frames, errors } = open(config);
  for (const { data, microsecondTimestamp: timestamp } of packets) {
    decoder.decode({ timestamp, byteLength: data.length, copyTo: (target) => target.set(data) });
  }
  await decoder.flush();
  assert.equal([md5Of(frames), errors], [EXPECTED["plain.mp4"].coded, []]);
  assert.equal(
    frames.map(({ timestamp }) => timestamp),
    packets.map((packet) => packet.microsecondTimestamp).sort((a, b) => a - b),
  );
  const bytes = new Uint8Array(frames[0].allocationSize());
  assert.equal(await frames[0].copyTo(bytes), [
    { offset: 0, stride: 96 },
    { offset: 6144, stride: 48 },
    { offset: 7680, stride: 48 },
  ]);
  assert.equal([frames[0].format, frames[0].key, bytes.at(-1)], ["I420", true, frames[0].planes[2].data.at(-1)]);
});

test("bare bytes may be cut anywhere, in either framing", async () => {
  const { config, packets } = await demuxed();
  for (const [settings, bytes] of [
    [{}, fileBytes("plain.hevc")],
    [config, concatenate(packets.map(({ data }) => data))],
  ]) {
    const { decoder, frames, errors } = open(settings);
    for await (const piece of inPieces(bytes, 7)) decoder.decode(piece);
    await decoder.flush();
    assert.equal([md5Of(frames), errors], [EXPECTED["plain.mp4"].coded, []]);
  }
});

test("the wrong framing is named", async () => {
  const { config, packets } = await demuxed();
  for (const [settings, data, advice] of [
    [{}, packets[0].data, "needs config.description"],
    [config, fileBytes("live.hevc"), "leave out"],
  ]) {
    const { decoder, errors } = open(settings);
    decoder.decode({ data });
    await decoder.flush();
    assert.match(errors[0].message, advice);
  }
});

test("without reordering, each picture comes before the next chunk is given", async () => {
  let onFrame = () => {};
  const { decoder, frames } = open({}, () => onFrame());
  for (const data of await unitsOf("live.hevc")) {
    await new Promise((resolve) => {
      onFrame = resolve;
      decoder.decode({ data });
    });
  }
  assert.is(md5Of(frames), EXPECTED["live.hevc"].coded);
});

test("with threads, the last of the queued chunks gives its picture without a flush", async () => {
  let onFrame = () => {};
  const { decoder, frames } = open({ threads: 2, schedule: "pipeline" }, () => onFrame());
  const units = await unitsOf("live.hevc");
  for (let given = 0; given < units.length; given += 3) {
    await new Promise((resolve) => {
      onFrame = () => frames.length === Math.min(given + 3, units.length) && resolve();
      for (const data of units.slice(given, given + 3)) decoder.decode({ data });
    });
  }
  assert.equal([md5Of(frames), decoder.statistics.workers], [EXPECTED["live.hevc"].coded, 2]);
  decoder.close();
});

test("a slow consumer holds back a producer that awaits ready", async () => {
  const { decoder, frames } = open({}, () => new Promise((resolve) => setTimeout(resolve, 3)));
  for (const [index, data] of (await unitsOf("live.hevc")).entries()) {
    await decoder.ready;
    assert.ok(index - frames.length <= 5);
    decoder.decode({ data });
  }
  await decoder.flush();
  assert.equal([frames.length, decoder.decodeQueueSize], [12, 0]);
});

test("reset drops the queue, rejects a pending flush, and allows a fresh start", async () => {
  const units = await unitsOf("live.hevc");
  const { decoder, frames, errors } = open({}, () => frames.length === 3 && decoder.reset());
  for (const data of units) decoder.decode({ data });
  assert.is((await failureOf(decoder.flush())).name, "AbortError");
  assert.equal([frames.length, decoder.state, decoder.decodeQueueSize], [3, "unconfigured", 0]);
  decoder.configure({ codec: "hev1.1.6.L93.B0" });
  for (const data of units) decoder.decode({ data });
  await decoder.flush();
  assert.equal([md5Of(frames.slice(3)), errors], [EXPECTED["live.hevc"].coded, []]);
  decoder.close();
  assert.throws(
    () => decoder.decode({ data: units[0] }),
    (error) => error.name === "InvalidStateError",
  );
});

test("key frames only can be switched on while running", async () => {
  const { decoder, frames } = open({}, () => frames.length === 2 && decoder.select({ keyframesOnly: true }));
  for (const [timestamp, data] of (await unitsOf("live.hevc")).entries()) decoder.decode({ data, timestamp });
  await decoder.flush();
  assert.equal(
    frames.map(({ timestamp }) => timestamp),
    [0, 1, 6],
  );
});

test("says which configurations it supports, and closes on one that it does not", async () => {
  const configs = [
    { codec: "hvc1.2.4.L153.B0" },
    { codec: "vvc1.1.L51" },
    { codec: "avc1.64001f" },
    { codec: "hvc1.9.0.L93" },
    { codec: "hevc", codedWidth: 20000 },
  ];
  const answers = await Promise.all(configs.map(Decoder.isConfigSupported));
  assert.equal(
    answers.map(({ supported }) => supported),
    [true, true, false, false, false],
  );
  assert.match((await failureOf(Decoder.isConfigSupported({ codec: "hevc", threads: 0 }))).message, "threads");
  const { decoder, errors } = open({ codec: "avc1.64001f" });
  await failureOf(decoder.flush());
  assert.equal([errors[0].name, decoder.state], ["NotSupportedError", "closed"]);
});

test("a DSC chunk gives the frame that the same file gives", async () => {
  const [source] = await framesOf(fileBytes("plain.hevc"));
  const encoder = new DscEncoder({ threads: 1 });
  const data = (await encoder.encode(source)).slice();
  encoder.close();
  const { decoder, frames, errors } = open({ codec: "dsc" });
  decoder.decode({ data, timestamp: 7 });
  await decoder.flush();
  assert.equal([frames.length, frames[0].timestamp, frames[0].width, errors], [1, 7, 96, []]);
  assert.is(md5Of(frames), md5Of(await framesOf(data)));
});

test("Mediabunny plays and seeks through the adapter", async () => {
  registerDecoder(ThimbleDecoder);
  const sink = new VideoSampleSink(await trackOf("plain.mp4"));
  const asFrame = async (sample) => {
    const data = new Uint8Array(sample.allocationSize());
    await sample.copyTo(data);
    sample.close();
    return { lumaDepth: 8, planes: [{ data, stride: data.length, width: data.length, height: 1 }] };
  };
  const frames = [];
  for await (const sample of sink.samples()) frames.push(await asFrame(sample));
  assert.is(md5Of(frames), EXPECTED["plain.mp4"].coded);
  assert.is(md5Of([await asFrame(await sink.getSample(0.41))]), md5Of([frames[12]]));
});

test.run();

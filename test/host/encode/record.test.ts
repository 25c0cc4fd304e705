import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import * as bunny from "mediabunny";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Decoder, Encoder, encodeHeic, Mp4Output } from "../../../src/host";
import { ThimbleDecoder, ThimbleEncoder } from "../../../src/host/mediabunny";
import { clipOf, lumaPsnr, scene } from "../../support/encoding";
import { collect, failureOf, fileBytes, framesOf, md5Of, scratchFolder } from "../../support/files";

const CONFIG = { codec: "hevc", width: 64, height: 48, preset: "fast", threads: 1 };
const FRAMES = clipOf(64, 48, 4, scene());

const trackOf = (bytes) =>
  new bunny.Input({ source: new bunny.BufferSource(bytes), formats: bunny.ALL_FORMATS }).getPrimaryVideoTrack();

/** Each step is a configuration and its frames. */
async function record(steps, mp4 = new Mp4Output(), optionsFor = () => ({})) {
  const run = { chunks: [], configs: [], shown: [], mp4 };
  const encoder = new Encoder({
    output(chunk, metadata) {
      run.chunks.push(chunk);
      run.shown.push(metadata.reconstruction());
      if (metadata.decoderConfig) run.configs.push(metadata.decoderConfig);
      return mp4.add(chunk, metadata);
    },
    error: () => {},
  });
  for (const [config, frames = FRAMES] of steps) {
    encoder.configure({ ...CONFIG, ...config });
    for (const [index, frame] of frames.entries()) encoder.encode(frame, optionsFor(index));
  }
  await encoder.flush();
  encoder.close();
  await mp4.finish();
  return run;
}

async function decoded(config, chunks) {
  const frames = [];
  const decoder = new Decoder({ output: (frame) => frames.push(frame), error: assert.unreachable });
  decoder.configure({ ...config, threads: 1 });
  for (const chunk of chunks) decoder.decode(chunk);
  await decoder.flush();
  decoder.close();
  return frames;
}

for (const [config, depth, codec] of [
  [{}, 8, /^hev1\.1\.6\.L30\.[0-9A-F]+$/],
  [{ codec: "hvc1.1.6.L153.B0", hevc: { format: "hevc" } }, 10, /^hvc1\.2\.4\.L30\./],
  [{ codec: "vvc", vvc: { format: "vvc" } }, 8, /^vvc1\.1\.L16$/],
]) {
  test(`decoderConfig describes the stream, and the MP4 holds it: ${JSON.stringify(config)}`, async () => {
    const stated = {
      ...config,
      colour: { primaries: 9, transfer: 18, matrix: 9 },
      displayWidth: 96,
      displayHeight: 48,
    };
    const { chunks, configs, shown, mp4 } = await record([
      [{ ...stated, keyInterval: 2 }, clipOf(64, 48, 4, scene(), depth)],
    ]);
    assert.is(configs.length, 1);
    assert.match(configs[0].codec, codec);
    assert.equal(configs[0].colorSpace, {
      primaries: "bt2020",
      transfer: "hlg",
      matrix: "bt2020-ncl",
      fullRange: false,
    });
    assert.equal([configs[0].displayAspectWidth, "description" in configs[0]], [96, "codec" in config]);
    assert.is(md5Of(await decoded(configs[0], chunks.slice(2))), md5Of(shown.slice(2)));
    const frames = await framesOf(mp4.bytes);
    assert.equal([md5Of(frames), frames[3].timestamp, frames[0].displayWidth], [md5Of(shown), 100_000, 96]);
    if (config.hevc)
      assert.is((await (await trackOf(mp4.bytes)).getCodecParameterString()).slice(4), configs[0].codec.slice(4));
  });
}

test("an MP4 goes to a path, a web stream or a Node stream, also when the size changes", async () => {
  const steps = [[{}], [{ width: 32, height: 32 }, clipOf(32, 32, 2, scene())], [{ hevc: { format: "hevc" } }]];
  const [path, web, node] = [join(scratchFolder(), "out.mp4"), [], []];
  for (const [target, read] of [
    [path, () => readFileSync(path)],
    [new WritableStream({ write: (bytes) => void web.push(bytes) }), () => Buffer.concat(web)],
    [new Writable({ write: (bytes, _, done) => done(void node.push(bytes)) }), () => Buffer.concat(node)],
  ]) {
    const { shown } = await record(steps, new Mp4Output(target));
    assert.equal([shown.length, md5Of(await framesOf(read()))], [10, md5Of(shown)]);
  }
});

test("an MP4 that fails says why, and leaves no file under its name", async () => {
  const folder = scratchFolder();
  const broken = new Writable({ write: (_bytes, _, done) => done(new Error("the link is down")) });
  assert.match((await failureOf(record([[{}]], new Mp4Output(broken)))).message, "the link is down");
  assert.match((await failureOf(new Mp4Output(join(folder, "no/out.mp4")).finish())).message, "no such file");
  assert.match((await failureOf(new Mp4Output(join(folder, "out.mp4")).finish())).message, "has no frames");
  assert.equal(readdirSync(folder), []);
  assert.throws(() => new Mp4Output().bytes, /not finished/);
  assert.throws(() => new Mp4Output(7), /target must be/);
});

test("under bitrateMode quantizer, each frame has the QP that it is given", async () => {
  const optionsFor = (index) => ({ hevc: { quantizer: [20, 45, 10, 10][index] } });
  const { chunks } = await record([[{ bitrateMode: "quantizer" }]], undefined, optionsFor);
  const { chunks: steady } = await record([[{ qp: 20, flatQp: true }]]);
  assert.equal(chunks[0].data, steady[0].data);
  assert.ok(3 * chunks[1].byteLength < steady[1].byteLength && chunks[2].byteLength > steady[2].byteLength);
});

test("isConfigSupported claims nothing that would be ignored", async () => {
  const isSupported = async (config) => (await Encoder.isConfigSupported({ ...CONFIG, ...config })).supported;
  const ignored = [{ alpha: "keep" }, { scalabilityMode: "L3T3" }, { hardwareAcceleration: "prefer-hardware" }];
  for (const config of [...ignored, { sif: "strict" }, { codec: "dsc", preset: undefined, bitrate: 1e6 }])
    assert.is(await isSupported(config), false, JSON.stringify(config));
  assert.ok(await isSupported({ alpha: "discard", scalabilityMode: "L1T1", latencyMode: "realtime" }));
  assert.equal((await Encoder.isConfigSupported({ ...CONFIG, contentHint: "text" })).config, CONFIG);
  assert.match((await failureOf(record([[{ alpha: "keep" }]]))).message, "cannot keep alpha");
});

test("a Decoder applies its configuration's shape and rotation", async () => {
  const { chunks } = await record([[{}]]);
  const [frame] = await decoded({ codec: "hevc", displayAspectWidth: 2, displayAspectHeight: 1, rotation: 90 }, chunks);
  assert.equal([frame.width, frame.height, frame.displayWidth / frame.displayHeight], [48, 64, 0.5]);
});

test("encodeHeic makes a still of a frame", async () => {
  const stills = await framesOf(await encodeHeic(FRAMES[0], { qp: 20, threads: 1 }));
  assert.ok(stills.length === 1 && lumaPsnr(FRAMES.slice(0, 1), stills) > 40);
});

bunny.registerDecoder(ThimbleDecoder);
bunny.registerEncoder(ThimbleEncoder.with({ preset: "fast", threads: 1 }));

async function converted(bytes, quality) {
  const input = new bunny.Input({ source: new bunny.BufferSource(bytes), formats: bunny.ALL_FORMATS });
  const output = new bunny.Output({ format: new bunny.Mp4OutputFormat(), target: new bunny.BufferTarget() });
  const video = { codec: "hevc", quality, forceTranscode: true };
  await (await bunny.Conversion.init({ input, output, video })).execute();
  return new Uint8Array(output.target.buffer);
}

test("Mediabunny converts a file through both adapters, at a quality or a rate", async () => {
  const source = await framesOf(fileBytes("plain.mp4"));
  const frames = await framesOf(await converted(fileBytes("plain.mp4"), bunny.QUALITY_HIGH));
  assert.is(frames.length, source.length);
  assert.ok(lumaPsnr(source, frames) > 38, `${lumaPsnr(source, frames)} dB`);
  const track = await trackOf(await converted(fileBytes("plain.mp4"), new bunny.Quality({ bitrate: 40_000 })));
  const { averageBitrate } = await track.computePacketStats();
  assert.ok(averageBitrate > 28_000 && averageBitrate < 52_000, `${averageBitrate}`);
});

test("Mediabunny's samples keep their depth and colour in the encoder, and RGB is taken too", async () => {
  const hdr = { primaries: "bt2020", transfer: "pq", matrix: "bt2020-ncl", fullRange: true };
  for (const [format, data, colorSpace, check] of [
    [
      "I422P10",
      new Uint16Array(2 * 64 * 48).fill(80),
      hdr,
      ({ lumaDepth, colorSpace }) => assert.equal([lumaDepth, colorSpace], [10, hdr]),
    ],
    [
      "RGBA",
      Buffer.alloc(4 * 64 * 48, Uint8Array.of(200, 40, 90, 255)),
      undefined,
      (frame) => assert.ok([200, 40, 90].every((value, at) => Math.abs(frame.toRgba()[at] - value) < 4)),
    ],
  ]) {
    const output = new bunny.Output({ format: new bunny.Mp4OutputFormat(), target: new bunny.BufferTarget() });
    const source = new bunny.VideoSampleSource({ codec: "hevc", quality: bunny.QUALITY_HIGH });
    output.addVideoTrack(source);
    await output.start();
    const sample = new bunny.VideoSample(data, { format, codedWidth: 64, codedHeight: 48, timestamp: 0, colorSpace });
    await source.add(sample);
    sample.close();
    await output.finalize();
    check((await framesOf(output.target.buffer))[0]);
  }
});

test("an aspect that only the container states comes through Mediabunny", async () => {
  const file = Buffer.from((await record([[{ displayWidth: 96, displayHeight: 48 }]])).mp4.bytes);
  for (const at of [file.indexOf("pasp"), file.lastIndexOf("pasp")]) file.writeUint32BE(4, at + 4);
  const [sample, ...rest] = await collect(new bunny.VideoSampleSink(await trackOf(file)).samples());
  assert.equal([sample.displayWidth, sample.displayHeight], [128, 48]);
  for (const each of [sample, ...rest]) each.close();
});

test.run();

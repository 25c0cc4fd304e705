import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MkvOutputFormat, MovOutputFormat, Mp4OutputFormat, MpegTsOutputFormat } from "mediabunny";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clipOf, scene, y4mOf } from "../support/encoding";
import { CLI, filePath, framesOf, md5Of, scratchFolder, thimble } from "../support/files";
import { printed } from "../support/output";
import { AAC, PACKET_SECONDS, soundOf, withSound } from "../support/sound";

const Y4M = y4mOf(clipOf(64, 48, 5, scene()));

/** Encodes a file of these bytes. `file` is what was written. */
function encode(bytes, flags = "", name = "out.mp4") {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "in"), bytes);
  const result = thimble(`encode in -o ${name} --preset fast --threads 1 ${flags}`.trim().split(" "), { cwd });
  assert.is(result.status, 0, result.err);
  return { err: result.err, file: name === "-" ? result.bytes : readFileSync(join(cwd, name)) };
}

function assertInStep({ packets }, delay, count) {
  assert.is(packets.at(-1).data[0], count);
  for (const [at, { data, timestamp }] of packets.entries()) {
    assert.equal([data.length, data[0]], [20, packets[0].data[0] + at]);
    assert.ok(Math.abs(timestamp - delay - (data[0] - 1) * PACKET_SECONDS) < 0.001, `packet ${at} is at ${timestamp}`);
  }
}

for (const [name, format, times] of [
  ["an MP4, where it starts late", new Mp4OutputFormat(), { delay: 0.25 }],
  ["Matroska, where it starts early", new MkvOutputFormat(), { videoDelay: 0.3 }],
  ["a transport stream", new MpegTsOutputFormat(), { delay: 20.1, videoDelay: 20 }],
]) {
  test(`sound is copied from ${name}, and stays in step`, async () => {
    const source = await withSound(format, [AAC], times);
    for (const { file, err } of [encode(source), encode(source, "--format mp4", "-")]) {
      const [sound] = await soundOf(file);
      assertInStep(sound, (times.delay ?? 0) - (times.videoDelay ?? 0), 45);
      assert.ok(sound.packets[0].timestamp <= (times.delay ?? 0));
      assert.equal([err, sound.codec, (await framesOf(file)).length], ["", "aac", 24]);
    }
  });
}

test("every sound track is copied, PCM too, and ends with a video that is cut", async () => {
  const pcm = { codec: "pcm-s16", config: { codec: "pcm-s16" }, bytes: 2048 };
  const source = await withSound(new MovOutputFormat(), [AAC, pcm]);
  const bytesOf = ({ packets }) => Buffer.concat(packets.map(({ data }) => data));
  const [copied, original] = [await soundOf(encode(source).file), await soundOf(source)];
  assert.equal(copied.map(bytesOf), original.map(bytesOf));
  assert.is(copied.map(({ codec, language }) => `${codec} ${language}`).join(), "aac eng,pcm-s16 fra");
  assertInStep((await soundOf(encode(source, "--frames 6").file))[0], 0, 10);
});

test("sound that is not copied is named, unless it was not wanted", async () => {
  const ulaw = await withSound(new MovOutputFormat(), [{ codec: "ulaw", config: { codec: "ulaw" }, bytes: 1024 }]);
  const aac = await withSound(new Mp4OutputFormat());
  for (const [source, flags, message] of [
    [ulaw, "", /sound of track 2 \(.*\) is left out: .* cannot put that codec/],
    [aac, "--fps 10", /is left out: --fps/],
    [aac, "--no-sound", /^$/],
  ]) {
    const { err, file } = encode(source, flags);
    assert.match(err, message);
    assert.equal(await soundOf(file), []);
  }
  assert.match(encode(aac, "", "out.hevc").err, /is left out: only an MP4 holds sound/);
  const piped = thimble(["encode", "-", "-o", "-", "--format", "mp4", "--frames", "1"], { input: aac });
  assert.match(piped.err, /is left out: .* not from a pipe/);
});

test("an MP4 made from a file has a key frame every two seconds, unless --keyint says otherwise", async () => {
  const keysOf = async (...args) => (await framesOf(encode(Y4M, ...args).file)).map(({ key }) => Number(key)).join("");
  assert.is(await keysOf("--fps 1"), "10101");
  assert.is(await keysOf("--fps 1 --keyint 0"), "10000");
  assert.is(await keysOf("--fps 1", "out.hevc"), "10000");
});

test("an interrupted MP4 has every frame that was encoded, and its index", async () => {
  const cwd = scratchFolder();
  const child = spawn(process.execPath, [CLI, "encode", "-", "-o", "out.mp4", "--recon", "-"], { cwd });
  child.stdin.write(Y4M);
  await printed(child, /(FRAME\n.*?){5}/s);
  child.kill("SIGINT");
  await once(child, "exit");
  const file = readFileSync(join(cwd, "out.mp4"));
  assert.equal([(await framesOf(file)).length, String(file.subarray(32, 36))], [5, "mdat"]);
});

test("a HEIC still has the picture's own size, also an odd one, and its colours", async () => {
  const pixels = Buffer.alloc(33 * 17 * 3, Uint8Array.of(200, 40, 90));
  const { file } = encode(Buffer.concat([Buffer.from("P6 33 17 255\n"), pixels]), "--qp 10", "out.heic");
  const [still, ...rest] = await framesOf(file);
  assert.equal([still.width, still.height, rest.length, String(file.subarray(8, 12))], [33, 17, 0, "heic"]);
  assert.ok(still.toRgba().every((value, at) => Math.abs(value - [200, 40, 90, 255][at % 4]) <= 2));
});

test("a HEIC of a video is its first frame, and the rest is named", async () => {
  const { file, err } = encode(readFileSync(filePath("plain.mp4")), "", "out.heic");
  assert.match(err, /only the first frame/);
  const stream = encode(readFileSync(filePath("plain.mp4")), "--frames 1", "out.hevc").file;
  assert.is(md5Of(await framesOf(file)), md5Of(await framesOf(stream)));
});

test.run();

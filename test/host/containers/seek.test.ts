import { test } from "uvu";
import * as assert from "uvu/assert";
import { readVideo } from "../../../src/host/containers";
import { u8, zeros } from "../../../src/host/containers/isobmff/box-writer";
import { endedPackets } from "../../../src/host/decode/decode-file";
import { StreamDecoder } from "../../../src/host/decode/stream-decoder";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { memorySource } from "../../../src/host/platform/byte-source";
import { concatenate } from "../../../src/host/stream/nal";
import { fileBytes, framesOf, inPieces, md5Of } from "../../support/files";
import {
  FLV_HEADER,
  FRAME_TICKS,
  flvTag,
  HEVC,
  LIVE,
  PACK,
  pes,
  recordOf,
  slicesOf,
  TransportWriter,
} from "../../support/muxers";

const fail = (warning) => assert.unreachable(warning.message);
const summary = (picture) => `${Math.round(picture.timestamp)} ${md5Of([picture])}`;

async function picturesAfterSeek(source, timestamp, count = Infinity) {
  const video = await readVideo(await ByteReader.open(source), fail);
  await video.seek(timestamp);
  const [decoder, pictures] = [new StreamDecoder(video.codec, { threads: 1, onWarning: fail }), []];
  for await (const packet of endedPackets(video, fail)) {
    for await (const picture of decoder.decode(packet)) pictures.push(summary(picture));
    if (pictures.length >= count) break;
  }
  decoder.close();
  return pictures.slice(0, count);
}

const withoutCues = (file) => file.with(Buffer.from(file).lastIndexOf("1c53bb6b", undefined, "hex") + 3, 0x6c);
const twice = (name) => concatenate([fileBytes(name), fileBytes(name)]);
const FILES = {
  ...Object.fromEntries(
    ["plain.mp4", "fragmented.mp4", "plain.mkv", "plain.m2t", "plain.m2ts"].map((name) => [name, fileBytes(name)]),
  ),
  "Matroska with no cues": withoutCues(fileBytes("plain.mkv")),
  "two fragmented files": twice("fragmented.mp4"),
  "two transport streams": twice("plain.m2t"),
  "a program stream": concatenate(LIVE.flatMap((unit, index) => [PACK, pes(unit, index * FRAME_TICKS)])),
  FLV: concatenate([
    FLV_HEADER,
    flvTag(9, 0, u8(0x1c, 0), zeros(3), recordOf(LIVE[0])),
    ...LIVE.map((unit, index) => flvTag(9, 40 * index, u8(0x2c, 1), zeros(3), ...slicesOf(unit))),
  ]),
};

for (const [name, file] of Object.entries(FILES)) {
  test(`${name}: a seek starts at the key frame before, and the duration is the frames'`, async () => {
    const frames = await framesOf(file);
    const last = frames.length - 1;
    for (const index of [0, 5, 7, 8, 11, last - 7, last]) {
      const key = frames.findLastIndex(({ key }, at) => key && at <= index);
      assert.equal(
        await picturesAfterSeek(file, frames[index].timestamp),
        frames.slice(key).map(summary),
        `frame ${index}`,
      );
    }
    const duration = await (await readVideo(await ByteReader.open(file))).duration();
    assert.ok(
      Math.abs(duration - ((frames[last].timestamp - frames[0].timestamp) * frames.length) / last) < 1000,
      `${duration}`,
    );
  });
}

test("a pipe stays where it is", async () => {
  for (const name of ["fragmented.mp4", "plain.mkv", "plain.m2t"])
    assert.is((await picturesAfterSeek(inPieces(fileBytes(name), 500), 5e5)).length, 24);
});

/** 1,200 pictures in 40 MB, most of which is null packets. */
function longRecording(ticksOf) {
  const ts = new TransportWriter();
  const padding = concatenate(ts.packets(0x1fff, zeros(184 * 180)));
  const groups = Array.from({ length: 100 }, (_, group) => [
    ts.tables({ 1: [[HEVC, 256]] }),
    ts.pictures(256, LIVE, ticksOf(group)).map((picture) => [picture, padding]),
  ]);
  return concatenate(groups.flat(Infinity));
}

test("a long transport stream is searched, not read, unless its clock jumps", async () => {
  const frames = await framesOf(fileBytes("live.hevc"));
  const expected = [6, 7].map((index) => summary({ ...frames[index], timestamp: (960 + index) * 40_000 }));
  for (const [groupsOfAClock, mostRead] of [
    [100, 0.25],
    [30, 2],
  ]) {
    const file = longRecording((group) => 2 ** 33 - 1e6 + (group % groupsOfAClock) * 12 * FRAME_TICKS);
    const source = memorySource(file);
    let bytesRead = 0;
    const read = (target, position) => {
      bytesRead += Math.min(target.length, file.length - position);
      return source.read(target, position);
    };
    assert.equal(await picturesAfterSeek(new ByteReader({ ...source, read }), 969 * 40_000, 2), expected);
    assert.ok(bytesRead < mostRead * file.length, `read ${bytesRead} of ${file.length} bytes`);
    assert.is(await (await readVideo(await ByteReader.open(file))).duration(), 48e6);
  }
});

test.run();

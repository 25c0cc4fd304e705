import { test } from "uvu";
import * as assert from "uvu/assert";
import { ThimbleError } from "../../../src/host";
import { readVideo } from "../../../src/host/containers";
import { frameRateOf } from "../../../src/host/containers/frame-rate";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { concatenate, nalUnits } from "../../../src/host/stream/nal";
import { seededRandom } from "../../support/core";
import { collect, EXPECTED, failureOf, fileBytes, filePath, framesOf, inPieces, md5Of } from "../../support/files";

const TS_PACKET = 188;

for (const [name, { coded, shown }] of Object.entries(EXPECTED)) {
  test(`${name} gives FFmpeg's pictures, from a file and from a pipe`, async () => {
    assert.is(md5Of(await framesOf(filePath(name), { coded: true })), coded);
    assert.is(md5Of(await framesOf(inPieces(fileBytes(name), 61))), shown);
  });
}

test("timestamps and the frame rate come through", async () => {
  for (const name of ["plain.hevc", "plain.mp4", "plain.m2t", "plain.mkv", "fragmented.mp4"]) {
    const frames = await framesOf(filePath(name));
    assert.equal(frames[0].frameRate, { numerator: 30000, denominator: 1001 }, name);
    for (const [index, { timestamp }] of frames.entries()) {
      assert.ok(
        Math.abs(timestamp - frames[0].timestamp - (index * 1001e6) / 30000) <= 1000,
        `${name}, frame ${index}`,
      );
    }
  }
});

test("a rate that a container rounds to its clock is restored", () => {
  const rates = [
    [1501, 9e4],
    [1502, 9e4],
    [1500, 9e4],
    [41708333, 1e9],
    [7200, 9e4],
    [0, 1e9],
  ].map(([ticks, clock]) => frameRateOf(ticks, clock));
  assert.equal(
    rates.map((rate) => rate && Object.values(rate).join("/")),
    ["60000/1001", "60000/1001", "60/1", "24000/1001", "25/2", undefined],
  );
});

test("a transport stream's timestamps give its rate", async () => {
  const video = await readVideo(await ByteReader.open(filePath("plain.m2t")));
  await collect(video.packets);
  assert.equal(video.estimatedRate, { numerator: 30000, denominator: 1001 });
});

test("an edit list hides frames and moves the rest", async () => {
  const frames = await framesOf(filePath("edited.mp4"));
  assert.is(frames.length, 21);
  assert.ok(frames[0].timestamp >= 0 && frames[0].timestamp < 1000);
});

test("a container's rotation and colour come through", async () => {
  const [{ width, height, colorSpace }] = await framesOf(filePath("rotated.mov"));
  assert.equal([width, height], [64, 96]);
  assert.equal(colorSpace, { primaries: "bt2020", transfer: "hlg", matrix: "bt2020-ncl", fullRange: false });
});

test("another codec's file is refused by name", async () => {
  for (const name of ["avc.mp4", "avc.m2t", "avc.mkv", "avc.264"]) {
    assert.match((await failureOf(framesOf(filePath(name)))).message, "H.264", name);
  }
});

test("length prefixes outside a container are named", async () => {
  const prefixed = concatenate(
    [...nalUnits(fileBytes("live.hevc"))].flatMap((nal) => [Uint8Array.of(0, 0, nal.length >> 8, nal.length), nal]),
  );
  assert.match((await failureOf(framesOf(prefixed))).message, "length prefixes");
});

test("a transport stream may start in mid-packet, lack its tables, and hold stray bytes", async () => {
  const bytes = fileBytes("plain.m2t");
  const packets = Array.from({ length: bytes.length / TS_PACKET }, (_, index) =>
    bytes.subarray(index * TS_PACKET, (index + 1) * TS_PACKET),
  );
  const variants = [
    bytes.subarray(57),
    concatenate(packets.filter((packet) => (packet[1] & 0x1f) === 1)),
    concatenate(packets.toSpliced(9, 0, new Uint8Array(33))),
  ];
  for (const variant of variants) assert.is(md5Of(await framesOf(variant)), EXPECTED["plain.m2t"].coded);
});

test("a file that is cut short gives the pictures before the cut, and says so", async () => {
  const whole = await framesOf(filePath("plain.mp4"));
  const warnings = [];
  const frames = await framesOf(fileBytes("index-first.mp4").subarray(0, -400), {
    onWarning: ({ message }) => warnings.push(message),
  });
  assert.is(md5Of(frames.slice(0, 16)), md5Of(whole.slice(0, 16)));
  assert.match(warnings.join(), "cut short");
  assert.match((await failureOf(framesOf(fileBytes("plain.mp4").subarray(0, 2000)))).message, "no index");
});

test("random damage to a container ends in pictures or in a message of ours", async () => {
  const random = seededRandom(8);
  for (const name of ["index-first.mp4", "fragmented.mp4", "rotated.mov", "plain.m2t", "plain.mkv"]) {
    for (let round = 0; round < Number(process.env.THIMBLE_FUZZ_ROUNDS ?? 25); round++) {
      const bytes = fileBytes(name);
      for (let count = 1 + random(4); count > 0; count--)
        bytes[random(bytes.length)] = [0, 255, random(256)][random(3)];
      await framesOf(bytes, { onWarning: () => {} }).catch((error) =>
        assert.instance(error, ThimbleError, `${name}, round ${round}: ${error.stack}`),
      );
    }
  }
});

test.run();

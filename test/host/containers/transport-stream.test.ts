import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate } from "../../../src/host/stream/nal";
import { seededRandom } from "../../support/core";
import { failureOf, fileBytes, framesOf, inPieces, md5Of } from "../../support/files";
import {
  AVC,
  FRAME_TICKS,
  HEVC,
  LARGE,
  LARGE_FRAMES,
  LIVE,
  LIVE_FRAMES,
  outcomeOf,
  PRIVATE,
  TransportWriter,
} from "../../support/muxers";

const random = seededRandom(18);
const noise = (count) => Uint8Array.from({ length: count }, () => random(256));
const fileOf = (...parts) => concatenate(parts.flat(Infinity));
const steady = (count) => Array.from({ length: count }, (_, index) => 40_000 * index);
const interleave = (a, b) => a.map((picture, index) => [picture, b[index] ?? []]);
const scrambled = (pictures) =>
  pictures.map((packets) =>
    packets.map((packet) => concatenate([packet.subarray(0, 3), Uint8Array.of((packet[3] & 15) | 0x90), noise(184)])),
  );
const ONE = { 1: [[HEVC, 256]] };
const TWO = { 1: [[HEVC, 256]], 2: [[HEVC, 257]] };
const plainPackets = (ts) => [ts.tables(ONE), ts.pictures(256, LIVE)].flat(2);
const halves = (ts, pid, ticks = 6 * FRAME_TICKS) => [
  ts.pictures(256, LIVE.slice(0, 6)),
  ts.pictures(pid, LIVE.slice(6), ticks),
];

/** Each gives all of live.hevc, with steady times and no complaint. */
const HARMLESS = {
  "a map that fails its CRC": (ts) => {
    const [association, map] = ts.tables(ONE);
    map[map.lastIndexOf(HEVC)] = AVC;
    return [association, map, ts.pictures(256, LIVE).map((picture) => [picture, ts.tables(ONE)])];
  },
  "a listed programme that was not recorded": (ts) => [ts.tables(TWO), ts.pictures(257, LIVE)],
  "a wrong stream type": (ts) => [ts.tables({ 1: [[AVC, 256]] }), ts.pictures(256, LIVE)],
  "a private stream type": (ts) => [ts.tables({ 1: [[PRIVATE, 256]] }), ts.pictures(256, LIVE)],
  "VVC's stream type": (ts) => [ts.tables({ 1: [[0x33, 256]] }), ts.pictures(256, LIVE)],
  "a map of several packets": (ts) => [
    ts.tables({ 1: [...Array.from({ length: 50 }, (_, index) => [15, 300 + index]), [HEVC, 256]] }),
    ts.pictures(256, LIVE),
  ],
  "zeros ahead": (ts) => [new Uint8Array(376), plainPackets(ts)],
  "much noise ahead": (ts) => [noise(1_500_000), plainPackets(ts)],
  "sync bytes ahead": (ts) => [new Uint8Array(1_500_000).fill(0x47), plainPackets(ts)],
  "a start code ahead": (ts) => [Uint8Array.of(0, 0, 1, 2, 1), noise(300), plainPackets(ts)],
  "junk between packets": (ts) =>
    plainPackets(ts).map((packet, index) => [packet, noise(index > 6 && index % 2 ? 1 + random(400) : 0)]),
  "a network header before every seventh packet": (ts) =>
    plainPackets(ts).map((packet, index) => [noise(index % 7 ? 0 : 12), packet]),
  "bad sync bytes": (ts) => plainPackets(ts).map((packet, index) => (index % 7 === 6 ? packet.with(0, 0x46) : packet)),
  "parity bytes": (ts) => plainPackets(ts).map((packet) => [packet, noise(16)]),
  "packets sent twice": (ts) => plainPackets(ts).map((packet) => [packet, packet]),
  "a map that moves the video": (ts) => [
    ts.tables(ONE),
    halves(ts, 300).toSpliced(1, 0, ts.tables({ 1: [[HEVC, 300]] }, 1)),
  ],
  "a map that comes after the move": (ts) => [
    ts.tables(ONE),
    halves(ts, 300)
      .flat()
      .toSpliced(9, 0, ts.tables({ 1: [[HEVC, 300]] }, 1)),
  ],
  "a map that comes before the move": (ts) => [
    ts.tables(ONE),
    halves(ts, 300)
      .flat()
      .toSpliced(3, 0, ts.tables({ 1: [[HEVC, 300]] }, 1)),
  ],
  "a move that no table tells of": (ts) => [ts.tables(ONE), halves(ts, 300)],
  "another recording joined on": (ts) => [
    ts.tables(ONE),
    halves(ts, 300, 0).toSpliced(1, 0, ts.tables({ 7: [[HEVC, 300]] })),
  ],
  "a clock that starts again": (ts) => [ts.tables(ONE), halves(ts, 256, 0)],
  "a clock that leaps an hour": (ts) => [ts.tables(ONE), halves(ts, 256, 3600 * 90_000)],
  "a clock that wraps": (ts) => [ts.tables(ONE), ts.pictures(256, LIVE, 2 ** 33 - 4 * FRAME_TICKS)],
  "one damaged time stamp": (ts) => [
    ts.tables(ONE),
    LIVE.map((unit, index) => ts.pictures(256, [unit], index === 4 ? 2 ** 31 : index * FRAME_TICKS)),
  ],
};

for (const [name, make] of Object.entries(HARMLESS)) {
  test(`nothing is lost to ${name}`, async () => {
    const file = fileOf(make(new TransportWriter()));
    for (const source of [file, inPieces(file, file.length > 1e5 ? 4099 : 97)]) {
      const { md5, times, warnings, notices } = await outcomeOf(source);
      assert.equal(
        { md5, times, warnings, notices },
        { md5: md5Of(LIVE_FRAMES), times: steady(12), warnings: [], notices: [] },
      );
    }
  });
}

test("a flagged packet is told of, and its header is not believed", async () => {
  const packets = plainPackets(new TransportWriter());
  packets[3][1] |= 0x80;
  packets[3][3] |= 0x80;
  packets[8][1] |= 0x80;
  packets[8][3] ^= 5;
  const stray = concatenate([Uint8Array.of(0x47, 0xc1, 0, 0x1f), noise(184)]);
  const { md5, warnings } = await outcomeOf(fileOf(packets.toSpliced(5, 0, stray)));
  assert.equal([md5, warnings], [md5Of(LIVE_FRAMES), ["the transport stream has packets that are marked as damaged"]]);
});

test("a file that ends inside a packet says so, whoever's packet that is, and keeps its pictures", async () => {
  const ts = new TransportWriter();
  const [packets, [table]] = [plainPackets(ts), ts.tables(ONE)];
  for (const [parity, kept] of [
    [0, 1],
    [0, 187],
    [16, 100],
  ]) {
    const file = fileOf(
      packets.map((packet) => [packet, new Uint8Array(parity)]),
      table.subarray(0, kept),
    );
    for (const source of [file, inPieces(file, 97)]) {
      const { md5, warnings } = await outcomeOf(source);
      assert.equal([md5, warnings], [md5Of(LIVE_FRAMES), ["the transport stream is cut short, inside a packet"]]);
    }
  }
  const { md5, warnings } = await outcomeOf(fileOf(packets).subarray(0, -1));
  assert.equal(
    [md5, warnings],
    [md5Of(LIVE_FRAMES.slice(0, -1)), ["the transport stream is cut short, inside a packet"]],
  );
});

test("the first programme that can be decoded is chosen, the others are named, and the user may name one", async () => {
  const ts = new TransportWriter();
  const file = fileOf(
    ts.tables(TWO),
    ts.pictures(257, LARGE.slice(0, 1)),
    interleave(ts.pictures(256, LIVE), ts.pictures(257, LARGE.slice(1), FRAME_TICKS)),
  );
  const first = await outcomeOf(file);
  assert.equal(
    [first.md5, first.notices],
    [md5Of(LIVE_FRAMES), ["other video in the file, left out: programme 2, track 257 (HEVC)"]],
  );
  for (const choice of [{ programme: 2 }, { track: 257 }])
    assert.is((await outcomeOf(file, choice)).md5, md5Of(LARGE_FRAMES));
  assert.match(
    (await failureOf(framesOf(file, { programme: 3 }))).message,
    /no video in programme 3; it has programme 1.*programme 2/,
  );
  assert.match((await failureOf(framesOf(fileBytes("plain.mp4"), { programme: 1 }))).message, "not a transport stream");
});

test("a scrambled programme is passed over, or refused when it is the one asked for", async () => {
  const ts = new TransportWriter();
  const file = fileOf(ts.tables(TWO), interleave(scrambled(ts.pictures(256, LIVE)), ts.pictures(257, LIVE)));
  const { md5, notices } = await outcomeOf(file);
  assert.equal(
    [md5, notices],
    [md5Of(LIVE_FRAMES), ["other video in the file, left out: programme 1, track 256 (scrambled)"]],
  );
  assert.is((await failureOf(framesOf(file, { programme: 1 }))).message, "the video is scrambled");
});

test("a second video of the same programme is named", async () => {
  const ts = new TransportWriter();
  const file = fileOf(
    ts.tables({
      1: [
        [HEVC, 256],
        [HEVC, 257],
      ],
    }),
    interleave(ts.pictures(256, LIVE), ts.pictures(257, LIVE)),
  );
  const { md5, notices } = await outcomeOf(file);
  assert.equal(
    [md5, notices],
    [md5Of(LIVE_FRAMES), ["other video in the file, left out: programme 1, track 257 (HEVC)"]],
  );
});

test("a part that is scrambled, or in another codec, is left out with a warning, and the rest is kept", async () => {
  const avc = [fileBytes("avc.264")];
  const gaps = [
    [(ts) => scrambled(ts.pictures(256, LIVE)), "part of the video is scrambled"],
    [(ts) => [ts.tables({ 1: [[AVC, 256]] }, 1), ts.pictures(256, avc), ts.tables(ONE, 2)], "changes to H.264"],
    [(ts) => [ts.tables({ 1: [[AVC, 300]] }, 1), ts.pictures(300, avc), ts.tables(ONE, 2)], "changes to H.264"],
  ];
  for (const [gap, cause] of gaps) {
    const ts = new TransportWriter();
    const { md5, warnings } = await outcomeOf(fileOf(plainPackets(ts), gap(ts), ts.pictures(256, LIVE)));
    assert.equal([md5, warnings.length], [md5Of([...LIVE_FRAMES, ...LIVE_FRAMES]), 1]);
    assert.match(warnings[0], cause);
  }
});

test("timestamps keep rising when recordings with reordered pictures are joined", async () => {
  const { times } = await outcomeOf(fileOf(fileBytes("plain.m2t"), fileBytes("plain.m2t")));
  assert.equal(
    times,
    Array.from({ length: 48 }, (_, index) => Math.round((index * 1001e6) / 30000)),
  );
});

test.run();

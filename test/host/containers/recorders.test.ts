import { test } from "uvu";
import * as assert from "uvu/assert";
import { integers, text, u8, u16, zeros } from "../../../src/host/containers/isobmff/box-writer";
import { concatenate } from "../../../src/host/stream/nal";
import { failureOf, fileBytes, framesOf, inPieces, md5Of } from "../../support/files";
import {
  dhavFrame,
  FLV_HEADER,
  FRAME_TICKS,
  flvTag,
  LARGE,
  LARGE_FRAMES,
  LIVE,
  LIVE_FRAMES,
  outcomeOf,
  PACK,
  pes,
  prefixed,
  recordOf,
  slicesOf,
} from "../../support/muxers";

const fileOf = (...parts) => concatenate(parts.flat(Infinity));
const VENDOR_HEADER = fileOf(text("IMKH"), u8(1, 1), zeros(34));
const packs = (units, options = {}) =>
  units.map((unit, index) => [PACK, pes(unit, 1e6 + index * FRAME_TICKS, options)]);
/** Its payload looks like video. */
const PRIVATE_PACKET = pes(fileBytes("deep.hevc"), 0, { id: 0xbd });
const wrongMap = fileOf(u8(0, 0, 1, 0xbc), u16(14, 0xe0ff, 0, 4), u8(0x1b, 0xe0), zeros(6));

const legacy = (units, start = 0) => [
  flvTag(9, start, u8(0x1c, 0), zeros(3), recordOf(units[0])),
  units.map((unit, index) => flvTag(9, start + 40 * index, u8(0x2c, 1), zeros(3), ...slicesOf(unit))),
];
const enhanced = (head) => [
  flvTag(9, 0, ...head(0), recordOf(LIVE[0])),
  LIVE.map((unit, index) =>
    flvTag(9, 40 * index, ...head(index & 1 ? 3 : 1), zeros(index & 1 ? 0 : 3), ...slicesOf(unit)),
  ),
];
const dhav = (units, channel = 0) =>
  units.map((unit, index) => dhavFrame(index % 6 ? 0xfc : 0xfd, channel, (65_400 + 40 * index) % 65_536, unit));

const RECORDINGS = {
  "a program stream": packs(LIVE),
  "a program stream behind a vendor's header, with a wrong map": [VENDOR_HEADER, PACK, wrongMap, packs(LIVE)],
  "a program stream with sound, private packets and padding": packs(LIVE).map((pack) => [
    pack,
    PRIVATE_PACKET,
    pes(zeros(9), 0, { id: 0xc0 }),
    zeros(5),
  ]),
  "a program stream whose packets state no length": packs(LIVE, { isOpen: true }),
  "a program stream that splits its pictures": LIVE.map((unit, index) => [
    PACK,
    pes(unit.subarray(0, 5), index * FRAME_TICKS),
    pes(unit.subarray(5), index & 1 ? index * FRAME_TICKS : undefined),
  ]),
  "bare PES packets": LIVE.map((unit, index) => pes(unit, index * FRAME_TICKS)),
  "FLV with codec id 12, and sound": [
    FLV_HEADER,
    flvTag(18, 0, zeros(20)),
    flvTag(8, 0, u8(0xaf, 0, 1)),
    legacy(LIVE, 5000),
  ],
  "FLV with start codes and no configuration": [
    FLV_HEADER,
    LIVE.map((unit, index) => flvTag(9, 40 * index, u8(0x2c, 1), zeros(3), unit)),
  ],
  "FLV that connects again": [FLV_HEADER, legacy(LIVE.slice(0, 6)), FLV_HEADER, legacy(LIVE.slice(6))],
  "FLV behind a vendor's header": [VENDOR_HEADER, FLV_HEADER, legacy(LIVE)],
  "enhanced FLV": [FLV_HEADER, enhanced((type) => [u8(0x90 | type), text("hvc1")])],
  "enhanced FLV with a finer time": [FLV_HEADER, enhanced((type) => [u8(0x97, 2, 0, 0, 9, type), text("hvc1")])],
  "enhanced FLV with a track number": [FLV_HEADER, enhanced((type) => [u8(0x96, type), text("hvc1"), u8(3)])],
  "DHAV, whose clock wraps": dhav(LIVE).map((frame) => [frame, dhavFrame(0xf0, 0, 0, zeros(9))]),
  "DHAV behind a vendor's header": [text("DAHUA"), zeros(1019), dhav(LIVE)],
};

for (const [name, parts] of Object.entries(RECORDINGS)) {
  test(`reads ${name}`, async () => {
    const file = fileOf(parts);
    for (const source of [file, inPieces(file, 53)]) {
      const { md5, times, warnings, notices } = await outcomeOf(source);
      const expected = {
        md5: md5Of(LIVE_FRAMES),
        times: LIVE.map((_, index) => 40_000 * index),
        warnings: [],
        notices: [],
      };
      assert.equal({ md5, times, warnings, notices }, expected);
    }
  });
}

test("a program stream may start in the middle of a packet", async () => {
  const { md5 } = await outcomeOf(fileOf(packs(LIVE)).subarray(25));
  assert.ok([LIVE_FRAMES, LIVE_FRAMES.slice(6)].map(md5Of).includes(md5));
});

test("a second video is named, and can be chosen", async () => {
  const track = (id, unit) => (unit ? [u8(id), integers(3, [prefixed(unit).length]), prefixed(unit)] : []);
  const files = [
    [packs(LIVE).map((pack, index) => [pack, packs(LARGE, { id: 0xe1 })[index] ?? []]), 0xe1],
    [
      [
        FLV_HEADER,
        LIVE.map((unit, index) =>
          flvTag(9, 40 * index, u8(0x96, 0x13), text("hvc1"), ...track(0, unit), ...track(1, LARGE[index])),
        ),
      ],
      1,
    ],
    [dhav(LIVE).map((frame, index) => [frame, dhav(LARGE, 2)[index] ?? []]), 2],
  ];
  for (const [parts, id] of files) {
    const { md5, notices } = await outcomeOf(fileOf(parts));
    assert.equal([md5, notices], [md5Of(LIVE_FRAMES), [`other video in the file, left out: track ${id} (HEVC)`]]);
    assert.is((await outcomeOf(fileOf(parts), { track: id })).md5, md5Of(LARGE_FRAMES));
  }
});

test("lost bytes cost their own picture, and are told", async () => {
  for (const parts of [packs(LIVE), [[FLV_HEADER, legacy(LIVE)[0]], ...legacy(LIVE)[1]], dhav(LIVE)]) {
    const spoilt = parts.with(-7, fileOf(parts.at(-7)).subarray(0, -20));
    const { frames, warnings } = await outcomeOf(fileOf(spoilt));
    assert.is(md5Of([...frames.slice(0, 5), ...frames.slice(-6)]), md5Of(LIVE_FRAMES.toSpliced(5, 1)));
    assert.match(warnings.join(), /cut short|damaged/);
  }
});

test("a new configuration in FLV changes the size", async () => {
  assert.is(
    (await outcomeOf(fileOf(FLV_HEADER, legacy(LIVE), legacy(LARGE, 480)))).md5,
    md5Of([...LIVE_FRAMES, ...LARGE_FRAMES]),
  );
});

test("a bare stream that goes on in another codec says so", async () => {
  const { warnings } = await outcomeOf(fileOf(fileBytes("live.hevc"), fileBytes("avc.264")));
  assert.match(warnings.join(), "the video changes to H.264");
});

test("what cannot be read is named, and never taken for a damaged bare stream", async () => {
  const live = fileBytes("live.hevc");
  const cases = [
    [packs([fileBytes("avc.264")]), "H.264"],
    [packs(LIVE, { control: 0x90 }), "scrambled"],
    [[FLV_HEADER, flvTag(9, 0, u8(0x17, 0), zeros(20))], "H.264"],
    [[FLV_HEADER, flvTag(8, 0, u8(0xaf, 0))], "no video track"],
    [[VENDOR_HEADER, fileBytes("plain.mp4")], "an MP4 file behind 40 bytes"],
    [[Buffer.from("3026b2758e66cf11", "hex"), live], "an ASF file"],
    [[Buffer.from("060e2b34020501010d", "hex"), live], "an MXF file"],
    [[Buffer.from("d4c3b2a1", "hex"), live], "network packets"],
  ];
  for (const [parts, cause] of cases) {
    const { kind, message } = await failureOf(framesOf(fileOf(parts)));
    assert.match(`${kind}: ${message}`, new RegExp(`^unsupported: .*${cause}`));
  }
});

test.run();

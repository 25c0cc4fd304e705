import { test } from "uvu";
import * as assert from "uvu/assert";
import { readVideo } from "../../../src/host/containers";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { concatenate, nalUnits } from "../../../src/host/stream/nal";
import { EXPECTED, failureOf, fileBytes, framesOf, inPieces, md5Of, unitsOf } from "../../support/files";

const bytesOf = (value, count) => Uint8Array.from({ length: count }, (_, at) => value >> (8 * (count - 1 - at)));
const idOf = (id) => Buffer.from(id, "hex");
const text = (string) => Buffer.from(string);

function element(id, ...content) {
  const body = concatenate(content);
  return concatenate([idOf(id), bytesOf(body.length + (1 << 28), 4), body]);
}

const endless = (id, ...content) => concatenate([idOf(id), Uint8Array.of(0xff), ...content]);
const small = (id, value) => element(id, Uint8Array.of(value));

const EBML = element("1a45dfa3", element("4282", text("matroska")));
/** A tick is half a millisecond. */
const INFO = element("1549a966", element("2ad7b1", bytesOf(500_000, 3)));
const [SEGMENT, CLUSTER, VIDEO_TRACK] = ["18538067", "1f43b675", 2];

function videoEntry(more = [], inVideo = []) {
  const video = element("e0", small("b0", 72), small("ba", 68), ...inVideo);
  const codec = element("86", text("V_MPEGH/ISO/HEVC\0"));
  return element("ae", small("d7", VIDEO_TRACK), small("83", 1), codec, video, ...more);
}

const tracksOf = (...entries) => element("1654ae6b", ...entries);
const tracks = (...more) => tracksOf(videoEntry(more));
const encoding = (...content) => element("6d80", element("6240", ...content));
const [ZLIB, ENCRYPTION] = ["5034", "5035"].map((id) => encoding(element(id)));

/** Twelve pictures, with a key picture at 0 and at 6. */
const FRAMES = (await unitsOf("live.hevc")).map((unit) =>
  concatenate([...nalUnits(unit)].flatMap((nal) => [bytesOf(nal.length, 4), nal])),
);

const blockBody = (track, ticks, flags, ...data) => [
  Uint8Array.of(0x80 | track),
  bytesOf(ticks, 2),
  Uint8Array.of(flags),
  ...data,
];
const simpleBlock = (frame, ticks) => element("a3", ...blockBody(VIDEO_TRACK, ticks, 0, frame));

/** Two clusters of six frames, 40 ms apart. Their own timestamps lie in their middles. */
function clusters(wrap = element, block = simpleBlock) {
  return [0, 6].map((first) =>
    wrap(
      CLUSTER,
      element("e7", bytesOf(80 * (first + 3), 2)),
      ...FRAMES.slice(first, first + 6).map((frame, index) => block(frame, 80 * (index - 3))),
    ),
  );
}

const fileOf = (...content) => concatenate([EBML, element(SEGMENT, INFO, ...content)]);

const inGroup = (frame, ticks) =>
  concatenate([
    element("a3", ...blockBody(1, ticks, 0, text("sound"))),
    element("a0", element("a1", ...blockBody(VIDEO_TRACK, ticks, 0, frame)), small("9b", 80)),
  ]);
const stripping = encoding(element("5034", small("4254", 3), element("4255", bytesOf(0, 2))));

const LAYOUTS = {
  "simple blocks": fileOf(tracks(), ...clusters()),
  "a live muxer's unknown sizes": concatenate([EBML, endless(SEGMENT, INFO, tracks(), ...clusters(endless))]),
  "block groups among another track's blocks": fileOf(tracks(), ...clusters(element, inGroup)),
  "tracks behind the clusters": fileOf(...clusters(), tracks()),
  "stripped headers": fileOf(
    tracks(stripping),
    ...clusters(element, (frame, ticks) => simpleBlock(frame.subarray(2), ticks)),
  ),
  "padding at the end": concatenate([fileOf(tracks(), ...clusters()), new Uint8Array(100)]),
};

for (const [name, bytes] of Object.entries(LAYOUTS)) {
  test(`Matroska with ${name}`, async () => {
    for (const source of [bytes, inPieces(bytes, 7)]) {
      const frames = await framesOf(source);
      assert.is(md5Of(frames), EXPECTED["live.hevc"].coded);
      assert.equal(
        frames.map(({ timestamp }) => timestamp),
        FRAMES.map((_, index) => 40_000 * index),
      );
    }
  });
}

test("laced blocks give all their frames", async () => {
  const xiphSize = (size) => concatenate([new Uint8Array(Math.floor(size / 255)).fill(255), Uint8Array.of(size % 255)]);
  for (const [flags, sizeOf] of [
    [2, xiphSize],
    [6, (size) => bytesOf(size + 0x4000, 2)],
  ]) {
    const pairs = [0, 2, 4, 6, 8, 10].map((at) =>
      element(
        "a3",
        ...blockBody(VIDEO_TRACK, at, flags, Uint8Array.of(1), sizeOf(FRAMES[at].length), FRAMES[at], FRAMES[at + 1]),
      ),
    );
    assert.is(md5Of(await framesOf(fileOf(tracks(), element(CLUSTER, ...pairs)))), EXPECTED["live.hevc"].coded);
  }
});

async function outcome(bytes) {
  const warnings = [];
  const frames = await framesOf(bytes, { onWarning: ({ message }) => warnings.push(message) });
  return [frames.length, ...warnings];
}

test("damage costs the rest of its cluster, and a cut what follows it; both are told", async () => {
  const [first, second] = clusters();
  const whole = fileOf(tracks(), first, second);
  const lastBlock = whole.length - second.length - simpleBlock(FRAMES[5], 0).length;
  const damaged = whole.slice().fill(0, lastBlock, lastBlock + 8);
  assert.equal(await outcome(damaged), [11, "part of the Matroska file is damaged, and was skipped"]);
  assert.equal(await outcome(whole.subarray(0, -3)), [11, "the Matroska file is cut short"]);
  assert.equal(await outcome(whole.subarray(0, -second.length)), [6, "the Matroska file is cut short"]);
});

test("an encrypted or compressed video is named", async () => {
  const messageWith = async (coded) => (await failureOf(framesOf(fileOf(tracks(coded), ...clusters())))).message;
  assert.match(await messageWith(ENCRYPTION), "video is encrypted");
  assert.match(await messageWith(ZLIB), "compresses its video");
});

test("compressed subtitles beside the video print nothing", async () => {
  const subtitles = element("ae", small("d7", 1), small("83", 17), element("86", text("S_HDMV/PGS")), ZLIB);
  const [printed, warn] = [[], console.warn];
  console.warn = (line) => printed.push(line);
  try {
    assert.equal(await outcome(fileOf(tracksOf(subtitles, videoEntry()), ...clusters())), [12]);
  } finally {
    console.warn = warn;
  }
  assert.equal(printed, []);
});

test("the track's frame duration and colour come through, code points that WebCodecs lacks too", async () => {
  const colour = element("55b0", small("55bb", 22), small("55ba", 14), small("55b1", 10), small("55b9", 2));
  const entry = videoEntry([element("23e383", bytesOf(41_708_333, 4))], [colour]);
  const video = await readVideo(await ByteReader.open(fileOf(tracksOf(entry), ...clusters())));
  assert.equal(video.colour, { primaries: 22, transfer: 14, matrix: 10, fullRange: true });
  assert.equal(video.frameRate, { numerator: 24000, denominator: 1001 });
});

test("cropping applies unless the coded pictures are asked for, and the display size is that of what is left", async () => {
  const edges = [small("54cc", 8), small("54dd", 16), small("54bb", 6), small("54aa", 2)];
  const file = fileOf(tracksOf(videoEntry([], [...edges, small("54b0", 96), small("54ba", 60)])), ...clusters());
  const [[cropped], [coded]] = [await framesOf(file), await framesOf(file, { coded: true })];
  assert.equal([cropped.width, cropped.height, coded.width, coded.height], [48, 60, 72, 68]);
  assert.equal(cropped.sampleAspect, { numerator: 2, denominator: 1 });
  const rowOf = ({ planes: [luma] }, x, y) => [...luma.data.subarray(y * luma.stride + x).subarray(0, 48)];
  assert.equal([rowOf(cropped, 0, 0), rowOf(cropped, 0, 59)], [rowOf(coded, 8, 6), rowOf(coded, 8, 65)]);
});

test("an aspect is exact, also where the display size was rounded to whole pixels", async () => {
  const cases = [
    [[720, 480, 16, 9, 3], "32:27"],
    [[720, 480, 853, 480, 0], "32:27"],
    [[720, 480, 720, 540, 0], "8:9"],
    [[720, 576, 785, 576, 0], "12:11"],
    [[720, 480, 1001, 480, 0], "1001:720"],
    [[720, 480, 1440, 960, 0], ""],
  ];
  for (const [values, expected] of cases) {
    const fields = ["b0", "ba", "54b0", "54ba", "54b2"].map((id, index) => element(id, bytesOf(values[index], 2)));
    const entry = element(
      "ae",
      small("d7", VIDEO_TRACK),
      small("83", 1),
      element("86", text("V_MPEGH/ISO/HEVC")),
      element("e0", ...fields),
    );
    const { sampleAspect } = await readVideo(await ByteReader.open(fileOf(tracksOf(entry), ...clusters())));
    assert.is(sampleAspect ? `${sampleAspect.numerator}:${sampleAspect.denominator}` : "", expected);
  }
});

test("a second segment is named, not dropped in silence", async () => {
  const file = fileBytes("plain.mkv");
  assert.match((await failureOf(framesOf(concatenate([file, file])))).message, "second segment");
});

test.run();

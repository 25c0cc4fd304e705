import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readVideo } from "../../../src/host/containers";
import { box, fullBox, text, u16, u32, zeros } from "../../../src/host/containers/isobmff/box-writer";
import { SoundCopier } from "../../../src/host/containers/sound";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { concatenate } from "../../../src/host/stream/nal";
import { failureOf, fileBytes, framesOf, inPieces, md5Of, scratchFolder } from "../../support/files";
import { LARGE, LARGE_FRAMES, LIVE, LIVE_FRAMES, outcomeOf, prefixed, recordOf, slicesOf } from "../../support/muxers";

const table = (type, ...words) => fullBox(type, 0, 0, u32(...words));
const EMPTY_TABLES = [table("stts", 0), table("stsc", 0), table("stsz", 0, 0), table("stco", 0)];
const configured = (units) => [box("hvcC", recordOf(units[0]))];

function track({
  id = 1,
  type = "hvc1",
  handler = "vide",
  boxes = [],
  tables = EMPTY_TABLES,
  shown = [72, 68],
  timescale = 1000,
}) {
  const entry = box(type, zeros(24), u16(72, 68), zeros(50), ...boxes);
  const header = fullBox(
    "tkhd",
    0,
    3,
    u32(0, 0, id),
    zeros(24),
    u32(65536, 0, 0, 0, 65536, 0, 0, 0, 1 << 30, shown[0] * 65536, shown[1] * 65536),
  );
  const media = [table("mdhd", 0, 0, timescale, 0, 0), fullBox("hdlr", 0, 0, u32(0), text(handler), zeros(13))];
  return box(
    "trak",
    header,
    box("mdia", ...media, box("minf", box("stbl", fullBox("stsd", 0, 0, u32(1), entry), ...tables))),
  );
}

const FILE_TYPE = box("ftyp", text("isom"), u32(0));
const init = (...tracks) => [FILE_TYPE, box("moov", ...tracks.map(track), box("mvex"))];

/** `times` has one more than the samples, for the last one's end. */
function fragment(samples, times, id = 1) {
  const rows = samples.flatMap(({ length }, index) => [times[index + 1] - times[index], length]);
  const moof = (offset) =>
    box(
      "moof",
      box(
        "traf",
        fullBox("tfhd", 0, 0x20000, u32(id)),
        table("tfdt", times[0]),
        fullBox("trun", 0, 0x301, u32(samples.length, offset, ...rows)),
      ),
    );
  return [moof(moof(0).length + 8), box("mdat", ...samples)];
}

const steady = (count, from = 0, step = 40) =>
  Array.from({ length: count + 1 }, (_, index) => from + Math.round(index * step));
const bare = (units) => units.map((unit) => concatenate(slicesOf(unit)));
const fileOf = (...parts) => concatenate(parts.flat(Infinity));

test("a second init segment brings its own size, track and clock, and times keep rising", async () => {
  const first = [init({ boxes: configured(LIVE) }), fragment(bare(LIVE), steady(12))];
  const seconds = [
    [init({ boxes: configured(LARGE) }), fragment(bare(LARGE), steady(4, 480))],
    [init({ boxes: configured(LARGE), id: 5, timescale: 2000 }).slice(1), fragment(bare(LARGE), steady(4, 0, 80), 5)],
  ];
  for (const file of seconds.map((second) => fileOf(first, second))) {
    for (const source of [file, inPieces(file, 99)]) {
      const { md5, times, warnings } = await outcomeOf(source);
      assert.equal([md5, times, warnings], [md5Of([...LIVE_FRAMES, ...LARGE_FRAMES]), steady(15, 0, 40_000), []]);
    }
  }
  const { frames, warnings } = await outcomeOf(
    fileOf(first, init({ type: "avc1" }), fragment([zeros(9)], steady(1)), first),
  );
  assert.equal([frames.length, warnings], [24, ["the video changes to H.264 (AVC), and that part is left out"]]);
});

test("whole files that were joined end to end are all read", async () => {
  for (const name of ["plain.mp4", "index-first.mp4", "fragmented.mp4"]) {
    const [one, file] = [await framesOf(fileBytes(name)), fileOf(fileBytes(name), fileBytes(name))];
    for (const source of [file, inPieces(file, 999)]) {
      const { md5, times } = await outcomeOf(source);
      assert.equal(
        [md5, times.every((time, index) => !(time <= times[index - 1]))],
        [md5Of([...one, ...one]), true],
        name,
      );
    }
  }
});

test("the configuration box may be empty, absent or in Annex B, and the samples may have start codes", async () => {
  const shortCodes = LIVE.map((unit) => unit.subarray(unit.indexOf(1) - 2));
  for (const boxes of [[], [box("hvcC")], [box("hvcC", zeros(23))], [box("hvcC", LIVE[0].subarray(0, 28))]]) {
    for (const samples of [LIVE.map(prefixed), shortCodes, shortCodes.map((unit) => fileOf(zeros(1), unit))]) {
      const { md5, warnings } = await outcomeOf(fileOf(init({ boxes }), fragment(samples, steady(12))));
      assert.equal([md5, warnings], [md5Of(LIVE_FRAMES), []]);
    }
  }
  assert.match(
    (await failureOf(framesOf(fileOf(init({}), fragment(bare(LIVE), steady(12)))))).message,
    /no parameter sets|has not come/,
  );
});

test("a rate whose durations were rounded to milliseconds is restored, in a table and in fragments of one frame", async () => {
  for (const [numerator, denominator] of [
    [60, 1],
    [60000, 1001],
    [24, 1],
    [30000, 1001],
    [25, 2],
    [120, 1],
  ]) {
    const times = steady(240, 0, (1000 * denominator) / numerator);
    const durations = table("stts", 240, ...times.slice(1).flatMap((time, index) => [1, 16 * (time - times[index])]));
    const plain = fileOf(
      FILE_TYPE,
      box("moov", track({ tables: [durations, ...EMPTY_TABLES.slice(1)], timescale: 16000 })),
    );
    const fragmented = fileOf(
      init({}),
      times.slice(1).map((_, index) => fragment([zeros(16)], times.slice(index))),
    );
    for (const file of [plain, fragmented]) {
      const { frameRate } = await readVideo(await ByteReader.open(file));
      assert.equal([frameRate.numerator, frameRate.denominator], [numerator, denominator]);
    }
  }
});

test("the stream's own rate stands where a short clip's milliseconds cannot tell it from another", async () => {
  const [frame] = await framesOf(fileOf(init({}), fragment(LIVE.map(prefixed), steady(12, 0, 1001 / 30))));
  assert.equal(frame.frameRate, { numerator: 30000, denominator: 1001 });
});

test("the aspect comes from its own box, or else from the track's size", async () => {
  const aspectWith = async (fields) =>
    (await framesOf(fileOf(init(fields), fragment(LIVE.map(prefixed), steady(12)))))[0].sampleAspect;
  assert.equal(await aspectWith({ boxes: [box("pasp", u32(32, 27))], shown: [85, 68] }), {
    numerator: 32,
    denominator: 27,
  });
  assert.equal(await aspectWith({ shown: [96, 68] }), { numerator: 4, denominator: 3 });
});

test("other tracks are listed, a second video is named, and it can be chosen", async () => {
  const tracks = init({}, { id: 2, type: "mp4a", handler: "soun" }, { id: 3 });
  const file = fileOf(tracks, fragment(LARGE.map(prefixed), steady(4), 3), fragment(LIVE.map(prefixed), steady(12)));
  const { md5, notices } = await outcomeOf(file);
  assert.equal([md5, notices], [md5Of(LIVE_FRAMES), ["other video in the file, left out: track 3 (HEVC)"]]);
  assert.is((await outcomeOf(file, { track: 3 })).md5, md5Of(LARGE_FRAMES));
  assert.equal((await readVideo(await ByteReader.open(file))).otherTracks[0], { id: 2, kind: "audio", codec: "AAC" });
});

test("an index cannot list more than its file holds", async () => {
  const run = (id) => box("moof", box("traf", fullBox("tfhd", 0, 0, u32(id)), table("trun", 2 ** 32 - 1)));
  const chunks = table("stco", 500, ...Array(500).fill(0));
  const repeats = [table("stts", 1, 1e6, 1), table("stsc", 1, 1, 200, 1), table("stsz", 8, 1e5), chunks];
  const files = [
    fileOf(init({}), Array(50).fill(run(2)), run(1)),
    fileOf(FILE_TYPE, box("moov", track({ tables: repeats }))),
  ];
  for (const file of files)
    assert.match((await failureOf(framesOf(file, { onWarning() {} }))).message, "far more data than the file can hold");
  assert.match((await failureOf(framesOf(inPieces(files[0], 500)))).message, "far more data than the file can hold");
});

test("nor can its sound, which another library reads", async () => {
  const tables = [
    table("stts", 1, 4e8, 1),
    table("ctts", 1, 4e8, 1),
    table("stsc", 1, 1, 4e8, 1),
    table("stsz", 1, 4e8),
    table("stco", 1, 0),
  ];
  const path = join(scratchFolder(), "in.mp4");
  writeFileSync(path, fileOf(FILE_TYPE, box("moov", track({ type: "mp4a", handler: "soun", tables }))));
  const reasons = [];
  const sound = new SoundCopier(path, (_, reason) => reasons.push(reason));
  await sound.open([{ id: 1, kind: "audio", codec: "AAC" }], 0).finally(() => sound.close());
  assert.match(reasons.join(), "far more data than the file can hold");
});

test.run();

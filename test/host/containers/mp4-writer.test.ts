import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from "mediabunny";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Mp4Writer } from "../../../src/host/containers/mp4-writer";
import { collect, EXPECTED, filePath, framesOf, md5Of, unitsOf } from "../../support/files";

async function write(isSeekable, timestamps = []) {
  const file = new Uint8Array(1 << 16);
  const marks = [];
  let size = 0;
  const sink = {
    isSeekable,
    write(bytes, position = size) {
      file.set(bytes, position);
      size = Math.max(size, position + bytes.length);
    },
    markWhole: () => marks.push(file.slice(0, size)),
  };
  const [format] = await framesOf(filePath("live.hevc"));
  const writer = new Mp4Writer(sink, "hevc", { ...format, colour: { ...format.colour, matrix: 9 } });
  for (const [at, unit] of (await unitsOf("live.hevc")).entries()) writer.write(unit, { timestamp: timestamps[at] });
  writer.finish();
  return { bytes: file.slice(0, size), marks };
}

for (const isSeekable of [true, false]) {
  test(`writes ${isSeekable ? "a plain" : "a fragmented"} hvc1 file that Mediabunny and we read`, async () => {
    const { bytes } = await write(isSeekable);
    const frames = await framesOf(bytes);
    assert.is(md5Of(frames), EXPECTED["live.hevc"].coded);
    assert.equal([frames[0].colour.matrix, frames[3].timestamp], [9, 100100]);
    const track = await new Input({ source: new BufferSource(bytes), formats: ALL_FORMATS }).getPrimaryVideoTrack();
    const packets = await collect(new EncodedPacketSink(track).packets());
    assert.is(await track.getInternalCodecId(), "hvc1");
    assert.is(packets.map(({ type }) => type[0]).join(""), "kdddddkddddd");
  });
}

const timestampsOf = async (isSeekable, given) =>
  (await framesOf((await write(isSeekable, given)).bytes)).map(({ timestamp }) => timestamp);

test("uneven timestamps are kept, from the first one on", async () => {
  const kept = [0, 10, 20, 60, 100, 600, 610, 700, 800, 900, 1000, 9000].map((milliseconds) => 1000 * milliseconds);
  const given = kept.map((timestamp) => timestamp + 5e6);
  for (const isSeekable of [true, false]) assert.equal(await timestampsOf(isSeekable, given), kept);
});

test("timestamps that were rounded, go back or leap by days leave the rate steady", async () => {
  const steady = await timestampsOf(true);
  const rounded = steady.map((timestamp) => 1000 * Math.round(timestamp / 1000));
  const shifted = (by) => steady.map((timestamp, at) => timestamp + (at < 5 ? 0 : by));
  for (const given of [rounded, shifted(-1e6), shifted(1e12)]) assert.equal(await timestampsOf(true, given), steady);
});

test("the file plays wherever it was marked whole", async () => {
  const { marks } = await write(true);
  assert.equal(await Promise.all(marks.map(async (bytes) => (await framesOf(bytes)).length)), [6, 12, 12]);
});

test.run();

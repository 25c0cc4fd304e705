import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from "mediabunny";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Mp4Writer } from "../../../src/host/containers/mp4-writer";
import { collect, EXPECTED, filePath, framesOf, md5Of, unitsOf } from "../../support/files";

async function write(isSeekable) {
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
  for (const unit of await unitsOf("live.hevc")) writer.write(unit);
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

test("the file plays wherever it was marked whole", async () => {
  const { marks } = await write(true);
  assert.equal(await Promise.all(marks.map(async (bytes) => (await framesOf(bytes)).length)), [6, 12, 12]);
});

test.run();

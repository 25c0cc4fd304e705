import { suite } from "uvu";
import * as assert from "uvu/assert";
import { describeFormat } from "../../../src/host/frame";
import { adjuster } from "../../../src/host/pictures/adjust";
import { failureOf, fileBytes, filePath, framesOf, inPieces, md5Of } from "../../support/files";
import { drawnFrame } from "../../support/frames";

const test = suite("seeking and scaling");
const timesOf = (frames) => frames.map(({ timestamp }) => timestamp);

for (const name of [
  "plain.mp4",
  "fragmented.mp4",
  "edited.mp4",
  "rotated.mov",
  "plain.mkv",
  "plain.m2t",
  "plain.hevc",
]) {
  test(`${name}: each frame's time leads to that frame, from a file and from a pipe`, async () => {
    const all = await framesOf(filePath(name));
    for (const index of [0, 3, 7, 8, 9, 17, all.length - 1]) {
      const span = { start: all[index].timestamp / 1e6, duration: 0.09 };
      const expected = all.slice(index, index + 3);
      for (const source of [filePath(name), inPieces(fileBytes(name), 700)]) {
        const frames = await framesOf(source, span);
        assert.equal([timesOf(frames), md5Of(frames)], [timesOf(expected), md5Of(expected)]);
      }
    }
    const [next] = await framesOf(filePath(name), { start: all[8].timestamp / 1e6 + 0.001 });
    assert.is(next.timestamp, all[9].timestamp);
  });
}

test("a container's index spares the pictures before the key frame", async () => {
  for (const name of ["plain.mp4", "fragmented.mp4", "plain.mkv", "plain.m2t"]) {
    let decoded = 0;
    await framesOf(filePath(name), { start: 0.7, onEnd: ({ codedPictures }) => (decoded = codedPictures) });
    assert.is(decoded, 8, name);
  }
});

test("a span with no frame, and a wrong option, are errors", async () => {
  const failure = async (options) => String(await failureOf(framesOf(filePath("plain.mp4"), options)));
  assert.is(await failure({ start: 9 }), "ThimbleError: the input has no frame at or after 9 s");
  for (const wrong of [
    { start: -1 },
    { start: "1" },
    { duration: 0 },
    { scale: "x" },
    { scale: {} },
    { scale: { width: 1.5 } },
    { sdr: 1 },
  ])
    assert.match(await failure(wrong), `TypeError: ${Object.keys(wrong)[0]} must`);
  assert.match(await failure({ scale: "20000x" }), "the limit is");
});

test("scaling follows rotation, and gives a stream that changes size one size", async () => {
  const [turned] = await framesOf(filePath("rotated.mov"), { scale: { height: 48 }, sdr: true });
  assert.equal([describeFormat(turned), turned.colour.transfer], ["32x48 4:2:0 8-bit", 1]);
  const frames = await framesOf(Buffer.concat(["plain.hevc", "large.hevc"].map(fileBytes)), { scale: "48x" });
  assert.equal([frames.length, ...new Set(frames.map(describeFormat))], [28, "48x32 4:2:0 8-bit"]);
});

test("a scaled frame keeps its shape and its colours", () => {
  const red = (format) => drawnFrame(format, (plane) => [63, 102, 240][plane]);
  const shapeOf = (scale, format) => {
    const { width, height, sampleAspect } = adjuster({ scale })(red(format));
    return `${width}x${height} ${sampleAspect?.numerator}:${sampleAspect?.denominator}`;
  };
  const wide = { width: 72, height: 48, sampleAspect: { numerator: 32, denominator: 27 } };
  assert.equal(
    ["x48", "64x", "48x48"].map((scale) => shapeOf(scale, wide)),
    ["86x48 1:1", "64x36 1:1", "48x48 16:9"],
  );
  assert.is(adjuster({ scale: "64x" })(red({ width: 1280, height: 40 })).colour.matrix, 1);
});

test.run();

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode as decodePng } from "fast-png";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { filePath, framesOf, md5Of, scratchFolder, thimble } from "../support/files";
import { assertNear } from "../support/frames";

const test = suite("--start, --duration, --scale and --sdr");

test("decode gives what the library does", async () => {
  const frames = await framesOf(filePath("rotated.mov"), { start: 0.3, duration: 0.2, scale: "x40", sdr: true });
  const flags = "--start 0:00.3 --duration .2 --scale x40 --sdr --md5".split(" ");
  assert.equal([frames.length, thimble(["decode", filePath("rotated.mov"), ...flags]).out], [6, `${md5Of(frames)}\n`]);
});

test("a tone-mapped PNG has toRgba's pixels", async () => {
  const path = join(scratchFolder(), "out.png");
  thimble(["decode", filePath("rotated.mov"), "--sdr", "--frames", "1", "-o", path]);
  const [frame] = await framesOf(filePath("rotated.mov"));
  assertNear(
    decodePng(readFileSync(path)).data,
    frame.toRgba({ sdr: true }).filter((_, at) => at % 4 < 3),
    0,
  );
});

test("encode finds the span of raw video by --fps, and tone-maps what --colour says it is", async () => {
  const [input, output] = ["in.yuv", "out.hevc"].map((name) => join(scratchFolder(), name));
  const frameOf = (index) => Buffer.alloc(32 * 32 * 1.5, 128).fill(20 + 20 * index, 0, 32 * 32);
  writeFileSync(input, Buffer.concat([0, 1, 2, 3, 4, 5].map(frameOf)));
  const encode = async (flags) => {
    const { status, err } = thimble([
      "encode",
      input,
      "-o",
      output,
      ...`--size 32x32 --fps 2 --qp 8 --scale 16x ${flags}`.split(" "),
    ]);
    return status === 0 ? framesOf(output) : err;
  };
  const frames = await encode("--start 1 --duration 1.5");
  assert.equal(
    frames.map(({ width, planes }) => [width, planes[0].data[0]]),
    [
      [16, 60],
      [16, 80],
      [16, 100],
    ],
  );
  assert.is((await encode("--colour pq --sdr"))[0].colour.transfer, 1);
  assert.match(await encode("--start 3"), "no frame at or after 3 s");
});

test("a wrong value is wrong usage, and FFmpeg's flag gets ours", () => {
  for (const flags of ["--start 1:75", "--start=-1", "--duration 0", "--scale 720", "--scale 0x10", "-ss 1"]) {
    const { status, err } = thimble(["decode", filePath("plain.mp4"), ...flags.split(" ")]);
    assert.equal([status, /--(start|duration|scale)( must|\?)/.test(err)], [2, true], flags);
  }
});

test.run();

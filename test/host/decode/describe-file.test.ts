import { suite } from "uvu";
import * as assert from "uvu/assert";
import { describeFile as describeAnywhere } from "../../../src/host";
import { describeFile } from "../../../src/host/node";
import { failureOf, fileBytes, filePath, framesOf, inPieces, thimble } from "../../support/files";

const test = suite("describeFile");
const SECONDS = (24 * 1001) / 30000;

test("gives the duration and the bit rate, in any container and from a pipe", async () => {
  const bitrate = (8 * fileBytes("plain.hevc").length) / SECONDS;
  for (const name of ["plain.hevc", "plain.mp4", "fragmented.mp4", "plain.mkv", "plain.m2t"]) {
    for (const source of [filePath(name), inPieces(fileBytes(name), 999)]) {
      const file = await describeAnywhere(source);
      assert.ok(Math.abs(file.duration - SECONDS) < 0.002, `${name} lasts ${file.duration}`);
      assert.ok(Math.abs(file.bitrate / bitrate - 1) < 0.15, `${name} has ${file.bitrate}, not ${bitrate}`);
    }
  }
});

test("gives the size at which frames are shown", async () => {
  for (const name of ["rotated.mov", "fields.hevc", "live.hevc"]) {
    const [file, [frame]] = [await describeFile(filePath(name)), await framesOf(filePath(name))];
    assert.equal([file.displayWidth, file.displayHeight], [frame.displayWidth, frame.displayHeight]);
  }
});

test("is what the command prints", async () => {
  const { version, notices, ...printed } = JSON.parse(thimble(["info", filePath("edited.mp4"), "--json"]).out);
  assert.equal(JSON.parse(JSON.stringify(await describeFile(filePath("edited.mp4")))), printed);
  assert.match(thimble(["info", filePath("plain.mp4")]).out, /^Duration +0\.801 s\nBit rate +\d+ kbit\/s$/m);
});

test("names damage, another codec and a wrong option", async () => {
  assert.is.not((await describeFile(fileBytes("index-first.mp4").subarray(0, -500))).warnings.length, 0);
  assert.is((await failureOf(describeFile(filePath("avc.mp4")))).kind, "unsupported");
  assert.instance(await failureOf(describeFile(filePath("plain.mp4"), { sif: "loose" })), TypeError);
});

test.run();

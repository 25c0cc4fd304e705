import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode as decodePng } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate } from "../../src/host/stream/nal";
import { CLI, EXPECTED, fileBytes, filePath, md5, scratchFolder, thimble } from "../support/files";

const LIVE = filePath("live.hevc");
const LIVE_FRAME_BYTES = (72 * 68 * 3) / 2;

test("--md5 prints the sum alone, and it is that of the .yuv file", () => {
  const path = join(scratchFolder(), "out.yuv");
  const { status, out } = thimble(["decode", filePath("edited.mp4"), "--md5", "-o", path]);
  assert.equal([status, out], [0, `${EXPECTED["edited.mp4"].shown}\n`]);
  assert.is(md5(readFileSync(path)), out.trim());
});

test("goes from a pipe to a pipe", () => {
  const { status, bytes } = thimble(["decode", "-", "-o", "-", "--frames", "2"], { input: fileBytes("plain.mp4") });
  const header = "YUV4MPEG2 W96 H64 F30000:1001 Ip A1:1 C420mpeg2 XCOLORRANGE=LIMITED\n";
  assert.equal(
    [status, String(bytes.subarray(0, header.length)), bytes.length],
    [0, header, header.length + 2 * (6 + 9216)],
  );
});

test("--json gives the figures, with --keyframes, --verify and --threads at work", () => {
  const result = JSON.parse(thimble(["decode", LIVE, "--json", "--keyframes", "--verify", "--threads", "2"]).out);
  assert.equal([result.frames, result.hashesChecked, result.hashesWrong, result.threads], [2, 2, 0, 2]);
  assert.ok(result.seconds > 0 && result.memoryBytes % 65536 === 0 && result.moduleBytes > 10000);
});

test("writes numbered pictures, or the first alone", () => {
  const folder = scratchFolder();
  thimble(["decode", filePath("rotated.mov"), "--frames", "2", "-o", join(folder, "f%03d.png")]);
  assert.match(thimble(["decode", LIVE, "-o", join(folder, "one.ppm")]).err, "holds the first picture");
  assert.equal(readdirSync(folder), ["f001.png", "f002.png", "one.ppm"]);
  assert.is(decodePng(readFileSync(join(folder, "f002.png"))).height, 96);
});

test("bad input gives status 1 and its cause, and spoils no older output", () => {
  const folder = scratchFolder();
  const path = join(folder, "out.yuv");
  writeFileSync(path, "precious");
  for (const [input, cause] of [
    ["", "is empty"],
    ["some words\n".repeat(200), "is not HEVC"],
  ]) {
    const { status, err } = thimble(["decode", "-", "-o", path], { input });
    assert.is(status, 1);
    assert.match(err, cause);
  }
  assert.match(thimble(["decode", "no\x1b[2Jfile", "-o", path]).err, "cannot read no\\u001b[2Jfile: no such file");
  assert.equal([readdirSync(folder), readFileSync(path, "utf8")], [["out.yuv"], "precious"]);
});

test("a stream that is cut short gives its pictures, a warning and status 1", () => {
  const path = join(scratchFolder(), "out.yuv");
  const bytes = fileBytes("live.hevc");
  const { status, err } = thimble(["decode", "-", "-o", path], { input: bytes.subarray(0, -75) });
  assert.equal([status, readFileSync(path).length], [1, 12 * LIVE_FRAME_BYTES]);
  assert.match(err, "warning");
});

test("--verify catches a wrong hash", () => {
  const input = fileBytes("live.hevc");
  input[input.length - 5] ^= 0x10;
  assert.equal(
    [[], ["--verify"]].map((flags) => thimble(["decode", "-", ...flags], { input }).status),
    [0, 1],
  );
});

test("wrong usage gives status 2", () => {
  const lines = [
    [],
    ["decod"],
    ["decode"],
    ["decode", LIVE, "--frames", "x"],
    ["decode", LIVE, "--fast"],
    ["decode", LIVE, "-o", "a.gif"],
    ["decode", LIVE, "-o", "-", "--md5"],
  ];
  assert.equal(
    lines.map((line) => thimble(line).status),
    lines.map(() => 2),
  );
});

test("never overwrites its input, even through a link", () => {
  const folder = scratchFolder();
  copyFileSync(LIVE, join(folder, "in.yuv"));
  symlinkSync("in.yuv", join(folder, "link.yuv"));
  assert.is(thimble(["decode", "in.yuv", "-o", "link.yuv"], { cwd: folder }).status, 2);
  assert.is(md5(readFileSync(join(folder, "in.yuv"))), md5(fileBytes("live.hevc")));
});

test("a file that cannot grow ends with a whole frame, and the failure is told", () => {
  const folder = scratchFolder();
  const limited = 'trap "" XFSZ; ulimit -f 40; exec "$@"';
  const { status, stderr } = spawnSync(
    "sh",
    ["-c", limited, "sh", process.execPath, CLI, "decode", LIVE, "-o", "out.yuv"],
    { cwd: folder },
  );
  const frames = readFileSync(join(folder, "out.yuv")).length / LIVE_FRAME_BYTES;
  assert.equal([status, readdirSync(folder), Number.isInteger(frames) && frames < 12], [1, ["out.yuv"], true]);
  assert.match(String(stderr), /cannot write out\.yuv.*is incomplete/s);
});

test("a change of size stops a Y4M file with the way out", () => {
  const input = concatenate(["live.hevc", "plain.hevc"].map(fileBytes));
  const { status, err } = thimble(["decode", "-", "-o", join(scratchFolder(), "out.y4m")], { input });
  assert.is(status, 1);
  assert.match(err, /72x68 .* to 96x64 .* write \.yuv/);
});

test("ends with --frames on a live pipe that stays open", async () => {
  const child = spawn(process.execPath, [CLI, "decode", "-", "--frames", "5"], { stdio: ["pipe", "ignore", "ignore"] });
  child.stdin.write(fileBytes("live.hevc"));
  assert.equal(await once(child, "exit"), [0, null]);
  child.stdin.destroy();
});

test("--target runs the device's build, and refuses what does not fit with both figures", () => {
  const profile = join(scratchFolder(), "tiny.json");
  writeFileSync(
    profile,
    JSON.stringify({ version: 1, extends: "stb-hd", modules: ["hevc-dec"], picture: { width: 128, height: 96 } }),
  );
  assert.is(thimble(["decode", LIVE, "--md5", "--target", profile]).out.trim(), EXPECTED["live.hevc"].coded);
  const { status, err } = thimble(["decode", filePath("large.hevc"), "--target", profile]);
  assert.is(status, 1);
  assert.match(err, /320x256.*128x96/);
});

test("another runtime gives the same frames, with the edit list and the fields", () => {
  for (const name of ["edited.mp4", "fields.hevc"]) {
    const [node, other] = ["node", "@wasmer/wasi"].map((runtime) =>
      thimble(["decode", filePath(name), "--md5", "--runtime", runtime]),
    );
    assert.equal([other.status, other.out], [0, node.out]);
  }
});

test("info says what a stream is and which targets take it", () => {
  const info = JSON.parse(thimble(["info", filePath("rotated.mov"), "--json"]).out);
  assert.equal(
    [info.codec, info.container, info.width, info.frames, info.rotation, info.mirrored],
    ["hevc", "MP4", 96, 24, 90, false],
  );
  assert.is(info.targets.find(({ target }) => target === "stb-hd").fits, true);
  const { out } = thimble(["info", filePath("studio.hevc")]);
  assert.match(out, "64x64 4:2:2 10-bit");
  assert.match(out, /stb-hd +no: .*4:2:2/);
});

test("info names the tools that let threads work side by side", () => {
  const toolsOf = (path) => JSON.parse(thimble(["info", path, "--json"]).out).parallelTools;
  assert.equal(toolsOf(filePath("live.hevc")), ["wavefronts", "slices"]);
  assert.equal(toolsOf(filePath("studio.hevc")), []);
});

test.run();

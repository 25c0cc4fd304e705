// The small files that are easy to misread, through the command line. Their answers are in cases.md beside them.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { seededRandom } from "../support/core";
import { CLI, framesOf, scratchFolder, thimble } from "../support/files";

const awkward = (name) => join(process.env.THIMBLE_DATA ?? "../shared/data", "awkward", name);
const ffmpeg = (args, input) => spawnSync("ffmpeg", ["-v", "quiet", "-threads", "1", ...args], { input }).stdout;
const [ONE, CAMERA] = ["a13b4c3e8c8401048d91b8db6298012f", "f1410ec9ba1f7da609ff8786acbbf6f8"];
const quietly = { onWarning() {} };

const SUMS = {
  "flagged-packet.ts": [ONE, /marked as damaged/, 1],
  "bad-pmt.ts": [ONE],
  "absent-programme.ts": [ONE],
  "first-scrambled.ts": [ONE, /left out: programme 1.*scrambled/],
  "pid-switch.ts": ["8af1297485ef4bcca0a3d2a2665bc709"],
  "lead-376.ts": [CAMERA],
  "ps.mpg": [CAMERA],
  "ps-with-header.mp4": [CAMERA],
  "flv.flv": [CAMERA],
  "init-resized.mp4": ["c71e3d5e9bee41f59658f3f313e44be9"],
  "hvcc-empty-annexb.mp4": [CAMERA],
};

for (const [name, [md5, message = /^$/, expectedStatus = 0]] of Object.entries(SUMS)) {
  test(`${name} gives its pictures`, () => {
    const { status, out, err } = thimble(["decode", awkward(name), "--md5", "--threads", "1"]);
    assert.equal([status, out], [expectedStatus, `${md5}\n`]);
    assert.match(err, message);
  });
}

test("rates, aspects, sizes and colours are the true ones", async () => {
  const first = async (name) => (await framesOf(awkward(name)))[0];
  assert.equal((await first("remuxed-60fps.mp4")).frameRate, { numerator: 60, denominator: 1 });
  assert.is((await first("container-aspect.mp4")).displayWidth, 853);
  assert.equal((await first("aspect.mkv")).sampleAspect, { numerator: 32, denominator: 27 });
  assert.is((await first("hlg-by-sei.ts")).colour.transfer, 18);
  const { masteringDisplay, lightLevel } = await first("hdr10.ts");
  assert.equal([masteringDisplay.maxLuminance, lightLevel], [1000, { maxCll: 1000, maxFall: 400 }]);
  assert.equal([...(await first("no-matrix.heic")).toRgba().subarray(0, 3)], [200, 40, 40]);
  const derived = [await first("iden.heic"), await first("iovl.heic")];
  assert.equal(
    derived.map(({ width, height }) => `${width}x${height}`),
    ["240x320", "320x240"],
  );
});

test("a refresh feed that is joined late gives all its frames", async () => {
  const frames = await framesOf(awkward("refresh-join.265"), quietly);
  assert.equal([frames.length, frames.every(({ concealed }) => concealed)], [90, true]);
});

test("RGB planes keep their colours in Y4M", () => {
  const asRgb = ["-i", "-", "-frames:v", "1", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"];
  const [ours, theirs] = [
    thimble(["decode", awkward("gbr.hevc"), "-o", "-"]).bytes,
    readFileSync(awkward("gbr.hevc")),
  ].map((input) => ffmpeg(asRgb, input));
  assert.ok(ours.length > 0 && theirs.every((value, at) => Math.abs(value - ours[at]) <= 3));
});

test("interlaced pictures are encoded, and interlaced video is named", () => {
  const encode = (name) => thimble(["encode", awkward(name), "-o", "-", "--preset", "fast"]);
  assert.match(encode("interlaced.y4m").err, "interlaced");
  assert.is(encode("grey1-adam7.png").status, 0);
});

test("a small file that declares huge things takes under 2 s of CPU and 200 MB", () => {
  const usage = join(scratchFolder(), "usage.cjs");
  writeFileSync(usage, 'process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))');
  const runs = [
    [1, "decode", awkward("many-extents.heic")],
    [1, "decode", awkward("empty-samples.mp4")],
    [1, "info", awkward("empty-samples.mp4")],
    [0, "encode", awkward("long-idat.png"), "-o", "/dev/null"],
  ];
  for (const [expected, ...args] of runs) {
    const { status, stdout } = spawnSync(process.execPath, ["-r", usage, CLI, ...args], { timeout: 60_000 });
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout);
    assert.equal(
      [status, maxRSS < 200 << 10, userCPUTime + systemCPUTime < 2e6],
      [expected, true, true],
      `${args}: ${stdout}`,
    );
  }
});

const DAMAGE = {
  "a byte": (packet, random) => packet.with(random(188), random(256)),
  "a byte of the header": (packet, random) => packet.with(random(6), random(256)),
  "the whole payload, flagged": (packet, random) =>
    packet.map((byte, at) => (at === 1 ? byte | 0x80 : at < 4 ? byte : random(256))),
  "all of it": (packet, random) => packet.map(() => random(256)),
  "a loss": (packet) => packet.subarray(0, 0),
  "a part lost": (packet, random) => packet.subarray(0, random(188)),
};

test("with 1% of a transport stream's packets damaged, there are at least as many frames as from FFmpeg", async () => {
  const clean = new Uint8Array(
    execFileSync("ffmpeg", [
      "-v",
      "quiet",
      "-i",
      awkward("absent-programme.ts"),
      "-map",
      "0:v",
      "-c",
      "copy",
      "-f",
      "mpegts",
      "-",
    ]),
  );
  for (const [kind, damage] of Object.entries(DAMAGE)) {
    for (let seed = 1; seed <= Number(process.env.THIMBLE_ROUNDS ?? 3); seed++) {
      const random = seededRandom(seed);
      const packets = Array.from({ length: clean.length / 188 }, (_, index) =>
        clean.subarray(188 * index, 188 * (index + 1)),
      );
      const file = Buffer.concat(packets.map((packet) => (random(100) === 0 ? damage(packet, random) : packet)));
      const theirs =
        String(ffmpeg(["-f", "mpegts", "-i", "-", "-fps_mode", "passthrough", "-f", "framecrc", "-"], file)).match(
          /^0,/gm,
        )?.length ?? 0;
      const ours = (await framesOf(file, quietly)).length;
      assert.ok(ours >= theirs && ours > 50, `${kind}, seed ${seed}: ${ours} frames against ${theirs}`);
    }
  }
});

test.run();

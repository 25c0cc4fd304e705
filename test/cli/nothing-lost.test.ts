// What goes wrong round a run, and must not cost its output.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { concatenate } from "../../src/host/stream/nal";
import { CLI, EXPECTED, fileBytes, filePath, framesOf, md5, scratchFolder, thimble } from "../support/files";

const LIVE_FRAME_BYTES = (72 * 68 * 3) / 2;
const start = (args, cwd) => spawn(process.execPath, [CLI, ...args], { cwd });

function inShell(before, args, cwd, flags = []) {
  const { status, stdout, stderr } = spawnSync(
    "sh",
    ["-c", `${before}; exec "$@"`, "sh", process.execPath, ...flags, CLI, ...args],
    { cwd },
  );
  return { status, out: String(stdout), err: String(stderr) };
}

test("a closed standard error does not end the output", async () => {
  const [folder, live] = [scratchFolder(), fileBytes("live.hevc")];
  const child = start(["decode", "-", "-o", "out.yuv"], folder);
  child.stderr.destroy();
  child.stdin.end(concatenate([live.subarray(0, -75), live, live]));
  assert.equal(
    [(await once(child, "exit"))[0], readFileSync(join(folder, "out.yuv")).length],
    [1, 36 * LIVE_FRAME_BYTES],
  );
});

test("a closed pipe ends a run only when it is the last output", async () => {
  const folder = scratchFolder();
  for (const outputs of [
    ["-o", "a.hevc", "--recon", "-"],
    ["-o", "-", "--recon", "a.yuv"],
    ["-o", "-"],
  ]) {
    const child = start(["encode", filePath("live.hevc"), "--preset", "fast", ...outputs], folder);
    child.stdout.destroy();
    assert.equal(await once(child, "exit"), [0, null]);
  }
  assert.equal(
    [(await framesOf(join(folder, "a.hevc"))).length, readFileSync(join(folder, "a.yuv")).length],
    [12, 12 * LIVE_FRAME_BYTES],
  );
});

test("a hang-up or an interrupt keeps every frame that was coded, in an MP4 too", async () => {
  const y4m = thimble(["decode", filePath("live.hevc"), "-o", "-"]).bytes;
  for (const signal of ["SIGHUP", "SIGINT"]) {
    const folder = scratchFolder();
    const child = start(["encode", "-", "--preset", "fast", "-o", "a.mp4", "--recon", "-", "--threads", "1"], folder);
    child.stdin.write(y4m);
    let count = 0;
    child.stdout.on("data", ({ length }) => {
      count += length;
    });
    while (count < 12 * LIVE_FRAME_BYTES) await sleep(20);
    await sleep(100);
    child.kill(signal);
    assert.equal([(await once(child, "exit"))[1], readdirSync(folder)], [signal, ["a.mp4"]]);
    assert.is((await framesOf(join(folder, "a.mp4"))).length, 12);
  }
});

test("Ctrl-C ends a run that waits for a named pipe's writer", async () => {
  const folder = scratchFolder();
  spawnSync("mkfifo", [join(folder, "feed")]);
  const child = start(["decode", "feed", "-o", "out.yuv"], folder);
  while (readdirSync(folder).length < 2) await sleep(20);
  await sleep(200);
  child.kill("SIGINT");
  assert.equal([(await once(child, "exit"))[1], readdirSync(folder)], ["SIGINT", ["feed"]]);
});

test("a file that a killed run of the same process id left is no obstacle", () => {
  const folder = scratchFolder();
  assert.is(inShell("touch out.yuv.$$.part", ["decode", filePath("live.hevc"), "-o", "out.yuv"], folder).status, 0);
  assert.is(md5(readFileSync(join(folder, "out.yuv"))), EXPECTED["live.hevc"].coded);
});

test("with few files to open, it goes on with fewer threads", () => {
  const args = ["decode", filePath("large.hevc"), "--threads", "32", "--md5", "-o", "%d.yuv"];
  assert.equal(inShell("ulimit -n 64", args, scratchFolder()), {
    status: 0,
    out: `${EXPECTED["large.hevc"].coded}\n`,
    err: "",
  });
});

test("a cap on memory is named as such", () => {
  const args = ["decode", filePath("large.hevc"), "--threads", "1"];
  const capped = [inShell("true", args, ".", ["--wasm-max-mem-pages=12"]), inShell("ulimit -v 3000000", args, ".")];
  assert.match(
    capped[0].err,
    /^thimble: the module needs \d+ bytes of memory, which the system or the engine will not give\n$/,
  );
  // Newer engines fall back on fewer addresses.
  if (capped[1].status !== 0) assert.match(capped[1].err, /^thimble: the system gives no memory for a module.*\n$/);
});

test("numbered files and PNGs through a pipe give the same stream, and are never overwritten", () => {
  const cwd = scratchFolder();
  thimble(["decode", filePath("live.hevc"), "--frames", "11", "-o", "f%d.png"], { cwd });
  const input = concatenate(Array.from({ length: 11 }, (_, index) => readFileSync(join(cwd, `f${index + 1}.png`))));
  const encode = (source, ...more) =>
    thimble(["encode", source, "--preset", "fast", "--json", ...more], { cwd, input });
  assert.equal(
    [encode("f%d.png", "-o", "a.mp4"), encode("-", "-o", "b.hevc")].map(({ out }) => JSON.parse(out).frames),
    [11, 11],
  );
  assert.is(...["a.mp4", "b.hevc"].map((name) => thimble(["decode", name, "--md5"], { cwd }).out));
  assert.match(encode("f%d.png", "-o", "c.hevc", "--recon", "f%d.png").err, "is the input file");
  assert.match(encode("g%d.png", "-o", "c.hevc").err, "no file has a name of that form");
  writeFileSync(join(cwd, "f20.png"), input.subarray(0, 100));
  assert.match(encode("f%d.png", "-o", "c.hevc").err, /missing before f20\.png.*f20\.png: the PNG file is damaged/s);
});

test("interlaced input and a needless --size are named", () => {
  const frame = "x".repeat(384);
  for (const input of [`YUV4MPEG2 W16 H16 It\nFRAME\n${frame}`, `YUV4MPEG2 W16 H16 Im\nFRAME Ibip\n${frame}`]) {
    const { status, err } = thimble(["encode", "-", "-o", "-", "--preset", "fast"], { input });
    assert.equal([status, /interlaced/.test(err)], [0, true]);
  }
  for (const name of ["plain.mp4", "plain.m2t", "plain.hevc"]) {
    const { status, err } = thimble(["encode", filePath(name), "-o", "-", "--size", "16x16"]);
    assert.equal([status, /--size is for raw video, and the input is/.test(err)], [2, true], name);
  }
});

test.run();

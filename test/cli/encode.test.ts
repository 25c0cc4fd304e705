import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Mp4Writer } from "../../src/host/containers/mp4-writer";
import { clipOf, encodeClip, lumaPsnr, scene, y4mOf } from "../support/encoding";
import { CLI, filePath, framesOf, md5Of, scratchFolder, thimble } from "../support/files";

const FRAMES = clipOf(64, 48, 4, scene());
const Y4M = y4mOf(FRAMES);
const FRAME_BYTES = 6 + 64 * 48 * 1.5;

function workspace() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "in.y4m"), Y4M);
  const path = (name) => join(cwd, name);
  return { cwd, path, encode: (words, input) => thimble(["encode", ...words.split(" ")], { cwd, input }) };
}

test("writes a stream or an MP4, its reconstruction and its figures", async () => {
  const { path, encode } = workspace();
  for (const name of ["out.hevc", "out.mp4"]) {
    const { status, out } = encode(`in.y4m -o ${name} --recon recon.yuv --json --qp 25`);
    assert.is(status, 0);
    const { frames, seconds, memoryBytes, moduleBytes } = JSON.parse(out);
    assert.ok(frames === 4 && seconds > 0 && memoryBytes > 0 && moduleBytes > 0);
    const recon = readFileSync(path("recon.yuv"));
    assert.is(
      md5Of(await framesOf(path(name))),
      md5Of([{ lumaDepth: 8, planes: [{ data: recon, stride: recon.length, width: recon.length, height: 1 }] }]),
    );
  }
});

test("--psnr gives each plane's PSNR, in the JSON and in a summary", async () => {
  const { path, encode } = workspace();
  const { psnr } = JSON.parse(encode("in.y4m -o out.hevc --psnr --json").out);
  assert.ok(Math.abs(psnr.y - lumaPsnr(FRAMES, await framesOf(path("out.hevc")))) < 1e-9);
  assert.ok(psnr.cb > 30 && psnr.cr > 30 && psnr.cb !== psnr.cr);
  const summary = new RegExp(`4 frames, .* kbit/s, .*; PSNR Y ${psnr.y.toFixed(2)}, Cb ${psnr.cb.toFixed(2)}, Cr`);
  assert.match(encode("in.y4m -o out.hevc --psnr").err, summary);
});

test("--sif-edges goes into the stream's declaration", () => {
  const { cwd, encode } = workspace();
  assert.is(encode("in.y4m -o out.vvc --sif strict --sif-edges both --preset fast --threads 1").status, 0);
  assert.is(JSON.parse(thimble(["info", "out.vvc", "--json"], { cwd }).out).sif.edges, "both");
  assert.match(encode("in.y4m -o out.vvc --sif-edges left").err, /under a policy/);
});

test("raw input, frame parameters and another runtime give the same stream as Y4M", () => {
  const { encode } = workspace();
  const { bytes: expected } = encode("- -o -", Y4M);
  assert.ok(expected.length > 100);
  const raw = Buffer.concat(FRAMES.map(({ planes }) => new Uint8Array(planes[0].data.buffer)));
  assert.equal(encode("- -o - --size 64x48 --fps 30", raw).bytes, expected);
  assert.equal(
    encode("- -o -", Buffer.from(Y4M.toString("latin1").replaceAll("FRAME\n", "FRAME Ip Xa=b\n"), "latin1")).bytes,
    expected,
  );
  const { status, err, bytes } = encode("in.y4m -o - --runtime @wasmer/wasi");
  assert.equal([status, err, bytes.equals(expected)], [0, "", true]);
});

test("regions, masks and refresh are the library's, in the module's own command too", async () => {
  const { encode } = workspace();
  const flags =
    "--preset realtime --refresh 3 --roi 0,0,32,32,-6 --roi 40,0,8,8,+4 --mask 9,9,20,20 --mask 50,40,99,99";
  const { stream } = await encodeClip("hevc", FRAMES, {
    preset: "realtime",
    refresh: 3,
    regions: [{ x: 0, y: 0, width: 32, height: 32, qpOffset: -6 }],
    masks: [
      { x: 9, y: 9, width: 20, height: 20 },
      { x: 50, y: 40, width: 14, height: 8 },
    ],
  });
  for (const runtime of ["node", "@wasmer/wasi"]) {
    assert.equal(encode(`in.y4m -o - ${flags} --runtime ${runtime}`).bytes, Buffer.from(stream));
    const { status, err } = encode(`in.y4m -o - --mask 64,0,8,8 --runtime ${runtime}`);
    assert.ok(status > 0 && /mask starts at 64,0, outside the picture/.test(err), err);
  }
  for (const wrong of ["--roi 1,2,3,4", "--mask 1,2,0,4", "--roi 0,0,8,8,52", "--mask 0,0,8,8 --scale 32x24"])
    assert.is(encode(`in.y4m -o - ${wrong}`).status, 2, wrong);
});

test("takes a stream, and a PNG", async () => {
  const { cwd, path, encode } = workspace();
  assert.is(thimble(["encode", filePath("plain.mp4"), "-o", "again.hevc", "--frames", "3"], { cwd }).status, 0);
  assert.is((await framesOf(path("again.hevc"))).length, 3);
  thimble(["decode", "again.hevc", "-o", "still.png"], { cwd });
  assert.match(encode("still.png -o still.hevc").err, /RGB 8-bit is coded as .* 4:2:0/);
  assert.is((await framesOf(path("still.hevc")))[0].colour.matrix, 1);
});

test("an MP4 keeps its source's uneven timestamps, unless --fps replaces them", async () => {
  const { path, encode } = workspace();
  const uneven = [0, 40_000, 500_000, 540_000];
  const pieces = [];
  const source = new Mp4Writer({ isSeekable: false, write: (bytes) => pieces.push(bytes) }, "hevc", FRAMES[0]);
  for (const [at, unit] of (await encodeClip("hevc", FRAMES)).units.entries())
    source.write(unit, { timestamp: uneven[at] });
  writeFileSync(path("uneven.mp4"), Buffer.concat(pieces));
  const timestampsWith = async (flags) => {
    assert.is(encode(`uneven.mp4 -o out.mp4 ${flags}`).status, 0);
    return (await framesOf(path("out.mp4"))).map(({ timestamp }) => timestamp);
  };
  assert.equal(await timestampsWith("--qp 30"), uneven);
  assert.equal(await timestampsWith("--runtime @wasmer/wasi"), uneven);
  assert.equal(await timestampsWith("--fps 10"), [0, 100_000, 200_000, 300_000]);
});

test("a frame's bytes come out before the next frame goes in", async () => {
  const child = spawn(process.execPath, [CLI, "encode", "-", "-o", "-"]);
  child.stdin.write(Y4M.subarray(0, Y4M.length - 3 * FRAME_BYTES));
  const [first] = await once(child.stdout, "data");
  child.stdin.end();
  assert.is((await framesOf(first)).length, 1);
  assert.is((await once(child, "exit"))[0], 0);
});

test("a short last frame is an error, and the frames before it play", async () => {
  const { path, encode } = workspace();
  for (const words of ["out.hevc", "out.mp4", "other.hevc --runtime @wasmer/wasi"]) {
    const { status, err } = encode(`- -o ${words}`, Y4M.subarray(0, -100));
    assert.is(status, 1);
    assert.match(err, /frame 4 is cut short/);
    assert.is((await framesOf(path(words.split(" ")[0]))).length, 3);
  }
});

test("a write that fails is an error, and the frames before it play", async () => {
  const { cwd, path } = workspace();
  const limited = ["-c", 'ulimit -f 6; trap "" XFSZ; exec "$@"', "bash", process.execPath, CLI];
  const { status, stderr } = spawnSync("bash", [...limited, "encode", "in.y4m", "-o", "out.hevc", "--qp", "2"], {
    cwd,
  });
  assert.is(status, 1);
  assert.match(String(stderr), /cannot write out.hevc/);
  const { length } = await framesOf(path("out.hevc"));
  assert.ok(length > 0 && length < 4);
});

test("bad input leaves no output, and wrong usage exits with 2", () => {
  const { path, encode } = workspace();
  const cases = [
    ["- -o out.hevc", "YUV4MPEG2 W0 H48\n", 1, /no valid width/],
    ["- -o out.hevc", `YUV4MPEG2 W3 H2\nFRAME\n${"x".repeat(10)}`, 1, /odd width.*2x2/],
    ["- -o out.hevc", "YUV4MPEG2 W2 H2\n", 1, /no frames/],
    ["- -o out.hevc", "", 1, /is empty/],
    ["in.y4m -o out.hevc --qp 30 --bitrate 500", "", 2, /not both/],
    ["in.y4m -o out.hevc --qp 52", "", 2, /from 0 to 51/],
    ["in.y4m -o out.hevc --bpp 8", "", 2, /--bpp is not for hevc/],
    ["in.y4m -o out.hevc --codec vvc", "", 2, /cannot be written to a .hevc/],
    ["in.nv12 -o out.hevc", "", 2, /give its size/],
    ["in.y4m -o out.hevc --recon in.y4m", "", 2, /is the input file/],
  ];
  for (const [words, input, expected, message] of cases) {
    const { status, err } = encode(words, input);
    assert.match(err, message);
    assert.equal([status, existsSync(path("out.hevc"))], [expected, false], words);
  }
  assert.equal(readFileSync(path("in.y4m")), Y4M);
});

test.run();

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule } from "../../src/host/device";
import { commandInput, readCommandOutput } from "../../src/host/dsc/command";
import { ByteReader } from "../../src/host/io/byte-reader";
import { loadProfile } from "../../src/host/profiles";
import { readSource, TIMING_FRAMES, tiled } from "../../tools/bench/dsc-frames";
import { bytesOf, decode, encode, GUARDED, PLAIN, psnr } from "../support/dsc";
import { md5 } from "../support/files";

const DATA = process.env.THIMBLE_DATA ?? "../shared/data";
const read = (path) => readFileSync(join(DATA, "dsc", path));

function vectors() {
  const [names, ...rows] = read("manifest.tsv")
    .toString()
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  assert.is(rows.length, 48);
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column]])));
}

for (const [build, options] of Object.entries({ "with SIMD": PLAIN, "without SIMD, guarded": GUARDED })) {
  test(`every vector decodes to its MD5 and encodes to its bytes, ${build}`, async () => {
    for (const { file, source, decoded_md5 } of vectors()) {
      const stream = read(file);
      const { frame, warnings } = await decode(stream, options);
      assert.equal([md5(bytesOf(frame)), warnings], [decoded_md5, []], file);
      assert.is(md5(await encode(await readSource(DATA, source), { ...options, pps: stream })), md5(stream), file);
    }
  });
}

test("the 1080p frames match both ways, on one thread and on four", async () => {
  for (const { name, source, pps, streamMd5, decodedMd5 } of TIMING_FRAMES) {
    const frame = tiled(await readSource(DATA, source));
    for (const threads of [1, 4]) {
      const stream = await encode(frame, { threads, pps: read(pps) });
      assert.is(md5(stream), streamMd5, name);
      assert.is(md5(bytesOf((await decode(stream, { threads })).frame)), decodedMd5, name);
    }
  }
});

test("a derived PPS codes each vector's source about as well as the model's PPS does", async () => {
  for (const vector of vectors().filter(({ psnr_db }) => psnr_db !== "inf")) {
    const source = await readSource(DATA, vector.source);
    const stream = await encode(source, {
      bitsPerPixel: Number(vector.bpp),
      sliceWidth: Number(vector.slice_width),
      sliceHeight: Number(vector.slice_height),
      lineDepth: Number(vector.line_buffer_depth),
      version: vector.version,
      variableRate: vector.vbr === "1",
      blockPrediction: vector.block_pred === "1",
      simple422: vector.format === "simple422",
    });
    const quality = psnr(source, (await decode(stream)).frame);
    // Tiny slices get a higher top QP than the model gives them, so that noise cannot overflow their buffers.
    const allowedLoss = vector.slice_width * vector.slice_height < 2000 ? 2.5 : 0.5;
    assert.ok(quality > Number(vector.psnr_db) - allowedLoss, `${vector.file}: ${quality} against ${vector.psnr_db}`);
  }
});

test("on the photograph at 6 bpp, vertical beats upsampling by 4 dB and is within 1 dB of native", async () => {
  const source = await readSource(DATA, "src/photo_420_8.y4m");
  const quality = async (packing) =>
    psnr(source, (await decode(await encode(source, { packing, bitsPerPixel: 6 }))).frame);
  const vertical = await quality("vertical");
  assert.ok(vertical >= (await quality("upsample")) + 4);
  assert.ok(Math.abs(vertical - (await quality("native"))) <= 1);
});

test("the devices' modules stream both ways under wasmer", async () => {
  const folder = mkdtempSync(join(tmpdir(), "thimble-dsc-"));
  try {
    for (const target of ["display-bridge", "stb-uhd"]) {
      const path = join(folder, `${target}.wasm`);
      writeFileSync(path, (await deviceModule(loadProfile(target), "dsc")).wasm);
      const wasmer = (input, ...args) => execFileSync("wasmer", ["run", path, "--", ...args], { input });
      for (const { file, source, decoded_md5 } of vectors().filter(({ file }) => /\/(18|24|46)_/.test(file))) {
        const stream = read(file);
        assert.is(md5(bytesOf(await readCommandOutput(await ByteReader.open(wasmer(stream))))), decoded_md5, file);
        const input = Buffer.concat([stream.subarray(4, 132), commandInput(await readSource(DATA, source))]);
        assert.is(md5(wasmer(input, "--pps")), md5(stream), file);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test.run();

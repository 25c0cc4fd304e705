// The same pictures under every runtime, schedule and thread count.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { dataFile, profilePath, SHIPPED_WITH_EDGES } from "../support/device";
import { filePath, scratchFolder, thimble } from "../support/files";

const test = suite("under the wasmer CLI");

/** One slice and no entry points; wavefronts; tiles; VVC. */
const STREAMS = [
  "hevc/gen2brain_realworld_320x240.265",
  "hevc/gen2brain_ctu64_wpp.265",
  "hevc/gen2brain_tiles.265",
  "vvc/CodingToolsSets_A_Tencent_2.bit",
].map(dataFile);

function decode(path, ...flags) {
  const { status, out, err } = thimble(["decode", path, "--md5", ...flags], { timeout: 300_000 });
  return { status, md5: out.trim(), err };
}

function assertPlays({ path, md5 }, ...flags) {
  const result = decode(path, ...flags);
  assert.equal([result.status, result.md5], [0, md5], `${path} ${flags.join(" ")}: ${result.err}`);
}

test("a built module streams on its own", () => {
  const folder = scratchFolder();
  const [{ path, md5 }] = STREAMS;
  assert.is(thimble(["build", "--target", profilePath({ simd: false }), "-o", folder]).status, 0);
  const y4m = execFileSync("wasmer", ["run", join(folder, "hevc-dec.wasm")], {
    input: readFileSync(path),
    maxBuffer: 1 << 28,
  });
  assert.is(
    String(execFileSync("ffmpeg", ["-v", "error", "-i", "-", "-f", "md5", "-"], { input: y4m })).trim(),
    `MD5=${md5}`,
  );
});

test("each runtime gives each stream's md5", () => {
  for (const runtime of ["node", "@wasmer/wasi", "wasmer"]) {
    for (const stream of [STREAMS[0], STREAMS[3]]) assertPlays(stream, "--runtime", runtime, "--threads", "1");
  }
});

test("so does each schedule and thread count, over wasi-threads", () => {
  const crews = [
    [2, "pipeline"],
    [3, "wavefront"],
    [4, "edges"],
    [8, "auto"],
    [2, "serial"],
  ];
  for (const [threads, schedule] of crews) {
    const build = schedule === "edges" && SHIPPED_WITH_EDGES;
    const target = profilePath({
      "picture.width": 832,
      "picture.height": 480,
      nalBytes: "1 MB",
      threads,
      schedule,
      ...build,
    });
    for (const stream of STREAMS.slice(0, 3)) assertPlays(stream, "--runtime", "wasmer", "--target", target);
  }
});

test("a damaged stream ends under its threads as it does on one thread in Node", () => {
  const path = join(scratchFolder(), "damaged.hevc");
  const bytes = readFileSync(STREAMS[0].path);
  writeFileSync(path, bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 40));
  const [alone, shared] = [
    ["--threads", "1"],
    ["--threads", "3", "--schedule", "edges", "--runtime", "wasmer"],
  ].map((flags) => decode(path, ...flags));
  assert.equal([alone.status, shared.status, shared.md5], [1, 1, alone.md5]);
});

test("a stream past the device's limits is refused", () => {
  const { status, err } = decode(
    filePath("large.hevc"),
    "--runtime",
    "wasmer",
    "--target",
    profilePath({ "picture.width": 160 }),
  );
  assert.is(status, 1);
  assert.match(err, /320x256.*160x256/);
});

test.run();

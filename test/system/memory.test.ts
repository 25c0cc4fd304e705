// THIMBLE_SOAK=1 feeds a million frames instead of 50,000.
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Decoder } from "../../src/host";
import { concatenate } from "../../src/host/stream/nal";
import { CLI, scratchFolder, unitsOf } from "../support/files";

const MB = 2 ** 20;
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

async function settledMemory() {
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve, 30));
    collectGarbage();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return { held: heapUsed + external, rss };
}

function checkLevel(what, early, late) {
  const growth = ["held", "rss"].map((kind) => (late[kind] - early[kind]) / MB);
  console.log(
    `${what}: heap and buffers grew by ${growth[0].toFixed(2)} MB, the process by ${growth[1].toFixed(1)} MB`,
  );
  assert.ok(growth[0] < 1 && growth[1] < 32);
}

function open(config, output) {
  const decoder = new Decoder({ output, error: (error) => assert.unreachable(error.message) });
  decoder.configure({ codec: "hevc", ...config });
  return decoder;
}

test("one decoder's memory stays level", async () => {
  const [units, total] = [await unitsOf("live.hevc"), process.env.THIMBLE_SOAK ? 1_000_000 : 50_000];
  let [fed, frames] = [0, 0];
  const decoder = open({}, () => frames++);
  const feedUntil = async (count) => {
    for (; fed < count; fed++) {
      await decoder.ready;
      decoder.decode({ data: units[fed % units.length], timestamp: fed });
    }
    return { ...(await settledMemory()), module: decoder.statistics.memoryBytes };
  };
  const [early, late] = [await feedUntil(total / 5), await feedUntil(total)];
  await decoder.flush();
  decoder.close();
  assert.equal([frames, late.module], [total, early.module]);
  checkLevel(`${total} frames`, early, late);
});

for (const [threads, count] of [
  [1, 1000],
  [2, process.env.THIMBLE_SOAK ? 1000 : 50],
]) {
  test(`opening and closing decoders of ${threads} threads leaves nothing behind`, async () => {
    const [data] = await unitsOf("large.hevc");
    const cycle = async (times) => {
      for (let frames = 0; frames < times; ) {
        const decoder = open({ threads }, () => frames++);
        decoder.decode({ data });
        await decoder.flush();
        decoder.close();
      }
      return settledMemory();
    };
    checkLevel(`${count} decoders of ${threads} threads`, await cycle(count / 5), await cycle(count));
  });
}

/** Filler data gives each frame the size of a broadcast picture, and costs no decoding. */
async function writeStream(path, megabytes) {
  const filler = concatenate([
    Uint8Array.of(0, 0, 1, 38 << 1, 1),
    new Uint8Array(MB / 12).fill(255),
    Uint8Array.of(0x80),
  ]);
  const megabyte = concatenate((await unitsOf("live.hevc")).flatMap((unit) => [unit, filler]));
  for (let count = 0; count < megabytes; count++) appendFileSync(path, megabyte);
}

function peakOf(path, isPiped, frames) {
  const hook = "data:text/javascript,process.on('exit',()=>console.error(String(process.resourceUsage().maxRSS)))";
  const script = isPiped ? 'cat "$0" | "$@" -' : '"$@" "$0"';
  const { stdout, stderr } = spawnSync("sh", [
    "-c",
    script,
    path,
    process.execPath,
    "--import",
    hook,
    CLI,
    "decode",
    "--json",
  ]);
  assert.is(JSON.parse(stdout).frames, frames);
  return Number(stderr) / 1024;
}

test("a 200 MB file takes no more memory than a 20 MB one", async () => {
  const folder = scratchFolder();
  const sizes = [20, 200];
  for (const size of sizes) await writeStream(join(folder, `${size}.hevc`), size);
  for (const format of ["hevc", "mp4", "ts", "mkv"]) {
    const peaks = sizes.map((size) => {
      const [raw, path] = ["hevc", format].map((extension) => join(folder, `${size}.${extension}`));
      if (path !== raw)
        execFileSync("ffmpeg", ["-v", "error", "-i", raw, "-c", "copy", "-bsf:v", "setts=ts=N*40000", path]);
      const both = [false, true].map((isPiped) => peakOf(path, isPiped, 12 * size));
      if (path !== raw) rmSync(path);
      return both;
    });
    for (const [index, way] of ["from disk", "through a pipe"].entries()) {
      const [small, large] = peaks.map((both) => both[index]);
      console.log(`${format} ${way}: peaks of ${small.toFixed(0)} and ${large.toFixed(0)} MB`);
      // A longer run wakes the engine's optimising compiler.
      assert.ok(large < small + 10, `${format} ${way}`);
    }
  }
});

test.run();

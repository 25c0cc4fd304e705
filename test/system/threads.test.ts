import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { SCHEDULES } from "../../src/host/abi/names";
import { deviceModule } from "../../src/host/device";
import { loadProfile } from "../../src/host/profiles";
import { clipOf, encodeClip, noise } from "../support/encoding";
import { framesOf, md5Of } from "../support/files";

const test = suite("threads");

test("every schedule and thread count gives the pictures of one thread, while the cores are fought over", async () => {
  // Each sweep has a process of its own, which loads the machine for the others, and can be ended if it deadlocks.
  const script = fileURLToPath(new URL("../support/thread-sweep.ts", import.meta.url));
  const sweep = async (...files) => {
    const args = [...process.execArgv, script, ...files];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 600_000, killSignal: "SIGKILL" });
    assert.equal(JSON.parse(stdout), { runs: files.length * 2 * (4 * 4 + 8), differences: [] });
  };
  await Promise.all([
    sweep("hevc/cros_bear.265", "hevc/gen2brain_ctu64_wpp.265"),
    sweep("hevc/gen2brain_tiles.265", "hevc/gen2brain_multi_slice_sao_deblock_256x256.265"),
    sweep("vvc/CodingToolsSets_E_Tencent_1.bit"),
  ]);
});

test("rows of records that overflow a thread's ring give the same pictures", async () => {
  // Noise at QP 0 has a coefficient for nearly every sample, so a CTU row takes about three rings.
  const frames = clipOf(3840, 136, 2, noise());
  for (const codec of ["hevc", "vvc"]) {
    const { stream, pictures } = await encodeClip(codec, frames, { qp: 0, preset: "fast" });
    for (const schedule of SCHEDULES) {
      const decoded = await framesOf(stream, { threads: 3, schedule });
      assert.is(md5Of(decoded), md5Of(pictures), `${codec}, ${schedule}`);
    }
  }
});

test("each further thread costs a decoder at most 1 MB at 1080p, and no picture", async () => {
  const profile = { ...loadProfile("stb-hd"), threads: 2 };
  for (const name of ["hevc-dec", "vvc-dec"]) {
    const builds = await Promise.all([1, 2, 3, 8].map((threads) => deviceModule(profile, name, { threads })));
    const pictureBytes = ({ regions }) => regions.find((region) => region.name === "pictures").bytes;
    for (const build of builds) {
      const [further, cost] = [build.limits.threads - 1, build.memoryBytes - builds[0].memoryBytes];
      assert.ok(cost <= further * 2 ** 20, `${name}: ${further} more threads take ${cost} bytes`);
      assert.is(pictureBytes(build), pictureBytes(builds[0]));
    }
  }
});

test.run();

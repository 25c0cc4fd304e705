import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { filePath, ROOT } from "../../support/files";

/** Starts a decoder on three threads, does `action` while `output` holds a frame for ever, and counts its workers. */
function workersBeforeAndAfter(action) {
  const script = `
    import { readFileSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    import { Decoder } from "./dist/node/index.js";
    let [workers, decoder] = [0];
    process.on("worker", (worker) => worker.once("exit", () => workers--, workers++));
    await new Promise((given) => {
      decoder = new Decoder({ output: () => new Promise(() => given()), error: console.error });
      decoder.configure({ codec: "hevc", threads: 3 });
      decoder.decode(readFileSync(${JSON.stringify(filePath("live.hevc"))}));
    });
    await sleep(0);
    const before = workers;
    ${action};
    for (let round = 0; round < 200 && workers > 0; round++) await sleep(50, globalThis.gc());
    console.log(before, workers);`;
  const { stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script], {
    cwd: ROOT,
  });
  return `${stdout}${stderr}`.trim();
}

test("closing ends the workers, though output never settles", () =>
  assert.is(workersBeforeAndAfter("decoder.close()"), "2 0"));

test("so does dropping the decoder", () => assert.is(workersBeforeAndAfter("decoder = undefined"), "2 0"));

test.run();

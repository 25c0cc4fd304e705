import { spawnSync } from "node:child_process";
import { openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { deviceModule } from "../../../src/host/device";
import { FrameEncoder } from "../../../src/host/encode/frame-encoder";
import { bandedY4m } from "../../../src/host/encode/rows";
import { loadProfile } from "../../../src/host/profiles";
import { fixedCamera } from "../../support/controls";
import { clipOf, y4mOf } from "../../support/encoding";
import { md5, scratchFolder } from "../../support/files";

const RUN_COMMAND = `
  const wasi = new (require("node:wasi").WASI)({ version: "preview1", args: ["hevc-enc"] });
  const module = new WebAssembly.Module(require("node:fs").readFileSync(process.argv[1]));
  process.exitCode = wasi.start(new WebAssembly.Instance(module, wasi.getImportObject()));`;

/** Runs the doorbell's module on `input`, which comes from a file or through a pipe. */
async function doorbell(input, isFile) {
  const folder = scratchFolder();
  const [module, file] = [join(folder, "hevc-enc.wasm"), join(folder, "in.y4m")];
  writeFileSync(module, (await deviceModule(loadProfile("doorbell"), "hevc-enc")).wasm);
  writeFileSync(file, input);
  const options = isFile ? { stdio: [openSync(file), "pipe", "pipe"] } : { input };
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--no-warnings", "-e", RUN_COMMAND, module], options);
  return [status, md5(stdout), String(stderr)];
}

async function streamOf(frames) {
  const encoder = await FrameEncoder.open("hevc", frames[0], { target: "doorbell" });
  return md5(Buffer.concat(frames.map((frame) => encoder.encode(frame))));
}

const [small, large] = [clipOf(320, 238, 2, fixedCamera()), clipOf(640, 474, 2, fixedCamera())];

test("with no input frame, the command takes small frames, a file, or bands", async () => {
  const bands = Buffer.concat(large.flatMap((frame, index) => [...bandedY4m(frame, index === 0)]));
  assert.equal(await doorbell(y4mOf(small), false), [0, await streamOf(small), ""]);
  assert.equal(await doorbell(y4mOf(large), true), [0, await streamOf(large), ""]);
  assert.equal(await doorbell(bands, false), [0, await streamOf(large), ""]);
});

test("it refuses large frames from a pipe, and sends nothing of a frame that a file cuts short", async () => {
  const [status, , message] = await doorbell(y4mOf(large), false);
  assert.is(status, 1);
  assert.match(message, "must be a file that it can seek in, or in bands");
  const cut = await doorbell(y4mOf(large).subarray(0, -7), true);
  assert.equal(cut, [1, await streamOf(large.slice(0, 1)), "frame 2 is cut short\n"]);
});

test.run();

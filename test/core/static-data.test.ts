// An engine writes a module's static data afresh for each new thread, so no module may keep anything there.
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Settings } from "../../src/host/abi";
import { compileModule } from "../../src/host/compile";
import { deviceModule } from "../../src/host/device";
import { ModuleInstance } from "../../src/host/module/instance";
import { runAsCommand } from "../support/command";
import { profileWith } from "../support/device";
import { clipOf, openEncoder, scene, y4mOf } from "../support/encoding";

const test = suite("static data");
const GUARDED = { guards: true, optimize: false };
const LIMITS = { width: 128, height: 128, area: 128 * 128, lineWidth: 128, bitDepth: 8, chromaFormat: 3 };
const FRAMES = clipOf(72, 40, 3, scene());

const runGuarded = async (name, args, input) => runAsCommand(await compileModule(name, GUARDED), args, input);

for (const codec of ["hevc", "vvc"]) {
  test(`the ${codec} modules leave theirs as it was`, async () => {
    const stream = await runGuarded(`${codec}-enc`, ["--preset", "best", "--hash", "md5"], y4mOf(FRAMES));
    assert.match((await runGuarded(`${codec}-dec`, ["--verify"], stream)).toString("latin1"), /^YUV4MPEG2 W72 H40/);
  });
}

test("dsc leaves its own as it was", async () => {
  const picture = Buffer.concat([Buffer.from("P6\n64 32\n255\n"), Buffer.alloc(64 * 32 * 3, "thimble")]);
  assert.is((await runGuarded("dsc", [], await runGuarded("dsc", [], picture))).length, picture.length);
});

test("the check finds a single byte", async () => {
  const instance = await ModuleInstance.create(await compileModule("dsc", GUARDED));
  instance.open(LIMITS);
  instance.checkGuards();
  instance.bytes(instance.exports.thimble_device_limits(), 1)[0]++;
  assert.throws(() => instance.checkGuards(), /static data/);
});

const WIDE = clipOf(200, 200, 1, scene(), 10)[0];
/** Long enough for a thread to start. */
const pause = () => new Promise((resolve) => setTimeout(resolve, 300));

test("an encoder with threads keeps its settings, and opens again", async () => {
  const encoder = await openEncoder("hevc", WIDE, { threads: 2, qp: 22, preset: "fast" });
  const { instance } = encoder;
  const first = encoder.encode(WIDE).slice();
  await pause();
  instance.exports.thimble_close();
  assert.is(instance.read(Settings, instance.exports.thimble_settings()).qp, 22);
  instance.open();
  assert.equal(encoder.encode(WIDE).slice(), first);
  encoder.close();
});

test("limits that a host changes in a device's build outlast its threads", async () => {
  const instance = await ModuleInstance.create((await deviceModule(profileWith({ threads: 2 }), "hevc-dec")).wasm);
  assert.is(instance.limits.pictures, 8);
  instance.open({ pictures: 3 });
  await pause();
  assert.is(instance.limits.pictures, 3);
  instance.close();
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { ModuleInstance } from "../../../src/host/module/instance";
import { compileBinary, loadModule } from "../../../src/host/module/load";

const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;

/** How many more timers hold the event loop open during the work, and after it. */
async function heldBy(start) {
  const before = timers();
  const work = start();
  const during = timers();
  await work.catch(() => {});
  return [during - before, timers() - before];
}

test("the event loop is held open while the engine compiles or instantiates, and no longer", async () => {
  const build = await loadModule("dsc", { simd: true });
  assert.equal(await heldBy(() => compileBinary(build.wasm)), [1, 0]);
  assert.equal(await heldBy(() => ModuleInstance.create(build)), [1, 0]);
  assert.equal(await heldBy(() => compileBinary(Uint8Array.of(1, 2, 3))), [1, 0]);
});

test.run();

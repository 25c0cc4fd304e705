import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checkBudget } from "../../src/host/budget";
import { profileWith } from "../support/device";

const test = suite("native flash");

test("a module that fits as WebAssembly, and not as ARM code, is over budget", async () => {
  const link = { modules: ["dsc"], "budget.flash": "60 KB" };
  assert.ok((await checkBudget(profileWith(link))).fits);
  const { fits, flash, compiler, modules } = await checkBudget(
    profileWith({ ...link, native: { cc: "aarch64-linux-gnu-gcc", flags: "-O0" } }),
  );
  assert.equal([fits, compiler, flash.bytes], [false, "aarch64-linux-gnu-gcc -O0", modules[0].flashBytes]);
});

test.run();

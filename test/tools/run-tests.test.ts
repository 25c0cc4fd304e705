import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, scratchFolder } from "../support/files";

test("a failed test, a file that crashes and a file with no tests each fail the run, and the rest still run", () => {
  const folder = scratchFolder();
  symlinkSync(join(ROOT, "node_modules/uvu"), join(folder, "uvu"), "junction");
  const files = {
    crashes: 'throw new Error("on loading");',
    empty: "",
    fails: 'test("a", () => {}); test("b", () => { throw new Error("in a test"); });',
    passes: 'test("c", () => {}); test("d", () => {});',
  };
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  for (const [name, code] of Object.entries(files)) {
    writeFileSync(join(folder, `${name}.test.ts`), `import { test } from "./uvu/dist/index.mjs"; ${code} test.run();`);
  }
  const words = [...process.execArgv, join(ROOT, "tools/run-tests.ts"), "--jobs", "1", folder];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8" });
  assert.is(status, 1);
  assert.match(
    stdout,
    /FAIL .*crashes.*on loading.*FAIL .*empty.*FAIL .*fails.*in a test.*ok .*passes.*\n3 passed, 3 failed\n$/s,
  );
});

test.run();

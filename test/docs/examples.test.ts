// Runs each JavaScript example of the README and of the library's pages as a user's program, against the built package.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { filePath, framesOf, ROOT, scratchFolder } from "../support/files";

const CLIPS = { "clip.mp4": "plain.mp4", "clip.hevc": "live.hevc", "clip.ts": "plain.m2t" };

function userProject() {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/thimble-codec"), "junction");
  for (const name of ["mediabunny", "fast-png"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name), "junction");
  for (const [name, fixture] of Object.entries(CLIPS)) copyFileSync(filePath(fixture), join(folder, name));
  return folder;
}

for (const page of [
  "README.md",
  "docs/getting-started.md",
  "docs/library.md",
  "docs/recording.md",
  "docs/cameras.md",
]) {
  const examples = [...readFileSync(join(ROOT, page), "utf8").matchAll(/^```js\n(.*?)^```/gms)];
  test(`${page} has examples`, () => assert.ok(examples.length > 0));
  for (const [index, [, code]] of examples.entries()) {
    test(`example ${index + 1} of ${page} runs, and prints what its "// prints:" comments say`, () => {
      const cwd = userProject();
      writeFileSync(join(cwd, "example.mjs"), code);
      const env = { ...process.env, FORCE_COLOR: "0" };
      const { status, stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd, env, encoding: "utf8" });
      assert.is(status, 0, stderr);
      for (const [, line] of code.matchAll(/\/\/ prints: (.*)/g)) assert.ok(stdout.split("\n").includes(line), stdout);
    });
  }
}

test("the sample decodes whole, and matches its own hashes", async () => {
  const frames = await framesOf(join(ROOT, "samples/thimble.hevc"), { verify: true });
  assert.equal([frames.length, frames.every(({ hash }) => hash === "right")], [25, true]);
});

test.run();

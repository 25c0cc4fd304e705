// Runs the commands of the manual's first page as a newcomer would. The C library has tests of its own.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, scratchFolder, thimble } from "../support/files";

test("each command succeeds, and says and writes what the page promises", () => {
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, "samples"), join(cwd, "samples"), "junction");
  const page = readFileSync(join(ROOT, "docs/getting-started.md"), "utf8");
  const printed = [...page.matchAll(/^thimble (?!build)(.*)/gm)].map(([line, words]) => {
    const { status, out, err } = thimble(words.split(" "), { cwd });
    assert.is(status, 0, `${line}: ${err}`);
    return out;
  });
  for (const promise of [
    "doorbell: within its budgets",
    "doorbell keeps up with 15",
    /stb-hd +fits/,
    "stb-hd keeps up",
  ])
    assert.match(printed.join("\n"), promise);
  assert.is(decode(readFileSync(join(cwd, "last.png"))).width, 640);
  assert.match(readFileSync(join(cwd, "load.html"), "utf8"), "Load per frame");
});

test.run();
